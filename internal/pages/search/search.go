// Package search has the pages on which anyone looks for rubbings: the results in their three views,
// the advanced form, the help, and browsing by a facet. The catalogue decides what each viewer finds.
package search

import (
	"embed"
	"maps"
	"net/url"

	"tapian/internal/pages/render"
)

// Templates are those of the search pages.
//
//go:embed templates
var Templates embed.FS

// The parameters of a search, besides its filters.
const (
	wordsParameter = "q"
	sortParameter  = "sort"
	viewParameter  = "view"
	pageParameter  = "page"
)

// keepSearch leaves only a search's own parameters in the address from which the page's links are made.
func keepSearch(r *render.Request) {
	r.KeepParameters(append(render.SearchFilters(), wordsParameter, sortParameter, viewParameter, pageParameter)...)
}

// searchAt is the present search, from its first page, at another path.
func searchAt(r *render.Request, path string) render.Address {
	return render.Address{Path: r.Prefix + path, Query: parametersWithout(r)}
}

// parametersWithout gives the parameters of the search, for a form that sets the named ones itself.
func parametersWithout(r *render.Request, names ...string) url.Values {
	kept := maps.Clone(r.Here.Query)
	for _, name := range append(names, pageParameter) {
		kept.Del(name)
	}
	return kept
}
