// Package collation says which characters in the texts of several rubbings of one original are the same on the stone.
//
// One original may have several faces, and many texts in the same formula. So this is no edit distance, which pairs something
// in any two texts: two texts are paired only if they hardly contradict each other, and a character in doubt stays alone.
package collation

import (
	"cmp"
	"maps"
	"slices"

	"tapian/internal/carved"
	"tapian/metadata/internal/hanzi"
)

// Text is one transcription.
type Text struct {
	// Rubbing is the same for the texts of one rubbing, which must follow each other. They are never paired.
	Rubbing int
	// Script and Face are those of its inscription, if they are known. Texts that differ in either are never paired,
	// since a heading or a lid often has the words with which the text begins.
	Script, Face string
	// Characters are as carved.Split gives them.
	Characters []string
}

func (t Text) mayBeSameAs(other Text) bool {
	differ := func(a, b string) bool { return a != "" && b != "" && a != b }
	return t.Rubbing != other.Rubbing && !differ(t.Script, other.Script) && !differ(t.Face, other.Face)
}

const none = -1

// Places gives each character of each text a number, which is the same only for the same character of the stone.
// The numbers rise through the first text, and then through what each later one adds. No rubbing has one twice.
func Places(folder *hanzi.Folder, texts []Text) [][]int32 {
	alphabet := newAlphabet(folder)
	readings := make([]reading, len(texts))
	places := make([][]int32, len(texts))
	earlier := holders{}
	var next int32
	var isTaken map[int32]bool
	for i, text := range texts {
		if i == 0 || text.Rubbing != texts[i-1].Rubbing {
			isTaken = map[int32]bool{}
		}
		readings[i] = alphabet.read(text.Characters)
		places[i] = slices.Repeat([]int32{none}, len(text.Characters))
		for _, other := range earlier.likeliest(readings[i], i) {
			if text.mayBeSameAs(texts[other]) && slices.Contains(places[i], none) {
				adopt(places[i], places[other], alphabet.match(readings[other], readings[i]), isTaken)
			}
		}

		for position, place := range places[i] {
			if place == none {
				places[i][position] = next
				isTaken[next] = true
				next++
			}
		}
		if len(texts) > mostCompared {
			earlier.add(readings[i], i)
		}
	}
	return places
}

// adopt gives characters without a place those of their partners in another text.
func adopt(places, others []int32, partners []int, isTaken map[int32]bool) {
	for position, partner := range partners {
		if partner != none && places[position] == none && !isTaken[others[partner]] {
			places[position] = others[partner]
			isTaken[others[partner]] = true
		}
	}
}

// mostCompared bounds the texts that one is compared with, since a cave with a thousand inscriptions may be one original.
const mostCompared = 16

// holders lists the last texts that have each pair of characters.
type holders map[pair][]int

func (h holders) add(text reading, number int) {
	for p := range text.starts {
		h[p] = append(h[p][max(len(h[p])-mostCompared, 0):], number)
	}
}

// likeliest picks, of so many earlier texts, those to compare a text with.
func (h holders) likeliest(text reading, count int) []int {
	shared := map[int]int{}
	if count <= mostCompared {
		for number := range count {
			shared[number] = 0
		}
	}
	for p := range text.starts {
		for _, number := range h[p] {
			shared[number]++
		}
	}
	numbers := slices.SortedFunc(maps.Keys(shared), func(a, b int) int { return cmp.Or(shared[b]-shared[a], a-b) })
	return numbers[:min(len(numbers), mostCompared)]
}

// A letter stands for a class of variants. It is negative for a character that is described by its parts.
type letter rune

const lost letter = 0

// pair is two legible characters that follow each other.
type pair [2]letter

// reading is a text that is ready to be compared.
type reading struct {
	letters []letter
	// starts has the position of each pair, or none for one that comes twice.
	starts map[pair]int
}

// alphabet gives characters their letters.
type alphabet struct {
	folder  *hanzi.Folder
	letters map[string]letter
	// variants has what a search for a letter finds, as far as that has been asked.
	variants map[letter][]rune
}

func newAlphabet(folder *hanzi.Folder) *alphabet {
	return &alphabet{folder: folder, letters: map[string]letter{}, variants: map[letter][]rune{}}
}

func (a *alphabet) read(characters []string) reading {
	text := reading{letters: make([]letter, len(characters)), starts: make(map[pair]int, len(characters))}
	for position, character := range characters {
		text.letters[position] = a.letterOf(character)
	}
	for position := range len(characters) - 1 {
		p := pair(text.letters[position:])
		if _, isRepeated := text.starts[p]; isRepeated {
			text.starts[p] = none
		} else if p[0] != lost && p[1] != lost {
			text.starts[p] = position
		}
	}
	return text
}

func (a *alphabet) letterOf(character string) letter {
	if known, isKnown := a.letters[character]; isKnown {
		return known
	}
	found := letter(-len(a.letters) - 1)
	if carved.IsLost(character) {
		found = lost
	} else if folded := []rune(a.folder.Fold(character)); len(folded) == 1 {
		found = letter(folded[0])
	}
	a.letters[character] = found
	return found
}

// agree reports whether two letters are legible and the same character, or variants of each other.
func (a *alphabet) agree(x, y letter) bool {
	if x == y || x <= lost || y <= lost {
		return x == y && x != lost
	}
	if a.variants[x] == nil {
		a.variants[x] = a.folder.Forms(rune(x))
	}
	return slices.Contains(a.variants[x], rune(y))
}

// contradict reports whether two letters are legible, and cannot be the same character.
func (a *alphabet) contradict(x, y letter) bool { return x != lost && y != lost && !a.agree(x, y) }
