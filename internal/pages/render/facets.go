package render

import (
	"slices"

	"tapian/metadata"
)

// OrderingCodeList names the code list whose order a facet keeps. Other facets keep the order that the search gives.
var OrderingCodeList = map[string]string{
	"dynasty": "dynasty",
	"site":    "han-browse",
}

// FacetTree is a facet's values, nested as in their code list.
type FacetTree struct {
	metadata.Facet
	Branches []Branch
}

// Branch is a facet's value, with those below it.
type Branch struct {
	metadata.FacetValue
	// URL is the search for this value.
	URL      string
	Chosen   bool
	Children []Branch
}

// HoldsChosen reports whether the chosen value is this one or below it.
func (b Branch) HoldsChosen() bool {
	return b.Chosen || slices.ContainsFunc(b.Children, Branch.HoldsChosen)
}

// FacetTree nests a facet's values. Each links to the given search, narrowed to that value.
func (r *Request) FacetTree(facet metadata.Facet, values []metadata.FacetValue, search Address) FacetTree {
	if list := OrderingCodeList[facet.Key]; list != "" {
		values = inCodeOrder(values, r.Catalogue.Codes(r.Ctx, list))
	}

	byParent := map[string][]Branch{}
	for _, value := range values {
		byParent[value.Parent] = append(byParent[value.Parent], Branch{
			FacetValue: value,
			URL:        search.With(facet.Key, value.Value, "page", ""),
			Chosen:     r.Query(facet.Key) == value.Value,
		})
	}
	for _, siblings := range byParent {
		for i := range siblings {
			siblings[i].Children = byParent[siblings[i].Value]
		}
	}
	return FacetTree{Facet: facet, Branches: byParent[""]}
}

// inCodeOrder sorts values as their codes stand in a list. Values that are not codes come first.
func inCodeOrder(values []metadata.FacetValue, codes []metadata.Code) []metadata.FacetValue {
	position := map[string]int{}
	for i, code := range codes {
		position[code.Key] = i + 1
	}
	return slices.SortedStableFunc(slices.Values(values), func(a, b metadata.FacetValue) int {
		return position[a.Value] - position[b.Value]
	})
}
