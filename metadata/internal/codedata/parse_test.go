package codedata

import (
	"reflect"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	got, err := parse("# remark\r\n[l|表|表|List]\r\na|甲|甲|A|default|years=-206..220\r\n" +
		"\tb|乙|乙|B|note=x=y\n\t\tc|丙|丙|C\n\n\td|丁|丁|D|parts=bronze\n")
	want := []List{{Key: "l", Hant: "表", Hans: "表", En: "List", Codes: []Code{
		{Key: "a", Hant: "甲", Hans: "甲", En: "A", Default: true, Years: &[2]int{-206, 220}},
		{Key: "b", Parent: "a", Hant: "乙", Hans: "乙", En: "B", Note: "x=y"},
		{Key: "c", Parent: "b", Hant: "丙", Hans: "丙", En: "C"},
		{Key: "d", Parent: "a", Hant: "丁", Hans: "丁", En: "D", Parts: "bronze"},
	}}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestParseNamesTheBadLine(t *testing.T) {
	const head = "[l|表|表|List]\n"
	for text, want := range map[string]string{
		"a|甲|甲|A":                   "line 1: a code comes before any list",
		"[l]":                       `line 1: "[l]" is not`,
		head + "a|甲||A":             `line 2: "a|甲||A" is not`,
		head + "a/b|甲|甲|A":          "slash or a space",
		head + "\ta|甲|甲|A":          "indented too far",
		head + "a|甲|甲|A|years=0..8": "not a span",
		head + "a|甲|甲|A|years=9..8": "not a span",
		head + "a|甲|甲|A|colour=red": "unknown cell",
	} {
		if _, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("parse(%q) = %v, want %q", text, err, want)
		}
	}
}
