package carved

import (
	"regexp"
	"strings"
	"unicode"
)

// This file has the editors' conventions, which search follows too. They are given in half width, as NFKC leaves them.

const (
	// Placeholders has the symbols that editors put in place of a character which is lost or cannot be typed.
	Placeholders = "□■▢▣▨▧▦☐⬜◻◼○◯●◇◆△〓×�"
	// LongestAside bounds what is looked through for a closing bracket.
	LongestAside = 40

	numerals = "一二三四五六七八九十"
)

// ClosingBrackets are those round headings, line numbers, corrections and restored characters.
var ClosingBrackets = map[rune]rune{'【': '】', '〖': '〗', '〈': '〉', '<': '>', '{': '}', '[': ']'}

var (
	// LineLabel matches a label such as 第三行 at the start of a text.
	LineLabel = regexp.MustCompile(`^第[0-9一二三四五六七八九十廿卅]+[行列欄栏]`)
	// Composition matches a character that is described by its parts, as in [止*止] or [怪-土+(又/口)].
	Composition = regexp.MustCompile(`^\[\(*[^*/@+-][*/@+-].+\]$`)

	noteOfLoss = regexp.MustCompile(`^[上中下]?[約约]?[闕阙缺泐殘残損损][約约]?([一二三四五六七八九十1-9])?字?$`)
)

// CountLost reads a note such as 闕二字. It gives 1 for one without a number, and 0 for any other text.
func CountLost(note string) int {
	found := noteOfLoss.FindStringSubmatch(note)
	if found == nil {
		return 0
	}
	if len(found[1]) == 1 {
		return int(found[1][0] - '0')
	}
	return strings.Index(numerals, found[1])/len("一") + 1
}

// IsEditorsMark reports whether a character is punctuation, a space, or a symbol that is not on the stone.
func IsEditorsMark(r rune) bool {
	if r >= 0x3400 && r <= 0x9FFF {
		return false
	}
	if unicode.IsSymbol(r) {
		isRadicalOrStroke := r >= 0x2E80 && r <= 0x2FFF || r >= 0x31C0 && r <= 0x31EF
		isTrigramOrSwastika := r >= 0x2630 && r <= 0x2637 || r >= 0x0FD5 && r <= 0x0FD8
		return !isRadicalOrStroke && !isTrigramOrSwastika && !strings.ContainsRune(Placeholders, r)
	}
	return r == ' ' || unicode.IsPunct(r)
}

// IsDescriber reports whether r opens an ideographic description sequence.
func IsDescriber(r rune) bool {
	return r >= 0x2FF0 && r <= 0x2FFF || r == 0x31EF
}

// PartsOf is the number of parts that a describer arranges. It is 0 for any other character.
func PartsOf(r rune) int {
	switch {
	case !IsDescriber(r):
		return 0
	case r == '⿲' || r == '⿳':
		return 3
	case r == 0x2FFE || r == 0x2FFF:
		return 1
	}
	return 2
}
