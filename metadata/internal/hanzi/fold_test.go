package hanzi

import (
	"strings"
	"testing"
)

func TestFoldJoins(t *testing.T) {
	f := NewFolder(nil)
	for _, spellings := range []string{
		"墓志/墓誌", "畫像/畫象/画像", "拓/搨", "嵩/崧", "爲/為/为", "峯/峰", "后/後", "長樂/长乐", "跡/蹟/迹",
		"ＡＢ１/Ab1/ab1", "ｶﾞ/ガ", "É/e\u0301", "\uF900/豈", "\U0002F800/丽", "⼭/山",
		"葛\U000E0100城/葛\uFE00城/葛\u200B城/葛城", "〔衙〕至/﹝衙﹞至/衙\n至/衙\r\n〔至〕/衙至", "□\n至/□至", "a\nb/a\u3000 b/ a b ",
	} {
		all := strings.Split(spellings, "/")
		for _, other := range all[1:] {
			if f.Fold(all[0]) != f.Fold(other) {
				t.Errorf("%q folds to %q but %q to %q", all[0], f.Fold(all[0]), other, f.Fold(other))
			}
		}
	}
}

func TestFoldKeepsApart(t *testing.T) {
	f := NewFolder(nil)
	for _, pair := range []string{
		"王/玉", "日/曰", "土/士", "己/已", "人/入", "山/仙", "托/拓", "魏/巍", "完/煙", "子/只", "晁/朝", "談/譚", "四/肆", "十/拾",
		"衙 至/衙至", "衙，至/衙至", "a\nb/ab", "1-2/12",
	} {
		if a, b, _ := strings.Cut(pair, "/"); f.Fold(a) == f.Fold(b) {
			t.Errorf("%q and %q both fold to %q", a, b, f.Fold(a))
		}
	}
}

func TestBuiltinClassesStaySmall(t *testing.T) {
	members := map[rune][]rune{}
	for r, root := range builtinVariants() {
		if root != 0 {
			members[root] = append(members[root], rune(r))
		}
	}
	for root, others := range members {
		if len(others) >= 10 {
			t.Errorf("%c has drawn in %s", root, string(others))
		}
	}
}

func TestDeclaredVariants(t *testing.T) {
	f := NewFolder([]string{"峰、夆", "夆\uE000", "", "⿰金會鐀"})
	if f.Fold("峯") != f.Fold("\uE000") {
		t.Error("declared classes do not join each other and the built-in ones")
	}
	if f.Fold("、") != "、" || f.Fold("金") == f.Fold("會") {
		t.Error("a separator or the parts of a description sequence joined a class")
	}
	if plain := NewFolder(nil); plain.Fold("峯") == plain.Fold("\uE000") {
		t.Error("a declared class changed the built-in tables")
	}
}
