package carved

import (
	"math/rand/v2"
	"runtime"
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
		{"two columns are swapped", "之甲乙丙丁戊己庚辛也", "之戊己庚辛甲乙丙丁也", []int{0, 5, 6, 7, 8, 1, 2, 3, 4, 9}},
		{"a formula is corrected both ways", "甲乙丙丁之甲乙丙戊", "甲乙丙戊之甲乙丙丁", []int{0, 1, 2, 3, 4, 5, 6, 7, 8}},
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

// prose makes a text in which a few characters are very common, as in real ones.
func prose(seed uint64, length int) []string {
	frequencies := rand.NewZipf(rand.New(rand.NewPCG(seed, 1)), 1.1, 5, 2000)
	text := make([]string, length)
	for i := range text {
		text[i] = string(rune(0x4E00 + frequencies.Uint64()))
	}
	return text
}

// worn has □ for one character in twenty, with the first and the last among them.
func worn(text []string) []string {
	text = slices.Clone(text)
	for i := 0; i < len(text); i += 20 {
		text[i] = "□"
	}
	text[len(text)-1] = "□"
	return text
}

func TestLongTextsOfVeryDifferentLengthsAreMatched(t *testing.T) {
	whole := prose(1, 10_000)
	for what, parts := range map[string][][2]int{
		"the first half":     {{0, 5000}},
		"the middle":         {{2500, 7500}},
		"without the middle": {{0, 2500}, {7500, 10_000}},
	} {
		var half []string
		var places []int
		for _, part := range parts {
			for position := part[0]; position < part[1]; position++ {
				half, places = append(half, whole[position]), append(places, position)
			}
		}
		half = worn(half)

		// What is lost right beside a cut has no sure place.
		const besideCuts = 2
		inWhole, inHalf := FormerPositions(whole, half), FormerPositions(half, whole)
		missed := 0
		for i, position := range places {
			if inWhole[i] == NoPosition && inHalf[position] == NoPosition {
				missed++
			} else if inWhole[i] != position || inHalf[position] != i {
				t.Fatalf("%s: %d and %d are matched with %d and %d", what, i, position, inWhole[i], inHalf[position])
			}
		}
		if missed > besideCuts {
			t.Errorf("%s: %d characters have no match", what, missed)
		}
	}
}

func TestTwoLeavesThatChangePlacesKeepTheirCharacters(t *testing.T) {
	for _, length := range []int{100, 3000} {
		old := prose(2, length)
		places := make([]int, length)
		for i := range places {
			places[i] = i
		}
		now := slices.Concat(old[:24], old[48:72], old[24:48], old[72:])
		now[30], now[length-1] = "㐀", "㐀"
		testenv.Equal(t, "positions", FormerPositions(old, now), slices.Concat(places[:24], places[48:72], places[24:48], places[72:]))
	}
}

// Boxes are fitted to a corrected text whenever they are read, so this is what each reader of it pays.
func TestTwoCorrectionsFarApartNeedNoLargeTable(t *testing.T) {
	old := prose(3, 2500)
	now := slices.Clone(old)
	now[3], now[2490] = "㐀", "㐀"
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	former := FormerPositions(old, now)
	runtime.ReadMemStats(&after)
	testenv.Equal(t, "the second correction", former[2490], 2490)
	testenv.Equal(t, "whole megabytes", (after.TotalAlloc-before.TotalAlloc)>>20, uint64(0))
}
