package packed

import (
	"tapian/internal/carved"
	"tapian/metadata/internal/hanzi"
)

// CharacterFrom appends the offsets at which the character that comes at an offset may be. There are several at a gloss.
func (p Text) CharacterFrom(offsets []int, at int) []int {
	for {
		r, next := p.At(at)
		switch {
		case IsEdge(r):
			return offsets
		case !IsGlossMark(r):
			return append(offsets, at)
		case r == Glossed:
			offsets = append(offsets, p.Index(packedGlossStart, next)+Unit)
		case r == GlossStart:
			offsets = append(offsets, next)
			next = p.Index(packedGlossEnd, next)
		}
		at = next
	}
}

// PastDescription returns the end of the character at an offset, which may be a description sequence such as ⿰金會.
func (p Text) PastDescription(at int) int {
	for wanted := 1; wanted > 0; {
		r, next := p.At(at)
		if IsEdge(r) || IsGlossMark(r) {
			break
		}
		wanted, at = wanted-1+carved.PartsOf(r), next
	}
	return at
}

// Back returns the offset of the character that lies count before another in the same text, if there is one.
func (p Text) Back(at, count int) (int, bool) {
	for isInGloss := false; count > 0; {
		r, start := p.Before(at)
		switch {
		case IsEdge(r) || r == ' ':
			return 0, false
		case IsGlossMark(r):
			isInGloss = r == GlossEnd
		case !isInGloss || r == '?':
			count--
		}
		at = start
	}
	return at, true
}

// IsWhole reports whether a match is all of its text.
func (p Text) IsWhole(found hanzi.Span) bool {
	before, _ := p.Before(found.Start)
	after, _ := p.At(found.End)
	return IsEdge(before) && IsEdge(after)
}

// CutsNumber reports whether a match begins or ends within a number.
func (p Text) CutsNumber(found hanzi.Span) bool {
	isBetweenDigits := func(at int) bool {
		before, _ := p.Before(at)
		after, _ := p.At(at)
		return IsDigit(before) && IsDigit(after)
	}
	return isBetweenDigits(found.Start) || isBetweenDigits(found.End)
}

// CutsMark is CutsNumber for ids, shelf marks and plates. Leading zeros may be left out, but not the S of SR0001.
func (p Text) CutsMark(found hanzi.Span) bool {
	first, _ := p.At(found.Start)
	before, start := p.Before(found.Start)
	if isLatin(before) && isLatin(first) {
		return true
	}
	for before == '0' && IsDigit(first) {
		found.Start = start
		before, start = p.Before(start)
	}
	return p.CutsNumber(found)
}

func isLatin(r rune) bool { return r >= 'a' && r <= 'z' }

// IsDigit reports whether a normalized character is one of 0 to 9.
func IsDigit(r rune) bool { return r >= '0' && r <= '9' }
