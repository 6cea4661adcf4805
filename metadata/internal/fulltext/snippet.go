package fulltext

import (
	"cmp"
	"math/bits"
	"slices"
	"unicode"
	"unicode/utf8"
)

// snippetContext is the number of characters shown on either side of a match.
const snippetContext = 20

// Part is a stretch of a snippet, to be highlighted if it is a Match.
type Part struct {
	Text  string
	Match bool
}

// Snippet is an excerpt of one text in its original spelling, with … where it is cut.
type Snippet struct {
	Field string
	Parts []Part
}

// Snippets returns up to most excerpts in the order of texts, chosen so that together they show each word of the query
// if they can. It does not know who is searching: pass only the texts that the searcher may see.
func (x *Expression) Snippets(texts []Text, most int) []Snippet {
	var windows []window
	for i, text := range texts {
		matches := x.matches(text)
		for _, m := range matches {
			windows = append(windows, around(i, text.Value, m, matches))
		}
	}
	var snippets []Snippet
	for _, w := range choose(windows, most) {
		snippets = append(snippets, Snippet{texts[w.text].Field, w.parts(texts[w.text].Value)})
	}
	return snippets
}

// isAttached reports whether r belongs to the character before it, as variation selectors and accents do.
func isAttached(r rune) bool { return unicode.Is(unicode.M, r) }

func pastAttached(text string, at int) int {
	for at < len(text) {
		r, size := utf8.DecodeRuneInString(text[at:])
		if !isAttached(r) {
			break
		}
		at += size
	}
	return at
}

// A window is a possible snippet.
type window struct {
	span
	text    int
	matches []match
	words   uint
}

// around returns the window on one of the matches, widened so as not to cut another.
func around(number int, text string, centre match, all []match) window {
	w := window{span: centre.span, text: number}
	for n := 0; n < snippetContext && w.start > 0; {
		r, size := utf8.DecodeLastRuneInString(text[:w.start])
		if w.start -= size; !isAttached(r) {
			n++
		}
	}
	for n := 0; n < snippetContext && w.end < len(text); n++ {
		_, size := utf8.DecodeRuneInString(text[w.end:])
		w.end = pastAttached(text, w.end+size)
	}
	first, _ := slices.BinarySearchFunc(all, w.start+1, func(m match, at int) int { return m.end - at })
	end, _ := slices.BinarySearchFunc(all, w.end, func(m match, at int) int { return m.start - at })
	w.matches = all[first:end]
	w.start, w.end = min(w.start, all[first].start), max(w.end, all[end-1].end)
	for _, m := range w.matches {
		w.words |= m.words
	}
	return w
}

// choose takes, each time, the window that shows most words not yet shown. Once there is none, it takes the first
// that repeats no text.
func choose(windows []window, most int) []window {
	var (
		chosen []window
		shown  uint
	)
	for len(chosen) < most {
		best, gain := -1, -1
		for i, w := range windows {
			overlaps := func(c window) bool { return c.text == w.text && c.start < w.end && w.start < c.end }
			if n := bits.OnesCount(w.words &^ shown); n > gain && (n > 0 || !slices.ContainsFunc(chosen, overlaps)) {
				best, gain = i, n
			}
		}
		if best < 0 {
			break
		}
		chosen, shown = append(chosen, windows[best]), shown|windows[best].words
	}
	slices.SortFunc(chosen, func(a, b window) int { return cmp.Or(a.text-b.text, a.start-b.start) })
	return chosen
}

func (w window) parts(text string) []Part {
	var parts []Part
	add := func(s string, match bool) {
		if last := len(parts) - 1; last >= 0 && parts[last].Match == match {
			parts[last].Text += s
		} else if s != "" {
			parts = append(parts, Part{s, match})
		}
	}
	if w.start > 0 {
		add("…", false)
	}
	at := w.start
	for _, m := range w.matches {
		add(text[at:m.start], false)
		add(text[m.start:m.end], true)
		at = m.end
	}
	add(text[at:w.end], false)
	if w.end < len(text) {
		add("…", false)
	}
	return parts
}
