package fulltext

import (
	"encoding/binary"
	"slices"
)

// mostSharedFeatures is where looking up shared texts in the signatures costs more than it saves.
const mostSharedFeatures = 64

// searcher goes through some of the blocks for one Search.
type searcher struct {
	*plan
	matcher    matcher
	terms      [][]blockTerm // by clause
	reached    [longestPinyin + 1]row
	candidates []int
	touched    byte // stored so that the compiler keeps the loads of prefetch

	total  int
	counts []int32 // by facet
	years  *YearCounts
	page   page
}

// A blockTerm has the slots of the current block in which a term may match, in each of three ways.
type blockTerm struct {
	scan
	planned                *plannedTerm
	literal, spelt, shared row
}

func newSearcher(p *plan) *searcher {
	s := &searcher{
		plan: p, counts: make([]int32, len(p.index.facets.values)), years: new(YearCounts),
		page: newPage(p.query, len(p.index.slots)),
	}
	for _, clause := range p.clauses {
		var terms []blockTerm
		for _, t := range clause {
			scan := newScan(t.term, &s.matcher, p.index.fields.values)
			scan.anyWillDo = scan.anyWillDo || p.query.Order != nil
			terms = append(terms, blockTerm{scan: scan, planned: t})
		}
		s.terms = append(s.terms, terms)
	}
	return s
}

// inOrder visits slots backwards where the higher Number comes first. Slots mostly follow Number, so the page then
// fills at once and later hits fall at the first comparison.
func (s *searcher) inOrder(i, n int) int {
	if order := s.query.Order; order == nil && s.query.Newest || order != nil && order.Reversed {
		return n - 1 - i
	}
	return i
}

func (s *searcher) searchBlock(number int) {
	b := s.index.blocks[number]
	slots := b.used
	for _, clause := range s.terms {
		var possible row
		for i := range clause {
			possible = possible.or(s.possible(&clause[i], b, slots))
		}
		if slots = possible; slots == (row{}) {
			return
		}
	}

	entries := s.index.entries[number]
	s.candidates = s.candidates[:0]
	for i := range blockSlots {
		if i := s.inOrder(i, blockSlots); slots.has(i) && s.passes(&entries[i], b.facets.of(i)) {
			s.candidates = append(s.candidates, i)
		}
	}
	if len(s.terms) > 0 || s.query.Order != nil {
		s.prefetch(entries)
	}
	for _, i := range s.candidates {
		s.consider(&entries[i], b, i)
	}
}

// possible returns those of the slots for which the term may hold.
func (s *searcher) possible(t *blockTerm, b *block, slots row) row {
	t.literal = row{}
	for _, p := range t.patterns {
		if p.weights&t.weights == 0 {
			continue
		}
		having := slots
		for i := 0; i < len(p.needs) && having != (row{}); i++ {
			having = b.havingAny(having, p.needs[i])
		}
		t.literal = t.literal.or(having)
	}
	if t.pinyin != nil {
		t.spelt = b.spelt(slots, t.pinyin, s.reached[:len(t.pinyin.steps)+1])
	}
	t.shared = slots
	if len(t.planned.sharedFeatures) <= mostSharedFeatures {
		t.shared = b.havingAny(slots, t.planned.sharedFeatures)
	}
	if t.isExcluded {
		return slots
	}
	return t.literal.or(t.spelt).or(t.shared)
}

// passes applies every condition but the Expression.
func (s *searcher) passes(e *entry, facets []uint32) bool {
	covered := s.covered[e.collection]
	if !covered && !e.public {
		return false
	}
	if from := s.query.From; from != nil && (!e.dated || int(e.years[1]) < *from) {
		return false
	}
	if to := s.query.To; to != nil && (!e.dated || int(e.years[0]) > *to) {
		return false
	}
	for _, filter := range s.filters {
		if !slices.Contains(facets, filter) {
			return false
		}
	}
	return s.query.Keep == nil || s.query.Keep(int(e.number), covered)
}

// prefetch touches the candidates' texts in a loop tight enough for the cache misses to overlap.
func (s *searcher) prefetch(entries []entry) {
	var touched byte
	for _, i := range s.candidates {
		e := &entries[i]
		touched += e.stored[0] + e.stored[e.bounds[2*Name]] + e.stored[e.bounds[2*Reading]]
	}
	s.touched = touched
}

func (s *searcher) consider(e *entry, b *block, inBlock int) {
	sum := 0
	for _, clause := range s.terms {
		best, holds := noMatch, false
		for i := range clause {
			t := &clause[i]
			if !t.isExcluded {
				best = s.score(t, e, b, inBlock, best)
			} else if !holds && best == noMatch {
				holds = s.score(t, e, b, inBlock, noMatch) == noMatch
			}
			if s.query.Order != nil && (holds || best != noMatch) {
				break
			}
		}
		if best == noMatch && !holds {
			return
		}
		sum += best
	}

	s.total++
	counts := s.counts
	for _, facet := range b.facets.of(inBlock) {
		counts[facet]++
	}
	if e.dated {
		s.years.add(e.years)
	}
	s.page.add(e, sum)
}

func (s *searcher) score(t *blockTerm, e *entry, b *block, inBlock, best int) int {
	covered := s.covered[e.collection]
	if literal, spelt := t.literal.has(inBlock), t.spelt.has(inBlock); literal || spelt {
		best = t.score(e, best, covered, literal, spelt)
	}
	if !t.shared.has(inBlock) {
		return best
	}
	var number uint64
	for gaps := b.shared.of(inBlock); len(gaps) > 0; {
		gap, size := binary.Uvarint(gaps)
		gaps = gaps[size:]
		number += gap
		if score := int(t.planned.sharedScores[number]); score > best && (covered || !s.index.sharedTexts.values[number].Restricted) {
			best = score
		}
	}
	return best
}
