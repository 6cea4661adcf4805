package hanzi

import (
	"slices"
	"strings"
	"testing"

	"tapian/internal/testenv"
)

func checkForms(t *testing.T, f *Folder, pairs string, want bool) {
	t.Helper()
	for pair := range strings.FieldsSeq(pairs) {
		both := []rune(pair)
		testenv.Equal(t, pair+", forwards", slices.Contains(f.Forms(both[0]), both[1]), want)
		testenv.Equal(t, pair+", backwards", slices.Contains(f.Forms(both[1]), both[0]), want)
	}
}

func TestBuiltinPairs(t *testing.T) {
	f := NewFolder(nil)
	checkForms(t, f, "圖図 图図 藏蔵 佛仏 釋釈 释釈 國圀 国圀 地埊 人𤯔 月囝 之㞢 年秊 等䓁 蛇虵 歸帰 總惣", true)
	checkForms(t, f, "芸藝 弁辯 弁辨 缶罐 欠缺 予豫 王玉 日曰 己已 托拓 魏巍 子只 四肆 十拾 星〇", false)
}

func TestAPairLeadsOneStep(t *testing.T) {
	pairs := Pairs{}
	eachPair("馬\uE000 牛\uE000 \uE000\uE001 王峯", pairs.Add)
	f := NewFolder(nil).WithPairs(pairs)
	checkForms(t, f, "馬\uE000 马\uE000 牛\uE000 王峯 峰峯", true)
	checkForms(t, f, "馬牛 馬\uE001 王峰", false)
}
