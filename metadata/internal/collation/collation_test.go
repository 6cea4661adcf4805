package collation

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"tapian/internal/carved"
	"tapian/internal/testenv"
	"tapian/metadata/internal/hanzi"
)

func textsOf(typed ...string) []Text {
	texts := make([]Text, len(typed))
	for i, text := range typed {
		texts[i] = Text{Rubbing: i, Characters: carved.Texts(carved.Split(text))}
	}
	return texts
}

// partnersOf gives, for each character of the last text, the first text's character at its place, or a dot.
func partnersOf(texts []Text) string {
	places := Places(hanzi.NewFolder(nil), texts)
	var partners strings.Builder
	for _, place := range places[len(texts)-1] {
		if position := slices.Index(places[0], place); position >= 0 {
			partners.WriteString(texts[0].Characters[position])
		} else {
			partners.WriteString(".")
		}
	}
	return partners.String()
}

func TestOnlyTheSamePlacesArePaired(t *testing.T) {
	const leaf = "君諱全字景完敦煌效穀人也其先蓋周之胄"
	for _, c := range []struct{ what, first, second, want string }{
		{"the same", leaf, leaf, leaf},
		{"worn", leaf, "□□全字□完敦煌□□□也其先蓋周之□", leaf},
		{"worn all over", "君諱全字景完", "君□全□景□", "君諱全字景完"},
		{"variants and marks", leaf, "君讳全，字景完。敦煌效穀人也，其先盖周㞢胄", leaf},
		{"another reading", leaf, "君諱全字景完敦煌救穀人也其先蓋周之胄", leaf},
		{"a part", leaf, "敦煌效穀人也", "敦煌效穀人也"},
		{"a longer text", "敦煌效穀人也", leaf, "......敦煌效穀人也......"},
		{"an overlap", leaf, "其先蓋周之胄武王秉乾之機", "其先蓋周之胄......"},
		{"a missing column", leaf, "君諱全字景完其先蓋周之胄", "君諱全字景完其先蓋周之胄"},
		{"a wrong count of lost ones", leaf, "君諱全字景完□□人也其先蓋周之胄", "君諱全字景完..人也其先蓋周之胄"},
		{"one of a doubled character", "其萬年子子孫永寶用", "其萬年子孫永寶用", "其萬年.孫永寶用"},
		{"a described character", "王賜⿰金會一", "王賜⿰金會一", "王賜⿰金會一"},
		{"one mark", "之", "之", "之"},
		{"a refrain", "之之之之", "之之之之", "之之之之"},

		{"another text", leaf, "武王秉乾之機翦伐殷商既定爾勳福祿攸同", ".................."},
		{"one character at the same position", "周之胄", "乾之機", "..."},
		{"two labels", "孔子", "老子", ".."},
		{"a label within another", "孔子車", "孔子", ".."},
		{"a formula", "佛弟子王阿歡為亡父母敬造釋迦像一區", "佛弟子李伏生為亡父母敬造釋迦像一區", "................."},
		{"a shared phrase", "春秋六十嗚呼哀哉乃作銘曰", "遘疾而終嗚呼哀哉葬於洛陽", "............"},
		{"a phrase that comes twice", "子孫永寶用享子孫永寶", "子孫永寶", "...."},
		{"a lid", "大唐故張府君墓誌銘并序" + leaf + leaf, "大唐故張府君墓誌銘", "........."},
		{"nothing legible", "□□□", "□□□", "..."},
	} {
		testenv.Equal(t, c.what, partnersOf(textsOf(c.first, c.second)), c.want)
	}
}

func TestOtherInscriptionsAreNotPaired(t *testing.T) {
	for what, change := range map[string]func([]Text){
		"of one rubbing":    func(texts []Text) { texts[1].Rubbing = texts[0].Rubbing },
		"in another script": func(texts []Text) { texts[0].Script, texts[1].Script = "篆書", "隸書" },
		"on another face":   func(texts []Text) { texts[0].Face, texts[1].Face = "碑陽", "碑陰" },
	} {
		texts := textsOf("君諱全字", "君諱全字")
		change(texts)
		testenv.Equal(t, what, partnersOf(texts), "....")
	}
}

// Each impression is a worn and cut copy of one of several stones, so the true place of each character is known.
func TestWornCopiesAmongManyTexts(t *testing.T) {
	random := rand.New(rand.NewPCG(185, 1))
	zipf := rand.NewZipf(random, 1.1, 8, 2999)
	const stones, length = 12, 200
	carvedTexts := make([]string, stones*length)
	for i := range carvedTexts {
		carvedTexts[i] = string(rune(0x4e00 + 5*zipf.Uint64()))
	}

	var texts []Text
	var truth [][]int
	for number := range 4 * stones {
		start := number % stones * length
		gap := start + random.IntN(length)
		text := Text{Rubbing: number}
		var places []int
		for place := start + random.IntN(40); place < start+length; place++ {
			if place >= gap && place < gap+18 {
				continue
			}
			character := carvedTexts[place]
			if random.IntN(8) == 0 {
				character = "□"
			}
			text.Characters = append(text.Characters, character)
			places = append(places, place)
		}
		texts = append(texts, text)
		truth = append(truth, places)
	}

	trueOf, isTrue := map[int32]int{}, map[int]bool{}
	total, wrong := 0, 0
	for i, places := range Places(hanzi.NewFolder(nil), texts) {
		total += len(places)
		for position, place := range places {
			if known, isKnown := trueOf[place]; isKnown && known != truth[i][position] {
				wrong++
			}
			trueOf[place] = truth[i][position]
			isTrue[truth[i][position]] = true
		}
	}
	// A gap that begins or ends with a □, or with the character that follows it, can be in either of two places.
	paired, pairable := total-len(trueOf), total-len(isTrue)
	if wrong*1000 > paired || paired*100 < pairable*90 {
		t.Errorf("%d of %d characters are paired, %d of them wrongly", paired, pairable, wrong)
	}
}
