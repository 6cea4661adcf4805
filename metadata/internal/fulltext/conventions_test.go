package fulltext

import (
	"strings"
	"testing"

	"tapian/internal/testenv"
)

func TestEditorsConventions(t *testing.T) {
	for _, c := range []struct{ text, finds, nots string }{
		{"1. 君諱全\n2. 字景完\n③敦煌\n04效穀 5", "諱全字景 完敦煌效 全2字 04 ?字景", "全3字 175全 諱字"},
		{"第一行：君諱全\n第二行：字景完\n[3]敦煌【第四行】效穀", "諱全字景 完敦煌效 第二行", "諱字"},
		{"門第一行人", "第一行 門第一行人", "門人"},
		{"君諱【全】字【碑陰】故吏〖某〗等", "諱全字 字故吏 碑陰 吏某等 君諱【全】字", "君全 君【王】諱"},
		{"早〈旱〉及暴風雨", "旱及 早及 早旱及", ""},
		{"千□[秋]萬□□【歲樂】未央", "千秋萬歲樂未央 千□萬", ""},
		{"其子＝孫＝永寶", "子子孫孫永寶 其子孫永 子＝孫＝永", "子子子"},
		{"其子々孫〻永寶", "其子子孫孫永 子々孫", "子子子"},
		{"其子子孫孫永寶", "子々孫々永 子＝孫＝永", ""},
		{"險阻（闕三字）以吏（缺字）紫[缺2字]宮", "阻???以 阻以 吏□紫 紫??宮 闕三字", "阻??以"},
		{"用夨（一作“矢”）卑女（通汝）曰", "用矢卑汝曰 用夨卑女曰 一作矢", ""},
		{"法身凝[家-ㄑ]（寂）非弗[怪-土+(又/口)]優王", "凝寂非 凝?非 弗?優 弗[怪-土+(又/口)]優", ""},
		{"與仝志（同志）等", "與同志等", ""},
		{"君諱（原作㞢（之）字）全", "君諱全 原作", ""},
		{"君諱【㞢（之）後】全（未完", "諱之後全未完", ""},
	} {
		text := Text{Value: c.text, Weight: Reading}
		x := indexOf([]Text{text})
		for want, queries := range map[bool]string{true: c.finds, false: c.nots} {
			for query := range strings.FieldsSeq(queries) {
				testenv.Equal(t, query+" finds "+c.text, x.Search(Query{Expression: parse(query)}).Total == 1, want)
				testenv.Equal(t, query+" is marked in "+c.text, parse(query).Find(text) != nil, want)
			}
		}
	}
}
