package syntax

import (
	"maps"
	"slices"
	"strings"

	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/fulltext"
	"tapian/metadata/internal/policy"
)

// Hint says what in a query was not understood. The query has run all the same.
type Hint struct {
	// Code names the kind of mistake, such as unclosed_quote.
	Code string
	// Words are those at fault, and Suggestion is the name of the element that they may have meant.
	Words, Suggestion string
	// Message can be translated like any refusal.
	Message *fault.Error
}

// Hints words the hints of a query that had so many hits.
func Hints(viewer policy.Viewer, expression *fulltext.Expression, total int) []Hint {
	var hints []Hint
	for i, hint := range expression.Hints {
		// What stands before a colon may as well be part of a title, and is if anything is found.
		isTitle := hint.Fault == fulltext.UnknownElement && total > 0
		if !isTitle && !slices.Contains(expression.Hints[:i], hint) {
			hints = append(hints, wordHint(viewer, hint))
		}
	}
	return hints
}

func wordHint(viewer policy.Viewer, hint fulltext.Hint) Hint {
	words := hint.Words
	h := Hint{Words: words}
	switch hint.Fault {
	case fulltext.UnclosedQuote:
		h.Code = "unclosed_quote"
		h.Message = fault.Errorf(fault.Invalid, "q", "The quotation mark in %s is never closed, so it was passed over.", words)
	case fulltext.StrayOr:
		h.Code = "stray_or"
		h.Message = fault.Errorf(fault.Invalid, "q", "OR needs a word on each side, as in 墓誌 OR 墓銘. It was taken as a word itself.")
	case fulltext.NothingAfter:
		h.Code = "missing_word"
		h.Message = fault.Errorf(fault.Invalid, "q", "A word is missing in “%s”, so it was taken as plain text. Write it like -殘 or 題名:碑.", words)
	case fulltext.OnlyWildcards:
		h.Code = "only_wildcards"
		h.Message = fault.Errorf(fault.Invalid, "q", "“%s” finds only those very marks. To stand for any character, they need one beside them: 太和?年.", words)
	case fulltext.TooManyWords:
		h.Code = "too_many_words"
		h.Message = fault.Errorf(fault.Invalid, "q", "There are too many words. These were left out: %s", words)
	case fulltext.TooManyWildcards:
		h.Code = "too_many_wildcards"
		h.Message = fault.Errorf(fault.Invalid, "q", "Up to 4 words may have ? or □, and up to 10 in a row. In “%s” they stand only for themselves.", words)
	case fulltext.UnknownElement:
		h.Code = "unknown_element"
		h.Suggestion = nearestName(viewer, words)
		h.Message = fault.Errorf(fault.Invalid, "q", "No field is called “%s”, so it was taken as plain text.", words)
		if h.Suggestion != "" {
			h.Message = fault.Errorf(fault.Invalid, "q", "No field is called “%s”. Did you mean “%s”?", words, h.Suggestion)
		}
	}
	return h
}

// nearestName finds the name most like the typed one among those of the viewer's fields. It is empty if none is near.
func nearestName(viewer policy.Viewer, typed string) string {
	key := []rune(nameKey(typed))
	allowed := min((len(key)+2)/3, len(key)-1)

	nearest, leastFolded, leastTyped := "", allowed+1, 0
	for _, name := range suggestedNames(viewer) {
		folded := editDistance(key, []rune(nameKey(name)))
		// Of two equally near names, the one in the searcher's own script is better.
		asTyped := editDistance([]rune(typed), []rune(name))
		if folded < leastFolded || folded == leastFolded && asTyped < leastTyped {
			nearest, leastFolded, leastTyped = name, folded, asTyped
		}
	}
	return nearest
}

// suggestedNames lists names that can be typed before a colon, the natural ones first.
func suggestedNames(viewer policy.Viewer) []string {
	var own []string
	isOffered := map[string]bool{}
	var add func(fields []Field)
	add = func(fields []Field) {
		for _, field := range fields {
			isOffered[field.Name] = true
			own = append(own, field.key(), field.Label.Hant, field.Label.Hans)
			add(field.Children)
		}
	}
	add(Fields(viewer))

	var natural []string
	for _, names := range slices.Sorted(maps.Keys(naturalNames)) {
		if isOffered[naturalNames[names][0]] {
			natural = append(natural, strings.Fields(names)...)
		}
	}
	return slices.DeleteFunc(append(natural, own...), func(name string) bool { return strings.Contains(name, " ") })
}

// editDistance counts the characters that must be added, dropped or changed to make one text the other.
func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			changed := diagonal
			if a[i] != b[j] {
				changed++
			}
			diagonal = row[j+1]
			row[j+1] = min(changed, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
