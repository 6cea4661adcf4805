// Package strokes gives the number of strokes in a character, which says roughly how much ink its place should hold.
package strokes

import (
	_ "embed"
	"strings"
	"sync"
	"unicode"
)

//go:generate go run ./genstrokes /usr/share/unicode/Unihan_IRGSources.txt.bz2 counts.txt

// First and Last bound the characters that are listed: the main block of Chinese characters.
const (
	First = '\u4e00'
	Last  = '\u9fff'
)

// Digits stand for the counts from 0 in the list. The last also stands for any more.
const Digits = "0123456789abcdefghijklmnopqrstuvwxyz"

//go:embed counts.txt
var file string

// counts has one digit for each character from First.
var counts = sync.OnceValue(func() string {
	var digits strings.Builder
	for line := range strings.Lines(file) {
		if !strings.HasPrefix(line, "#") {
			digits.WriteString(strings.TrimSpace(line))
		}
	}
	return digits.String()
})

// Count gives the strokes of a character, or the sum of those of a description's parts. It is 0 if any part is not listed.
func Count(character string) int {
	total := 0
	for _, r := range character {
		if r >= '⿰' && r <= '⿿' || unicode.Is(unicode.M, r) {
			continue
		}
		if r < First || r > Last {
			return 0
		}
		total += strings.IndexByte(Digits, counts()[r-First])
	}
	return total
}
