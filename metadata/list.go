package metadata

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
)

const (
	defaultPageSize = 50
	maxPageSize     = 500
)

// Query selects records of one kind.
type Query struct {
	// Text is words that must all be found in the title, number or file name.
	Text string
	// Filters narrow the result. Every kind takes "access" and "collection".
	// Rubbings take "accession_no". Images take "rubbing", "status", "sha256",
	// "photo" (such as A4-214 or A04) and others of their elements.
	Filters map[string]string
	// Newest puts the latest first. Otherwise a rubbing's images come in display
	// order, and anything else in order of id.
	Newest bool
	Offset int
	// Limit is 50 if zero, and at most 500.
	Limit int
}

// Result is one page of records, and how many there are in all.
type Result struct {
	Total int
	Items []Record
}

// List returns the records that match and that the viewer may see.
func (c *Catalogue) List(ctx context.Context, viewer Viewer, kind *Kind, query Query) (Result, error) {
	s := c.read(ctx, viewer)
	if query.Limit < 0 || query.Limit > maxPageSize {
		return Result{}, Errorf(Invalid, "limit", "A page holds from 1 to %d records.", maxPageSize)
	}
	where, err := s.matching(kind, query)
	if err != nil {
		return Result{}, err
	}
	var result Result
	if err := s.one(&result.Total, "SELECT count(*) FROM "+kind.Plural+" t "+kind.join+" WHERE "+where.sql, where.args...); err != nil {
		return Result{}, err
	}
	order := "t.number"
	if query.Newest {
		order = "t.number DESC"
	} else if kind == Images && query.Filters["rubbing"] != "" {
		order = "t.display_order = 0, t.display_order, t.number"
	}
	result.Items, err = s.load(kind, "WHERE "+where.sql+" ORDER BY "+order+" LIMIT ? OFFSET ?",
		append(where.args, cmp.Or(query.Limit, defaultPageSize), max(query.Offset, 0))...)
	if err != nil {
		return Result{}, err
	}
	return result, s.present(kind, result.Items)
}

func (s *session) matching(kind *Kind, query Query) (condition, error) {
	where := s.viewer.visible(kind)
	searched := "t.accession_key || ' ' || lower(t.title)"
	if kind == Images {
		searched = "t.name_key"
		where = where.and("t.replaced_by IS NULL")
	}
	words, err := readText("q", text("q", "||"), query.Text)
	if err != nil {
		return where, err
	}
	escape := strings.NewReplacer(`\`, `\\`, "%", `\%`, "_", `\_`)
	for _, word := range strings.Fields(words) {
		where = where.and(searched+` LIKE ? ESCAPE '\'`, "%"+escape.Replace(strings.ToLower(word))+"%")
	}
	for _, key := range slices.Sorted(maps.Keys(query.Filters)) {
		if blank(query.Filters[key]) {
			continue
		}
		filter, err := s.filter(kind, key, query.Filters[key])
		if err != nil {
			return where, err
		}
		where = where.and(filter.sql, filter.args...)
	}
	return where, nil
}

func (s *session) filter(kind *Kind, key, typed string) (condition, error) {
	typed, err := readText(key, text(key, "||"), typed)
	if err != nil {
		return condition{}, err
	}
	e := findElement(kind.Elements, key)
	switch {
	case kind == Images && key == "photo":
		return s.photoFilter(typed)
	case key == "accession_no" && kind == Images:
		return when("r.accession_key = ?", comparisonKey(typed)), nil
	case key == "accession_no":
		return when("t.accession_key = ?", comparisonKey(typed)), nil
	case e == nil || e.Restricted || !e.column && e.expr == "" || !slices.Contains([]Type{Text, Coded, Link}, e.Type):
		return condition{}, Errorf(Invalid, key, "There is no filter of this name.")
	case e.Type == Coded:
		typed, err = s.readCode(key, e, typed)
	case e.Type == Link:
		typed, err = s.resolve(key, kindByKey(e.Target), typed)
	}
	return when(selectList([]column{{name: key, element: e}})+" = ?", typed), err
}
