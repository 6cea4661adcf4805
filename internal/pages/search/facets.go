package search

import (
	"slices"

	"tapian/internal/pages/render"
	"tapian/metadata"
)

// accessFacet is offered only to those who have signed in.
const accessFacet = "access"

// orderingCodeList names the code list whose order a facet keeps. Other facets keep the order that the search gives.
var orderingCodeList = map[string]string{
	"dynasty": "dynasty",
	"site":    "han-browse",
}

// facetTree is a facet's values, nested as in their code list.
type facetTree struct {
	metadata.Facet
	Branches []branch
}

// branch is a facet's value, with those below it.
type branch struct {
	metadata.FacetValue
	// URL is the search for this value.
	URL      string
	Chosen   bool
	Children []branch
}

// HoldsChosen reports whether the chosen value is this one or below it.
func (b branch) HoldsChosen() bool {
	return b.Chosen || slices.ContainsFunc(b.Children, branch.HoldsChosen)
}

// newFacetTree nests a facet's values. Each links to the given search, narrowed to that value.
func newFacetTree(r *render.Request, facet metadata.Facet, values []metadata.FacetValue, search render.Address) facetTree {
	if list := orderingCodeList[facet.Key]; list != "" {
		values = inCodeOrder(values, r.Catalogue.Codes(r.Ctx, list))
	}

	byParent := map[string][]branch{}
	for _, value := range values {
		byParent[value.Parent] = append(byParent[value.Parent], branch{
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
	return facetTree{Facet: facet, Branches: byParent[""]}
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
