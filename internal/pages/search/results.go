package search

import (
	"cmp"
	"net/url"
	"strconv"
	"strings"

	"tapian/internal/carved"
	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/internal/web"
	"tapian/metadata"
)

type searchPage struct {
	render.Layout
	render.CardList
	Facets  []render.FacetTree
	Filters []activeFilter
	Exports []render.ExportLink
	// Bar is nil for all but curators and admins.
	Bar *render.ActionBar

	Hints         []web.Hint
	Histogram     *histogram
	Orders, Views []choice
	View          string
	// Dates has the date of each rubbing of the list view, by its id.
	Dates map[string]string
	// Sources are the rubbings of the context view.
	Sources []source
	// YearsKeep are the parameters that the form for years passes on.
	YearsKeep url.Values

	AdvancedURL, HelpURL, DownloadURL string
	// UnfilteredURL is the search for the same words without any filter.
	UnfilteredURL string
	// Character is what was searched for, if that is one character which the concordance has at ConcordanceURL.
	Character, ConcordanceURL string
}

// accessFacet is offered only to those who have signed in.
const accessFacet = "access"

// activeFilter is a filter that narrows the search.
type activeFilter struct {
	Label string
	// RemoveURL is the same search without this filter.
	RemoveURL string
}

// Results shows the rubbings that match the address, and the ways to narrow, order and view them.
func Results(r *render.Request) error {
	r.Here.Path = r.Prefix + "/search"
	keepSearch(r)
	query := readQuery(r)
	hits, err := r.Catalogue.Search(r.Ctx, r.Viewer, query)
	if render.IsRefusal(err) {
		r.Refuse(err)
	} else if err != nil {
		return err
	}

	unfiltered := render.Address{Path: r.Here.Path, Query: parametersWithout(r, render.SearchFilters()...)}
	page := &searchPage{
		Layout:        render.Layout{SearchText: query.Text, SearchKeeps: parametersWithout(r, wordsParameter)},
		CardList:      render.CardList{Pager: r.Pager(query, hits.Total), Total: hits.Total},
		Facets:        offeredFacets(r, hits.Facets),
		Filters:       activeFilters(r, hits.Facets),
		Exports:       r.SearchExports(),
		Hints:         web.WordHints(r.Language, hits.Hints),
		Histogram:     newHistogram(r, hits.Years),
		Orders:        orderChoices(r),
		Views:         viewChoices(r),
		View:          chosenView(r),
		YearsKeep:     parametersWithout(r, render.YearFromFilter, render.YearToFilter),
		AdvancedURL:   searchAt(r, "/search/advanced").With(),
		HelpURL:       searchAt(r, "/search/help").With(),
		DownloadURL:   searchAt(r, "/search/context.csv").With(viewParameter, "", "lang", r.Language),
		UnfilteredURL: unfiltered.With(),
	}
	if err := page.addHits(r, hits); err != nil {
		return err
	}
	if err := page.addConcordance(r, query.Text); err != nil {
		return err
	}
	return r.Render("search", page)
}

func (p *searchPage) addConcordance(r *render.Request, words string) error {
	words = strings.TrimSpace(words)
	character := strings.Trim(words, `"“”`)
	characters := carved.Split(character)
	if p.Total == 0 || len(characters) != 1 || characters[0].Text != character {
		return nil
	}
	isThere, err := r.Catalogue.InConcordance(r.Ctx, words)
	if isThere {
		p.Character = character
		p.ConcordanceURL = r.Address("/characters/"+url.PathEscape(words)).With("as", r.Here.Query.Get("as"))
	}
	return err
}

func readQuery(r *render.Request) metadata.Query {
	query := r.ListQuery(render.SearchFilters()...)
	query.Sort = r.Query(sortParameter)
	return query
}

// addHits fills in what the chosen view shows of the page's rubbings.
func (p *searchPage) addHits(r *render.Request, hits metadata.Hits) error {
	var err error
	if p.View == contextView {
		p.Sources, err = sourcesOf(r, hits.Items, maxLinesShown, maxLinesShown*len(hits.Items))
		return err
	}

	p.Cards, err = r.Cards(hits.Items)
	if err != nil {
		return err
	}
	p.Bar = r.ActionBar(metadata.Rubbings, r.SearchSelection(), hits.Total)
	for i := range p.Cards {
		p.Cards[i].HasCheckbox = p.Bar != nil
		addSnippets(r, &p.Cards[i], hits.Snippets[p.Cards[i].ID()])
	}
	if p.View == listView {
		p.Dates, err = datesOf(r, hits.Items)
	}
	return err
}

