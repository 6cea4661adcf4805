package fulltext

import (
	"cmp"
	"slices"
	"strings"
)

type hit struct {
	key           string
	score, number int32
}

// A page keeps the best hits up to its end, so that a first page does not cost a sort of them all.
type page struct {
	start, end int
	newest     bool
	order      *Order
	hits       []hit
	// trimmed says that hits[:end] are in order, so that anything after the last of them can be turned away.
	trimmed bool
}

func newPage(q Query, documents int) page {
	p := page{start: min(max(q.Offset, 0), documents), end: documents, newest: q.Newest, order: q.Order}
	if q.Limit > 0 {
		p.end = p.start + min(q.Limit, documents)
	}
	return p
}

func (p *page) compare(a, b hit) int {
	switch {
	case p.order != nil:
		return p.order.compare(a, b)
	case a.score != b.score:
		return cmp.Compare(b.score, a.score)
	case p.newest:
		return cmp.Compare(b.number, a.number)
	}
	return cmp.Compare(a.number, b.number)
}

// Order sorts hits by one of their SortKeys, and then by Number.
type Order struct {
	Key      int
	Reversed bool
}

func (o *Order) compare(a, b hit) int {
	if (a.key == "") != (b.key == "") {
		return strings.Compare(b.key, a.key)
	}
	result := cmp.Or(strings.Compare(a.key, b.key), cmp.Compare(a.number, b.number))
	if o.Reversed {
		return -result
	}
	return result
}

func (p *page) add(e *entry, score int) {
	h := hit{score: int32(score), number: e.number}
	if p.order != nil {
		h.key = e.sortKey(p.order.Key)
	}
	if p.trimmed && p.compare(h, p.hits[p.end-1]) > 0 {
		return
	}
	if p.hits = append(p.hits, h); len(p.hits) == 2*p.end {
		p.trim()
		p.trimmed = true
	}
}

func (p *page) trim() {
	slices.SortFunc(p.hits, p.compare)
	p.hits = p.hits[:min(p.end, len(p.hits))]
}

func (p *page) numbers() []int {
	p.trim()
	var numbers []int
	for _, h := range p.hits[min(p.start, len(p.hits)):] {
		numbers = append(numbers, int(h.number))
	}
	return numbers
}
