// Package excerpt chooses the stretches of some texts that best show a query's matches.
package excerpt

import (
	"cmp"
	"math/bits"
	"slices"
	"unicode"
	"unicode/utf8"

	"tapian/metadata/internal/hanzi"
)

// snippetContext is the number of characters shown on either side of a match.
const snippetContext = 20

// Part is a stretch of a snippet, to be highlighted if it is a Match.
type Part struct {
	Text  string
	Match bool
}

// A Match is a stretch of the original text, with a bit for each clause that is in it.
type Match struct {
	hanzi.Span
	Words uint
}

// isAttached reports whether r belongs to the character before it, as variation selectors and accents do.
func isAttached(r rune) bool { return unicode.Is(unicode.M, r) }

// PastAttached returns the offset after any marks that belong to the character before an offset.
func PastAttached(text string, at int) int {
	for at < len(text) {
		r, size := utf8.DecodeRuneInString(text[at:])
		if !isAttached(r) {
			break
		}
		at += size
	}
	return at
}

// A Window is a possible snippet.
type Window struct {
	hanzi.Span
	// Text is the number that was given for the text.
	Text    int
	matches []Match
	words   uint
}

// Around returns the window on one of the matches, widened so as not to cut another.
func Around(number int, text string, centre Match, all []Match) Window {
	w := Window{Span: centre.Span, Text: number}
	for n := 0; n < snippetContext && w.Start > 0; {
		r, size := utf8.DecodeLastRuneInString(text[:w.Start])
		if w.Start -= size; !isAttached(r) {
			n++
		}
	}
	for n := 0; n < snippetContext && w.End < len(text); n++ {
		_, size := utf8.DecodeRuneInString(text[w.End:])
		w.End = PastAttached(text, w.End+size)
	}
	first, _ := slices.BinarySearchFunc(all, w.Start+1, func(m Match, at int) int { return m.End - at })
	end, _ := slices.BinarySearchFunc(all, w.End, func(m Match, at int) int { return m.Start - at })
	w.matches = all[first:end]
	w.Start, w.End = min(w.Start, all[first].Start), max(w.End, all[end-1].End)
	for _, m := range w.matches {
		w.words |= m.Words
	}
	return w
}

// Choose takes, each time, the window that shows most words not yet shown. Once there is none, it takes the first
// that repeats no text.
func Choose(windows []Window, most int) []Window {
	var (
		chosen []Window
		shown  uint
	)
	for len(chosen) < most {
		best, gain := -1, -1
		for i, w := range windows {
			overlaps := func(c Window) bool { return c.Text == w.Text && c.Start < w.End && w.Start < c.End }
			if n := bits.OnesCount(w.words &^ shown); n > gain && (n > 0 || !slices.ContainsFunc(chosen, overlaps)) {
				best, gain = i, n
			}
		}
		if best < 0 {
			break
		}
		chosen, shown = append(chosen, windows[best]), shown|windows[best].words
	}
	slices.SortFunc(chosen, func(a, b Window) int { return cmp.Or(a.Text-b.Text, a.Start-b.Start) })
	return chosen
}

// Parts cuts the window out of its text.
func (w Window) Parts(text string) []Part {
	var parts []Part
	add := func(s string, match bool) {
		if last := len(parts) - 1; last >= 0 && parts[last].Match == match {
			parts[last].Text += s
		} else if s != "" {
			parts = append(parts, Part{s, match})
		}
	}
	if w.Start > 0 {
		add("…", false)
	}
	at := w.Start
	for _, m := range w.matches {
		add(text[at:m.Start], false)
		add(text[m.Start:m.End], true)
		at = m.End
	}
	add(text[at:w.End], false)
	if w.End < len(text) {
		add("…", false)
	}
	return parts
}
