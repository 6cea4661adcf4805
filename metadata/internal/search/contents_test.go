package search

import (
	"testing"

	"tapian/internal/testenv"
	"tapian/metadata/internal/fulltext"
	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/policy"
)

func TestAPageDoesWithoutWhatIsWithheld(t *testing.T) {
	const many = mostAwaited + 2
	var numbers []int32
	var entries []*entry
	for number := 1; number <= many; number++ {
		numbers = append(numbers, int32(number))
		document := fulltext.Document{Number: number, Public: true, Facets: []fulltext.Facet{{Name: "type", Value: "碑"}}}
		entries = append(entries, &entry{document: document})
	}
	x := &Index{contents: newContents(hanzi.NewFolder(nil))}
	x.contents.replace(numbers, entries)
	answers := func(wanted patience) bool {
		_, ok := x.tryRun(&request{}, wanted)
		return ok
	}
	testenv.Equal(t, "a page is answered before the index is built", answers(prompt), false)
	x.isBuilt = true

	// The first has only the old name of a code.
	x.contents.postpone(numbers, numbers[1:])
	found, _ := x.tryRun(&request{}, prompt)
	testenv.Equal(t, "hits", found.Numbers, []int{1})
	testenv.Equal(t, "counts", found.Facets["type"], []fulltext.Count{{Value: "碑", Count: 1}})
	testenv.Equal(t, "hints for staff", len(x.backlogHints(policy.System)), 1)
	testenv.Equal(t, "hints for the public", len(x.backlogHints(policy.Public)), 0)
	testenv.Equal(t, "an export is answered", answers(whole), false)

	x.contents.replace(numbers[1:2], entries[1:2])
	x.contents.dropFromBacklog(1)
	testenv.Equal(t, "a page is answered while a few are withheld", answers(prompt), false)

	x.contents.replace(numbers[2:], entries[2:])
	x.contents.dropFromBacklog(many - 2)
	found, _ = x.tryRun(&request{}, prompt)
	testenv.Equal(t, "hits once none is withheld", found.Total, many)
	testenv.Equal(t, "an export is answered with one left", answers(whole), false)
}
