package hanzi

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/mozillazg/go-pinyin"
	"golang.org/x/text/unicode/norm"
)

// A Syllable numbers a toneless pinyin syllable.
type Syllable uint16

// readingTable gives the syllables of each character: those of every member of its class.
type readingTable struct {
	syllables map[string]Syllable
	list      [tableSize]uint16 // an index into lists
	lists     [][]Syllable
}

func (t *readingTable) of(r rune) []Syllable {
	if r >= tableSize {
		return nil
	}
	return t.lists[t.list[r]]
}

var builtinReadings = sync.OnceValue(func() *readingTable {
	t := &readingTable{syllables: map[string]Syllable{}, lists: [][]Syllable{nil}}
	number := func(letters string) Syllable {
		if _, ok := t.syllables[letters]; !ok {
			t.syllables[letters] = Syllable(len(t.syllables))
		}
		return t.syllables[letters]
	}
	parsed := map[string][]Syllable{}
	for r := range rune(tableSize) {
		readings, ok := pinyin.PinyinDict[int(r)]
		if !ok {
			continue
		}
		folded := BuiltinClass(r)
		if t.list[folded] == 0 {
			t.list[folded] = uint16(len(t.lists))
			t.lists = append(t.lists, nil)
		}
		for reading := range strings.SplitSeq(readings, ",") {
			if parsed[reading] == nil {
				letters := Toneless(reading)
				// lu finds 呂 as well as 路, since few keyboards have ü; lv and lü find only 呂.
				parsed[reading] = []Syllable{number(letters), number(strings.ReplaceAll(letters, "v", "u"))}
			}
			t.lists[t.list[folded]] = union(t.of(folded), parsed[reading])
		}
	}
	for r := range rune(tableSize) {
		t.list[r] = t.list[BuiltinClass(r)]
	}
	return t
})

// union leaves a and b as they are.
func union(a, b []Syllable) []Syllable {
	both := slices.Concat(a, b)
	slices.Sort(both)
	return slices.Compact(both)
}

// SyllableNamed finds a syllable by its toneless spelling.
func SyllableNamed(letters string) (Syllable, bool) {
	number, ok := builtinReadings().syllables[letters]
	return number, ok
}

// SyllableCount is one more than the highest Syllable.
func SyllableCount() int { return len(builtinReadings().syllables) }

// Syllables gives the readings of a character and of its variants.
func (f *Folder) Syllables(r rune) []Syllable {
	if f.declaredReadings != nil {
		if list, ok := f.declaredReadings[f.classOf(r)]; ok {
			return list
		}
	}
	return builtinReadings().of(r)
}

var plainSpelling = strings.NewReplacer("’", "'", "‘", "'", "ʼ", "'", "jv", "ju", "qv", "qu", "xv", "xu", "yv", "yu")

// Toneless spells lower-case pinyin without marks, and with v for ü.
func Toneless(word string) string {
	word = strings.ReplaceAll(norm.NFD.String(word), "u\u0308", "v")
	return plainSpelling.Replace(strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, word))
}
