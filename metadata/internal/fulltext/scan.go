package fulltext

import (
	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/packed"
)

// A field is what the index knows of the element that a text belongs to.
type field struct {
	element      string
	weight       Weight
	wholeNumbers bool
	isAlias      bool
}

// A scan looks for one term in stored texts. Like its matcher, it serves one goroutine.
type scan struct {
	*term
	*matcher
	fields []field
	// wanted says for each of the fields whether the term is looked for in it, and weights has the weights of those.
	wanted  []bool
	weights weightSet
	// anyWillDo is set where it matters only whether the term matches, and not how well.
	anyWillDo bool
}

func newScan(t *term, m *matcher, fields []field) scan {
	s := scan{term: t, matcher: m, fields: fields, wanted: make([]bool, len(fields)), anyWillDo: t.isExcluded}
	for i, f := range fields {
		if s.wanted[i] = t.isFor(f); s.wanted[i] {
			s.weights |= 1 << f.weight
		}
	}
	return s
}

// eachMatch passes matches of a pattern to use, until that returns false. Those that begin with the typed form come first.
func (s *scan) eachMatch(p *pattern, text packed.Text, use func(found hanzi.Span, isExact bool) bool) {
	if p.anchors == nil {
		for at := packed.Unit; at < len(text); at = text.NextEdge(at) + packed.Unit {
			if found, _, ok := s.matchAt(p, text, at); ok && s.accepts(text, found) && !use(found, true) {
				return
			}
		}
		return
	}
	for _, anchor := range p.anchors {
		if !s.eachMatchFrom(p, text, func(from int) int { return text.Index(anchor, from) }, use) {
			return
		}
	}
	if p.otherAnchors != nil {
		s.eachMatchFrom(p, text, func(from int) int { return text.IndexAny(p.otherAnchors, from) }, use)
	}
}

// eachMatchFrom tries a pattern at each offset that next finds. It reports whether use wants more.
func (s *scan) eachMatchFrom(p *pattern, text packed.Text, next func(from int) int, use func(found hanzi.Span, isExact bool) bool) bool {
	for at := next(0); at >= 0; at = next(at + packed.Unit) {
		found, isExact, ok := s.matchAt(p, text, at)
		switch {
		case !ok:
		case !s.accepts(text, hanzi.Span{Start: at}):
			at = text.NextEdge(at)
		case s.cuts(text, found), s.isPieceOfAlias(text, found):
		case !use(found, isExact):
			return false
		}
	}
	return true
}

func (s *scan) accepts(text packed.Text, found hanzi.Span) bool {
	return s.elements == nil && !s.isQuoted || s.wanted[text.FieldAt(found.Start)]
}

// cuts reports whether a match is part of a longer number, where only a whole one counts.
func (s *scan) cuts(text packed.Text, found hanzi.Span) bool {
	if !s.hasDigitAtEnd {
		return false
	}
	if s.isQuoted && text.CutsNumber(found) {
		return true
	}
	return text.CutsMark(found) && s.fields[text.FieldAt(found.Start)].wholeNumbers
}

// isPieceOfAlias keeps 後 from finding all that is of the 北魏, which is also called 後魏.
func (s *scan) isPieceOfAlias(text packed.Text, found hanzi.Span) bool {
	// Only a short text can be an alias, which spares a walk back through a transcription.
	const longestAlias = 200 * packed.Unit
	return s.isCharacter && len(text) < longestAlias && !text.IsWhole(found) && s.fields[text.FieldAt(found.Start)].isAlias
}

// eachSpelt passes each run of characters that can be read as the term to use, until that returns false.
func (s *scan) eachSpelt(text packed.Text, use func(found hanzi.Span) bool) {
	for start, end := s.pinyin.find(text, 0); start >= 0; start, end = s.pinyin.find(text, end) {
		if found := (hanzi.Span{Start: start, End: end}); s.accepts(text, found) && !use(found) {
			return
		}
	}
}

// The places of a match, from the worst up.
const (
	noMatch = iota
	inBody
	pinyinInName
	inName
	pinyinInTitle
	inTitle
	pinyinWholeTitle
	wholeTitle
)

var placeOfWeight = [weights]int{Title: inTitle, Name: inName, Body: inBody, Aside: inBody, Reading: inBody}

// scoreOf puts the very form that was typed above its variants. Whoever types one character is asking about its form, so
// that counts first. Otherwise the place does: a title in the other script is better than a remark in the searcher's own.
func (t *term) scoreOf(place int, isExact bool) int {
	switch {
	case !isExact:
		return 2 * place
	case t.isCharacter:
		return 2 * (place + wholeTitle)
	}
	return 2*place + 1
}

// score is that of the best match in an entry, if that beats the best so far.
// Literal and pinyin are the kinds that the entry's signature leaves possible.
func (s *scan) score(e *entry, best int, covered, literal, pinyin bool) int {
	for w := range weights {
		text := e.texts(w, covered)
		if s.weights&(1<<w) == 0 || text == "" {
			continue
		}
		if literal {
			best = s.scoreLiteral(text, w, best)
		}
		if pinyin && w <= Name && best < s.scoreOf(placeOfWeight[w]+1, false) {
			best = max(best, s.scorePinyin(text, w))
		}
		if s.anyWillDo && best != noMatch {
			break
		}
	}
	return best
}

func (s *scan) scoreLiteral(text packed.Text, w Weight, best int) int {
	highest := placeOfWeight[w]
	if w == Title {
		highest = wholeTitle
	}
	for _, p := range s.patterns {
		if p.weights&(1<<w) == 0 || best >= s.scoreOf(highest, p.isTyped) {
			continue
		}
		s.eachMatch(p, text, func(found hanzi.Span, isExact bool) bool {
			place := placeOfWeight[w]
			if w == Title && text.IsWhole(found) {
				place = wholeTitle
			}
			best = max(best, s.scoreOf(place, isExact))
			return !s.anyWillDo && best < s.scoreOf(highest, p.isTyped && (isExact || !s.isCharacter))
		})
	}
	return best
}

func (s *scan) scorePinyin(text packed.Text, w Weight) int {
	place := noMatch
	s.eachSpelt(text, func(found hanzi.Span) bool {
		switch {
		case w == Name:
			place = pinyinInName
		case text.IsWhole(found):
			place = pinyinWholeTitle
		default:
			place = pinyinInTitle
		}
		return place == pinyinInTitle
	})
	return s.scoreOf(place, false)
}
