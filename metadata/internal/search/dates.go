package search

import (
	"maps"

	"tapian/internal/element"
	"tapian/metadata/internal/dating"
	"tapian/metadata/internal/order"
	"tapian/metadata/internal/schema"
)

// withDynasties returns an original, which may be nil, with the dynasties that it is filed under in place of those that it states.
func withDynasties(original schema.Record, date dating.Result) schema.Record {
	if len(date.Dynasties) == 0 {
		return original
	}
	stated := len(original.Groups(element.Dynasties))
	var entries []any
	for i, dynasty := range date.Dynasties {
		entry := schema.Record{}
		for key, text := range map[string]string{element.From: dynasty.From, element.To: dynasty.To, element.AsWritten: dynasty.Written} {
			// The words of a dynasty that the date gives are indexed with the date.
			if text != "" && (i < stated || key != element.AsWritten) {
				entry[key] = text
			}
		}
		entries = append(entries, entry)
	}
	filed := maps.Clone(original)
	filed[element.Dynasties] = entries
	return filed
}

// yearsOf gives a date's years as the index holds them, or nil.
func yearsOf(date dating.Result) *[2]int {
	if date.Years == nil {
		return nil
	}
	return &[2]int{date.Years.From, date.Years.To}
}

// YearsValue orders a date. One with no beginning stands at its end, and not before all others.
func YearsValue(date dating.Result) string {
	years := yearsOf(date)
	if years != nil && years[0] == -dating.Open {
		years[0] = years[1]
	}
	return order.YearsValue(years)
}

// needsWork reports whether a date belongs in the work list of those that are not understood.
func needsWork(date dating.Result) bool { return len(date.Doubts) > 0 || date.SaysUnknown }
