package view

import (
	"strings"

	"tapian/internal/element"
	"tapian/metadata"
)

// settleDynasties gives an original's view the dynasties that its date has settled, in place of the ambiguous ones.
// A dynasty that has no code stands as it was written.
func settleDynasties(original metadata.Record) {
	if original[element.Dynasties] != nil && original[element.WorkedOutDynasties] != nil {
		original[element.Dynasties] = original[element.WorkedOutDynasties]
		delete(original, element.WorkedOutDynasties)
	}
	for _, entry := range original.Groups(element.Dynasties) {
		if entry[element.From] == nil {
			entry[element.From] = entry[element.AsWritten]
		}
	}
}

// workedOutYears gives the years of the original's Chinese date or dynasty, if it has no Western date and both ends are known.
// They are written as WW/T 0093 §5.20.13 asks, such as 前877-前771.
func workedOutYears(view metadata.Record) string {
	from := strings.Replace(Text(view, element.Original, element.YearFrom), "-", "前", 1)
	to := strings.Replace(Text(view, element.Original, element.YearTo), "-", "前", 1)
	if Text(view, element.Original, element.WesternDate) != "" || from == "" || to == "" {
		return ""
	}
	if from == to {
		return from
	}
	return from + "-" + to
}
