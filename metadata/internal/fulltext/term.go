package fulltext

import (
	"regexp"
	"slices"
	"strings"

	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/packed"
)

// mostSpellings bounds the ways in which the numbers of one word are respelt.
const mostSpellings = 8

// A term is one word or phrase of a query.
type term struct {
	patterns []*pattern
	// pinyin is nil unless the term can be read so.
	pinyin *spelling
	// elements, unless it is nil, has the paths of those that the term is looked for in or below.
	elements   []string
	isQuoted   bool
	isExcluded bool
	// isCharacter is set for a term of one character, where the form counts for more than the place.
	isCharacter bool
	// hasDigitAtEnd is set if a match could begin or end within a number.
	hasDigitAtEnd bool
}

// A word is a term as it was typed, but normalized and without its syntax.
type word struct {
	text         []rune
	isQuoted     bool
	hasWildcards bool
	elements     []string
}

// likeID matches a normalized id, such as su0001.
var likeID = regexp.MustCompile(`^[a-z]{1,2}[0-9]{4,}$`)

func isWildcard(r rune) bool { return r == '?' || r == '□' }

func newTerm(f *hanzi.Folder, w word) *term {
	t := &term{elements: w.elements, isQuoted: w.isQuoted, isCharacter: len(w.text) == 1}
	t.hasDigitAtEnd = packed.IsDigit(w.text[0]) || packed.IsDigit(w.text[len(w.text)-1])
	if !w.isQuoted {
		t.pinyin = spell(f, string(w.text))
	}
	weights := everyWeight
	if w.elements == nil && !likeID.MatchString(string(w.text)) {
		weights &^= 1 << Aside
	}

	readings := readingsOf(w.text)
	if len(readings) == 0 || slices.Equal(readings[0], w.text) {
		t.addPatterns(f, w, w.text, true, weights)
		return t
	}
	t.addPatterns(f, w, w.text, true, weights&^(1<<Reading))
	for i, text := range readings {
		t.addPatterns(f, w, text, i == 0, 1<<Reading)
	}
	return t
}

// readingsOf gives what a word may be in a transcription, without the editors' marks: with all of its glosses, without
// them, and with them in place of what they explain. It gives nothing for a word of marks alone.
func readingsOf(text []rune) (readings [][]rune) {
	r := packed.Transcription{IsQuery: true}
	r.Set(text)
	var with, without, instead []rune
	isInGloss, isGlossed := false, false
	for _, c := range r.Runes {
		if packed.IsGlossMark(c) {
			isInGloss, isGlossed = c == packed.GlossStart, c == packed.Glossed
			continue
		}
		with = append(with, c)
		if !isInGloss || c == '?' {
			without = append(without, c)
		}
		if !isGlossed {
			instead = append(instead, c)
		}
	}
	for _, candidate := range [][]rune{with, without, instead} {
		isNew := !slices.ContainsFunc(readings, func(known []rune) bool { return slices.Equal(known, candidate) })
		if isNew && slices.ContainsFunc(candidate, func(c rune) bool { return c != '?' }) {
			readings = append(readings, candidate)
		}
	}
	return readings
}

func (t *term) addPatterns(f *hanzi.Folder, w word, text []rune, isTyped bool, weights weightSet) {
	spellings := []string{string(text)}
	if !w.isQuoted {
		spellings = respellNumbers(string(text))
	}
	for i, spelling := range spellings {
		var characters []character
		for _, r := range spelling {
			c := character{forms: []rune{r}, isWildcard: w.hasWildcards && (r == '?' || r == '□' && !w.isQuoted)}
			if !c.isWildcard && !w.isQuoted {
				c.forms = f.Forms(r)
			}
			characters = append(characters, c)
		}
		t.patterns = append(t.patterns, newPattern(characters, isTyped && i == 0, weights))
	}
}

// tens has, on each line, the ways to write one number. The first is spelt out.
var tens = [][]string{{"二十", "廿", "卄"}, {"三十", "卅", "丗"}, {"四十", "卌"}}

// respellNumbers gives a word, and then the same with its tens written in the other ways.
func respellNumbers(text string) []string {
	first, ways, typed := len(text), []string(nil), ""
	for _, number := range tens {
		for _, way := range number {
			if at := strings.Index(text, way); at >= 0 && at < first {
				first, ways, typed = at, number, way
			}
		}
	}
	if ways == nil {
		return []string{text}
	}

	// The rare forms need no spelling of their own, since they are variants of the usual ones.
	other := ways[0]
	if typed == other {
		other = ways[1]
	}
	rests := respellNumbers(text[first+len(typed):])
	if len(rests) > mostSpellings/2 {
		rests = []string{rests[0], rests[len(rests)-1]}
	}
	var spellings []string
	for _, way := range []string{typed, other} {
		for _, rest := range rests {
			spellings = append(spellings, text[:first]+way+rest)
		}
	}
	return spellings
}

// isFor reports whether the term is looked for in a field.
func (t *term) isFor(f field) bool {
	if f.isAlias && t.isQuoted {
		return false
	}
	if t.elements == nil {
		return true
	}
	return slices.ContainsFunc(t.elements, func(path string) bool {
		rest, ok := strings.CutPrefix(f.element, path)
		return ok && (rest == "" || rest[0] == '.')
	})
}
