package fulltext

import (
	"strings"
	"testing"
)

func TestSnippets(t *testing.T) {
	const selected = "葛\U000E0100"
	pad := func(n int) string { return strings.Repeat("之", n) }
	for _, c := range []struct {
		query string
		texts []Text
		most  int
		want  string
	}{
		{"墓志", texts(Body, "𠀀墓誌銘"), 3, "𠀀[墓誌]銘"},
		{"衙至", texts(Body, "〔衙〕\n至"), 3, "〔[衙〕\n至]"},
		{"碑", texts(Body, pad(30)+"碑"+pad(30)), 3, "…" + pad(20) + "[碑]" + pad(20) + "…"},
		{"葛", texts(Body, selected+"城"), 1, "[" + selected + "]城"},
		{"碑", texts(Body, "之"+selected+pad(19)+"碑"+pad(19)+selected+"之"), 1, "…" + selected + pad(19) + "[碑]" + pad(19) + selected + "…"},
		{"wu liang", texts(Title, "漢武梁祠"), 3, "漢[武梁]祠"},
		{"wuliang", texts(Body, "武梁"), 3, ""},
		{"武梁 梁祠", texts(Body, "武梁祠"), 3, "[武梁祠]"},
		{"碑 額", texts(Body, "碑", "碑陰", "額"), 2, "[碑]|[額]"},
		{"碑 額", texts(Body, "碑", "碑之額"), 1, "[碑]之[額]"},
		{"碑 墓誌", texts(Body, "碑"+pad(19)+"墓誌銘"), 3, "[碑]" + pad(19) + "[墓誌]…"},
		{"碑", texts(Body, "碑之碑", "碑陰"), 3, "[碑]之[碑]|[碑]陰"},
		{"全字 -君", texts(Reading, "君諱全，\n字景完"), 3, "君諱[全，\n字]景完"},
		{"?諱 無極樂", texts(Reading, "君、諱：無极（極）樂。"), 3, "[君、諱]：[無极（極）樂]。"},
		{"二十 。", texts(Reading, "廿年。"), 3, "[廿]年[。]"},
		{"題名:碑", []Text{{Element: "remarks", Value: "古碑"}, {Element: "title", Value: "某碑"}}, 3, "某[碑]"},
		{"", texts(Body, "碑"), 3, ""},
		{"碑", texts(Body, "碑"), 0, ""},
	} {
		var shown []string
		for _, snippet := range parse(c.query).Snippets(c.texts, c.most) {
			var line strings.Builder
			for _, part := range snippet.Parts {
				if part.Match {
					part.Text = "[" + part.Text + "]"
				}
				line.WriteString(part.Text)
			}
			shown = append(shown, line.String())
		}
		if got := strings.Join(shown, "|"); got != c.want {
			t.Errorf("%q in %v: got %q, want %q", c.query, c.texts, got, c.want)
		}
	}
}
