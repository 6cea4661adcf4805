package fulltext

import (
	"cmp"
	"slices"

	"tapian/internal/carved"
	"tapian/metadata/internal/excerpt"
	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/packed"
)

// Find returns the byte ranges of a text in which any of the query's terms stands, in order. Those that overlap are joined.
func (x *Expression) Find(text Text) (found [][2]int) {
	for _, m := range x.matches(text) {
		found = append(found, [2]int{m.Start, m.End})
	}
	return found
}

func (x *Expression) matches(text Text) []excerpt.Match {
	var sources []hanzi.Span
	runes := hanzi.Normalize(nil, text.Value, &sources)
	var found []excerpt.Match
	if text.weight() == Reading {
		// A search for marks alone finds them in the text as it stands.
		found = x.matchesIn(text, runes, sources, func(t *term) bool { return t.isOnlyMarks() })
		var r packed.Transcription
		r.Set(runes)
		all := sources
		runes, sources = r.Runes, make([]hanzi.Span, len(r.Runes))
		for i, place := range r.Places {
			sources[i] = all[place]
		}
	}
	found = append(found, x.matchesIn(text, runes, sources, func(*term) bool { return true })...)

	slices.SortFunc(found, func(a, b excerpt.Match) int { return cmp.Or(a.Start-b.Start, a.End-b.End) })
	var joined []excerpt.Match
	for _, m := range found {
		if last := len(joined) - 1; last >= 0 && m.Start < joined[last].End {
			joined[last].End = max(joined[last].End, m.End)
			joined[last].Words |= m.Words
		} else {
			joined = append(joined, m)
		}
	}
	return joined
}

func (t *term) isOnlyMarks() bool {
	return !slices.ContainsFunc(t.patterns[0].characters, func(c character) bool { return !carved.IsEditorsMark(c.forms[0]) || c.isWildcard })
}

// matchesIn scans a text as the index would hold it. Sources has the place in the original of each of its runes.
func (x *Expression) matchesIn(text Text, runes []rune, sources []hanzi.Span, isAsked func(*term) bool) (found []excerpt.Match) {
	stored := packed.Text(packed.Append(packed.Append(packed.Append(nil, packed.FirstEdge), runes...), packed.FirstEdge))
	byUnit := []hanzi.Span{{}}
	for i, r := range runes {
		if byUnit = append(byUnit, sources[i]); r > 0xFFFF {
			byUnit = append(byUnit, sources[i])
		}
	}

	var m matcher
	fields, w := []field{text.field()}, text.weight()
	for i, clause := range x.clauses {
		add := func(at hanzi.Span) bool {
			original := hanzi.Span{Start: byUnit[at.Start/packed.Unit].Start, End: excerpt.PastAttached(text.Value, byUnit[at.End/packed.Unit-1].End)}
			found = append(found, excerpt.Match{Span: original, Words: 1 << i})
			return true
		}
		for _, t := range clause {
			if t.isExcluded || !isAsked(t) {
				continue
			}
			s := newScan(t, &m, fields)
			for _, p := range t.patterns {
				if p.weights&(1<<w) != 0 {
					s.eachMatch(p, stored, func(at hanzi.Span, _ bool) bool { return add(at) })
				}
			}
			if t.pinyin != nil && w <= Name {
				s.eachSpelt(stored, add)
			}
		}
	}
	return found
}

// Snippet is an excerpt of one text in its original spelling, with … where it is cut.
type Snippet struct {
	Field string
	Parts []excerpt.Part
}

// Snippets returns up to most excerpts in the order of texts, chosen so that together they show each word of the query
// if they can. It does not know who is searching: pass only the texts that the searcher may see.
func (x *Expression) Snippets(texts []Text, most int) []Snippet {
	var windows []excerpt.Window
	for i, text := range texts {
		matches := x.matches(text)
		for _, m := range matches {
			windows = append(windows, excerpt.Around(i, text.Value, m, matches))
		}
	}
	var snippets []Snippet
	for _, w := range excerpt.Choose(windows, most) {
		snippets = append(snippets, Snippet{texts[w.Text].Field, w.Parts(texts[w.Text].Value)})
	}
	return snippets
}
