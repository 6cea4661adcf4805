package fulltext

import (
	"cmp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// Query asks for the documents that match its Expression, if it has one, and pass every other condition.
type Query struct {
	Expression *Expression
	// Covers says where the searcher sees everything. Elsewhere, or if it is nil, the searcher sees only Public
	// documents, without their Restricted texts.
	Covers func(collection string) bool
	// Filters must all hold.
	Filters []Facet
	// From and To, both inclusive, must overlap a document's Years. If either is set, a document without Years fails.
	From, To *int
	// Keep, if it is set, must be true of a document's Number. It is told whether the searcher covers the document,
	// and is called from several goroutines.
	Keep func(number int, covered bool) bool
	// Order, if it is set, takes the place of ranking.
	Order *Order
	// Newest puts the higher Number first among equal ranks.
	Newest bool
	// Offset and Limit choose the page. A Limit of 0 or less means no limit.
	Offset, Limit int
}

// Count is how many hits have a facet value.
type Count struct {
	Value string
	Count int
}

// Result is a page of Numbers, best first. Total, Facets and Years are over all hits; counts are ordered by count,
// highest first, and then by value.
type Result struct {
	Total   int
	Numbers []int
	Facets  map[string][]Count
	Years   *YearCounts
}

const (
	// blocksPerWorker is where another goroutine begins to pay for itself.
	blocksPerWorker = 16
	mostWorkers     = 4
)

// Search ranks the hits by the sum of each clause's best match: the whole of a Title, then in a Title, in a Name and
// elsewhere. In each of those places the very form comes above its variants, and those above pinyin. Ties go by Number.
func (x *Index) Search(q Query) Result {
	shared, ok := x.plan(q)
	if !ok {
		return Result{Facets: map[string][]Count{}, Years: new(YearCounts)}
	}

	searchers := make([]*searcher, min(1+len(x.blocks)/blocksPerWorker, runtime.GOMAXPROCS(0), mostWorkers))
	var taken atomic.Int64
	work := func(s *searcher) {
		for i := int(taken.Add(1)) - 1; i < len(x.blocks); i = int(taken.Add(1)) - 1 {
			s.searchBlock(s.inOrder(i, len(x.blocks)))
		}
	}
	var others sync.WaitGroup
	for i := range searchers {
		searchers[i] = newSearcher(shared)
		if i > 0 {
			others.Go(func() { work(searchers[i]) })
		}
	}
	work(searchers[0])
	others.Wait()

	for _, other := range searchers[1:] {
		searchers[0].merge(other)
	}
	return searchers[0].result()
}

// A plan is a query in the numbers of one index. All searchers read it.
type plan struct {
	index   *Index
	query   Query
	filters []uint32
	covered []bool // by collection
	clauses [][]*plannedTerm
}

// A plannedTerm knows how a term matches each shared text.
type plannedTerm struct {
	*term
	// sharedScores has the score of each shared text, or is nil if none matches.
	sharedScores []uint8
	// sharedFeatures has the features of those that match.
	sharedFeatures []feature
}

// plan reports false if no document can pass the filters.
func (x *Index) plan(q Query) (*plan, bool) {
	p := &plan{index: x, query: q}
	for _, facet := range q.Filters {
		number, ok := x.facets.numbers[facet]
		if !ok {
			return nil, false
		}
		p.filters = append(p.filters, number)
	}
	for _, collection := range x.collections.values {
		p.covered = append(p.covered, q.Covers != nil && q.Covers(collection))
	}
	if q.Expression == nil {
		return p, true
	}
	for _, clause := range q.Expression.clauses {
		var planned []*plannedTerm
		for _, t := range clause {
			planned = append(planned, x.planTerm(t.narrowedTo(&x.seen), q.Covers))
		}
		p.clauses = append(p.clauses, planned)
	}
	return p, true
}

func (x *Index) planTerm(t *term, covers func(string) bool) *plannedTerm {
	planned := &plannedTerm{term: t}
	s := newScan(t, new(matcher), x.fields.values)
	for number := range x.sharedEntries {
		score := s.score(&x.sharedEntries[number], noMatch, true, true, t.pinyin != nil)
		if score == noMatch {
			continue
		}
		if owner := x.sharedTexts.values[number].Collection; owner != "" && (covers == nil || !covers(owner)) {
			continue
		}
		if planned.sharedScores == nil {
			planned.sharedScores = make([]uint8, len(x.sharedEntries))
		}
		planned.sharedScores[number] = uint8(score)
		planned.sharedFeatures = append(planned.sharedFeatures, sharedFeature(uint32(number)))
	}
	return planned
}

func (s *searcher) merge(other *searcher) {
	s.total += other.total
	for facet, count := range other.counts {
		s.counts[facet] += count
	}
	s.years.merge(other.years)
	s.page.hits = append(s.page.hits, other.page.hits...)
}

func (s *searcher) result() Result {
	facets := map[string][]Count{}
	for number, count := range s.counts {
		if count > 0 {
			facet := s.index.facets.values[number]
			facets[facet.Name] = append(facets[facet.Name], Count{facet.Value, int(count)})
		}
	}
	for _, counts := range facets {
		slices.SortFunc(counts, func(a, b Count) int {
			if a.Count != b.Count {
				return cmp.Compare(b.Count, a.Count)
			}
			return strings.Compare(a.Value, b.Value)
		})
	}
	return Result{Total: s.total, Numbers: s.page.numbers(), Facets: facets, Years: s.years}
}
