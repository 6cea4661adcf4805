package follow

import "slices"

// backlog is the work that is left to the background.
type backlog struct {
	// waiting has the rubbings that are yet to be indexed again, the next first.
	waiting []int32
	// withheld has those of them that nobody finds meanwhile, since some of their texts may have become restricted.
	withheld map[int32]bool
}

// postpone puts rubbings in the backlog. The doubtful among them are withheld, and go before all others.
func (b *backlog) postpone(numbers, doubtful []int32) {
	if len(numbers) == 0 {
		return
	}
	if b.withheld == nil {
		b.withheld = map[int32]bool{}
	}
	for _, number := range doubtful {
		b.withheld[number] = true
	}
	b.waiting = WithoutRepeats(slices.Concat(slices.Sorted(slices.Values(doubtful)), b.waiting, numbers))
}

// release lets readers find some rubbings that have been indexed again.
func (b *backlog) release(numbers []int32) {
	for _, number := range numbers {
		delete(b.withheld, number)
	}
}

// drop takes the first rubbings off the backlog.
func (b *backlog) drop(count int) {
	b.waiting = b.waiting[count:]
	if len(b.waiting) == 0 {
		*b = backlog{}
	}
}

// mostAwaited is how many withheld rubbings a page waits for, which takes a search about a fifth of a second.
// That keeps counts right after most imports, and after each turn of a batch.
const mostAwaited = 3000

func (b *backlog) isWorthAwaiting(wanted Patience) bool {
	if wanted == Whole {
		return len(b.waiting) > 0
	}
	return len(b.withheld) > 0 && len(b.withheld) <= mostAwaited
}
