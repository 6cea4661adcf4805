package fulltext

import (
	"slices"

	"tapian/internal/carved"
	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/packed"
)

const (
	// mostFeatures is where more characters of a long word stop ruling documents out.
	mostFeatures = 24
	// mostPairs bounds the pairs of variants that are looked up in a signature.
	mostPairs = 64
	// mostAnchors is where one pass over a text for all forms is faster than one for each.
	mostAnchors = 12
)

// A pattern is one way to spell a term.
type pattern struct {
	// leading is the number of wildcards before the characters.
	leading    int
	characters []character
	// anchors are the forms of the first character, which is what a scan looks for. A pattern of wildcards alone has none.
	anchors []packed.Text
	// otherAnchors, unless it is nil, has the first units of the variants, which are then too many to be anchors.
	otherAnchors *packed.UnitSet
	// isTyped is set if this is the spelling that was asked for.
	isTyped bool
	weights weightSet
	// A document's signature must have one feature from each of the needs.
	needs [][]feature
}

// A character of a pattern is the form that was typed, and then its variants in order. A wildcard has only what was typed.
type character struct {
	forms      []rune
	isWildcard bool
}

func newPattern(characters []character, isTyped bool, weights weightSet) *pattern {
	p := &pattern{isTyped: isTyped, weights: weights}
	p.leading = max(slices.IndexFunc(characters, func(c character) bool { return !c.isWildcard }), 0)
	p.characters = characters[p.leading:]
	if first := p.characters[0]; !first.isWildcard {
		for _, form := range first.forms {
			p.anchors = append(p.anchors, packed.Text(packed.Append(nil, form)))
		}
	}
	if len(p.anchors) > mostAnchors {
		p.anchors, p.otherAnchors = p.anchors[:1], packed.FirstUnitsOf(p.anchors[1:])
	}

	var previous []rune
	for _, c := range p.characters[:min(len(p.characters), mostFeatures)] {
		classes := c.classes()
		if len(previous)*len(classes) > mostPairs {
			previous = nil
		}
		var singles, pairs []feature
		for _, class := range classes {
			singles = append(singles, runeFeature(class))
			for _, before := range previous {
				pairs = append(pairs, pairFeature(before, class))
			}
		}
		if singles != nil {
			p.needs = append(p.needs, singles)
		}
		if pairs != nil {
			p.needs = append(p.needs, pairs)
		}
		previous = classes
	}
	return p
}

func (c character) classes() (classes []rune) {
	if c.isWildcard {
		return nil
	}
	for _, form := range c.forms {
		classes = append(classes, hanzi.BuiltinClass(form))
	}
	slices.Sort(classes)
	return slices.Compact(classes)
}

func (c *character) has(r rune) bool {
	if r == c.forms[0] {
		return true
	}
	_, isVariant := slices.BinarySearch(c.forms[1:], r)
	return isVariant
}

// A place is how far a match has come, and whether it has met only the very forms that were typed.
type place struct {
	at      int
	isExact bool
}

// A matcher is the working memory of one goroutine. The zero value is ready.
type matcher struct {
	places, following []place
	offsets           []int
}

// matchAt tries a pattern whose first character after the leading wildcards is at an offset.
// It follows all the ways through glosses at once, because backtracking could take exponential time.
func (m *matcher) matchAt(p *pattern, text packed.Text, at int) (found hanzi.Span, isExact, ok bool) {
	reached, done := p.matchPlain(text, at)
	if done < 0 {
		return hanzi.Span{}, false, false
	}
	m.places = append(m.places[:0], reached)
	for i := done; i < len(p.characters); i++ {
		m.following = m.following[:0]
		for _, from := range m.places {
			if r := text.UnitAt(from.at); !packed.IsGlossMark(r) && !packed.IsEdge(r) {
				m.step(&p.characters[i], text, from.at, from.isExact)
				continue
			}
			m.offsets = text.CharacterFrom(m.offsets[:0], from.at)
			for _, offset := range m.offsets {
				m.step(&p.characters[i], text, offset, from.isExact)
			}
		}
		if len(m.following) == 0 {
			return hanzi.Span{}, false, false
		}
		m.places, m.following = m.following, m.places
	}

	best := m.places[0]
	for _, other := range m.places[1:] {
		if other.isExact && !best.isExact || other.isExact == best.isExact && other.at < best.at {
			best = other
		}
	}
	start, ok := text.Back(at, p.leading)
	return hanzi.Span{Start: start, End: best.at}, best.isExact, ok
}

// matchPlain follows a pattern as far as the text has only ordinary ideographs and letters, where nearly every try ends.
// It returns how many of the pattern's characters it has passed, or -1 if one does not fit.
func (p *pattern) matchPlain(text packed.Text, at int) (reached place, done int) {
	isExact := p.isTyped
	for ; done < len(p.characters); done++ {
		r := text.UnitAt(at)
		if isPlain := r >= 0x3400 && r <= 0x9FFF || r > ' ' && r < 0x2F00; !isPlain {
			break
		}
		if c := &p.characters[done]; r != c.forms[0] {
			if !c.isWildcard && !c.has(r) {
				return place{}, -1
			}
			isExact = isExact && c.isWildcard && c.forms[0] == '?'
		}
		at += packed.Unit
	}
	return place{at, isExact}, done
}

// step moves over the character at an offset, if it fits.
func (m *matcher) step(c *character, text packed.Text, at int, isExact bool) {
	r, next := text.At(at)
	if (!c.isWildcard || r == ' ') && !c.has(r) {
		return
	}
	if c.isWildcard && carved.IsDescriber(r) {
		next = text.PastDescription(at)
	}
	reached := place{next, isExact && (r == c.forms[0] || c.isWildcard && c.forms[0] == '?')}
	if !slices.Contains(m.following, reached) {
		m.following = append(m.following, reached)
	}
}
