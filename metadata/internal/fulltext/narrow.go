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
