package search

import (
	"maps"
	"slices"
	"strconv"

	"tapian/metadata/internal/syntax"

	"tapian/internal/element"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/fulltext"
	"tapian/metadata/internal/listing"
	"tapian/metadata/internal/order"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/vocabulary"
)

// request is a checked query in the terms of the index.
type request struct {
	search fulltext.Query
	// tests must all hold.
	tests []traitTest
	// among, unless it is nil, has the numbers of the rubbings that pass the filters which only SQL can answer.
	among map[int]bool
}

// isIndexed reports whether the index can answer a filter by itself.
func isIndexed(key string) bool {
	isFacet := slices.ContainsFunc(Facets(), func(facet Facet) bool { return facet.Key == key })
	return isFacet || key == element.YearFrom || key == element.YearTo || traitFilters[key] != nil
}

func newRequest(s *store.Session, query listing.Query) (*request, error) {
	by, err := order.Read(schema.Rubbings, query.Sort)
	if err != nil {
		return nil, err
	}
	r := &request{search: fulltext.Query{
		Expression: syntax.Parse(s.Vocabulary, query.Text),
		Covers:     s.Viewer.Covers,
		Newest:     query.Newest,
		Offset:     query.Offset,
		Limit:      query.Limit,
	}}
	if by.Key != "" {
		r.search.Order = &fulltext.Order{Key: slices.Index(sortKeys[:], by.Key), Reversed: by.Reversed}
	}

	lookUps := map[string]string{}
	for _, key := range slices.Sorted(maps.Keys(query.Filters)) {
		if !isIndexed(key) {
			lookUps[key] = query.Filters[key]
			continue
		}
		if err := r.addFilter(s, key, query.Filters[key]); err != nil {
			return nil, err
		}
	}
	if len(lookUps) == 0 {
		return r, nil
	}

	numbers, err := listing.Numbers(s, schema.Rubbings, listing.Query{Filters: lookUps})
	if err != nil {
		return nil, err
	}
	r.among = map[int]bool{}
	for _, number := range numbers {
		r.among[number] = true
	}
	return r, nil
}

func (r *request) addFilter(s *store.Session, key, value string) error {
	if hasTrait := traitFilters[key]; hasTrait != nil {
		wanted, err := store.ReadBool(key, value)
		if err != nil {
			return err
		}
		r.tests = append(r.tests, func(rubbing traits, isOwner bool) bool { return hasTrait(rubbing, isOwner) == wanted })
		return nil
	}

	if key != element.YearFrom && key != element.YearTo {
		filter, err := facetFilter(s.Vocabulary, key, value)
		if err != nil {
			return err
		}
		r.search.Filters = append(r.search.Filters, filter)
		return nil
	}

	first, last, err := readYears(s.Vocabulary, key, value)
	if err != nil {
		return err
	}
	if key == element.YearFrom {
		r.search.From = &first
	} else {
		r.search.To = &last
	}
	return nil
}

// readYears reads a year, or a span such as 5世紀 or 貞觀.
func readYears(words *vocabulary.Snapshot, key, text string) (first, last int, err error) {
	if year, err := strconv.Atoi(text); err == nil {
		return year, year, nil
	}
	years := words.DateOf(text).Years
	if years == nil {
		return 0, 0, fault.Errorf(fault.Invalid, key, "%.40q is not a year. Write it like 151, -100 or 前100.", text)
	}
	return years.From, years.To, nil
}

// run answers the request.
func (r *request) run(index *contents, withheld map[int32]bool) fulltext.Result {
	search := r.search
	if r.among != nil || r.tests != nil || len(withheld) > 0 {
		search.Keep = func(number int, isOwner bool) bool {
			return !withheld[int32(number)] && r.keeps(index, number, isOwner)
		}
	}
	return index.documents.Search(search)
}

func (r *request) keeps(index *contents, number int, isOwner bool) bool {
	if r.among != nil && !r.among[number] {
		return false
	}
	for _, test := range r.tests {
		if !test(index.traits[int32(number)], isOwner) {
			return false
		}
	}
	return true
}
