// Package carved tells the characters that are on the stone from what an editor has added to a transcription.
// Boxes are numbered by these characters, so everything that counts them must count them here.
package carved

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Character takes one place on the stone.
type Character struct {
	// Text is as it was typed: with its variation selector, or a whole description sequence.
	Text string
	// Start and End are its bytes in the transcription.
	Start, End int
	// Line counts the lines that have characters, from 0.
	Line int
	// SpacesBefore counts the spaces, and the characters that a note says are lost, since the last character of the line.
	// They may stand for empty places on the stone.
	SpacesBefore int
}

// IsLost reports whether the character is a placeholder such as □.
func (c Character) IsLost() bool { return IsLost(c.Text) }

// IsLost reports whether the text of a character is a placeholder such as □.
func IsLost(character string) bool {
	first, _ := utf8.DecodeRuneInString(character)
	return strings.ContainsRune(Placeholders, first)
}

// Split gives the characters of a transcription in order. It passes over punctuation, line numbers, glosses and headings in brackets.
// What is in 〔〕 or square brackets is on the stone, or once was.
func Split(text string) []Character {
	s := splitter{text: text}
	for offset, r := range text {
		s.offsets = append(s.offsets, offset)
		s.runes = append(s.runes, halfWidth(r))
	}
	s.offsets = append(s.offsets, len(text))

	for at := 0; at < len(s.runes); {
		at = s.step(at)
	}
	return s.characters
}

// Texts gives the text of each character.
func Texts(characters []Character) []string {
	texts := make([]string, len(characters))
	for i, character := range characters {
		texts[i] = character.Text
	}
	return texts
}

func halfWidth(r rune) rune {
	if r >= '！' && r <= '～' {
		return r - '！' + '!'
	}
	return r
}

type splitter struct {
	text  string
	runes []rune
	// offsets has the byte at which each rune begins, and then the text's length.
	offsets []int

	characters        []Character
	line, spaces      int
	lineHasCharacters bool
}

// step reads what begins at a rune, and returns where that ends.
func (s *splitter) step(at int) int {
	r := s.runes[at]
	if isLineBreak(r) {
		s.endLine()
		return at + 1
	}
	if unicode.IsSpace(r) {
		s.spaces++
		return at + 1
	}
	if end := s.readBrackets(at); end > at {
		return end
	}
	if end := s.endOfLineNumber(at); end > at {
		return end
	}
	if IsEditorsMark(r) || isAttached(r) || unicode.IsControl(r) {
		return at + 1
	}

	end := s.endOfCharacter(at)
	s.add(at, end)
	return end
}

func isLineBreak(r rune) bool { return strings.ContainsRune("\n\r\v\f\u0085\u2028\u2029", r) }

// isAttached is true of selectors, accents and other code points that take no place of their own.
func isAttached(r rune) bool { return unicode.In(r, unicode.M, unicode.Cf) }

func (s *splitter) endLine() {
	if s.lineHasCharacters {
		s.line++
	}
	s.lineHasCharacters = false
	s.spaces = 0
}

func (s *splitter) add(from, to int) {
	start, end := s.offsets[from], s.offsets[to]
	s.characters = append(s.characters, Character{Text: s.text[start:end], Start: start, End: end, Line: s.line, SpacesBefore: s.spaces})
	s.lineHasCharacters = true
	s.spaces = 0
}

// endOfCharacter takes a description sequence for one character. One that lacks parts ends at the next space or mark.
func (s *splitter) endOfCharacter(at int) int {
	for awaited := 1; awaited > 0 && at < len(s.runes); {
		r := s.runes[at]
		isUnknownPart := r == '?'
		if unicode.IsSpace(r) || IsEditorsMark(r) && !isUnknownPart {
			break
		}
		awaited += PartsOf(r) - 1
		at++
		for at < len(s.runes) && unicode.Is(unicode.M, s.runes[at]) {
			at++
		}
	}
	return at
}

// endOfLineNumber passes over figures, or a label such as 第三行, at the start of a line.
func (s *splitter) endOfLineNumber(at int) int {
	if s.lineHasCharacters {
		return at
	}
	end := at + utf8.RuneCountInString(LineLabel.FindString(string(s.runes[at:min(at+8, len(s.runes))])))
	if end == at {
		for end < len(s.runes) && isFigure(s.runes[end]) {
			end++
		}
	}
	if end > at && end < len(s.runes) && unicode.IsSpace(s.runes[end]) && !isLineBreak(s.runes[end]) {
		end++ // That space only sets the number off.
	}
	return end
}

func isFigure(r rune) bool { return r >= '0' && r <= '9' || r >= '①' && r <= '⒛' }

// readBrackets passes over a gloss, or adds a character that is described in brackets.
// It returns where they end, or at if there is neither.
func (s *splitter) readBrackets(at int) int {
	end := s.endOfBrackets(at)
	if end == at {
		return at
	}
	if Composition.MatchString(string(s.runes[at:end])) {
		s.add(at, end)
		return end
	}

	inside := s.runes[at+1 : end-1]
	lost := 0
	if len(inside) > 1 {
		lost = CountLost(string(inside))
	}
	isLineNumber := !slices.ContainsFunc(inside, func(r rune) bool { return !isFigure(r) }) || LineLabel.MatchString(string(inside))
	restoresLost := at > 0 && strings.ContainsRune(Placeholders, s.runes[at-1])
	if s.runes[at] == '[' && lost == 0 && !isLineNumber && !restoresLost {
		return at
	}
	s.spaces += lost
	return end
}

// endOfBrackets returns the place after the bracket that closes one which opens here, or at if none does.
func (s *splitter) endOfBrackets(at int) int {
	// A note in round brackets may be long, but an unclosed bracket must not make each step read the whole text.
	const longestNote = 500
	opening := s.runes[at]
	closing, limit := ClosingBrackets[opening], LongestAside
	if opening == '(' {
		closing, limit = ')', longestNote
	}
	if closing == 0 {
		return at
	}

	depth := 0
	for i := at; i < min(at+limit, len(s.runes)); i++ {
		switch s.runes[i] {
		case opening:
			depth++
		case closing:
			depth--
		}
		if depth == 0 {
			return i + 1
		}
	}
	return at
}
