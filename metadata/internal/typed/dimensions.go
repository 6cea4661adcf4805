package typed

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var centimetres = map[string]float64{
	"": 1, "cm": 1, "公分": 1, "厘米": 1,
	"mm": 0.1, "公厘": 0.1, "毫米": 0.1,
	"m": 100, "公尺": 100, "米": 100,
}

const (
	lengthPattern = `(\d{1,6}(?:\.\d+)?) ?(cm|mm|m|公分|厘米|公厘|毫米|公尺|米)?`
	gapPattern    = `[ ,、;x]*`
	heightPattern = `[高縱][ :]*` + lengthPattern
	widthPattern  = `[寬廣橫][ :]*` + lengthPattern
	depthPattern  = `(?:` + gapPattern + `[厚深][ :]*` + lengthPattern + `)?`
)

// Each form captures three pairs of number and unit.
var dimensionForms = []struct {
	pattern    *regexp.Regexp
	widthFirst bool
}{
	{regexp.MustCompile(`^` + lengthPattern + ` ?x ?` + lengthPattern + `(?: ?x ?` + lengthPattern + `)?$`), false},
	{regexp.MustCompile(`^` + heightPattern + gapPattern + widthPattern + depthPattern + `$`), false},
	{regexp.MustCompile(`^` + widthPattern + gapPattern + heightPattern + depthPattern + `$`), true},
}

// Dimensions reads a height and a width, such as "184 × 140" or "高184 寬140",
// and returns them in centimetres. The height comes first unless the numbers
// are labelled, and a depth is ignored. A unit in the text wins over the unit
// argument, in which "" means centimetres.
func Dimensions(text, unit string) (heightCM, widthCM float64, ok bool) {
	text = strings.TrimRight(strings.TrimPrefix(fold(text), "約"), "。.")
	for _, form := range dimensionForms {
		m := form.pattern.FindStringSubmatch(strings.TrimSpace(text))
		if m == nil {
			continue
		}
		// A bare number takes the next unit, as in "75 × 39 mm", or else the one before.
		first := toCentimetres(m[1], cmp.Or(m[2], m[4], m[6], fold(unit)))
		second := toCentimetres(m[3], cmp.Or(m[4], m[6], m[2], fold(unit)))
		if first == 0 || second == 0 {
			break
		}
		if form.widthFirst {
			return second, first, true
		}
		return first, second, true
	}
	return 0, 0, false
}

// toCentimetres returns 0 for a unit that is not a length.
func toCentimetres(number, unit string) float64 {
	n, err := strconv.ParseFloat(number, 64)
	if err != nil {
		return 0
	}
	// Rounding to the micrometre keeps 1.1 m from becoming 110.00000000000001.
	return math.Round(n*centimetres[unit]*1e4) / 1e4
}