// datesOf words the dates of the rubbings' originals, by the rubbing's id.
func datesOf(r *render.Request, rubbings []metadata.Record) (map[string]string, error) {
	var ids []string
	for _, rubbing := range rubbings {
		ids = append(ids, rubbing.Texts(element.Original)...)
	}
	originals, err := r.Catalogue.GetAll(r.Ctx, r.Viewer, ids)
	if err != nil {
		return nil, err
	}
	dates := map[string]string{}
	for _, rubbing := range rubbings {
		parts := r.DateParts(originals[rubbing.Text(element.Original)])
		for i, part := range parts {
			parts[i] = yearLabel(r, part)
		}
		dates[rubbing.ID()] = strings.Join(parts, " · ")
	}
	return dates, nil
}

// offeredFacets lists the facets that have values.
func offeredFacets(r *render.Request, values map[string][]metadata.FacetValue) []render.FacetTree {
	var trees []render.FacetTree
	for _, facet := range metadata.Facets() {
		// All that the public finds is open, so the access facet would narrow nothing.
		if facet.Key == accessFacet && !r.SignedIn() {
			continue
		}
		if tree := r.FacetTree(facet, values[facet.Key], r.Here); len(tree.Branches) > 0 {
			trees = append(trees, tree)
		}
	}
	return trees
}

func activeFilters(r *render.Request, values map[string][]metadata.FacetValue) []activeFilter {
	var filters []activeFilter
	for _, facet := range metadata.Facets() {
		if chosen := r.Query(facet.Key); chosen != "" {
			filters = append(filters, activeFilter{
				Label:     facetValueLabel(r, facet, values[facet.Key], chosen),
				RemoveURL: r.Here.With(facet.Key, "", "page", ""),
			})
		}
	}

	for _, flag := range []struct{ name, value, label string }{
		{name: render.HasImageFilter, value: "false", label: r.Language.T("No image")},
		{name: render.HasImageFilter, value: "true", label: r.Language.T("With an image")},
		{name: render.MineFilter, value: "true", label: r.Language.T("Only my collections")},
	} {
		if r.Query(flag.name) == flag.value {
			filters = append(filters, activeFilter{Label: flag.label, RemoveURL: r.Here.With(flag.name, "", "page", "")})
		}
	}

	from := r.Query(render.YearFromFilter)
	to := r.Query(render.YearToFilter)
	if from != "" || to != "" {
		filters = append(filters, activeFilter{
			Label:     yearsLabel(r, from, to),
			RemoveURL: r.Here.With(render.YearFromFilter, "", render.YearToFilter, "", "page", ""),
		})
	}
	return filters
}

// facetValueLabel names the chosen value. One that no hit has is shown as it was typed.
func facetValueLabel(r *render.Request, facet metadata.Facet, values []metadata.FacetValue, chosen string) string {
	if list := render.OrderingCodeList[facet.Key]; list != "" {
		return r.FullCodeLabel(list, chosen)
	}
	for _, value := range values {
		if value.Value == chosen {
			return r.Label(value.Label)
		}
	}
	return chosen
}

// originalTitle is the path of the title of a rubbing's original.
const originalTitle = element.Original + "." + element.Title

// addSnippets has a card show the texts that matched. Its link carries the words, and opens at the first passage that has them.
func addSnippets(r *render.Request, card *render.Card, snippets []metadata.Snippet) {
	for _, snippet := range snippets {
		// The card shows the title and the number already. The original's title
		// is often the same, and is shown only if nothing else explains the hit.
		isOnCard := snippet.Field == element.Title || snippet.Field == element.AccessionNo
		isOriginalTitle := snippet.Field == originalTitle
		if isOnCard || isOriginalTitle && len(snippets) > 1 {
			continue
		}
		card.Snippets = append(card.Snippets, snippet)
	}

	if len(snippets) == 0 {
		return
	}
	passage := ""
	for _, snippet := range card.Snippets {
		passage = cmp.Or(passage, passageNumber(snippet.Field))
	}
	card.URL = r.RecordAddress(card.ID()).With(wordsParameter, r.Here.Query.Get(wordsParameter), "passage", passage)
}

// passageNumber is the number, from 1, of the inscription that a path leads into. It is empty for any other element.
func passageNumber(path string) string {
	rest, isInscription := strings.CutPrefix(path, element.Inscriptions+".")
	digits, _, _ := strings.Cut(rest, ".")
	index, err := strconv.Atoi(digits)
	if !isInscription || err != nil {
		return ""
	}
	return strconv.Itoa(index + 1)
}
