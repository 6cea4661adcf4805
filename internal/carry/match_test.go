package carry

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"tapian/internal/testenv"
)

func TestCharactersOfTwoImpressionsAreMatched(t *testing.T) {
	// Each sign is for a character of the source: its position in the target, or - for none.
	for _, c := range []struct{ what, source, target, want, doubtful string }{
		{"the same", "君□", "君□", "01", ""},
		{"lost on the later one", "君諱全字景完", "君□全字□完", "012345", ""},
		{"lost on the source", "君諱全□景完", "君諱全字景完", "012345", "□"},
		{"read otherwise", "君諱全字景完", "君諱金字景完", "012345", "全"},
		{"a part whose last character comes again", "其先蓋周之胄武王秉乾之機", "先蓋周之", "-0123-------", ""},
		{"a longer text", "先蓋周之", "其先蓋周之胄武王秉乾之機", "1234", ""},
		{"a part that ends in losses", "其先蓋周之胄武王", "先蓋周□□", "-01234--", "之胄"},
		{"an album without the lost ones", "君諱全□字□景完", "君諱全字景完", "012-3-45", "字景完"},
		{"a passage left out", "君諱全之敦煌之效穀人也其先", "君諱全之也其先", "0123------456", ""},
		{"another text", "君諱全之字景完也", "大唐之西京千福也", "--------", ""},
	} {
		source := strings.Split(c.source, "")
		matches := matchCharacters(source, strings.Split(c.target, ""))
		var got, doubtful string
		for i, character := range source {
			to, isMatched := matches[i]
			if !isMatched {
				got += "-"
				continue
			}
			got += string(rune('0' + to.position))
			if to.isDoubtful {
				doubtful += character
			}
		}
		testenv.Equal(t, c.what, got, c.want)
		testenv.Equal(t, c.what+": the doubtful", doubtful, c.doubtful)
	}
}

func TestAWornLeafIsFoundInALongText(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	// A few characters are very common, as in real texts.
	frequencies := rand.NewZipf(random, 1.1, 5, 800)
	source := make([]string, 900)
	for i := range source {
		source[i] = string(rune(0x4E00 + frequencies.Uint64()))
	}

	const leaves, onEach = 40, 24
	right, wrong := 0, 0
	for range leaves {
		start := random.IntN(len(source) - onEach)
		target := slices.Clone(source[start : start+onEach])
		for range 3 {
			target[random.IntN(onEach)] = "□"
		}
		for from, to := range matchCharacters(source, target) {
			if from == start+to.position {
				right++
			} else {
				wrong++
			}
		}
	}
	testenv.Equal(t, "characters matched rightly", right, leaves*onEach)
	testenv.Equal(t, "characters matched wrongly", wrong, 0)
}
