package typed

import (
	"regexp"
	"strings"
)

var (
	glossed = regexp.MustCompile(`^([^()]*?) ?\( ?([^()]+?) ?\)$`)
	// A reign year may be in digits, but a Chinese date starts with a name.
	chineseDate = regexp.MustCompile(`^\p{Han}[\p{Han}\d -]*$`)
	isoDate     = regexp.MustCompile(`^(\d{4})-(\d\d?)-(\d\d?)$`)
	circa       = regexp.MustCompile(`^(?:大約|約|circa|ca?\.) ?| ?(?:左右|前後|前后)$`)
)

// Years reads a date or a range, such as "151AD", "前877～前771", "2-3世紀" or
// "民國68年", and returns its first and last year. BC is negative and there is
// no year 0. A reign date is understood only through the Western years beside
// it, as in "清乾隆五十一年(1786)".
func Years(text string) (from, to int, ok bool) {
	text = fold(text)
	m := glossed.FindStringSubmatch(text)
	if m == nil {
		return yearRange(text)
	}
	outer, inner := m[1], m[2]
	outerFrom, outerTo, outerOK := yearRange(outer)
	from, to, ok = yearRange(inner)
	switch {
	case ok && outerOK:
		if outerFrom <= from && to <= outerTo {
			return from, to, true
		}
	case ok && (outer == "" || chineseDate.MatchString(outer)):
		return from, to, true
	case outerOK && chineseDate.MatchString(inner) && strings.Contains(inner, "年"):
		return outerFrom, outerTo, true
	}
	return 0, 0, false
}

func yearRange(text string) (from, to int, ok bool) {
	text = isoDate.ReplaceAllString(circa.ReplaceAllString(text, ""), "$1.$2.$3")
	left, right, isRange := strings.Cut(text, "-")
	if !isRange {
		right = left
	}
	first, firstOK := readDate(left)
	last, lastOK := readDate(right)
	if !firstOK || !lastOK || !share(&first, &last) {
		return 0, 0, false
	}
	from, firstEnd, firstOK := first.years()
	lastStart, to, lastOK := last.years()
	if !firstOK || !lastOK || from > to || (lastStart < from && to < firstEnd) {
		return 0, 0, false
	}
	return from, to, true
}

// share gives each end of a range what was typed only at the other. It reports
// false when the era of the second end is in doubt.
func share(first, last *date) bool {
	if first.unit == "" && first.month == 0 {
		first.unit = last.unit
	}
	sameLength := len(first.digits) == len(last.digits)
	switch {
	case first.era == unmarked && last.era == bc:
		first.era = bc
	case last.era != unmarked:
	case first.era == republic && len(last.digits) < 4:
		last.era = republic
	case first.era == bc && first.eraLeads:
		// 前770-476 is all BC, but 前206-8 may end on either side of year 1.
		last.era = bc
		return sameLength || (first.unit == century && last.unit == century)
	case first.era == bc:
		// 206BC-8 ends in AD 8, but 877BC-771 has more likely lost a BC.
		return !sameLength || last.number > first.number
	}
	return true
}
