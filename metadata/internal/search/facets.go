package search

import (
	"slices"

	"tapian/internal/element"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/fulltext"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/vocabulary"
)

// Facet is a way to narrow a search.
type Facet struct {
	Key   string
	Label schema.Label
	// lists are the code lists that its values may come from.
	lists []string
}

// Facets lists the facets. Elements name the one that they count towards.
func Facets() []Facet {
	facet := func(key, labels string, lists ...string) Facet {
		return Facet{Key: key, Label: schema.ParseLabel(labels), lists: lists}
	}
	return []Facet{
		facet("collection", "資料庫類別|数据库类别|Collection", "collection"),
		facet(element.SubCollection, "次要類別|次要类别|Sub-collection", "sub-collection"),
		facet("dynasty", "朝代|朝代|Dynasty", "dynasty"),
		facet("type", "類型|类型|Type", "classification"),
		facet("script", "書體|书体|Script", "script"),
		facet("material", "材質|材质|Material", "material"),
		facet("province", "省份|省份|Province", "province"),
		facet("subject", "主題|主题|Subject", "han-subject", "oracle-subject"),
		facet(siteFacet, "遺址|遗址|Site", "han-browse"),
		facet(accessFacet, "使用限制|使用限制|Access", "access"),
	}
}

// FacetValue counts the hits that have a code, or any code below it.
type FacetValue struct {
	Value  string       `json:"value"`
	Label  schema.Label `json:"label"`
	Parent string       `json:"parent"`
	Count  int          `json:"count"`
}

// maxFacetValues leaves room for every built-in code, and bounds free text.
const maxFacetValues = 600

// facetValues labels what the index counted.
func facetValues(words *vocabulary.Snapshot, found fulltext.Result) map[string][]FacetValue {
	all := map[string][]FacetValue{}
	for _, facet := range Facets() {
		counts := found.Facets[facet.Key]
		values := []FacetValue{}
		for _, count := range counts[:min(len(counts), maxFacetValues)] {
			code := facetCode(words, facet, count.Value)
			values = append(values, FacetValue{Value: count.Value, Label: code.Label, Parent: code.Parent, Count: count.Count})
		}
		all[facet.Key] = values
	}
	return all
}

func facetCode(words *vocabulary.Snapshot, facet Facet, key string) vocabulary.Code {
	for _, list := range facet.lists {
		if words.HasCode(list, key) {
			return words.Code(list, key)
		}
	}
	return words.Code("", key)
}

// facetFilter reads a facet's value, which may be a code's key or label, or free text.
func facetFilter(words *vocabulary.Snapshot, key, text string) (fulltext.Facet, error) {
	facets := Facets()
	i := slices.IndexFunc(facets, func(facet Facet) bool { return facet.Key == key })
	if i < 0 {
		return fulltext.Facet{}, fault.Errorf(fault.Invalid, key, "There is no filter of this name.")
	}
	for _, list := range facets[i].lists {
		if code := words.FiledUnder(list, text); words.HasCode(list, code) {
			return fulltext.Facet{Name: key, Value: code}, nil
		}
	}
	return fulltext.Facet{Name: key, Value: text}, nil
}

// accessFacet narrows a list to the open or the restricted among the rubbings that the viewer sees anyway.
const accessFacet = "access"

const siteFacet = "site"
