// Package pinyin spells the titles, names and places of a catalogue of rubbings, without tones.
// A character is read as staff have corrected it, or else by its word, as a surname, or in its commonest way.
package pinyin

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"tapian/internal/carved"
)

// Correction is the spelling that staff have given to some words.
type Correction struct {
	Words, Spelling string
}

// Speller spells the texts of one record.
type Speller struct {
	// Corrections hold wherever their very words stand. Where two overlap, the longer wins, and then the earlier.
	Corrections []Correction
	// Names are those of people, whose first character is a surname wherever they stand.
	Names []string
}

// piece is one character of a text, with what is written for it once that is settled.
type piece struct {
	character rune
	written   string
	isSettled bool
}

// settle gives the piece a syllable, unless something of higher rank has done so.
func (p *piece) settle(syllable string) {
	if !p.isSettled {
		p.written = " " + syllable + " "
		p.isSettled = true
	}
}

// Spell returns a text with a syllable for each Chinese character. All else stays as it is, and so does a character with no reading.
func (s Speller) Spell(text string) string {
	var pieces []piece
	for _, character := range withoutSelectors(text) {
		pieces = append(pieces, piece{character: character})
	}
	s.applyCorrections(pieces)
	keepDescribedCharacters(pieces)
	readWords(pieces)
	s.readSurnames(pieces)

	var spelt strings.Builder
	for i := range pieces {
		if syllable := readAlone(pieces, i); syllable != "" {
			pieces[i].settle(syllable)
		}
		if pieces[i].isSettled {
			spelt.WriteString(pieces[i].written)
		} else {
			spelt.WriteRune(pieces[i].character)
		}
	}
	return strings.Join(strings.Fields(spelt.String()), " ")
}

// HasHan reports whether a text has anything to spell.
func HasHan(text string) bool { return strings.ContainsFunc(text, isHan) }

func isHan(character rune) bool { return unicode.Is(unicode.Han, character) }

// withoutSelectors drops the variation selectors, which choose a character's shape and not its reading.
func withoutSelectors(text string) []rune {
	return slices.DeleteFunc([]rune(text), func(r rune) bool { return unicode.Is(unicode.Variation_Selector, r) })
}

func (s Speller) applyCorrections(pieces []piece) {
	longestFirst := slices.SortedStableFunc(slices.Values(s.Corrections), func(a, b Correction) int {
		return cmp.Compare(len(withoutSelectors(b.Words)), len(withoutSelectors(a.Words)))
	})
	for _, correction := range longestFirst {
		words := withoutSelectors(correction.Words)
		for start := range pieces {
			if !standsAt(pieces, start, words) {
				continue
			}
			covered := pieces[start : start+len(words)]
			if slices.ContainsFunc(covered, func(p piece) bool { return p.isSettled }) {
				continue
			}
			covered[0].settle(correction.Spelling)
			for i := range covered {
				covered[i].isSettled = true
			}
		}
	}
}

// standsAt reports whether some words begin at a place in a text.
func standsAt(pieces []piece, start int, words []rune) bool {
	if len(words) == 0 || start+len(words) > len(pieces) {
		return false
	}
	return slices.EqualFunc(pieces[start:start+len(words)], words, func(p piece, r rune) bool { return p.character == r })
}

// keepDescribedCharacters leaves a character such as ⿰金會 as it is, since its parts do not say how it is read.
func keepDescribedCharacters(pieces []piece) {
	awaited := 0
	for i := range pieces {
		p := &pieces[i]
		parts := carved.PartsOf(p.character)
		if p.isSettled || awaited == 0 && parts == 0 {
			continue
		}
		awaited = max(awaited-1, 0) + parts
		p.written = string(p.character)
		p.isSettled = true
	}
}
