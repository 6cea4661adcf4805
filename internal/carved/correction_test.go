package carved

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"tapian/internal/testenv"
)

func TestCorrectedCharactersKeepTheirPlaces(t *testing.T) {
	for _, c := range []struct {
		what, old, now string
		want           []int
	}{
		{"no change", "甲乙丙", "甲乙丙", []int{0, 1, 2}},
		{"a correction", "甲乙丙", "甲丁丙", []int{0, 1, 2}},
		{"one of several lost is read", "甲□□□乙", "丙□之□丁", []int{0, 1, 2, 3, 4}},
		{"all that were lost are read", "□□□□□□", "君諱全字景完", []int{0, 1, 2, 3, 4, 5}},
		{"two are swapped", "甲乙丙丁", "甲丙乙丁", []int{0, 1, 2, 3}},
		{"an insertion", "甲乙丙", "甲之乙丙", []int{0, -1, 1, 2}},
		{"a removal", "甲乙丙", "甲丙", []int{0, 2}},
		{"one of each, apart", "甲乙丙丁戊己庚", "之甲乙丙也戊庚", []int{-1, 0, 1, 2, 3, 4, 6}},
		{"one becomes two", "甲乙丙", "甲丁戊丙", []int{0, -1, -1, 2}},
		{"another text", "君諱全字景完", "敦煌效穀人也", []int{-1, -1, -1, -1, -1, -1}},
		{"a first text", "", "甲", []int{-1}},
	} {
		testenv.Equal(t, c.what, FormerPositions(strings.Split(c.old, ""), strings.Split(c.now, "")), c.want)
	}
}

func TestScatteredEditsOfALongTextMoveNoOtherCharacter(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var old, now []string
	var want []int
	for position := range 20_000 {
		character := string(rune(0x4E00 + position))
		old = append(old, character)
		if position%50 != 25 {
			now, want = append(now, character), append(want, position)
			continue
		}
		switch random.IntN(3) {
		case 0:
			now, want = append(now, "㐀"), append(want, position)
		case 1:
			now, want = append(now, "㐀", character), append(want, NoPosition, position)
		}
	}
	testenv.Equal(t, "the positions are right", slices.Equal(FormerPositions(old, now), want), true)
}
