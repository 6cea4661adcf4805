package hanzi

import (
	_ "embed" // the tables of pairs
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

//go:generate go run ./genpairs yitizi@0.1.2 variants_yitizi.txt

var (
	//go:embed variants_yitizi.txt
	yitiziPairs string
	//go:embed variants_pairs.txt
	ownPairs string
)

// Pairs has, for each character, those that it makes a pair with. Unlike a class, a pair leads one step only: a form that
// stands for two words finds both, and they do not find each other. Pairs play no part in Fold, whose results are stored.
type Pairs map[rune][]rune

// Add makes a pair of two normalized characters.
func (p Pairs) Add(a, b rune) {
	p[a] = append(p[a], b)
	p[b] = append(p[b], a)
}

var builtinPairs = sync.OnceValue(func() Pairs {
	pairs := Pairs{}
	eachPair(ownPairs, pairs.Add)
	eachPair(yitiziPairs, func(a, b rune) {
		if BuiltinClass(a) != BuiltinClass(b) && !JoinsCommon(a, b) {
			pairs.Add(a, b)
		}
	})
	return pairs
})

// eachPair reads a table in which the first character of each word makes a pair with each of the others.
func eachPair(table string, use func(a, b rune)) {
	for line := range strings.Lines(table) {
		line, _, _ = strings.Cut(line, "#")
		for word := range strings.FieldsSeq(line) {
			characters := []rune(word)
			for _, other := range characters[1:] {
				use(characters[0], other)
			}
		}
	}
}

// JoinsCommon reports whether a pair is of two common characters that do not find each other already.
func JoinsCommon(a, b rune) bool {
	return isCommon(a) && isCommon(b) && BuiltinClass(a) != BuiltinClass(b)
}

func isCommon(r rune) bool { return commonCharacters()[r] }

// commonCharacters are those of the first level of Big5 and of GB 2312.
var commonCharacters = sync.OnceValue(func() map[rune]bool {
	var big5, gb []byte
	for code := 0xA440; code <= 0xC67E; code++ {
		if low := byte(code); low >= 0x40 && low <= 0x7E || low >= 0xA1 && low <= 0xFE {
			big5 = append(big5, byte(code>>8), low)
		}
	}
	for code := 0xB0A1; code <= 0xD7F9; code++ {
		if low := byte(code); low >= 0xA1 && low <= 0xFE {
			gb = append(gb, byte(code>>8), low)
		}
	}

	// These decoders never fail.
	traditional, _ := traditionalchinese.Big5.NewDecoder().Bytes(big5)
	simplified, _ := simplifiedchinese.GBK.NewDecoder().Bytes(gb)
	common := map[rune]bool{}
	for _, r := range string(traditional) + string(simplified) {
		common[r] = true
	}
	return common
})

// WithPairs returns a Folder that also knows an archive's pairs, which must not be changed afterwards.
func (f *Folder) WithPairs(pairs Pairs) *Folder {
	with := *f
	with.pairs = pairs
	return &with
}

// Forms gives a character, and then all that a search for it also finds: its class, and what is one pair away.
func (f *Folder) Forms(r rune) []rune {
	class := f.members(r)
	hasCommon := slices.ContainsFunc(class, isCommon)
	forms := slices.Clone(class)
	for _, member := range class {
		for _, partner := range slices.Concat(builtinPairs()[member], f.pairs[member]) {
			others := f.members(partner)
			switch {
			case !hasCommon || !slices.ContainsFunc(others, isCommon):
				forms = append(forms, others...)
			case member == r || isCommon(member) && !isCommon(partner):
				// The two classes are different words, so only the very form is found.
				forms = append(forms, partner)
			}
		}
	}
	slices.Sort(forms)
	forms = slices.DeleteFunc(slices.Compact(forms), func(form rune) bool { return form == r })
	return slices.Insert(forms, 0, r)
}
