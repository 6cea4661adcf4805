package fulltext

import (
	"slices"
	"strings"

	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/packed"
)

const (
	longestSyllable = len("zhuang")
	longestPinyin   = 255 // letters; more than any title has
)

// A spelling is every way to read a Latin word as syllables: xian is also xi and an.
type spelling struct {
	folder *hanzi.Folder
	// steps holds, for each offset in the word, the syllables that start there and can be followed to its end.
	steps [][]step
	// opens says which syllables are in steps[0]. Most characters fail on it alone.
	opens []bool
}

type step struct {
	syllable hanzi.Syllable
	next     int
}

// spell returns nil if the normalized word is not pinyin.
func spell(f *hanzi.Folder, word string) *spelling {
	letters := strings.Trim(hanzi.Toneless(word), "'")
	if letters == "" || len(letters) > longestPinyin || letters[0] < 'a' || letters[0] > 'z' {
		return nil
	}
	s := &spelling{folder: f, steps: make([][]step, len(letters))}
	for start := len(letters) - 1; start >= 0; start-- {
		for end := start + 1; end <= min(start+longestSyllable, len(letters)); end++ {
			next := len(letters) - len(strings.TrimLeft(letters[end:], "'"))
			if number, ok := hanzi.SyllableNamed(letters[start:end]); ok && (next == len(letters) || s.steps[next] != nil) {
				s.steps[start] = append(s.steps[start], step{number, next})
			}
		}
	}
	if s.steps[0] == nil {
		return nil
	}
	s.opens = make([]bool, hanzi.SyllableCount())
	for _, first := range s.steps[0] {
		s.opens[first.syllable] = true
	}
	return s
}

// find returns the first run of characters at or after from that can be read as the word; start is -1 if none can.
func (s *spelling) find(text packed.Text, from int) (start, end int) {
	for from < len(text) {
		r, next := text.At(from)
		for _, reading := range s.folder.Syllables(r) {
			if s.opens[reading] {
				if end := s.read(text, from); end >= 0 {
					return from, end
				}
				break
			}
		}
		from = next
	}
	return -1, -1
}

// read returns the end of the longest reading of the word that starts at the offset, or -1. It follows all the
// readings at once, because backtracking could take exponential time.
func (s *spelling) read(text packed.Text, at int) int {
	var one, other [8]int
	offsets, following, end := append(one[:0], 0), other[:0], -1
	for at < len(text) && len(offsets) > 0 {
		var r rune
		r, at = text.At(at)
		readings := s.folder.Syllables(r)
		for _, offset := range offsets {
			for _, step := range s.steps[offset] {
				switch {
				case !slices.Contains(readings, step.syllable):
				case step.next == len(s.steps):
					end = at
				case !slices.Contains(following, step.next):
					following = append(following, step.next)
				}
			}
		}
		offsets, following = following, offsets[:0]
	}
	return end
}
