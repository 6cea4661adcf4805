package exchange

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"tapian/metadata"
)

// This file names a sheet's columns. A column is a path such as inscriptions.0.script,
// and is headed by that path or by labels: 銘刻 1 > 書體.

// aliases are headings in common use that are no label, or the label of several elements.
var aliases = map[string]string{
	"原拓尺寸": "dimensions", "拓片尺寸": "dimensions", "尺寸": "dimensions", "size": "dimensions",
	"書體": "inscriptions.script", "书体": "inscriptions.script", "script": "inscriptions.script",
	"登記號": "accession_no", "登记号": "accession_no", "accessionno": "accession_no",
	"檔名": "file_name", "文件名": "file_name", "transcription": "inscriptions.transcriptions",
	"數據庫類別": "collection", "资料库类别": "collection",
}

// childrenOf lets a rubbing's row go on into its original.
func childrenOf(e *metadata.Element) []*metadata.Element {
	if e == metadata.Rubbings.Element("original") {
		return metadata.Originals.Elements
	}
	return e.Children
}

func squeeze(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || strings.ContainsRune("_-*.:", r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(name))
}

func isNamed(e *metadata.Element, name string) bool {
	return (!e.ReadOnly || e.Key == "accession_no") && slices.ContainsFunc([]string{e.Key, e.Label.Hant, e.Label.Hans, e.Label.En}, func(own string) bool { return squeeze(own) == name })
}

// step is a name, and which of its entries is meant.
type step struct {
	name  string
	index int
}

// follow returns the path of some steps, or "". A group stands for its first element.
func follow(elements []*metadata.Element, steps []step) string {
	i := slices.IndexFunc(elements, func(e *metadata.Element) bool { return isNamed(e, steps[0].name) })
	if i < 0 || steps[0].index > 0 && !elements[i].Repeatable {
		return ""
	}
	e, path, steps, index := elements[i], elements[i].Key, steps[1:], steps[0].index
	if e.Repeatable {
		path += "." + strconv.Itoa(index)
	}
	if len(steps) == 0 && e.Type == metadata.Group {
		steps = []step{{name: squeeze(e.Children[0].Key)}}
	}
	if len(steps) == 0 {
		return path
	}
	if rest := follow(childrenOf(e), steps); rest != "" {
		return path + "." + rest
	}
	return ""
}

const maxEntries = 1000

func readSteps(heading string) (steps []step) {
	heading = norm.NFKC.String(heading)
	if parts := strings.Split(heading, "."); len(parts) > 1 && !strings.ContainsAny(heading, " >") && parts[len(parts)-1] != "" {
		for _, part := range parts {
			if index, err := strconv.Atoi(part); err == nil && len(steps) > 0 && index >= 0 && index < maxEntries {
				steps[len(steps)-1].index = index
			} else {
				steps = append(steps, step{name: squeeze(part)})
			}
		}
		return steps
	}
	for part := range strings.SplitSeq(heading, ">") {
		whole := squeeze(part)
		name := strings.TrimRight(whole, "0123456789")
		if number, _ := strconv.Atoi(whole[len(name):]); number > 0 && number <= maxEntries {
			steps = append(steps, step{name, number - 1})
		} else {
			steps = append(steps, step{name: whole})
		}
	}
	return steps
}

// columnsFor lists what a heading may mean. The groups above it may be left out, and the nearest reading wins.
func columnsFor(kind *metadata.Kind, heading string) (paths []string) {
	steps := readSteps(heading)
	if alias, ok := aliases[steps[0].name]; ok && len(steps) == 1 {
		index := steps[0].index
		steps = readSteps(alias)
		steps[0].index = index
	}
	type place struct {
		above    []step
		elements []*metadata.Element
	}
	for level := []place{{nil, kind.Elements}}; len(level) > 0 && len(paths) == 0; {
		var next []place
		for _, p := range level {
			if slices.ContainsFunc(p.elements, func(e *metadata.Element) bool { return isNamed(e, steps[0].name) }) {
				if path := follow(kind.Elements, slices.Concat(p.above, steps)); path != "" {
					paths = append(paths, path)
				}
			}
			for _, e := range p.elements {
				if children := childrenOf(e); children != nil {
					next = append(next, place{append(slices.Clone(p.above), step{name: squeeze(e.Key)}), children})
				}
			}
		}
		level = next
	}
	if i := slices.IndexFunc(paths, func(path string) bool { return strings.Count(path, ".") < 3 && strings.HasPrefix(path, "original.") }); i >= 0 {
		return paths[i : i+1]
	}
	return paths
}

// along calls visit with each element of a path, its place among its siblings, and the index of the entry.
func along(kind *metadata.Kind, path string, visit func(e *metadata.Element, place, index int)) {
	elements := kind.Elements
	for _, s := range readSteps(path) {
		place := slices.IndexFunc(elements, func(e *metadata.Element) bool { return squeeze(e.Key) == s.name })
		if place < 0 {
			return
		}
		visit(elements[place], place, s.index)
		elements = childrenOf(elements[place])
	}
}

// headingOf is the shortest heading in a language that means just this column.
func headingOf(kind *metadata.Kind, path, language string) string {
	var labels []string
	along(kind, path, func(e *metadata.Element, _, index int) {
		if labels = append(labels, e.Label.In(language)); index > 0 {
			labels[len(labels)-1] += " " + strconv.Itoa(index+1)
		}
	})
	for _, short := range [][]string{labels[:max(len(labels)-1, 0)], labels} {
		if heading := strings.Join(short, " > "); slices.Equal(columnsFor(kind, heading), []string{path}) {
			return heading
		}
	}
	return path
}

// inSchemaOrder sorts paths as the schema declares their elements.
func inSchemaOrder(kind *metadata.Kind, paths []string) []string {
	places := map[string][]int{}
	for _, path := range paths {
		along(kind, path, func(_ *metadata.Element, place, index int) { places[path] = append(places[path], place, index) })
	}
	slices.SortFunc(paths, func(a, b string) int { return slices.Compare(places[a], places[b]) })
	return paths
}
