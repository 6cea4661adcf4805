package search

import (
	"testing"

	"tapian/internal/testenv"
)

func TestNothingTypedInTheFormBecomesAnOperator(t *testing.T) {
	for _, c := range []struct{ name, match, typed, want string }{
		{"", allWords, " 漢　碑 ", "漢 碑"},
		{"", allWords, "甲 OR －乙 題名：丙", `甲 "OR" "－乙" "題名：丙"`},
		{"題名", allWords, `OR -甲 "乙`, "題名:OR 題名:-甲 題名:乙"},
		{"題名", anyWord, "碑 銘", "題名:碑 OR 題名:銘"},
		{"題名", noWord, "碑 銘", "-題名:碑 -題名:銘"},
		{"", noWord, "-01", `-"-01"`},
		{"釋文", exactForm, "余\n乃 “曰”", `釋文:"余 乃" 釋文:"曰"`},
		{"釋文", exactForm, `" "`, ""},
		{"", allWords, "太和?年", "太和?年"},
	} {
		testenv.Equal(t, c.typed, writeCondition(c.name, c.match, c.typed), c.want)
	}
}
