package metadata

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"sync"

	"tapian/metadata/internal/search"
)

const (
	defaultPageSize = 50
	maxPageSize     = 500
)

// Query selects records of one kind.
type Query struct {
	// Text is words that must all be found.
	Text string
	// Filters narrow the result. For Search they are facets, "year_from" and
	// "year_to". For List they are the elements that have columns, and "linked"
	// (the id of a record that they link to); for images also "photo" (such as
	// A4-214), "album" and "unassigned".
	Filters map[string]string
	// Trash has List return deleted records instead.
	Trash bool
	// Newest puts the latest first. Otherwise highlights and a rubbing's images
	// come in display order, and anything else in order of id.
	Newest bool
	Offset int
	// Limit is 50 if zero, and at most 500.
	Limit int
}

func (q *Query) check() (err error) {
	if q.Limit < 0 || q.Limit > maxPageSize {
		return Errorf(Invalid, "limit", "A page holds from 1 to %d records.", maxPageSize)
	}
	q.Limit, q.Offset = cmp.Or(q.Limit, defaultPageSize), max(q.Offset, 0)
	filters := map[string]string{}
	for key, typed := range q.Filters {
		if filters[key], err = readLine(key, typed); err != nil {
			return err
		} else if filters[key] == "" {
			delete(filters, key)
		}
	}
	q.Filters = filters
	q.Text, err = readLine("q", strings.Join(strings.Fields(q.Text), " "))
	return err
}

// Result is one page of records, and how many there are in all.
type Result struct {
	Total int
	Items []Record
}

// List returns the records that match and that the viewer may see. It looks for
// words in titles, numbers and names alone, and does not rank; Search does more for rubbings.
func (c *Catalogue) List(ctx context.Context, viewer Viewer, kind *Kind, query Query) (Result, error) {
	s := c.read(ctx, viewer)
	if err := query.check(); err != nil {
		return Result{}, err
	}
	where, err := s.matching(kind, query)
	if err != nil {
		return Result{}, err
	}
	var result Result
	if err := s.one(&result.Total, "SELECT count(*) FROM "+kind.from()+" WHERE "+where.sql, where.args...); err != nil {
		return Result{}, err
	}
	order := "t.number"
	switch {
	case query.Trash:
		order = "t.deleted_at DESC, t.number"
	case query.Newest:
		order = "t.number DESC"
	case kind == Highlights || kind == Images && query.Filters["rubbing"]+query.Filters["seal"] != "":
		order = "t.display_order = 0, t.display_order, t.number"
	}
	result.Items, err = s.load(kind, "WHERE "+where.sql+" ORDER BY "+order+" LIMIT ? OFFSET ?", append(where.args, query.Limit, query.Offset)...)
	if err != nil {
		return Result{}, err
	}
	return result, s.present(kind, result.Items)
}

// plainFolder has no variants of staff's, since what it folds is stored.
var plainFolder = sync.OnceValue(func() *search.Folder { return search.NewFolder(nil) })

// searchKey is the text in which List looks for words.
func searchKey(kind *Kind, record Record) string {
	var texts []string
	walk(kind.Elements, record, func(v visit) {
		if text, ok := v.Value.(string); ok && v.weight != nil && *v.weight != search.Body && v.Type != Coded && !v.Hidden {
			texts = append(texts, plainFolder().Fold(text))
		}
	})
	return strings.Join(texts, " ")
}

// containing is the LIKE pattern for a text, with \ as its escape.
func containing(text string) string {
	return "%" + strings.NewReplacer(`\`, `\\`, "%", `\%`, "_", `\_`).Replace(text) + "%"
}

func (s *session) matching(kind *Kind, query Query) (condition, error) {
	where := s.viewer.visible(kind)
	if query.Trash {
		where = s.viewer.trashed(kind)
	} else if kind == Images {
		where = where.and("t.replaced_by IS NULL")
	}
	words := strings.Fields(query.Text)
	for _, word := range words[:min(len(words), 16)] {
		where = where.and(`t.search_key LIKE ? ESCAPE '\' OR t.id = ?`, containing(plainFolder().Fold(word)), strings.ToUpper(word))
	}
	for _, key := range slices.Sorted(maps.Keys(query.Filters)) {
		filter, err := s.filter(kind, key, query.Filters[key])
		if err != nil {
			return where, err
		}
		where = where.and(filter.sql, filter.args...)
	}
	return where, nil
}

func (s *session) filter(kind *Kind, key, typed string) (_ condition, err error) {
	e := findElement(kind.Elements, key)
	switch {
	case key == "linked":
		var keys []string
		for _, kind := range Kinds() {
			keys = append(keys, kind.Key)
		}
		id, err := s.resolve(key, keys, "id:"+typed)
		seen := s.viewer.owned(kind).or("l.restricted = 0").and("l.target = ?", id)
		return when("t.id IN (SELECT source FROM links WHERE target = ?)", id).and("EXISTS (SELECT 1 FROM links l WHERE l.source = t.id AND "+seen.sql+")", seen.args...), err
	case kind == Images && (key == "photo" || key == "album"):
		return s.photoFilter(key, typed)
	case kind == Images && key == "unassigned":
		return when("(t.rubbing IS NULL AND t.seal IS NULL) = ?", typed != "false"), nil
	case kind == Images && key == "device":
		// SQLite lowers only ASCII.
		return when(`(lower(t.device) LIKE ? ESCAPE '\' OR lower(t.device) LIKE lower(?) ESCAPE '\')`, containing(strings.ToLower(typed)), containing(typed)), nil
	case e != nil && key == "accession_no":
		return when(strings.Replace(kind.sqlOf(key), "_no", "_key", 1)+" = ?", comparisonKey(typed)), nil
	case e != nil && key == "seal_no":
		return when("t.number_key = ?", comparisonKey(typed)), nil
	case e == nil || e.Restricted || !e.column && e.expr == "" || !slices.Contains([]Type{Text, Coded, Link}, e.Type):
		return condition{}, Errorf(Invalid, key, "There is no filter of this name.")
	case e.Type == Coded:
		var code Code
		code, err = s.words.readCode(key, e, typed, "")
		typed = code.Key
	case e.Type == Link:
		typed, err = s.resolve(key, e.Targets, typed)
	}
	return when(kind.sqlOf(key)+" = ?", typed), err
}
