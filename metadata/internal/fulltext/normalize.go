package fulltext

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// span is a range of bytes.
type span struct{ start, end int }

// normalize appends a text to out in one width and one case, without the transparent characters, and with single spaces
// between words. If sources is not nil, it gets the place in text of each rune appended.
func normalize(out []rune, text string, sources *[]span) []rune {
	var (
		last             rune // 0 at the start
		space, lineBreak bool // seen since last
	)
	emit := func(r rune, source span) {
		if space && last != 0 && (!lineBreak || !isHan(last) || !isHan(r)) {
			out = append(out, ' ')
			if sources != nil {
				*sources = append(*sources, span{source.start, source.start})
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
			emit(r, span{at, at + size})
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
				emit(unicode.ToLower(unicode.ToUpper(r)), span{at, at + size})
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
	if r == '〔' || r == '〕' || isEdge(r) {
		return true
	}
	return r >= 0xAD && (unicode.Is(unicode.Cf, r) || unicode.Is(unicode.Variation_Selector, r))
}

// isHan includes what stands for a Han character in a transcription, and the planes where new ones are added.
func isHan(r rune) bool {
	return unicode.Is(unicode.Han, r) || r == '□' || isDescriber(r) || r >= 0x20000 && r < 0x40000
}

// isDescriber reports whether r opens an ideographic description sequence.
func isDescriber(r rune) bool {
	return r >= 0x2FF0 && r <= 0x2FFF || r == 0x31EF
}
