package hanzi

import (
	_ "embed" // the variant tables
	"strings"
	"sync"
)

//go:generate go run ./genvariants /usr/share/unicode/Unihan_Variants.txt.bz2 variants_unihan.txt

var (
	//go:embed variants_unihan.txt
	unihanVariants string
	//go:embed variants_own.txt
	ownVariants string
)

// classes joins characters into sets, each named by one of its members.
type classes map[rune]rune

func (c classes) find(r rune) rune {
	for {
		parent, ok := c[r]
		if !ok {
			return r
		}
		r = parent
	}
}

func (c classes) join(members []rune) {
	for _, r := range members {
		if root, other := c.find(members[0]), c.find(r); root != other {
			c[other] = root
		}
	}
}

// tableSize covers the planes that hold Han characters. Arrays of this size replace maps, which are too slow to
// consult for every character.
const tableSize = 0x34000

// builtinVariants gives the character that each one folds to, or 0 if it stays as it is.
var builtinVariants = sync.OnceValue(func() *[tableSize]rune {
	all := classes{}
	for line := range strings.Lines(unihanVariants + ownVariants) {
		line, _, _ = strings.Cut(line, "#")
		for class := range strings.FieldsSeq(line) {
			all.join([]rune(class))
		}
	}
	table := new([tableSize]rune)
	for r := range all {
		table[r] = all.find(r)
	}
	return table
})

// BuiltinClass is the character that names a character's built-in class.
func BuiltinClass(r rune) rune {
	if table := builtinVariants(); r < tableSize && table[r] != 0 {
		return table[r]
	}
	return r
}
