// Package packed holds texts as the full-text index stores them, and steps through them.
package packed

import (
	"strings"
	"unicode/utf16"

	"tapian/metadata/internal/hanzi"
)

// Text is normalized text in little-endian UTF-16. That takes a third less room than UTF-8 for Chinese, and puts first
// the byte that varies most, which is the one that strings.Index looks for with vector instructions.
type Text string

// Unit is the size of most characters, in bytes.
const Unit = 2

// An edge stands before each stored text, and after the last. Its code gives the number of the text's field.
const (
	FirstEdge  = hanzi.FirstSpare
	MostFields = hanzi.Spares
)

// IsEdge reports whether r is an edge.
func IsEdge(r rune) bool { return r >= FirstEdge && r < FirstEdge+MostFields }

// Append appends runes to the bytes of a Text.
func Append(out []byte, runes ...rune) []byte {
	for _, r := range runes {
		if r > 0xFFFF {
			high, low := utf16.EncodeRune(r)
			out, r = append(out, byte(high), byte(high>>8)), low
		}
		out = append(out, byte(r), byte(r>>8))
	}
	return out
}

// UnitAt returns the rune at a byte offset, or the first half of one that takes two units.
func (p Text) UnitAt(i int) rune { return rune(p[i]) | rune(p[i+1])<<8 }

// At returns the rune at a byte offset, and the offset of the next.
func (p Text) At(i int) (r rune, next int) {
	r = p.UnitAt(i)
	if utf16.IsSurrogate(r) {
		return utf16.DecodeRune(r, rune(p[i+2])|rune(p[i+3])<<8), i + 4
	}
	return r, i + 2
}

// Before returns the rune that ends at a byte offset, and the offset at which it starts.
func (p Text) Before(i int) (r rune, start int) {
	start = i - Unit
	if isLowSurrogate := p[start+1]&0xFC == 0xDC; isLowSurrogate {
		start -= Unit
	}
	r, _ = p.At(start)
	return r, start
}

// FieldAt returns the number of the field of the text that an offset lies in.
func (p Text) FieldAt(i int) int {
	for {
		i -= Unit
		if r := p.UnitAt(i); IsEdge(r) {
			return int(r - FirstEdge)
		}
	}
}

// NextEdge returns the offset at which the text that an offset lies in ends.
func (p Text) NextEdge(i int) int {
	for !IsEdge(p.UnitAt(i)) {
		i += Unit
	}
	return i
}

// Index returns the offset of the first needle at or after from, or -1.
func (p Text) Index(needle Text, from int) int {
	for {
		i := strings.Index(string(p[from:]), string(needle))
		if i < 0 {
			return -1
		}
		if from += i; from%2 == 0 {
			return from
		}
		from++ // the halves of two characters
	}
}

// A UnitSet has a bit for each unit of UTF-16.
type UnitSet [1 << 16 / 64]uint64

// FirstUnitsOf gathers the unit that each character begins with.
func FirstUnitsOf(characters []Text) *UnitSet {
	set := new(UnitSet)
	for _, c := range characters {
		set[c.UnitAt(0)/64] |= 1 << (c.UnitAt(0) % 64)
	}
	return set
}

// IndexAny returns the offset of the first of some units at or after from, or -1.
func (p Text) IndexAny(units *UnitSet, from int) int {
	for at := from; at+1 < len(p); at += Unit {
		if u := p.UnitAt(at); units[u/64]>>(u%64)&1 != 0 {
			return at
		}
	}
	return -1
}
