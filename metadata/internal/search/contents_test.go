package search

import (
	"testing"

	"tapian/internal/testenv"
	"tapian/metadata/internal/fulltext"
	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/policy"
)

func TestAPageDoesWithoutWhatIsWithheld(t *testing.T) {
	var entries []*entry
	for number := 1; number <= 3; number++ {
		document := fulltext.Document{Number: number, Public: true, Facets: []fulltext.Facet{{Name: "type", Value: "碑"}}}
		entries = append(entries, &entry{document: document})
	}
	index := newContents(hanzi.NewFolder(nil))
	index.replace([]int32{1, 2, 3}, entries)

	found := (&request{}).run(index, map[int32]bool{2: true, 3: true})
	testenv.Equal(t, "hits", found.Numbers, []int{1})
	testenv.Equal(t, "counts", found.Facets["type"], []fulltext.Count{{Value: "碑", Count: 1}})
	testenv.Equal(t, "hints for staff", len(backlogHints(policy.System)), 1)
	testenv.Equal(t, "hints for the public", len(backlogHints(policy.Public)), 0)
	testenv.Equal(t, "hits once none is withheld", (&request{}).run(index, nil).Total, 3)
}
