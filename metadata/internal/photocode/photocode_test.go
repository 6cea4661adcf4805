package photocode

import (
	"errors"
	"fmt"
	"testing"
)

func TestParse(t *testing.T) {
	albums := map[string][]string{"A01": {"武氏祠畫象照片檔（一）"}, "A04": {"武氏祠畫象照片檔（四）"}, "B02": {"西魏、北周佛教造像照片及底片"}}
	for typed, want := range map[string]string{
		"A04 武氏祠畫象照片檔（四），A4-213～215": "{A04 [{A04 213 215}]}",
		"A04武氏詞畫象照片擋（四），A4-213":      "{A04 [{A04 213 213}]}",
		"武氏祠畫象照片檔(1),編號 A6-22":       "{A01 [{A06 22 22}]}",
		"武氏祠畫像照片檔 (4) ，編號 7～9、12":    "{A04 [{A04 7 9} {A04 12 12}]}",
		"西魏、北周佛教造像照片及底片":             "{B02 []}",
		"ａ４－１〜Ａ４－３、8；B11-2":          "{A04 [{A04 1 3} {A04 8 8} {B11 2 2}]}",
		"A4 - 213-215": "{A04 [{A04 213 215}]}",
		"Y2":           "{Y02 []}",
		"漢代石刻畫象拓本典藏級影像光碟片 (20)": "{ []}",
		"DVD12-3": "{ []}",
		"":        "{ []}",
	} {
		if got, err := Parse(typed, albums); fmt.Sprint(got) != want || err != nil {
			t.Errorf("%s: got %v, %v; want %s", typed, got, err, want)
		}
	}
	for _, typed := range []string{"A4-215～213", "A4-213～15", "A4-1～A5-9"} {
		if _, err := Parse(typed, albums); !errors.Is(err, ErrBackwards) {
			t.Errorf("%s: %v", typed, err)
		}
	}
}
