package search

import (
	"slices"

	"tapian/metadata/internal/fulltext"
	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/schema"
)

// contents has what the index knows of each rubbing, by its number.
type contents struct {
	documents *fulltext.Index
	traits    map[int32]traits
	// The catalogue does not tell which rubbing an image has left, nor which series a rubbing has.
	images, series ties

	// backlog has the rubbings that are yet to be indexed again, the next first.
	backlog []int32
	// withheld has those of the backlog that nobody finds meanwhile, since some of their texts may have become restricted.
	withheld map[int32]bool
}

func newContents(folder *hanzi.Folder) *contents {
	return &contents{documents: fulltext.NewIndex(folder), traits: map[int32]traits{}, images: ties{}, series: ties{}}
}

// replace takes some rubbings out, and puts entries in.
func (c *contents) replace(numbers []int32, entries []*entry) {
	for _, number := range slices.Backward(numbers) {
		c.documents.Remove(int(number))
		delete(c.traits, number)
		delete(c.images, number)
		delete(c.series, number)
		delete(c.withheld, number)
	}
	for _, e := range entries {
		number := int32(e.document.Number)
		c.documents.Put(e.document)
		c.traits[number] = e.traits
		c.images.set(number, e.images)
		c.series.set(number, e.series)
	}
}

// postpone puts rubbings in the backlog. The doubtful among them are withheld, and go before all others.
func (c *contents) postpone(numbers, doubtful []int32) {
	if len(numbers) == 0 {
		return
	}
	if c.withheld == nil {
		c.withheld = map[int32]bool{}
	}
	for _, number := range doubtful {
		c.withheld[number] = true
	}
	c.backlog = withoutRepeats(slices.Concat(slices.Sorted(slices.Values(doubtful)), c.backlog, numbers))
}

// mostAwaited is how many withheld rubbings a page waits for, which takes about a fifth of a second.
// That keeps counts right after most imports, and after each turn of a batch.
const mostAwaited = 3000

func (c *contents) isWorthAwaiting(wanted patience) bool {
	if wanted == whole {
		return len(c.backlog) > 0
	}
	return len(c.withheld) > 0 && len(c.withheld) <= mostAwaited
}

func (c *contents) dropFromBacklog(count int) {
	c.backlog = c.backlog[count:]
	if len(c.backlog) == 0 {
		c.backlog = nil
		c.withheld = nil
	}
}

// withoutRepeats keeps the first of each value, in place.
func withoutRepeats[T comparable](values []T) []T {
	seen := make(map[T]bool, len(values))
	kept := values[:0]
	for _, value := range values {
		if !seen[value] {
			seen[value] = true
			kept = append(kept, value)
		}
	}
	return kept
}

// ties has, for each rubbing, the numbers of the records of one kind that it was tied to when it was indexed.
type ties map[int32][]int32

func (t ties) set(rubbing int32, others []int32) {
	if len(others) > 0 {
		t[rubbing] = others
	}
}

// rubbingsOf returns the rubbings that were tied to any of the ids of a kind.
func (t ties) rubbingsOf(kind *schema.Kind, ids []string) []int32 {
	isAsked := map[int32]bool{}
	for _, number := range numbersOf(kind, ids) {
		isAsked[number] = true
	}
	if len(isAsked) == 0 {
		return nil
	}
	var rubbings []int32
	for rubbing, others := range t {
		if slices.ContainsFunc(others, func(other int32) bool { return isAsked[other] }) {
			rubbings = append(rubbings, rubbing)
		}
	}
	return rubbings
}

// numbersOf gives the numbers of those ids that are of a kind.
func numbersOf(kind *schema.Kind, ids []string) []int32 {
	var numbers []int32
	for _, id := range schema.IDsOfKind(kind, ids) {
		numbers = append(numbers, int32(schema.NumberOf(kind, id)))
	}
	return numbers
}
