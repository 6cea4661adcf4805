package pinyin

import (
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"tapian/internal/testenv"
)

func TestSpellingFollowsTheWord(t *testing.T) {
	for texts, want := range map[string]string{
		"重修孔子廟碑 重脩孔子庙碑":    "chong xiu kong zi miao bei",
		"重寶 重宝":            "zhong bao",
		"萬年縣長安鄉 万年县长安乡":    "wan nian xian chang an xiang",
		"長孫氏墓誌 长孙氏墓志":      "zhang sun shi mu zhi",
		"樂毅論 乐毅论 \uF914毅論": "yue yi lun",
		"永樂鐘 永乐钟":          "yong le zhong",
		"會稽刻石 会稽刻石":        "kuai ji ke shi",
		"單于和親 单于和亲":        "chan yu he qin",
		"單君墓誌 单君墓志":        "shan jun mu zhi",
		"單幅 单幅":            "dan fu",
		"曾侯乙":              "zeng hou yi",
		"解伯達造像 解伯达造像":      "xie bo da zao xiang",
		"解脫 解脱":            "jie tuo",
		"唐區士衡墓誌":           "tang ou shi heng mu zhi",
		"造像一區 造像一区":        "zao xiang yi qu",
		"海淀區中關村":           "hai dian qu zhong guan cun",
		"墓誌並蓋":             "mu zhi bing gai",
		"般若心經 般若心经":        "bo re xin jing",
		"大藏經 大藏经":          "da zang jing",
		"藏經洞 藏经洞":          "cang jing dong",
		"舊藏王羲之帖":           "jiu cang wang xi zhi tie",
		"彌勒佛 弥勒佛":          "mi le fo",
		"汲黯傳 汲黯传":          "ji an zhuan",
		"傳拓 传拓":            "chuan ta",
		"拓跋氏":              "tuo ba shi",
		"呂望 吕望":            "lü wang",
		"重\U000E0100修":     "chong xiu",
		"句⿰金翟銘":            "ju ⿰金翟 ming",
		"北圖3201□":          "bei tu 3201□",
	} {
		for text := range strings.FieldsSeq(texts) {
			testenv.Equal(t, text, Speller{}.Spell(text), want)
		}
	}
}

func TestANameIsReadAsOneWhereverItStands(t *testing.T) {
	testenv.Equal(t, "without the name", Speller{}.Spell("五年樂某書"), "wu nian le mou shu")
	testenv.Equal(t, "with the name", Speller{Names: []string{"樂某"}}.Spell("五年樂某書"), "wu nian yue mou shu")
}

func TestCorrectionsWin(t *testing.T) {
	speller := Speller{Corrections: []Correction{{"重", "zhong"}, {"重陽宮", "Chongyang Gong"}, {"⿰金會", "hui"}, {"別的", "x"}}}
	for text, want := range map[string]string{
		"重修重陽宮碑": "zhong xiu Chongyang Gong bei",
		"王子⿰金會":  "wang zi hui",
		"長安":     "chang an",
	} {
		testenv.Equal(t, text, speller.Spell(text), want)
	}
}

func TestEveryListedWordIsSpeltAsListedInEitherScript(t *testing.T) {
	wellFormed := regexp.MustCompile(`^\p{Han}+( \p{Han}+)?( [a-zü]+)+$`)
	for line := range strings.SplitSeq(wordsFile, "\n") {
		if line == "" || strings.HasPrefix(line, "#") {
			continue
		}
		if !wellFormed.MatchString(line) {
			t.Fatalf("the line %q is not well formed", line)
		}
		fields := strings.Fields(line)
		forms := len(fields) - utf8.RuneCountInString(fields[0])
		for _, form := range fields[:forms] {
			testenv.Equal(t, form, Speller{}.Spell(form), strings.Join(fields[forms:], " "))
		}
	}
}
