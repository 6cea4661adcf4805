package search

import (
	"slices"

	"tapian/internal/pages/render"
	"tapian/metadata"
)

type browsePage struct {
	render.Layout
	Tree render.FacetTree
}

// Browse shows all values of the facet that the address names.
func Browse(r *render.Request) error {
	facets := metadata.Facets()
	i := slices.IndexFunc(facets, func(facet metadata.Facet) bool { return facet.Key == r.Param("facet") })
	if i < 0 || facets[i].Key == accessFacet {
		return render.ErrNoPage
	}
	facet := facets[i]

	hits, err := r.Catalogue.Search(r.Ctx, r.Viewer, metadata.Query{Limit: 1})
	if err != nil {
		return err
	}
	tree := r.FacetTree(facet, hits.Facets[facet.Key], r.Address("/search"))
	return r.Render("browse", &browsePage{Tree: tree})
}
