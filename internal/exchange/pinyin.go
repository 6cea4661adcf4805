package exchange

import (
	"strings"

	"github.com/mozillazg/go-pinyin"
)

// fieldReadings are those that differ, in this field, from a character's commonest.
var fieldReadings = map[rune]string{'拓': "ta", '搨': "ta", '長': "chang", '长': "chang", '都': "du", '朝': "chao", '闕': "que", '藏': "cang", '曾': "zeng", '單': "shan", '行': "xing"}

// spell gives toneless pinyin. It takes one reading of each character, whatever the word.
func spell(text string) string {
	var spelt strings.Builder
	for _, r := range text {
		if reading, ok := fieldReadings[r]; ok {
			spelt.WriteString(" " + reading + " ")
		} else if readings := pinyin.SinglePinyin(r, pinyin.NewArgs()); len(readings) > 0 {
			spelt.WriteString(" " + strings.ReplaceAll(readings[0], "v", "ü") + " ")
		} else {
			spelt.WriteRune(r)
		}
	}
	return strings.Join(strings.Fields(spelt.String()), " ")
}
