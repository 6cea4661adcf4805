package carved

import (
	"strings"
	"testing"

	"tapian/internal/testenv"
)

func TestSplitKeepsOnlyWhatIsOnTheStone(t *testing.T) {
	for text, want := range map[string]string{
		"君諱全，字景完。":               "君 諱 全 字 景 完",
		"「敦煌」、效穀？":               "敦 煌 效 穀",
		"大□□〔唐〕[西]京":             "大 □ □ 唐 西 京",
		"⿰金會⿱⿰木木心之":              "⿰金會 ⿱⿰木木心 之",
		"⿰金，之":                   "⿰金 之",
		"葛\U000E0100𠀤\u200b之":    "葛\U000E0100 𠀤 之",
		"㞢（之）後(注(內))人":           "㞢 後 人",
		"【額】漢□[故]碑〈誤〉":           "漢 □ 碑",
		"[止*止]之":                 "[止*止] 之",
		"1 君諱\n２．全\n第三行：字\n[4]景": "君 諱 全 字 景",
		"子々孫＝":                   "子 々 孫",
		"未閉（之":                   "未 閉 之",
		"。\n ":                   "",
	} {
		characters := Split(text)
		testenv.Equal(t, text, strings.Join(Texts(characters), " "), want)
		for _, character := range characters {
			testenv.Equal(t, "its bytes", text[character.Start:character.End], character.Text)
		}
	}
}

func TestSplitNotesLinesAndEmptyPlaces(t *testing.T) {
	testenv.Equal(t, "characters", Split("\n1 大\r\n\r\n　南（闕二字）□"), []Character{
		{Text: "大", Start: 3, End: 6},
		{Text: "南", Start: 13, End: 16, Line: 1, SpacesBefore: 1},
		{Text: "□", Start: 31, End: 34, Line: 1, SpacesBefore: 2},
	})
	testenv.Equal(t, "□ is lost", Split("□")[0].IsLost(), true)
	testenv.Equal(t, "口 is lost", Split("口")[0].IsLost(), false)
}
