package follow

import (
	"testing"

	"tapian/internal/testenv"
)

func TestAPageWaitsOnlyForAFewWithheldRubbings(t *testing.T) {
	const many = mostAwaited + 2
	var numbers []int32
	for number := range int32(many) {
		numbers = append(numbers, number+1)
	}
	f := &Follower{}
	var withheld int
	answers := func(wanted Patience) bool {
		return f.tryView(wanted, func(rubbings map[int32]bool) { withheld = len(rubbings) })
	}
	testenv.Equal(t, "a page is answered before the index is built", answers(Prompt), false)
	f.isBuilt = true

	// The first has only the old name of a code.
	f.backlog.postpone(numbers, numbers[1:])
	testenv.Equal(t, "a page is answered while many are withheld", answers(Prompt), true)
	testenv.Equal(t, "withheld", withheld, many-1)
	testenv.Equal(t, "it says so", f.IsWithholding(), true)
	testenv.Equal(t, "an export is answered", answers(Whole), false)

	f.backlog.release(numbers[1:2])
	f.backlog.drop(1)
	testenv.Equal(t, "a page is answered while a few are withheld", answers(Prompt), false)

	f.backlog.release(numbers[2:])
	f.backlog.drop(many - 2)
	testenv.Equal(t, "a page is answered once none is withheld", answers(Prompt), true)
	testenv.Equal(t, "withheld then", withheld, 0)
	testenv.Equal(t, "an export is answered with one left", answers(Whole), false)
}
