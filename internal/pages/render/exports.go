package render

import (
	"maps"
	"net/url"

	"tapian/internal/exchange"
	"tapian/metadata"
)

// The filters of a search that are not facets.
const (
	YearFromFilter = "year_from"
	YearToFilter   = "year_to"
	HasImageFilter = "has_image"
	MineFilter     = "mine"
)

// SearchFilters names the parameters that narrow a search.
func SearchFilters() []string {
	filters := []string{YearFromFilter, YearToFilter, HasImageFilter, MineFilter}
	for _, facet := range metadata.Facets() {
		filters = append(filters, facet.Key)
	}
	return filters
}

// ExportLink is a download in one format.
type ExportLink struct {
	Name, URL string
}

// SearchExports offers the rubbings that the address searches for, in every format.
// That is all of them if the address has no search.
func (r *Request) SearchExports() []ExportLink {
	return r.exportLinks(metadata.Rubbings, r.SearchSelection())
}

// SearchSelection returns the parameters of the address that choose and order the rubbings of a search.
func (r *Request) SearchSelection() url.Values {
	selection := url.Values{}
	for _, name := range append(SearchFilters(), "q", "sort") {
		if value := r.Query(name); value != "" {
			selection.Set(name, value)
		}
	}
	return selection
}

// RubbingExports offers one rubbing in every format.
func (r *Request) RubbingExports(id string) []ExportLink {
	return r.exportLinks(metadata.Rubbings, url.Values{"id": {id}})
}

// ListExports offers the records that a list's parameters select, in every format that can hold them.
func (r *Request) ListExports(kind *metadata.Kind, selection url.Values) []ExportLink {
	parameters := url.Values{"kind": {kind.Plural}}
	maps.Copy(parameters, selection)
	return r.exportLinks(kind, parameters)
}

func (r *Request) exportLinks(kind *metadata.Kind, selection url.Values) []ExportLink {
	export := Address{Path: r.Prefix + "/api/v1/export", Query: selection}
	var links []ExportLink
	for _, format := range exchange.Formats() {
		if !format.Holds(kind) {
			continue
		}
		links = append(links, ExportLink{
			Name: format.Name,
			URL:  export.With("format", format.Key, "lang", r.Language),
		})
	}
	return links
}
