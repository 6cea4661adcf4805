package crosswalk

import "tapian/internal/exchange/view"

// CDWALite is the Getty's XML schema for works of art. A year or a repository that it requires is empty if it is not known.
var CDWALite = Standard{
	root:       "cdwaliteWrap",
	attributes: `xmlns="http://www.getty.edu/CDWA/CDWALite" xmlns:cdwalite="http://www.getty.edu/CDWA/CDWALite"`,
	record:     wrap("cdwalite", cdwaDescriptive, cdwaAdministrative),
	prepare:    view.WithMakersApart,
}

var cdwaDescriptive = wrap("descriptiveMetadata",
	wrap("objectWorkTypeWrap",
		leaf("objectWorkType", "work_type"),
	),
	wrap("titleWrap",
		each("titleSet", ". other_titles",
			leaf("title", "title"),
		),
	),
	leaf("displayCreator", "making.maker making.other_makers.name unknown_maker").joined(),
	wrap("indexingCreatorWrap",
		cdwaCreator(".", "unknown_maker", "", makerRole),
		cdwaCreator("making", "maker", "role", makerRole),
		cdwaCreator("making.other_makers", "name", "role", makerRole),
		cdwaCreator("making", "compiler", "compiler_role", compilerRole),
		cdwaCreator("making.other_compilers", "name", "role", compilerRole),
	),
	leaf("displayMeasurements", "size").joined(),
	leaf("displayMaterialsTech", "work_type paper ink technique mounting_format mounting binding").joined(),
	wrap("displayStateEditionWrap",
		leaf("displayEdition", "edition edition_note"),
	),
	leaf("displayCreationDate", "making.date unknown_date"),
	wrap("indexingDatesWrap",
		wrap("indexingDatesSet",
			leaf("earliestDate", "making.year_from").or(""),
			leaf("latestDate", "making.year_to").or(""),
		),
	),
	wrap("locationWrap",
		wrap("locationSet",
			leaf("locationName", "holding.institution").or("").withAttributes(`cdwalite:type="currentRepository"`),
			leaf("workID", "accession_no").withAttributes(`cdwalite:type="accession"`),
		),
		wrap("locationSet",
			leaf("locationName", "original.find_spot"+placeName).withAttributes(`cdwalite:type="discoveryLocation"`),
		),
	),
	wrap("indexingSubjectWrap",
		wrap("indexingSubjectSet",
			leaf("subjectTerm", subjects),
		),
	),
	wrap("classWrap",
		leaf("classification", "collection types"),
	),
	wrap("descriptiveNoteWrap",
		wrap("descriptiveNoteSet",
			leaf("descriptiveNote", "decoration.description remarks series_note contents_note").joined(),
		),
	),
	wrap("inscriptionsWrap",
		leaf("inscriptions", "inscriptions.transcriptions.text colophons.text"),
	),
	wrap("relatedWorksWrap",
		each("relatedWorkSet", "original series",
			leaf("linkRelatedWork", "url"),
			leaf("labelRelatedWork", "title"),
		),
		each("relatedWorkSet", "related_works",
			leaf("linkRelatedWork", "link"),
			leaf("relatedWorkRelType", "relationship"),
			leaf("labelRelatedWork", ".:work_name+identifier"),
			leaf("locRelatedWork", "location"),
		),
	),
)

// The schema requires a role of each creator. Where none was typed, these say only which element the name is in.
const (
	makerRole    = "傳拓者"
	compilerRole = "叢拓編製者"
)

// cdwaCreator is a creator for each of some groups that has a name.
func cdwaCreator(groups, name, role, defaultRole string) node {
	return each("indexingCreatorSet", groups,
		wrap("nameCreatorSet",
			leaf("nameCreator", name),
		),
		leaf("roleCreator", role).or(defaultRole),
	).onlyWith(name)
}

var cdwaAdministrative = wrap("administrativeMetadata",
	leaf("rightsWork", "copyright terms_of_use"),
	wrap("recordWrap",
		leaf("recordID", "id"),
		leaf("recordType", "record_type"),
	),
	wrap("resourceWrap",
		each("resourceSet", "images",
			leaf("linkResource", "url"),
			leaf("resourceID", "id"),
			leaf("rightsResource", "rights"),
			leaf("resourceViewDescription", "caption"),
		),
	),
)
