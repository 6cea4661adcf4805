package fulltext

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/mozillazg/go-pinyin"
	"golang.org/x/text/unicode/norm"
)

// A syllable numbers a toneless pinyin syllable.
type syllable uint16

const (
	longestSyllable = len("zhuang")
	longestPinyin   = 255 // letters; more than any title has
)

// readingTable gives the syllables of each character: those of every member of its class.
type readingTable struct {
	syllables map[string]syllable
	list      [tableSize]uint16 // an index into lists
	lists     [][]syllable
}

func (t *readingTable) of(r rune) []syllable {
	if r >= tableSize {
		return nil
	}
	return t.lists[t.list[r]]
}

var builtinReadings = sync.OnceValue(func() *readingTable {
	t := &readingTable{syllables: map[string]syllable{}, lists: [][]syllable{nil}}
	number := func(letters string) syllable {
		if _, ok := t.syllables[letters]; !ok {
			t.syllables[letters] = syllable(len(t.syllables))
		}
		return t.syllables[letters]
	}
	parsed := map[string][]syllable{}
	for r := range rune(tableSize) {
		readings, ok := pinyin.PinyinDict[int(r)]
		if !ok {
			continue
		}
		folded := builtinClass(r)
		if t.list[folded] == 0 {
			t.list[folded] = uint16(len(t.lists))
			t.lists = append(t.lists, nil)
		}
		for reading := range strings.SplitSeq(readings, ",") {
			if parsed[reading] == nil {
				letters := toneless(reading)
				// lu finds 呂 as well as 路, since few keyboards have ü; lv and lü find only 呂.
				parsed[reading] = []syllable{number(letters), number(strings.ReplaceAll(letters, "v", "u"))}
			}
			t.lists[t.list[folded]] = union(t.of(folded), parsed[reading])
		}
	}
	for r := range rune(tableSize) {
		t.list[r] = t.list[builtinClass(r)]
	}
	return t
})

// union leaves a and b as they are.
func union(a, b []syllable) []syllable {
	both := slices.Concat(a, b)
	slices.Sort(both)
	return slices.Compact(both)
}

func (f *Folder) readings(table *readingTable, r rune) []syllable {
	if f.declaredReadings != nil {
		if list, ok := f.declaredReadings[f.classOf(r)]; ok {
			return list
		}
	}
	return table.of(r)
}

var plainSpelling = strings.NewReplacer("’", "'", "‘", "'", "ʼ", "'", "jv", "ju", "qv", "qu", "xv", "xu", "yv", "yu")

// toneless spells lower-case pinyin without marks, and with v for ü.
func toneless(word string) string {
	word = strings.ReplaceAll(norm.NFD.String(word), "u\u0308", "v")
	return plainSpelling.Replace(strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, word))
}

// A spelling is every way to read a Latin word as syllables: xian is also xi and an.
type spelling struct {
	folder *Folder
	table  *readingTable
	// steps holds, for each offset in the word, the syllables that start there and can be followed to its end.
	steps [][]step
	// opens says which syllables are in steps[0]. Most characters fail on it alone.
	opens []bool
}

type step struct {
	syllable syllable
	next     int
}

// spell returns nil if the normalized word is not pinyin.
func (f *Folder) spell(word string) *spelling {
	letters := strings.Trim(toneless(word), "'")
	if letters == "" || len(letters) > longestPinyin || letters[0] < 'a' || letters[0] > 'z' {
		return nil
	}
	s := &spelling{folder: f, table: builtinReadings(), steps: make([][]step, len(letters))}
	for start := len(letters) - 1; start >= 0; start-- {
		for end := start + 1; end <= min(start+longestSyllable, len(letters)); end++ {
			next := len(letters) - len(strings.TrimLeft(letters[end:], "'"))
			if number, ok := s.table.syllables[letters[start:end]]; ok && (next == len(letters) || s.steps[next] != nil) {
				s.steps[start] = append(s.steps[start], step{number, next})
			}
		}
	}
	if s.steps[0] == nil {
		return nil
	}
	s.opens = make([]bool, len(s.table.syllables))
	for _, first := range s.steps[0] {
		s.opens[first.syllable] = true
	}
	return s
}

// find returns the first run of characters at or after from that can be read as the word; start is -1 if none can.
func (s *spelling) find(text packed, from int) (start, end int) {
	for from < len(text) {
		r, next := text.at(from)
		for _, reading := range s.folder.readings(s.table, r) {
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
func (s *spelling) read(text packed, at int) int {
	var one, other [8]int
	offsets, following, end := append(one[:0], 0), other[:0], -1
	for at < len(text) && len(offsets) > 0 {
		var r rune
		r, at = text.at(at)
		readings := s.folder.readings(s.table, r)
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
