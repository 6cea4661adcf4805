// Package describe words what IIIF's documents say to a reader: labels, bodies and a manifest's metadata.
package describe

import (
	"strings"

	"tapian/metadata"
)

// LanguageMap is a text by language, which is how IIIF gives labels and values.
type LanguageMap = map[string][]string

// Untranslated is a text in no particular language.
func Untranslated(text string) LanguageMap { return LanguageMap{"none": {plainLabel(text)}} }

// Translated is a label in its three languages.
func Translated(label metadata.Label) LanguageMap {
	return LanguageMap{
		"zh-Hant": {plainLabel(label.Hant)},
		"zh-Hans": {plainLabel(label.Hans)},
		"en":      {plainLabel(label.En)},
	}
}

const zeroWidthSpace = "\u200b"

// plainLabel keeps a text from being taken for HTML, as viewers take any value that begins with "<".
func plainLabel(text string) string {
	if strings.HasPrefix(text, "<") {
		return zeroWidthSpace + text
	}
	return text
}

// PlainBody keeps any tag from opening, because viewers show an annotation's body as HTML whatever its format.
func PlainBody(text string) string { return strings.ReplaceAll(text, "<", "<"+zeroWidthSpace) }
