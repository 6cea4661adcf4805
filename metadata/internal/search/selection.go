package search

import (
	"slices"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/follow"
	"tapian/metadata/internal/listing"
	"tapian/metadata/internal/order"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/table"
)

// This file resolves a query of any kind. Select, IDs and Each choose alike, so that a list, its export and a batch
// hold the same records.

// Select returns a page of the records that match. Only what the index answers has facets and snippets.
func (x *Index) Select(s *store.Session, kind *schema.Kind, query listing.Query) (Hits, error) {
	query, err := listing.CheckQuery(query)
	if err != nil {
		return Hits{}, err
	}
	if needsIndex(kind, query) {
		return x.Search(s, query)
	}
	result, err := List(s, kind, query)
	return Hits{Result: result}, err
}

// needsIndex reports whether a checked query is the index's to answer. That is any query for rubbings outside the
// trash, but for a plain look-up, which need not wait for the index to catch up.
func needsIndex(kind *schema.Kind, query listing.Query) bool {
	if kind != schema.Rubbings || query.Trash {
		return false
	}
	if query.Text != "" || query.Sort != "" && query.Sort != order.Newest {
		return true
	}

	isLookUp := false
	for key := range query.Filters {
		isInBoth := key == element.Collection || key == accessFacet || key == listing.MineFilter
		if !isIndexed(key) {
			isLookUp = true
		} else if !isInBoth {
			return true
		}
	}
	return !isLookUp
}

// IDs returns the ids of all records that match, in the order of Select. The query's page is ignored.
func (x *Index) IDs(s *store.Session, kind *schema.Kind, query listing.Query) ([]string, error) {
	query, err := listing.CheckQuery(query)
	if err != nil {
		return nil, err
	}
	numbers, err := x.allNumbers(s, kind, query)
	return idsOf(kind, numbers), err
}

func (x *Index) allNumbers(s *store.Session, kind *schema.Kind, query listing.Query) ([]int, error) {
	if !needsIndex(kind, query) {
		return listNumbers(s, kind, query)
	}
	// To the index, a limit of 0 is none.
	query.Offset = 0
	query.Limit = 0
	found, err := x.find(s, query, follow.Whole)
	return found.Numbers, err
}

// Each passes all records that match to use, some hundreds at a time.
// They come in the order of Select if the query has a Sort, and otherwise in order of id.
func (x *Index) Each(s *store.Session, kind *schema.Kind, query listing.Query, use func([]schema.Record) error) error {
	query, err := listing.CheckQuery(query)
	if err != nil {
		return err
	}
	selectsAll := query.Text == "" && len(query.Filters) == 0
	if query.Sort == "" && (selectsAll || !needsIndex(kind, query)) {
		where, err := listing.Matching(s, kind, query)
		if err != nil {
			return err
		}
		return listing.Each(s, kind, where, use)
	}

	numbers, err := x.allNumbers(s, kind, query)
	if err != nil {
		return err
	}
	if query.Sort == "" {
		slices.Sort(numbers)
	}
	for some := range slices.Chunk(numbers, database.ChunkSize) {
		records, err := readInOrder(s, kind, query, some)
		if err != nil {
			return err
		}
		if len(records) == 0 {
			continue
		}
		if err := use(records); err != nil {
			return err
		}
	}
	return nil
}

// List is the store's List, in any order.
func List(s *store.Session, kind *schema.Kind, query listing.Query) (listing.Result, error) {
	query, err := listing.CheckQuery(query)
	if err != nil {
		return listing.Result{}, err
	}
	if query.Sort == "" || query.Sort == order.Newest {
		return listing.List(s, kind, query)
	}

	numbers, err := listNumbers(s, kind, query)
	if err != nil {
		return listing.Result{}, err
	}
	records, err := readInOrder(s, kind, query, pageOf(numbers, query))
	if err != nil {
		return listing.Result{}, err
	}
	return listing.Result{Total: len(numbers), Items: records}, nil
}

// listNumbers returns the numbers of all that List finds. It sorts them here, since neither database has natural order.
func listNumbers(s *store.Session, kind *schema.Kind, query listing.Query) ([]int, error) {
	by, err := order.Read(kind, query.Sort)
	if err != nil {
		return nil, err
	}
	if by.Key == "" {
		return listing.Numbers(s, kind, query)
	}
	where, err := listing.Matching(s, kind, query)
	if err != nil {
		return nil, err
	}

	readItems := itemsFromRecords
	if e := kind.Element(by.Key); e != nil && (schema.DetailsOf(e).InColumn || schema.DetailsOf(e).Inherited) {
		readItems = itemsFromColumn
	}
	items, err := readItems(s, kind, where, by.Key)
	if err != nil {
		return nil, err
	}
	return by.Sort(items), nil
}

func itemsFromColumn(s *store.Session, kind *schema.Kind, where clause.Condition, key string) ([]order.Item, error) {
	var items []order.Item
	query := "SELECT t.number, coalesce(" + table.Expression(kind, key) + ", '') AS value FROM " + table.From(kind) +
		" WHERE " + where.SQL
	if err := s.Select(&items, query, where.Args...); err != nil {
		return nil, err
	}
	for i := range items {
		items[i].Value = order.TextValue(items[i].Value)
	}
	return items, nil
}

func itemsFromRecords(s *store.Session, kind *schema.Kind, where clause.Condition, key string) ([]order.Item, error) {
	var items []order.Item
	err := table.EachChunk(s.Conn, kind, where, func(records []schema.Record) error {
		originals, err := originalsOf(s, records)
		if err != nil {
			return err
		}
		for _, record := range records {
			item := order.Item{Number: schema.NumberOf(kind, record.ID())}
			switch {
			case key != order.Year:
				item.Value = order.TextValue(record.Text(key))
			case kind == schema.Rubbings:
				item.Value = YearsValue(s.Vocabulary.DateOfOriginal(originals[record.Text(element.Original)]))
			default:
				item.Value = YearsValue(s.Vocabulary.DateOfOriginal(record))
			}
			items = append(items, item)
		}
		return nil
	})
	return items, err
}

// pageOf cuts out the page that a query asks for. A limit of 0 is none.
func pageOf(numbers []int, query listing.Query) []int {
	page := numbers[min(query.Offset, len(numbers)):]
	if query.Limit == 0 {
		return page
	}
	return page[:min(query.Limit, len(page))]
}

// readInOrder reads up to a few hundred records that a query has selected. They pass the access rule like any others.
func readInOrder(s *store.Session, kind *schema.Kind, query listing.Query, numbers []int) ([]schema.Record, error) {
	listed, err := listing.Matching(s, kind, listing.Query{Trash: query.Trash})
	if err != nil {
		return nil, err
	}
	ids := idsOf(kind, numbers)
	stored, err := table.Load(s.Conn, kind, listed.And(clause.OneOf("t.id", ids)))
	if err != nil {
		return nil, err
	}

	places := make(map[string]int, len(ids))
	for place, id := range ids {
		places[id] = place
	}
	slices.SortFunc(stored, func(a, b schema.Record) int { return places[a.ID()] - places[b.ID()] })
	return s.Present(kind, stored)
}

func idsOf(kind *schema.Kind, numbers []int) []string {
	ids := make([]string, len(numbers))
	for i, number := range numbers {
		ids[i] = schema.IDOf(kind, number)
	}
	return ids
}
