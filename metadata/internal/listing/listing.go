// Package listing lists records in SQL, by words and filters, for a viewer.
package listing

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/order"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/table"
)

const (
	defaultPageSize = 50
	maxPageSize     = 500
	// maxWords is how many of a query's words are looked for.
	maxWords = 16
)

// Query selects records of one kind.
type Query struct {
	// Text is words that must all be found.
	Text string
	// Filters narrow the result. For List they are the elements that have columns,
	// "linked" (the id of a record that they link to) and "mine" (in the viewer's
	// collections); for images also "photo" (such as A4-214), "album", "unassigned"
	// and "low_resolution"; for rubbings and highlights also "has_picture".
	// For rubbings, Search and Select also take the facets,
	// "year_from", "year_to", "has_image", "has_transcription" and "unclear_date".
	Filters map[string]string
	// Trash has List return deleted records instead.
	Trash bool
	// Newest puts the latest first. Otherwise highlights and a rubbing's images
	// come in display order, and anything else in order of id.
	Newest bool
	// Sort is "newest", or one of the kind's SortKeys, which a leading "-" reverses.
	Sort   string
	Offset int
	// Limit is 50 if zero, and at most 500.
	Limit int
}

// CheckQuery refuses a query that is beyond the limits. It returns it trimmed, with its defaults and without empty filters.
func CheckQuery(query Query) (Query, error) {
	if query.Limit < 0 || query.Limit > maxPageSize {
		return Query{}, fault.Errorf(fault.Invalid, "limit", "A page holds from 1 to %d records.", maxPageSize)
	}
	query.Limit = cmp.Or(query.Limit, defaultPageSize)
	query.Offset = max(query.Offset, 0)
	query.Newest = query.Newest || query.Sort == order.Newest

	filters := map[string]string{}
	for key, typed := range query.Filters {
		value, err := schema.ReadLine(key, typed)
		if err != nil {
			return Query{}, err
		}
		if value != "" {
			filters[key] = value
		}
	}
	query.Filters = filters

	text, err := schema.ReadLine("q", strings.Join(strings.Fields(query.Text), " "))
	if err != nil {
		return Query{}, err
	}
	query.Text = text
	return query, nil
}

// Result is one page of records, and how many there are in all.
type Result struct {
	Total int
	Items []schema.Record
}

// List returns a page of the records that match and that the viewer may see.
func List(s *store.Session, kind *schema.Kind, query Query) (Result, error) {
	query, err := CheckQuery(query)
	if err != nil {
		return Result{}, err
	}
	where, err := Matching(s, kind, query)
	if err != nil {
		return Result{}, err
	}

	var total int
	if err := s.Get(&total, "SELECT count(*) FROM "+table.From(kind)+" WHERE "+where.SQL, where.Args...); err != nil {
		return Result{}, err
	}
	if query.Offset >= total {
		return Result{Total: total}, nil
	}
	records, err := table.LoadPage(s.Conn, kind, where, orderOf(kind, query), query.Offset, query.Limit)
	if err != nil {
		return Result{}, err
	}
	shown, err := s.Present(kind, records)
	if err != nil {
		return Result{}, err
	}
	return Result{Total: total, Items: shown}, nil
}

// Numbers returns the numbers of the ids of all records that List finds for a checked query, in its order.
func Numbers(s *store.Session, kind *schema.Kind, query Query) ([]int, error) {
	where, err := Matching(s, kind, query)
	if err != nil {
		return nil, err
	}
	var numbers []int
	statement := "SELECT t.number FROM " + table.From(kind) + " WHERE " + where.SQL + " ORDER BY " + orderOf(kind, query)
	err = s.Select(&numbers, statement, where.Args...)
	return numbers, err
}

func orderOf(kind *schema.Kind, query Query) string {
	ofOneHolder := query.Filters[element.Rubbing] != "" || query.Filters[element.Seal] != ""
	switch {
	case query.Trash:
		return "t.deleted_at DESC, t.number"
	case query.Newest:
		return "t.number DESC"
	case kind == schema.Highlights, kind == schema.Images && ofOneHolder:
		return "t.display_order = 0, t.display_order, t.number"
	}
	return "t.number"
}

