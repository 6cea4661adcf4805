package fulltext

import (
	"cmp"
	"slices"
)

// A match is a stretch of the original text, with a bit for each clause that is in it.
type match struct {
	span
	words uint
}

// Find returns the byte ranges of a text in which any of the query's terms stands, in order. Those that overlap are joined.
func (x *Expression) Find(text Text) (found [][2]int) {
	for _, m := range x.matches(text) {
		found = append(found, [2]int{m.start, m.end})
	}
	return found
}

func (x *Expression) matches(text Text) []match {
	var sources []span
	runes := normalize(nil, text.Value, &sources)
	var found []match
	if text.weight() == Reading {
		// A search for marks alone finds them in the text as it stands.
		found = x.matchesIn(text, runes, sources, func(t *term) bool { return t.isOnlyMarks() })
		var r reading
		r.set(runes)
		all := sources
		runes, sources = r.runes, make([]span, len(r.runes))
		for i, place := range r.places {
			sources[i] = all[place]
		}
	}
	found = append(found, x.matchesIn(text, runes, sources, func(*term) bool { return true })...)

	slices.SortFunc(found, func(a, b match) int { return cmp.Or(a.start-b.start, a.end-b.end) })
	var joined []match
	for _, m := range found {
		if last := len(joined) - 1; last >= 0 && m.start < joined[last].end {
			joined[last].end = max(joined[last].end, m.end)
			joined[last].words |= m.words
		} else {
			joined = append(joined, m)
		}
	}
	return joined
}

func (t *term) isOnlyMarks() bool {
	return !slices.ContainsFunc(t.patterns[0].characters, func(c character) bool { return !isEditorsMark(c.forms[0]) || c.isWildcard })
}

// matchesIn scans a text as the index would hold it. Sources has the place in the original of each of its runes.
func (x *Expression) matchesIn(text Text, runes []rune, sources []span, isAsked func(*term) bool) (found []match) {
	stored := packed(appendPacked(appendPacked(appendPacked(nil, firstEdge), runes...), firstEdge))
	byUnit := []span{{}}
	for i, r := range runes {
		if byUnit = append(byUnit, sources[i]); r > 0xFFFF {
			byUnit = append(byUnit, sources[i])
		}
	}

	var m matcher
	fields, w := []field{text.field()}, text.weight()
	for i, clause := range x.clauses {
		add := func(at span) bool {
			original := span{byUnit[at.start/unit].start, pastAttached(text.Value, byUnit[at.end/unit-1].end)}
			found = append(found, match{original, 1 << i})
			return true
		}
		for _, t := range clause {
			if t.isExcluded || !isAsked(t) {
				continue
			}
			s := newScan(t, &m, fields)
			for _, p := range t.patterns {
				if p.weights&(1<<w) != 0 {
					s.eachMatch(p, stored, func(at span, _ bool) bool { return add(at) })
				}
			}
			if t.pinyin != nil && w <= Name {
				s.eachSpelt(stored, add)
			}
		}
	}
	return found
}
