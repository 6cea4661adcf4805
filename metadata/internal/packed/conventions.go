package packed

import (
	"regexp"
	"slices"
	"strings"

	"tapian/internal/carved"
	"tapian/metadata/internal/hanzi"
)

// This file has the editors' conventions other than punctuation and round brackets. Each is stored as a gloss, so that a
// phrase may take it in or pass over it.

const (
	// repeatMarks stand for the character before them, as in 子＝孫＝.
	repeatMarks = "々〻〃=ゝ"
	// lostCharacter is what a wildcard steps on where a note counts the lost characters.
	lostCharacter = '〓'
)

var otherReading = regexp.MustCompile(`^(?:[一或當当應应疑讀读][作為为爲是]|通|同|即)(.)字?$`)

// addRepeat reads a mark of repetition, and reports whether there is one at a place.
func (r *Transcription) addRepeat(text []rune, at int) bool {
	if r.plain == 0 || !strings.ContainsRune(repeatMarks, text[at]) || !hanzi.IsHan(text[at-1]) {
		return false
	}
	if !carved.IsEditorsMark(text[at]) {
		r.add(Glossed, at)
		r.add(text[at], at)
	}
	r.addOptional([]rune{text[at-1]}, at)
	return true
}

// addOptional adds characters that the text does not spell out, as a gloss at one place.
func (r *Transcription) addOptional(characters []rune, place int) {
	r.add(GlossStart, place)
	for _, c := range characters {
		r.add(c, place)
	}
	r.add(GlossEnd, place)
	r.plain = 0
}

// addAside reads a line's number, or what stands in other brackets than round ones. It returns where that ends, or start.
func (r *Transcription) addAside(text []rune, start int) (end int) {
	if length := lineNumberLength(text, start); length > 0 {
		r.plain = 0
		r.addGloss(text, start-1, start+length)
		return start + length
	}
	if c := text[start]; c >= 0x3400 || carved.ClosingBrackets[c] == 0 {
		return start
	}

	rest := text[start+1 : min(start+carved.LongestAside, len(text))]
	length := slices.Index(rest, carved.ClosingBrackets[text[start]])
	if length > 0 && carved.Composition.MatchString(string(text[start:start+length+2])) {
		r.addOptional([]rune{lostCharacter}, start)
		r.addGloss(text, start, start+1+length)
		return start + length + 2
	}
	if length <= 0 || strings.ContainsAny(string(rest[:length]), "()?"+repeatMarks) {
		return start
	}
	isCorrection := text[start] == '〈' || text[start] == '<' || text[start] == '〖'
	restoresLost := start > 0 && strings.ContainsRune(carved.Placeholders, text[start-1])
	isNote := lineNumberLength(text, start+1) == length || carved.CountLost(string(rest[:length])) > 0
	if text[start] == '[' && !restoresLost && !isNote {
		// Square brackets hold what is on the stone, or once was, so no phrase passes over it.
		return start
	}
	if !isCorrection && !restoresLost {
		r.plain = 0
	}
	r.addNote(text, start, start+1+length)
	return start + length + 2
}

// lineNumberLength measures the figures, or the label such as 第三行, that begin at a place.
func lineNumberLength(text []rune, start int) int {
	if text[start] == '第' && (start == 0 || !hanzi.IsHan(text[start-1]) || labelIsSetOff(text[start:])) {
		return len([]rune(carved.LineLabel.FindString(string(text[start:min(start+8, len(text))]))))
	}
	if !IsDigit(text[start]) {
		return 0
	}
	// A list of numbers is one gloss, since many in a row would be slow to step through.
	length := 0
	for i, c := range text[start:] {
		if IsDigit(c) {
			length = i + 1
		} else if !strings.ContainsRune(" .,、-", c) {
			break
		}
	}
	return length
}

// labelIsSetOff reports whether a colon or a space follows the label that a text begins with.
func labelIsSetOff(text []rune) bool {
	length := len([]rune(carved.LineLabel.FindString(string(text[:min(8, len(text))]))))
	return length > 0 && length < len(text) && (text[length] == ':' || text[length] == ' ')
}

// addNote adds the gloss between two brackets, and what it says: 夨（一作矢） may be read as 矢, and （闕二字） as two characters.
func (r *Transcription) addNote(text []rune, start, end int) {
	if r.IsQuery || end-start > carved.LongestAside {
		r.addGloss(text, start, end)
		return
	}
	note := string(slices.DeleteFunc(slices.Clone(text[start+1:end]), carved.IsEditorsMark))
	if lost := carved.CountLost(note); lost > 0 && len([]rune(note)) > 1 {
		r.addOptional(slices.Repeat([]rune{lostCharacter}, lost), start)
	} else if other := otherReading.FindStringSubmatch(note); other != nil && r.plain > 0 && !r.isCompound(note) {
		place := start + 1 + slices.Index(text[start+1:end], []rune(other[1])[0])
		r.addGloss(text, place-1, place+1)
	}
	r.addGloss(text, start, end)
}

// isCompound reports whether a note such as 同志 may as well respell the two characters before it, since it repeats one of them.
func (r *Transcription) isCompound(note string) bool {
	characters, last := []rune(note), len(r.Runes)-1
	return len(characters) == 2 && r.plain >= 2 &&
		(hanzi.BuiltinClass(r.Runes[last-1]) == hanzi.BuiltinClass(characters[0]) || r.Runes[last] == characters[1])
}