// Each passes the records that meet a condition and that the viewer may see to use, some hundreds at a time and in order of id.
// The condition must include the viewer's, as that of Matching does.
func Each(s *store.Session, kind *schema.Kind, where clause.Condition, use func([]schema.Record) error) error {
	return table.EachChunk(s.Conn, kind, where, func(records []schema.Record) error {
		shown, err := s.Present(kind, records)
		if err != nil {
			return err
		}
		return use(shown)
	})
}

// Matching is true of the records that match a checked query and that the viewer may see.
func Matching(s *store.Session, kind *schema.Kind, query Query) (clause.Condition, error) {
	where := policy.Visible(s.Viewer, kind)
	if query.Trash {
		where = policy.Trashed(s.Viewer, kind)
	} else if listed := s.HooksOf(kind).Listed; listed.SQL != "" {
		where = where.And(listed)
	}

	words := strings.Fields(query.Text)
	for _, word := range words[:min(len(words), maxWords)] {
		pattern := clause.Containing(store.FoldWord(word))
		where = where.AndWhen(`t.search_key LIKE ? ESCAPE '\' OR t.id = ?`, pattern, strings.ToUpper(word))
	}

	for _, key := range slices.Sorted(maps.Keys(query.Filters)) {
		narrowed, err := filter(s, kind, key, query.Filters[key])
		if err != nil {
			return clause.Condition{}, err
		}
		where = where.And(narrowed)
	}
	return where, nil
}

// linkedFilter names the filter for the records that link to another.
const linkedFilter = "linked"

// MineFilter names the filter for the records of the viewer's own collections.
const MineFilter = "mine"

func filter(s *store.Session, kind *schema.Kind, key, typed string) (clause.Condition, error) {
	if key == linkedFilter {
		return linkingTo(s, kind, typed)
	}
	if key == MineFilter {
		return store.BoolFilter(key, typed, policy.Owned(s.Viewer, kind))
	}
	if own := s.HooksOf(kind).Filters[key]; own != nil {
		return own(s, typed)
	}

	e := schema.Find(kind.Elements, key)
	if e == nil || !isFilter(e) {
		return clause.Condition{}, fault.Errorf(fault.Invalid, key, "There is no filter of this name.")
	}
	value, err := filterValue(s, e, typed)
	if err != nil {
		return clause.Condition{}, err
	}
	return clause.When(table.Expression(kind, key)+" = ?", value), nil
}

func isFilter(e *schema.Element) bool {
	details := schema.DetailsOf(e)
	hasColumn := details.InColumn || details.Inherited
	isText := e.Type == schema.Text || e.Type == schema.Coded || e.Type == schema.Link
	return hasColumn && isText && policy.MayFilterBy(e)
}

// filterValue turns what was typed for an element into what its column would hold.
func filterValue(s *store.Session, e *schema.Element, typed string) (string, error) {
	switch e.Type {
	case schema.Coded:
		code, err := s.Vocabulary.ReadCode(e.Key, e, typed, "")
		return code.Key, err
	case schema.Link:
		return s.ResolveLink(e.Key, e.Targets, typed)
	}
	return typed, nil
}

// linkingTo is true of the records in which the viewer sees a link to the one with an id.
func linkingTo(s *store.Session, kind *schema.Kind, typedID string) (clause.Condition, error) {
	var anyKind []string
	for _, target := range schema.Kinds() {
		anyKind = append(anyKind, target.Key)
	}
	id, err := s.ResolveLink(linkedFilter, anyKind, "id:"+typedID)
	if err != nil {
		return clause.Condition{}, err
	}
	shown := clause.When("l.source = t.id AND l.target = ?", id).And(policy.LinkShown(s.Viewer, kind))
	// The first condition adds nothing to the second, but lets the database start from the links.
	return clause.When("t.id IN (SELECT source FROM links WHERE target = ?)", id).And(clause.Exists("links l", shown)), nil
}
