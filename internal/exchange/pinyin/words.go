package pinyin

import (
	"cmp"
	_ "embed"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	dictionary "github.com/mozillazg/go-pinyin"
	"golang.org/x/text/unicode/norm"
)

//go:embed words.txt
var wordsFile string

// word is one line of words.txt.
type word struct {
	syllables []string
	line      int
}

// wordList is words.txt, read.
type wordList struct {
	// words are by their Simplified form.
	words      map[string]word
	simplified map[rune]rune
	longest    int
}

// variants has the forms that catalogues write for characters of words.txt, beside the two that it has.
var variants = map[rune]rune{
	'脩': '修', '搨': '拓', '祕': '秘', '粧': '妆', '鎸': '镌', '鑒': '鉴', '瑯': '琅', '濬': '浚', '谿': '溪',
	'遊': '游', '簷': '檐', '讚': '赞', '鐘': '钟', '説': '说', '爲': '为', '衞': '卫', '竝': '并',
}

var builtIn = sync.OnceValue(func() wordList {
	list := wordList{words: map[string]word{}, simplified: map[rune]rune{}}
	for number, line := range strings.Split(wordsFile, "\n") {
		fields := strings.Fields(line)
		if len(fields) == 0 || fields[0] == "#" {
			continue
		}
		length := utf8.RuneCountInString(fields[0])
		forms, syllables := fields[:len(fields)-length], fields[len(fields)-length:]
		simple := forms[len(forms)-1]
		for i, character := range []rune(fields[0]) {
			if form := []rune(simple)[i]; form != character {
				list.simplified[character] = form
			}
		}
		list.words[simple] = word{syllables: syllables, line: number}
		list.longest = max(list.longest, length)
	}
	return list
})

// fold gives a character the form under which the list has it, so that a text may mix the scripts.
func fold(character rune) rune {
	character = unified(character)
	return cmp.Or(variants[character], builtIn().simplified[character], character)
}

// unified turns a compatibility ideograph into the character that the dictionary knows.
func unified(character rune) rune {
	first, _ := utf8.DecodeRuneInString(norm.NFC.String(string(character)))
	return first
}

// readWords settles the characters that stand in a word of the list.
func readWords(pieces []piece) {
	type match struct {
		word
		start int
	}
	list := builtIn()
	folded := make([]rune, len(pieces))
	for i, p := range pieces {
		folded[i] = fold(p.character)
	}

	var matches []match
	for start := range folded {
		for end := start + 2; end <= min(start+list.longest, len(folded)); end++ {
			if found, ok := list.words[string(folded[start:end])]; ok {
				matches = append(matches, match{word: found, start: start})
			}
		}
	}
	slices.SortStableFunc(matches, func(a, b match) int {
		return cmp.Or(cmp.Compare(len(b.syllables), len(a.syllables)), cmp.Compare(a.line, b.line))
	})
	for _, m := range matches {
		for i, syllable := range m.syllables {
			pieces[m.start+i].settle(syllable)
		}
	}
}

// readAlone returns the reading of a character that is in no word, or "" if it has none.
func readAlone(pieces []piece, i int) string {
	character := pieces[i].character
	if !isHan(character) {
		return ""
	}
	// A title that ends in 傳 is a biography.
	if fold(character) == '传' && hanAt(pieces, i-1) && !hanAt(pieces, i+1) {
		return "zhuan"
	}
	if listed, ok := builtIn().words[string(fold(character))]; ok {
		return listed.syllables[0]
	}

	readings := dictionary.SinglePinyin(unified(character), dictionary.NewArgs())
	if len(readings) == 0 {
		return ""
	}
	// The library writes ü as v.
	return strings.ReplaceAll(readings[0], "v", "ü")
}

func hanAt(pieces []piece, i int) bool {
	return i >= 0 && i < len(pieces) && isHan(pieces[i].character)
}
