// Package hanzi knows which ways to write a text a searcher takes for the same: widths and cases, variant characters, and pinyin.
package hanzi

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"tapian/internal/carved"
)

// A Folder knows which characters a searcher takes for the same. It is safe for concurrent use.
type Folder struct {
	// declared maps the result of the built-in classes further.
	declared map[rune]rune
	// joined lists, for each result of declared, the built-in classes that it joins.
	joined map[rune][]rune
	// declaredReadings are the syllables of the classes that declared enlarges.
	declaredReadings map[rune][]Syllable
	// pairs are those of an archive's own table.
	pairs Pairs
}

// NewFolder returns a Folder with the built-in classes and those in variants, where each string is characters that
// staff declared to be the same. Spaces and punctuation in a string are ignored. So is a whole string with a
// description sequence in it, which would otherwise make the parts of ⿰金會 the same as each other.
func NewFolder(variants []string) *Folder {
	f := &Folder{}
	all := classes{}
	for _, class := range variants {
		if !strings.ContainsFunc(class, carved.IsDescriber) {
			all.join(slices.DeleteFunc([]rune(f.Fold(class)), func(r rune) bool { return r == ' ' || unicode.IsPunct(r) }))
		}
	}
	if len(all) == 0 {
		return f
	}
	f.declared, f.joined, f.declaredReadings = map[rune]rune{}, map[rune][]rune{}, map[rune][]Syllable{}
	table := builtinReadings()
	for r := range all {
		root := all.find(r)
		f.declared[r] = root
		f.joined[root] = append(f.joined[root], r)
		f.declaredReadings[root] = union(f.declaredReadings[root], union(table.of(root), table.of(r)))
	}
	return f
}

// Fold returns a text in one width and one case, and with one character for each class of variants. It is not fit to be shown.
func (f *Folder) Fold(text string) string {
	runes := Normalize(nil, text, nil)
	for i, r := range runes {
		runes[i] = f.classOf(r)
	}
	return string(runes)
}

// classOf is the character that names a character's class.
func (f *Folder) classOf(r rune) rune {
	r = BuiltinClass(r)
	if root, ok := f.declared[r]; ok {
		return root
	}
	return r
}

// members gives a character, and then the others of its class.
func (f *Folder) members(r rune) []rune {
	root := f.classOf(r)
	forms := []rune{r}
	for _, class := range append([]rune{root}, f.joined[root]...) {
		for _, form := range append([]rune{class}, builtinMembers()[class]...) {
			if !slices.Contains(forms, form) {
				forms = append(forms, form)
			}
		}
	}
	return forms
}

// builtinMembers lists the other characters of each built-in class, by the one that names it.
var builtinMembers = sync.OnceValue(func() map[rune][]rune {
	members := map[rune][]rune{}
	for r, root := range builtinVariants() {
		if root != 0 {
			members[root] = append(members[root], rune(r))
		}
	}
	return members
})
