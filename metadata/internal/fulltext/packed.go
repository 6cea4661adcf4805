package fulltext

import (
	"strings"
	"unicode/utf16"
)

// packed is normalized text in little-endian UTF-16. That takes a third less room than UTF-8 for Chinese, and puts first
// the byte that varies most, which is the one that strings.Index looks for with vector instructions.
type packed string

// unit is the size of most characters, in bytes.
const unit = 2

// An edge stands before each stored text, and after the last. Its code gives the number of the text's field.
// Edges take the codes of the Arabic ligatures, which normalizing turns into letters.
const (
	firstEdge  = 0xFB50
	mostFields = 512
)

func isEdge(r rune) bool { return r >= firstEdge && r < firstEdge+mostFields }

func appendPacked(out []byte, runes ...rune) []byte {
	for _, r := range runes {
		if r > 0xFFFF {
			high, low := utf16.EncodeRune(r)
			out, r = append(out, byte(high), byte(high>>8)), low
		}
		out = append(out, byte(r), byte(r>>8))
	}
	return out
}

// unitAt returns the rune at a byte offset, or the first half of one that takes two units.
func (p packed) unitAt(i int) rune { return rune(p[i]) | rune(p[i+1])<<8 }

// at returns the rune at a byte offset, and the offset of the next.
func (p packed) at(i int) (r rune, next int) {
	r = p.unitAt(i)
	if utf16.IsSurrogate(r) {
		return utf16.DecodeRune(r, rune(p[i+2])|rune(p[i+3])<<8), i + 4
	}
	return r, i + 2
}

// before returns the rune that ends at a byte offset, and the offset at which it starts.
func (p packed) before(i int) (r rune, start int) {
	start = i - unit
	if isLowSurrogate := p[start+1]&0xFC == 0xDC; isLowSurrogate {
		start -= unit
	}
	r, _ = p.at(start)
	return r, start
}

// fieldAt returns the number of the field of the text that an offset lies in.
func (p packed) fieldAt(i int) int {
	for {
		i -= unit
		if r := p.unitAt(i); isEdge(r) {
			return int(r - firstEdge)
		}
	}
}

// nextEdge returns the offset at which the text that an offset lies in ends.
func (p packed) nextEdge(i int) int {
	for !isEdge(p.unitAt(i)) {
		i += unit
	}
	return i
}

// index returns the offset of the first needle at or after from, or -1.
func (p packed) index(needle packed, from int) int {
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
