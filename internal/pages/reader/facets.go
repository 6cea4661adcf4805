package reader

const collectionFacet = "collection"

// facetOfCodeList names the facet under which the codes of a list are searched.
var facetOfCodeList = map[string]string{
	"collection":     collectionFacet,
	"dynasty":        "dynasty",
	"classification": "type",
	"script":         "script",
	"material":       "material",
	"province":       "province",
	"han-subject":    "subject",
	"oracle-subject": "subject",
	"han-browse":     "site",
}
