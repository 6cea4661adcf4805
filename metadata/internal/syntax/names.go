// Package syntax gives a query the names of the catalogue's elements, and words the hints for one that is malformed.
package syntax

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"tapian/internal/element"
	"tapian/metadata/internal/fulltext"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/vocabulary"
)

// Parse reads a query, in which an element may be named by its key or its label, alone or after those of its groups.
func Parse(words *vocabulary.Snapshot, query string) *fulltext.Expression {
	return fulltext.Parse(words.Folder, query, pathsNamed)
}

// Field is an element, or a group of them, that a query can name.
type Field struct {
	// Name is what stands before the colon, such as original.find_spot.province.
	Name  string
	Label schema.Label
	// Codes names the code list of a coded element.
	Codes    string
	Children []Field
}

// Fields lists what can find a rubbing for the viewer, in the schema's order.
func Fields(viewer policy.Viewer) []Field {
	return fieldsOf(viewer, "", schema.Rubbings.Elements, false)
}

func fieldsOf(viewer policy.Viewer, prefix string, elements []*schema.Element, isLinked bool) []Field {
	var fields []Field
	for _, e := range elements {
		if !policy.MaySearchBy(viewer, e) {
			continue
		}
		field := Field{Name: prefix + e.Key, Label: e.Label, Codes: e.Codes}
		weight := schema.DetailsOf(e).Searched
		if isLinked {
			weight = schema.DetailsOf(e).SearchedThroughLinks
		}
		if e.Type == schema.Group {
			field.Children = fieldsOf(viewer, field.Name+".", e.Children, isLinked)
		} else if target := searchedTarget(e); target != nil && !isLinked {
			field.Children = fieldsOf(viewer, field.Name+".", target.Elements, target != schema.Originals)
		}
		isRecordID := e.Key == element.ID && schema.Find(elements, element.Version) != nil
		if weight != schema.NotSearched || isRecordID || len(field.Children) > 0 {
			fields = append(fields, field)
		}
	}
	return fields
}

// LinkedKinds are those that a rubbing links to and is found by, besides its original.
var LinkedKinds = []*schema.Kind{schema.References, schema.Seals, schema.Knowledge}

// searchedTarget is the kind that a link leads to, if a rubbing is found by the records of that kind.
func searchedTarget(e *schema.Element) *schema.Kind {
	if e.Type != schema.Link {
		return nil
	}
	kind := schema.KindByKey(e.Targets[0])
	if kind != schema.Originals && kind != schema.Series && !slices.Contains(LinkedKinds, kind) {
		return nil
	}
	return kind
}

func pathOf(keys ...string) string { return strings.Join(keys, ".") }

// naturalNames mean what a reader takes them for, and not every element that happens to have the name.
// Simplified characters find the traditional.
var naturalNames = map[string][]string{
	"題名 標題 碑名 title titles":                   {element.Title, pathOf(element.OtherTitles, element.Title)},
	"釋文 銘文 錄文 transcription transcriptions":   {pathOf(element.Inscriptions, element.Transcriptions, element.Text)},
	"楷定 standard_forms standard-script_forms": {pathOf(element.Inscriptions, element.StandardForms, element.Text)},
	"作者 author authors": {
		pathOf(element.Inscriptions, element.Authors), pathOf(element.Colophons, element.Author), pathOf(element.Original, element.Creators),
	},
	"年代 紀年 年份 date year": {
		pathOf(element.Original, element.Dynasties), pathOf(element.Original, element.ChineseDate), pathOf(element.Original, element.WesternDate),
		pathOf(element.Original, element.YearFrom), pathOf(element.Original, element.YearTo),
	},
	"西曆 西元 公元 western_date": {
		pathOf(element.Original, element.WesternDate), pathOf(element.Original, element.YearFrom), pathOf(element.Original, element.YearTo),
	},
	"書體 字體 script": {
		pathOf(element.Inscriptions, element.Script), pathOf(element.Inscriptions, element.ScriptNote), pathOf(element.CMARC, element.Script),
	},
	"材質 material":   {pathOf(element.Original, element.Material), pathOf(element.Original, element.MaterialNote)},
	"類型 type types": {element.Types},
	"出土地":           {pathOf(element.Original, element.FindSpot)},
	"著錄 citation":   {element.Citations},
	"印記 印章 鈐印 seal": {element.Seals},
	"題跋 跋 colophon": {element.Colophons},
	"圖版 plate":      {pathOf(element.Citations, element.Page)},
	"架號 索書號 shelf":  {pathOf(element.Holding, element.ShelfMark)},
}

// naturalPaths is naturalNames by the nameKey of each.
var naturalPaths = sync.OnceValue(func() map[string][]string {
	paths := map[string][]string{}
	for names, meant := range naturalNames {
		for name := range strings.FieldsSeq(names) {
			paths[nameKey(name)] = meant
		}
	}
	return paths
})

// namesByPath has the nameKeys of the key and the labels of each field.
var namesByPath = sync.OnceValue(func() map[string][]string {
	names := map[string][]string{}
	addNames(names, Fields(policy.System))
	return names
})

func addNames(names map[string][]string, fields []Field) {
	for _, field := range fields {
		own := []string{field.key(), field.Label.Hant, field.Label.Hans, field.Label.En}
		if strings.Contains(field.Label.Hant, "／") {
			own = slices.Concat(own, strings.Split(field.Label.Hant, "／"), strings.Split(field.Label.Hans, "／"))
		}
		for _, name := range own {
			names[field.Name] = append(names[field.Name], nameKey(name))
		}
		addNames(names, field.Children)
	}
}

// pathsNamed gives the paths of all the elements that a name means.
func pathsNamed(name string) []string {
	key := nameKey(name)
	if meant := naturalPaths()[key]; meant != nil {
		return meant
	}
	parts := strings.Split(key, ".")
	var paths []string
	for path := range namesByPath() {
		if isNamed(path, parts) {
			paths = append(paths, path)
		}
	}
	return paths
}

// isNamed reports whether the last of some names is an element's own, and the others those of the groups around it.
func isNamed(path string, names []string) bool {
	for _, name := range slices.Backward(names) {
		if !slices.Contains(namesByPath()[path], name) {
			return false
		}
		path = path[:max(strings.LastIndex(path, "."), 0)]
	}
	return true
}

// nameKey is the same for names that differ in script, case, spaces or punctuation. A > joins names as a dot does.
func nameKey(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '.' || r == '>' {
			return '.'
		}
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, store.FoldWord(name))
}

// key is the field's own key, without those of its groups.
func (f Field) key() string { return f.Name[strings.LastIndex(f.Name, ".")+1:] }

// ShortestName is the least that must be typed to mean this field and no other, such as 出土地點.省份.
// It is given the labels, or the keys, of the field's groups and then its own.
func (f Field) ShortestName(labels []string) string {
	isOther := func(path string) bool { return path != f.Name && !strings.HasPrefix(path, f.Name+".") }
	for first := range slices.Backward(labels) {
		name := strings.Join(labels[first:], ".")
		meant := pathsNamed(name)
		if len(meant) > 0 && !slices.ContainsFunc(meant, isOther) && !strings.ContainsAny(name, " :：") {
			return name
		}
	}
	return f.Name
}
