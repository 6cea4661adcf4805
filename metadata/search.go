package metadata

import (
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"tapian/metadata/internal/search"
	"tapian/metadata/internal/typed"
)

// Facet is a way to narrow a search.
type Facet struct {
	Key   string
	Label Label
	// lists are the code lists that its values may come from.
	lists []string
}

// Facets lists the facets. Elements name the one that they count towards.
func Facets() []Facet {
	return []Facet{
		{"collection", label("資料庫類別|数据库类别|Collection"), []string{"collection"}},
		{"dynasty", label("朝代|朝代|Dynasty"), []string{"dynasty"}},
		{"type", label("類型|类型|Type"), []string{"classification"}},
		{"script", label("書體|书体|Script"), []string{"script"}},
		{"material", label("材質|材质|Material"), []string{"material"}},
		{"province", label("省份|省份|Province"), []string{"province"}},
		{"subject", label("主題|主题|Subject"), []string{"han-subject", "oracle-subject"}},
		{"site", label("遺址|遗址|Site"), []string{"han-browse"}},
		{"access", label("使用限制|使用限制|Access"), []string{"access"}},
	}
}

// FacetValue counts the hits that have a code, or any code below it.
type FacetValue struct {
	Value  string `json:"value"`
	Label  Label  `json:"label"`
	Parent string `json:"parent"`
	Count  int    `json:"count"`
}

// Snippet is a piece of a record's text that matched.
type Snippet struct {
	// Field is a path such as inscriptions.0.transcriptions.0.text, or original.title.
	Field string        `json:"field"`
	Parts []SnippetPart `json:"parts"`
}

// SnippetPart is a match, or the text between matches.
type SnippetPart struct {
	Text  string `json:"text"`
	Match bool   `json:"match"`
}

// Hits is a page of rubbings that were searched for.
type Hits struct {
	Result
	// Snippets has those of each item, by its id.
	Snippets map[string][]Snippet
	// Facets has the values among all hits, the commonest first, by the facet's key.
	Facets map[string][]FacetValue
}

// maxFacetValues leaves room for every built-in code, and bounds free text.
const maxFacetValues = 600

// Search finds rubbings by all of their text and their original's, best first.
func (c *Catalogue) Search(ctx context.Context, viewer Viewer, query Query) (Hits, error) {
	s := c.read(ctx, viewer)
	if err := query.check(); err != nil {
		return Hits{}, err
	}
	asked, err := s.searchQuery(query)
	if err != nil {
		return Hits{}, err
	}
	found, err := c.index.search(ctx, c, asked)
	if err != nil {
		return Hits{}, err
	}
	hits := Hits{Result: Result{Total: found.Total}, Snippets: map[string][]Snippet{}, Facets: map[string][]FacetValue{}}
	for _, facet := range Facets() {
		counts := found.Facets[facet.Key]
		hits.Facets[facet.Key] = []FacetValue{}
		for _, count := range counts[:min(len(counts), maxFacetValues)] {
			code := s.words.facetCode(facet, count.Value)
			hits.Facets[facet.Key] = append(hits.Facets[facet.Key], FacetValue{count.Value, code.Label, code.Parent, count.Count})
		}
	}

	// The page is read through the access rule like any other, and snippets come from what that leaves.
	ids := make([]string, len(found.Numbers))
	for i, number := range found.Numbers {
		ids[i] = Rubbings.id(number)
	}
	records, err := s.getAll(ids)
	for _, id := range ids {
		if records[id] != nil {
			hits.Items = append(hits.Items, records[id])
		}
	}
	if err != nil || query.Text == "" {
		return hits, err
	}
	originals, err := s.originalsOf(hits.Items)
	for _, rubbing := range hits.Items {
		for _, snippet := range s.words.folder.Snippets(query.Text, s.words.document(rubbing, originals).Texts, 3) {
			parts := make([]SnippetPart, len(snippet.Parts))
			for i, part := range snippet.Parts {
				parts[i] = SnippetPart(part)
			}
			hits.Snippets[rubbing.ID()] = append(hits.Snippets[rubbing.ID()], Snippet{snippet.Field, parts})
		}
	}
	return hits, err
}

