package packed

import (
	"slices"

	"tapian/internal/carved"
)

// A stone has no punctuation, so a transcription is stored without the editors'. What they put in round brackets is kept
// between marks, since a phrase may take it in, pass over it, or read it in place of the characters that it explains:
// 㞢（之）後 holds 㞢後, 之後 and 㞢之後. Normalized text has no control characters, so these serve as the marks.
const (
	GlossStart = 1
	GlossEnd   = 2
	// Glossed stands before the characters that the next gloss may take the place of.
	Glossed = 3

	packedGlossStart Text = "\x01\x00"
	packedGlossEnd   Text = "\x02\x00"
)

// longestSubstitute is the length up to which a gloss is taken for another way to write as many characters before it.
const longestSubstitute = 4

// IsGlossMark reports whether r is one of the three marks.
func IsGlossMark(r rune) bool { return r <= Glossed }

// Transcription is a transcription as it is stored.
type Transcription struct {
	Runes []rune
	// Places has the index in the normalized text of each rune.
	Places []int
	// plain counts the characters since the last gloss.
	plain int
	// IsQuery keeps a searcher's figures and bracketed words from being optional.
	IsQuery bool
}

func (r *Transcription) add(character rune, place int) {
	r.Runes = append(r.Runes, character)
	r.Places = append(r.Places, place)
}

// Set reads a normalized text.
func (r *Transcription) Set(text []rune) {
	r.Runes, r.Places, r.plain = r.Runes[:0], r.Places[:0], 0
	for i := 0; i < len(text); i++ {
		if c := text[i]; c >= 0x3400 && c <= 0x9FFF && c != '第' { // nearly everything
			r.add(c, i)
			r.plain++
			continue
		}
		if r.addRepeat(text, i) {
			continue
		}
		if !r.IsQuery {
			if end := r.addAside(text, i); end > i {
				i = end - 1
				continue
			}
		}
		switch end := glossEndOf(text, i); {
		case end > 0:
			r.addNote(text, i, end)
			i = end
		case text[i] == '?':
			// A question mark may be punctuation, or stand for a character.
			r.add(GlossStart, i)
			r.add('?', i)
			r.add(GlossEnd, i)
			r.plain = 0
		case !carved.IsEditorsMark(text[i]):
			r.add(text[i], i)
			r.plain++
		}
	}
}

// glossEndOf returns the index of the bracket that closes a gloss which opens at start, or 0 if none opens there.
func glossEndOf(text []rune, start int) int {
	if text[start] != '(' {
		return 0
	}
	// A note may have a gloss within it.
	const deepest = 2
	for i, depth := start+1, 1; i < len(text) && depth <= deepest; i++ {
		switch text[i] {
		case '(':
			depth++
		case ')':
			depth--
		}
		if depth == 0 {
			return i
		}
	}
	return 0
}

// addGloss adds what lies between two places, which are mostly those of brackets.
func (r *Transcription) addGloss(text []rune, start, end int) {
	before := len(r.Runes)
	r.add(GlossStart, max(start, 0))
	for i := start + 1; i < end; i++ {
		if !carved.IsEditorsMark(text[i]) || text[i] == '?' && end-start == 2 {
			r.add(text[i], i)
		}
	}
	length := len(r.Runes) - before - 1
	if length == 0 {
		r.Runes, r.Places = r.Runes[:before], r.Places[:before]
		return
	}
	r.add(GlossEnd, min(end, len(text)-1))

	if length <= min(r.plain, longestSubstitute) && r.Runes[before+1] != '?' {
		from := before
		for range length {
			from = max(startOfLastCharacter(r.Runes[:from]), before-r.plain)
		}
		r.Runes = slices.Insert(r.Runes, from, Glossed)
		r.Places = slices.Insert(r.Places, from, r.Places[from])
	}
	r.plain = 0
}

// longestDescription bounds the runes of a description sequence that is taken for one character.
const longestDescription = 16

// startOfLastCharacter takes a description sequence for one character.
func startOfLastCharacter(text []rune) int {
	start, parts := len(text)-1, 0
	for i := len(text) - 1; i >= max(len(text)-longestDescription, 0); i-- {
		if parts += 1 - carved.PartsOf(text[i]); parts < 1 {
			break
		}
		if parts == 1 && carved.IsDescriber(text[i]) {
			start = i
		}
	}
	return start
}

// RunsOfMarks lists each different run of the editors' marks in a text, so that a search for a mark alone still finds it.
func RunsOfMarks(text []rune) []rune {
	var runs []rune
	for start := 0; start < len(text); start++ {
		end := start
		for end < len(text) && text[end] != ' ' && carved.IsEditorsMark(text[end]) {
			end++
		}
		if end > start && !containsRun(runs, text[start:end]) {
			runs = append(append(runs, text[start:end]...), ' ')
		}
		start = end
	}
	return runs
}

func containsRun(text, run []rune) bool {
	for i := range len(text) - len(run) + 1 {
		if text[i] == run[0] && slices.Equal(text[i:i+len(run)], run) {
			return true
		}
	}
	return false
}
