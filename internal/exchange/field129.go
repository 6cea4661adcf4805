package exchange

import (
	"cmp"
	"slices"
	"strings"

	"tapian/metadata"
)

// positions129 are the parts of CMARC 129 $a. A part that the record's cmarc group does not give is inferred from
// the first listed word that its description has. The words are keys of codes, or free text. The rules are model-labelled.
var positions129 = []struct {
	key, from, rules, unknown string
}{
	{"form", "mounting", "冊頁=b 掛軸=c 手捲=c 橫披=c", "a"},
	{"method", "edition", "影印=b 影印本=b", "a"},
	{"type", "types material collection", `龜甲=aa 龜腹甲=aa 龜背甲=aa 人骨=ab 牛骨=ac 鹿骨=ac 虎骨=ac 象骨=ac 馬骨=ac 羊骨=ac 豬骨=ac 犀牛骨=ac
		磚=eb 瓦=ec 瓦當=ec 瓷器=ed 明器=ef 封泥=eg 陶俑=ei 泉範=bj 玉飾=cc 玉佩=cc 鏡=bd 造像=dh 造像碑=dh 造像記=dh 孔廟碑=df 寺碑塔銘=df 頌=dd
		樂器=ba 炊器=bb 食器=bb 酒器=bc 水器=bd 度量衡=bf 貨幣=bg 璽印=bh 兵器=bi 車馬器=bm 雜器=bm 陶瓷=ea 玉器=cu 簡牘=fc
		墓誌=dc 碑誌=db 題名=db 輿地=de 畫象=di 雜刻=dj 儒學=da 佛經=da 經幢=da 道教經典科儀=da 敕奏文書及典章制度類=da 詩、文、序、題、論贊類=da
		甲骨刻辭=au 甲骨=au 金屬=bu 玉=cu 陶=eu han-stone=di buddhist-stone=dh 石=du oracle-bone=au bronze=bu`, "uu"},
	{"script", "script", "大篆=a 小篆=a 金文=a 鳥蟲書=a 石鼓文=a 隸書=b 楷書=c 草書=d 行書=e 甲骨文=z 符號=z", "u"},
	{"layout", "direction making", "反文（反書字）=b 迴文=c 倒文=d 左行=e 環列=f 陽刻=a 陰刻=blank", "u"},
	{"ink", "ink", "朱墨合拓=d 朱拓=b 硃拓=b 藍拓=c 蓝拓=c 墨拓=a 烏金拓=a 乌金拓=a 蟬翼拓=a 蝉翼拓=a", "u"},
}

// field129 encodes a rubbing. Lineage gives a code's key with those of its ancestors.
func field129(rubbing, original metadata.Record, lineage func(list, key string) []string) string {
	words := map[string][]string{"material": lineage("material", original.Text("material"))}
	for _, key := range []string{"mounting", "edition", "collection", "ink"} {
		words[key] = rubbing.Texts(key)
	}
	for _, key := range rubbing.Texts("types") {
		words["types"] = append(words["types"], lineage("classification", key)...)
	}
	for _, inscription := range rubbing.Groups("inscriptions") {
		for _, key := range []string{"script", "direction", "making"} {
			words[key] = append(words[key], inscription.Texts(key)...)
		}
	}
	var field string
	for _, position := range positions129 {
		code := rubbing.Group("cmarc").Text(position.key)
		for rule := range strings.FieldsSeq(position.rules) {
			word, inferred, _ := strings.Cut(rule, "=")
			for source := range strings.FieldsSeq(position.from) {
				if code == "" && slices.Contains(words[source], word) {
					code = inferred
				}
			}
		}
		switch code = strings.Replace(cmp.Or(code, position.unknown), "blank", " ", 1); {
		case len(code) == 1 && len(position.unknown) == 2: // a group of types
			code += "u"
		case len(code) != len(position.unknown): // a code that staff added
			code = position.unknown
		}
		field += code
	}
	return field
}

// decode129 gives the codes of a field of seven characters. A blank means 陰文 in the layout, and nothing elsewhere.
func decode129(field string) map[string]string {
	codes := map[string]string{}
	for _, position := range positions129 {
		code := strings.Trim(field[:len(position.unknown)], " #|")
		if code == "" && position.key == "layout" && field[0] != '|' {
			code = "blank"
		}
		if field = field[len(position.unknown):]; code != "" {
			codes[position.key] = code
		}
	}
	return codes
}
