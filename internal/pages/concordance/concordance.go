// Package concordance has the pages on which anyone looks up a character, and sees it cut from each stone that has it.
package concordance

import (
	"embed"
	"net/url"
	"slices"
	"strings"

	"tapian/internal/pages/render"
	"tapian/internal/web"
	"tapian/metadata"
)

// Templates are those of the concordance.
//
//go:embed templates
var Templates embed.FS

const (
	path = "/characters"
	// pageSize is how many occurrences a wall has.
	pageSize = 60
	// rowLength is how many are shown for each of several characters.
	rowLength = 6
	// pictured of the commonest characters have a cut-out, and so many more are listed.
	pictured, listed = 12, 60

	formFacet = "form"
)

var codedFacets = []string{"dynasty", "script", "collection"}

// page is any of the three views: the commonest characters, a row for each of several, or the wall of one.
type page struct {
	render.Layout
	// Text is what was typed.
	Text  string
	Hints []web.Hint
	// Total counts the occurrences on all pages.
	Total int

	Common []sample
	Rows   []row
	Wall   *wall
}

// sample is a character that the concordance has.
type sample struct {
	Character, URL string
	Count          int
	// Figure is nil for all but the commonest.
	Figure *figure
}

type row struct {
	sample
	Cards []card
}

type wall struct {
	Character string
	Cards     []card
	Pager     render.Pager
	Facets    []render.FacetTree
	Filters   []link
	// Forms lead to all forms, and then to each. It is empty if there is no choice.
	Forms []link
	// WiderURL is the same character with its variants and without filters. It is empty if this page is that.
	WiderURL  string
	SearchURL string
}

type link struct {
	Label, URL string
	Count      int
	Chosen     bool
}

func pathOf(text string) string { return path + "/" + url.PathEscape(text) }

// addressOf keeps the language and the viewpoint of the present page.
func addressOf(r *render.Request, text string) string {
	return r.Address(pathOf(text)).With("as", r.Here.Query.Get("as"))
}

// Start shows the commonest characters. It sends what was typed into its box on to that text's own address.
func Start(r *render.Request) error {
	r.KeepParameters()
	if text := strings.TrimSpace(r.Query("q")); text != "" {
		return r.Redirect(render.Address{Path: pathOf(text), Query: r.Here.Query}.With())
	}
	shown := &page{}
	if err := shown.addCommon(r); err != nil {
		return err
	}
	return r.Render("concordance", shown)
}

// Show looks up the text of the address.
func Show(r *render.Request) error {
	text := strings.TrimSpace(strings.Trim(r.Param("text"), "/"))
	if text == "" {
		return Start(r)
	}
	filters := append(slices.Clone(codedFacets), formFacet)
	r.KeepParameters(append(filters, "page")...)
	query := r.ListQuery(filters...)
	query.Text = text
	query.Offset = query.Offset / query.Limit * pageSize
	query.Limit = pageSize
	found, err := r.Catalogue.Concordance(r.Ctx, r.Viewer, query)
	if err != nil {
		return err
	}

	shown := &page{Text: text, Hints: web.WordHints(r.Language, found.Hints), Total: found.Total}
	if len(found.Characters) == 1 {
		shown.Wall = newWall(r, query, found)
	} else if err := shown.addRows(r, query, found); err != nil {
		return err
	}
	if found.Total == 0 {
		if err := shown.addCommon(r); err != nil {
			return err
		}
	}
	return r.Render("concordance", shown)
}

func (p *page) addCommon(r *render.Request) error {
	all, err := r.Catalogue.Concordance(r.Ctx, r.Viewer, metadata.Query{Limit: 1})
	if err != nil {
		return err
	}
	forms := all.Facets[formFacet]
	for _, form := range forms[:min(len(forms), pictured+listed)] {
		p.Common = append(p.Common, sample{Character: form.Value, URL: addressOf(r, form.Value), Count: form.Count})
	}
	if p.Text != "" {
		return nil
	}

	p.Total = all.Total
	for i, common := range p.Common[:min(len(p.Common), pictured)] {
		// Each comes from a later part of its wall than the one before, so that they show several hands.
		query := metadata.Query{Text: quoted(common.Character), Offset: common.Count * i / pictured, Limit: 1}
		found, err := r.Catalogue.Concordance(r.Ctx, r.Viewer, query)
		if err != nil {
			return err
		}
		if len(found.Items) > 0 {
			p.Common[i].Figure = new(newFigure(r, found.Items[0]))
		}
	}
	return nil
}

func quoted(character string) string { return `"` + character + `"` }

func (p *page) addRows(r *render.Request, query metadata.Query, all metadata.Concordance) error {
	query.Offset = 0
	query.Limit = rowLength
	for _, character := range all.Characters {
		query.Text = character
		if all.IsExact {
			query.Text = quoted(character)
		}
		found, err := r.Catalogue.Concordance(r.Ctx, r.Viewer, query)
		if err != nil {
			return err
		}
		address := render.Address{Path: r.Prefix + pathOf(query.Text), Query: r.Here.Query}.With("page", "")
		// A row has no room for impressions side by side.
		for i := range found.Items {
			found.Items[i].Impressions = nil
		}
		p.Rows = append(p.Rows, row{sample{Character: character, URL: address, Count: found.Total}, cardsOf(r, found.Items)})
	}
	return nil
}

func newWall(r *render.Request, query metadata.Query, found metadata.Concordance) *wall {
	character := found.Characters[0]
	w := &wall{
		Character: character,
		Cards:     cardsOf(r, found.Items),
		Pager:     r.Pager(query, found.Total),
		Forms:     formLinks(r, found.Facets[formFacet]),
		SearchURL: r.Address("/search").With("q", character, "view", "context", "as", r.Here.Query.Get("as")),
	}
	for _, key := range codedFacets {
		facets := metadata.Facets()
		facet := facets[slices.IndexFunc(facets, func(f metadata.Facet) bool { return f.Key == key })]
		if tree := r.FacetTree(facet, found.Facets[key], r.Here); len(tree.Branches) > 0 {
			w.Facets = append(w.Facets, tree)
		}
		if chosen := r.Query(key); chosen != "" {
			w.Filters = append(w.Filters, link{Label: r.FullCodeLabel(key, chosen), URL: r.Here.With(key, "", "page", "")})
		}
	}
	if found.IsExact || len(w.Filters) > 0 || r.Query(formFacet) != "" {
		w.WiderURL = addressOf(r, character)
	}
	if found.IsExact {
		withVariants := render.Address{Path: r.Prefix + pathOf(character), Query: r.Here.Query}
		w.Filters = append(w.Filters, link{Label: r.Language.T("Only this form"), URL: withVariants.With("page", "")})
	}
	return w
}

func formLinks(r *render.Request, forms []metadata.FacetValue) []link {
	chosen := r.Query(formFacet)
	if len(forms) < 2 && chosen == "" {
		return nil
	}
	links := []link{{Label: r.Language.T("All forms"), URL: r.Here.With(formFacet, "", "page", ""), Chosen: chosen == ""}}
	for _, form := range forms {
		links[0].Count += form.Count
		address := r.Here.With(formFacet, form.Value, "page", "")
		links = append(links, link{Label: form.Value, URL: address, Count: form.Count, Chosen: chosen == form.Value})
	}
	return links
}
