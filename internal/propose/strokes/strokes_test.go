package strokes

import (
	"testing"

	"tapian/internal/testenv"
)

func TestCount(t *testing.T) {
	for character, want := range map[string]int{"一": 1, "永": 5, "書": 10, "龜\U000E0100": 17, "⿰火皇": 13, "□": 0, "⿰火?": 0, "𤵸": 0, "": 0} {
		testenv.Equal(t, character, Count(character), want)
	}
	testenv.Equal(t, "the length of the list", len(counts()), int(Last-First+1))
}
