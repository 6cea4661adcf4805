package search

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
	return words.Folder.Parse(query, func(name string) []string { return pathsByName()[nameKey(name)] })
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

// searchedTarget is the kind that a link leads to, if a rubbing is found by the records of that kind.
func searchedTarget(e *schema.Element) *schema.Kind {
	if e.Type != schema.Link {
		return nil
	}
	kind := schema.KindByKey(e.Targets[0])
	if kind != schema.Originals && kind != schema.Series && !slices.Contains(linkedKinds, kind) {
		return nil
	}
	return kind
}

func path(keys ...string) string { return strings.Join(keys, ".") }

// naturalNames mean what a reader takes them for, and not every element that happens to have the name.
// Simplified characters find the traditional.
var naturalNames = map[string][]string{
	"題名 標題 碑名 title titles":                   {element.Title, path(element.OtherTitles, element.Title)},
	"釋文 銘文 錄文 transcription transcriptions":   {path(element.Inscriptions, element.Transcriptions, element.Text)},
	"楷定 standard_forms standard-script_forms": {path(element.Inscriptions, element.StandardForms, element.Text)},
	"作者 author authors": {
		path(element.Inscriptions, element.Authors), path(element.Colophons, element.Author), path(element.Original, element.Creators),
	},
	"年代 紀年 年份 date year": {
		path(element.Original, element.Dynasties), path(element.Original, element.ChineseDate), path(element.Original, element.WesternDate),
		path(element.Original, element.YearFrom), path(element.Original, element.YearTo),
	},
	"西曆 西元 公元 western_date": {
		path(element.Original, element.WesternDate), path(element.Original, element.YearFrom), path(element.Original, element.YearTo),
	},
	"書體 字體 script": {
		path(element.Inscriptions, element.Script), path(element.Inscriptions, element.ScriptNote), path(element.CMARC, element.Script),
	},
	"材質 material":   {path(element.Original, element.Material), path(element.Original, element.MaterialNote)},
	"類型 type types": {element.Types},
	"出土地":           {path(element.Original, element.FindSpot)},
	"著錄 citation":   {element.Citations},
	"印記 印章 鈐印 seal": {element.Seals},
	"題跋 跋 colophon": {element.Colophons},
	"圖版 plate":      {path(element.Citations, element.Page)},
	"架號 索書號 shelf":  {path(element.Holding, element.ShelfMark)},
}

// pathsByName has the paths of the elements that each name means, by its nameKey.
var pathsByName = sync.OnceValue(func() map[string][]string {
	paths := map[string][]string{}
	addNames(paths, nil, Fields(policy.System))
	for names, meant := range naturalNames {
		for name := range strings.FieldsSeq(names) {
			paths[nameKey(name)] = meant
		}
	}
	return paths
})

// addNames adds the names of some fields, alone and after each of the names of the group around them.
func addNames(paths map[string][]string, outer []string, fields []Field) {
	for _, field := range fields {
		own := []string{field.Name[strings.LastIndex(field.Name, ".")+1:], field.Label.Hant, field.Label.Hans, field.Label.En}
		if strings.Contains(field.Label.Hant, "／") {
			own = slices.Concat(own, strings.Split(field.Label.Hant, "／"), strings.Split(field.Label.Hans, "／"))
		}

		var names []string
		for _, name := range own {
			key := nameKey(name)
			names = append(names, key)
			for _, group := range outer {
				names = append(names, group+"."+key)
			}
		}
		names = slices.Compact(slices.Sorted(slices.Values(names)))
		for _, name := range names {
			paths[name] = append(paths[name], field.Name)
		}
		addNames(paths, names, field.Children)
	}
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
