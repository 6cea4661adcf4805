package phrase

import (
	_ "embed" // the table of counties
	"slices"
	"strings"
	"sync"

	"tapian/metadata/internal/hanzi"
)

//go:embed counties.txt
var countyTable string

// gazetteer knows cities and counties by their names in either script.
type gazetteer struct {
	folder *hanzi.Folder
	// provinces has the keys of the provinces that have a place of each name.
	provinces map[string][]string
	// unmistakable has the names that tell their province even without 市 or 縣 after them.
	unmistakable map[string]bool
}

var counties = sync.OnceValue(func() gazetteer {
	g := gazetteer{folder: hanzi.NewFolder(nil), provinces: map[string][]string{}, unmistakable: map[string]bool{}}
	for line := range strings.Lines(countyTable) {
		words := strings.Fields(line)
		if len(words) == 0 || words[0] == "#" {
			continue
		}
		for _, word := range words[1:] {
			name, isUnmistakable := strings.CutSuffix(word, "*")
			name = g.folder.Fold(name)
			g.provinces[name] = append(g.provinces[name], words[0])
			g.unmistakable[name] = g.unmistakable[name] || isUnmistakable
		}
	}
	return g
})

// longestCounty is the length of the longest name in the table.
const longestCounty = 4

// leadingNames lists the beginnings of a text that could be in the table, the longest first.
func leadingNames(text string) []string {
	runes := []rune(text)
	var names []string
	for n := min(len(runes), longestCounty); n > 1; n-- {
		names = append(names, string(runes[:n]))
	}
	return names
}

// knownCounty is the name of a province's city or county that a text begins with, or "".
func knownCounty(province, text string) string {
	g := counties()
	for _, name := range leadingNames(text) {
		if slices.Contains(g.provinces[g.folder.Fold(name)], province) {
			return name
		}
	}
	return ""
}

// provinceOfCounty is the province of the place that a text begins with, or "" if that could be elsewhere or of another age.
func provinceOfCounty(text string) string {
	g := counties()
	for _, name := range leadingNames(text) {
		folded := g.folder.Fold(name)
		isPresent := g.unmistakable[folded] || strings.HasPrefix(text[len(name):], "市")
		if isPresent && len(g.provinces[folded]) == 1 {
			return g.provinces[folded][0]
		}
	}
	return ""
}

// BeginsWithCounty reports whether a text begins with a city or county that a province is known to have.
func BeginsWithCounty(province, text string) bool { return knownCounty(province, text) != "" }
