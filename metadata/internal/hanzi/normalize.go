package hanzi

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"tapian/internal/carved"

	"golang.org/x/text/unicode/norm"
)

// No normalized text has one of the spare codes. They are those of the Arabic ligatures, which become letters.
const (
	FirstSpare = 0xFB50
	Spares     = 512
)

// Span is a range of bytes.
type Span struct{ Start, End int }

// Normalize appends a text to out in one width and one case, without the transparent characters, and with single spaces
// between words. If sources is not nil, it gets the place in text of each rune appended.
func Normalize(out []rune, text string, sources *[]Span) []rune {
	var (
		last             rune // 0 at the start
		space, lineBreak bool // seen since last
	)
	emit := func(r rune, source Span) {
		if space && last != 0 && (!lineBreak || !IsHan(last) || !IsHan(r)) {
			out = append(out, ' ')
			if sources != nil {
				*sources = append(*sources, Span{source.Start, source.Start})
			}
		}
		last, space, lineBreak = r, false, false
		out = append(out, r)
		if sources != nil {
			*sources = append(*sources, source)
		}
	}
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRuneInString(text[at:])
		if r >= 0x4E00 && r <= 0x9FFF { // nearly everything, and already normal
			emit(r, Span{at, at + size})
			at += size
			continue
		}
		segment := text[at : at+size]
		if r != utf8.RuneError {
			size = max(size, norm.NFKC.NextBoundaryInString(text[at:], true))
			segment = normalSegment(text[at : at+size])
		}
		for _, r := range segment {
			switch {
			case unicode.IsSpace(r) || unicode.IsControl(r):
				space, lineBreak = true, lineBreak || strings.ContainsRune("\n\r\v\f\u0085\u2028\u2029", r)
			case !isTransparent(r):
				// By way of upper case, so that ς and σ meet.
				emit(unicode.ToLower(unicode.ToUpper(r)), Span{at, at + size})
			}
		}
		at += size
	}
	return out
}

// normalSegment spares the commas and brackets of Chinese text the general way, which allocates for each.
func normalSegment(segment string) string {
	if r, size := utf8.DecodeRuneInString(segment); size == len(segment) && r >= '！' && r <= '～' {
		return string([]byte{byte(r - '！' + '!')})
	}
	return norm.NFKC.String(segment)
}

// isTransparent expects normalized text, in which ﹝﹞ have become 〔〕.
func isTransparent(r rune) bool {
	if r == '〔' || r == '〕' || r >= FirstSpare && r < FirstSpare+Spares {
		return true
	}
	return r >= 0xAD && (unicode.Is(unicode.Cf, r) || unicode.Is(unicode.Variation_Selector, r))
}

// IsHan includes what stands for a Han character in a transcription, and the planes where new ones are added.
func IsHan(r rune) bool {
	return unicode.Is(unicode.Han, r) || r == '□' || carved.IsDescriber(r) || r >= 0x20000 && r < 0x40000
}