// Find returns where any of the words stands in a text, as pairs of byte offsets, by the same folding as Search.
func (c *Catalogue) Find(ctx context.Context, words, text string) [][2]int {
	return c.vocabulary(ctx).folder.Find(words, search.Text{Value: text, Weight: search.Body})
}

func (w *vocabulary) facetCode(facet Facet, key string) Code {
	for _, list := range facet.lists {
		if code, ok := w.lists[list].byKey[key]; ok {
			return code
		}
	}
	return w.code("", key)
}

func (s *session) searchQuery(query Query) (search.Query, error) {
	asked := search.Query{Text: query.Text, Covers: s.viewer.Covers, Newest: query.Newest, Offset: query.Offset, Limit: query.Limit}
	for _, key := range slices.Sorted(maps.Keys(query.Filters)) {
		value := query.Filters[key]
		if key == "year_from" || key == "year_to" {
			from, to, ok := typed.Years(value)
			if year, err := strconv.Atoi(value); err == nil {
				from, to, ok = year, year, true
			}
			if !ok {
				return asked, Errorf(Invalid, key, "%.40q is not a year. Write it like 151, -100 or 前100.", value)
			}
			if key == "year_from" {
				asked.From = &from
			} else {
				asked.To = &to
			}
			continue
		}
		i := slices.IndexFunc(Facets(), func(f Facet) bool { return f.Key == key })
		if i < 0 {
			return asked, Errorf(Invalid, key, "There is no filter of this name.")
		}
		for _, list := range Facets()[i].lists {
			if code, err := s.words.readCode(key, &Element{Codes: list}, value, ""); err == nil {
				value = code.Key
				break
			}
		}
		asked.Filters = append(asked.Filters, search.Facet{Name: key, Value: value})
	}
	return asked, nil
}

// originalsOf reads the rubbings' originals by id. Whoever sees a rubbing sees its original.
func (s *session) originalsOf(rubbings []Record) (map[string]Record, error) {
	var ids []string
	for _, rubbing := range rubbings {
		ids = append(ids, rubbing.Texts("original")...)
	}
	among := oneOf("t.id", ids)
	found, err := s.load(Originals, "WHERE t.deleted_at IS NULL AND "+among.sql, among.args...)
	originals := map[string]Record{}
	for _, original := range found {
		originals[original.ID()] = original
	}
	return originals, err
}

// document is what the index holds of a rubbing and its original.
func (w *vocabulary) document(rubbing Record, originals map[string]Record) search.Document {
	d := search.Document{Number: Rubbings.number(rubbing.ID()), Collection: rubbing.Text("collection")}
	add := func(prefix string, v visit) {
		text, _ := v.Value.(string)
		if v.weight == nil && v.facet == "" {
			return
		}
		for i, code := range w.lineage(v.Codes, text) {
			if v.facet != "" && !v.Hidden {
				d.Facets = append(d.Facets, search.Facet{Name: v.facet, Value: code.Key})
			}
			// The first of the browse tree is a province.
			if v.facet == "site" && code.Parent == "" && w.lists["province"].byKey[code.Key].Key != "" {
				d.Facets = append(d.Facets, search.Facet{Name: "province", Value: code.Key})
			}
			if v.weight == nil || i > 0 && v.facet != "site" {
				continue
			}
			d.Texts = append(d.Texts, search.Text{Field: prefix + v.Path, Value: code.Label.Hant, Weight: *v.weight, Restricted: v.Hidden})
			if code.Label.En != code.Label.Hant {
				d.Texts = append(d.Texts, search.Text{Field: prefix + v.Path, Value: code.Label.En, Weight: search.Body, Restricted: v.Hidden})
			}
		}
	}
	walk(Rubbings.Elements, rubbing, func(v visit) { add("", v) })
	original := originals[rubbing.Text("original")]
	walk(Originals.Elements, original, func(v visit) {
		// What is restricted of it is for another collection's staff, perhaps.
		if !v.Hidden {
			add("original.", v)
		}
	})
	d.Years = w.yearsOf(original)
	slices.SortFunc(d.Facets, func(a, b search.Facet) int { return strings.Compare(a.Name+a.Value, b.Name+b.Value) })
	d.Facets = slices.Compact(d.Facets)
	return d
}
