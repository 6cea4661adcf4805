package staff

import (
	"maps"
	"net/url"

	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/internal/web"
	"tapian/metadata"
)

type listPage struct {
	render.Layout
	render.CardList
	Kind    *metadata.Kind
	Bar     *render.ActionBar
	Filters listFilters
	Exports []render.ExportLink
	Hints   []web.Hint
	// Dates has the dates of each rubbing as they were typed, where the list is sorted or filtered by them.
	Dates map[string][]string
}

// pageParameters are those of a list's address that select nothing.
var pageParameters = []string{"page", "lang", "as", "saved"}

// List shows the records of a kind, with the actions that start a batch.
func List(r *render.Request, kind *metadata.Kind) error {
	selection := listSelection(r, kind)
	page := &listPage{
		Kind:    kind,
		Filters: newListFilters(r, kind, selection),
		Exports: r.ListExports(kind, selection),
	}

	err := page.load(r, selection)
	if render.IsRefusal(err) {
		r.Refuse(err)
	} else if err != nil {
		return err
	}
	page.Bar = r.ActionBar(kind, selection, page.Total)
	return r.Render("staff-list", page)
}

// listSelection returns the parameters of the address that choose the records and their order.
func listSelection(r *render.Request, kind *metadata.Kind) url.Values {
	// Highlights are put in order here, so they are all shown, as they stand.
	if kind == metadata.Highlights {
		return url.Values{}
	}

	selection := maps.Clone(r.Here.Query)
	for _, name := range pageParameters {
		selection.Del(name)
	}
	// A form sends its empty fields too.
	maps.DeleteFunc(selection, func(_ string, values []string) bool { return len(values) == 1 && values[0] == "" })

	if !selection.Has("sort") {
		selection.Set("sort", newestFirst)
	}
	return selection
}

func (p *listPage) load(r *render.Request, selection url.Values) error {
	query, err := web.ReadQuery(selection)
	if err != nil {
		return err
	}
	paging := r.ListQuery()
	query.Offset = paging.Offset
	query.Limit = paging.Limit
	if p.Kind == metadata.Highlights {
		query = metadata.Query{Limit: render.MaxListed}
	}

	hits, err := r.Catalogue.Select(r.Ctx, r.Viewer, p.Kind, query)
	if err != nil {
		return err
	}
	cards, err := r.Cards(hits.Items)
	if err != nil {
		return err
	}
	p.CardList = render.CardList{Cards: cards, Pager: r.Pager(query, hits.Total), Total: hits.Total}
	p.Hints = web.WordHints(r.Language, hits.Hints)

	if query.Sort == byYear || query.Sort == "-"+byYear || selection.Has(unclearDateFilter) {
		p.Dates, err = typedDates(r, hits.Items)
	}
	return err
}

// typedDates gives, by id, the dates of originals, or of rubbings and their originals, with their cautions.
func typedDates(r *render.Request, records []metadata.Record) (map[string][]string, error) {
	var ids []string
	for _, record := range records {
		ids = append(ids, record.Texts(element.Original)...)
	}
	originals, err := r.Catalogue.GetAll(r.Ctx, r.Viewer, ids)
	if err != nil {
		return nil, err
	}

	dates := map[string][]string{}
	for _, record := range records {
		original := record
		if metadata.KindOf(record.ID()) == metadata.Rubbings {
			original = originals[record.Text(element.Original)]
		}

		texts := r.DateParts(original)
		if made := record.Group(element.Making).Text(element.Date); made != "" {
			texts = append(texts, r.Language.T("Rubbed: %s", made))
		}
		for _, caution := range r.DateCautions(record, originals[record.Text(element.Original)]) {
			texts = append(texts, caution.Text)
		}
		dates[record.ID()] = texts
	}
	return dates, nil
}
