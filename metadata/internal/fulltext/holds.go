package fulltext

import "slices"

// HoldsInEach reports, for each of some texts, whether the query is true of that text and the shared ones together.
func (x *Expression) HoldsInEach(texts, shared []Text) []bool {
	inShared := map[*term]bool{}
	for _, t := range slices.Concat(x.clauses...) {
		inShared[t] = slices.ContainsFunc(shared, t.standsIn)
	}

	holds := make([]bool, len(texts))
	for i, text := range texts {
		isTrue := func(t *term) bool { return (inShared[t] || t.standsIn(text)) != t.isExcluded }
		fails := func(clause []*term) bool { return !slices.ContainsFunc(clause, isTrue) }
		holds[i] = !slices.ContainsFunc(x.clauses, fails)
	}
	return holds
}

// standsIn reports whether a text has the term, be it one that is wanted or one that is excluded.
func (t *term) standsIn(text Text) bool {
	wanted := *t
	wanted.isExcluded = false
	alone := Expression{clauses: [][]*term{{&wanted}}}
	return len(alone.matches(text)) > 0
}
