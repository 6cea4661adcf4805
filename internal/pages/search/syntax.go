package search

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// The ways in which a row of the advanced form takes its words.
const (
	allWords  = "all"
	anyWord   = "any"
	noWord    = "none"
	exactForm = "exact"
)

// writeCondition puts one row of the form into the syntax of q. The name is an element's, or empty.
// Nothing that was typed becomes an operator, but ? and □ still stand for any character.
func writeCondition(name, match, typed string) string {
	prefix := ""
	if name != "" {
		prefix = name + ":"
	}
	if match == noWord {
		prefix = "-" + prefix
	}

	var terms []string
	// The syntax has no way to quote a quotation mark, so the text is divided there.
	for piece := range strings.FieldsFuncSeq(typed, isQuote) {
		words := strings.FieldsFunc(piece, func(c rune) bool { return unicode.IsSpace(c) || unicode.IsControl(c) })
		if match == exactForm && len(words) > 0 {
			words = []string{strings.Join(words, " ")}
		}
		for _, word := range words {
			if match == exactForm || name == "" && looksLikeSyntax(word) {
				word = `"` + word + `"`
			}
			terms = append(terms, prefix+word)
		}
	}
	if match == anyWord {
		return strings.Join(terms, " OR ")
	}
	return strings.Join(terms, " ")
}

func isQuote(c rune) bool { return strings.ContainsRune(`"“”＂`, c) }

// looksLikeSyntax reports whether a word that stands alone could be read as an operator, in either width.
func looksLikeSyntax(word string) bool {
	word = norm.NFKC.String(word)
	return word == "OR" || strings.HasPrefix(word, "-") || strings.Contains(word, ":")
}
