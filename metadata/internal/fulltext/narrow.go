package fulltext

import (
	"slices"
	"unicode"
)

// This file keeps a character with many variants from slowing a search.

// A runeSet has a bit for each character.
type runeSet [(unicode.MaxRune + 1) / 64]uint64

func (s *runeSet) add(r rune)      { s[r/64] |= 1 << (r % 64) }
func (s *runeSet) has(r rune) bool { return s[r/64]>>(r%64)&1 != 0 }

// narrowedTo returns the term without the variants that no text has, which are most of those in a dictionary.
func (t *term) narrowedTo(seen *runeSet) *term {
	narrowed := *t
	narrowed.patterns = nil
	for _, p := range t.patterns {
		characters := slices.Repeat([]character{{forms: []rune{'?'}, isWildcard: true}}, p.leading)
		for _, c := range p.characters {
			forms := []rune{c.forms[0]}
			for _, variant := range c.forms[1:] {
				if seen.has(variant) {
					forms = append(forms, variant)
				}
			}
			characters = append(characters, character{forms: forms, isWildcard: c.isWildcard})
		}
		narrowed.patterns = append(narrowed.patterns, newPattern(characters, p.isTyped, p.weights))
	}
	return &narrowed
}

// A unitSet has a bit for each unit of UTF-16.
type unitSet [1 << 16 / 64]uint64

func firstUnitsOf(characters []packed) *unitSet {
	set := new(unitSet)
	for _, c := range characters {
		set[c.unitAt(0)/64] |= 1 << (c.unitAt(0) % 64)
	}
	return set
}

// indexAny returns the offset of the first of some units at or after from, or -1.
func (p packed) indexAny(units *unitSet, from int) int {
	for at := from; at+1 < len(p); at += unit {
		if u := p.unitAt(at); units[u/64]>>(u%64)&1 != 0 {
			return at
		}
	}
	return -1
}
