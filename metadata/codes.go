package metadata

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"

	"tapian/metadata/internal/codedata"
)

// Code is one entry of a code list. Records hold its Key, which never changes.
type Code struct {
	Key    string `json:"key"`
	Label  Label  `json:"label"`
	Parent string `json:"parent"`
	// Position is its place among its siblings, from 0.
	Position int  `json:"position"`
	Default  bool `json:"default"`
	// Retired codes stay on the records that have them, and are offered no more.
	Retired bool `json:"retired"`
	// Years is a dynasty's first and last year. Those before Christ are negative.
	Years *[2]int `json:"years"`
	// Parts are the keys of the specialist elements that a collection offers.
	Parts []string `json:"parts"`
	// A collection's images are cautioned below this many pixels per inch, or bits per sample.
	MinResolution int    `json:"min_resolution"`
	MinBitDepth   int    `json:"min_bit_depth"`
	Note          string `json:"note"`
	BuiltIn       bool   `json:"built_in"`
	Depth         int    `json:"depth"`
}

// CodeList names a list of codes.
type CodeList struct {
	Key   string `json:"key"`
	Label Label  `json:"label"`
}

// CodeLists lists the code lists.
func CodeLists() []CodeList {
	var lists []CodeList
	for _, l := range codedata.Lists() {
		lists = append(lists, CodeList{l.Key, Label{l.Hant, l.Hans, l.En}})
	}
	return lists
}

// Codes returns a list's codes in order, each before its children, or nil if there is no such list.
func (c *Catalogue) Codes(ctx context.Context, list string) []Code {
	if l := c.vocabulary(ctx).lists[list]; l != nil {
		return slices.Clone(l.codes)
	}
	return nil
}

// CodeLabel is a code's label. Free text is its own label.
func (c *Catalogue) CodeLabel(ctx context.Context, list, key string) Label {
	return c.vocabulary(ctx).code(list, key).Label
}

type codeList struct {
	codes  []Code
	byKey  map[string]Code
	byName map[string][]Code // by every way in which a code may be typed
}

// code makes one up for free text.
func (w *vocabulary) code(list, key string) Code {
	if l := w.lists[list]; l != nil {
		if code, ok := l.byKey[key]; ok {
			return code
		}
	}
	return Code{Key: key, Label: Label{key, key, key}}
}

// lineage is a code and its ancestors.
func (w *vocabulary) lineage(list, key string) (codes []Code) {
	for key != "" {
		codes = append(codes, w.code(list, key))
		key = codes[len(codes)-1].Parent
	}
	return codes
}

var builtInCodes = sync.OnceValue(func() map[string]*codeList {
	lists := map[string]*codeList{}
	for _, l := range codedata.Lists() {
		byKey, siblings := map[string]Code{}, map[string]int{}
		for _, c := range l.Codes {
			byKey[c.Key] = Code{
				Key: c.Key, Label: Label{c.Hant, c.Hans, c.En}, Parent: c.Parent, Position: siblings[c.Parent],
				Default: c.Default, Years: c.Years, Parts: strings.Fields(c.Parts), Note: c.Note, BuiltIn: true,
			}
			siblings[c.Parent]++
		}
		lists[l.Key] = newCodeList(byKey)
	}
	return lists
})

// loadCodes lays the table of staff's changes over the built-in lists.
func (s *session) loadCodes() (map[string]*codeList, error) {
	var rows []struct{ List, Code string }
	if err := s.all(&rows, "SELECT list, code FROM codes"); err != nil {
		return nil, err
	}
	lists, changed := map[string]*codeList{}, map[string]map[string]Code{}
	for _, row := range rows {
		var code Code
		if err := json.Unmarshal([]byte(row.Code), &code); err != nil {
			return nil, fmt.Errorf("a code of %s: %w", row.List, err)
		}
		if changed[row.List] == nil {
			changed[row.List] = map[string]Code{}
		}
		changed[row.List][code.Key] = code
	}
	for key, builtIn := range builtInCodes() {
		if lists[key] = builtIn; changed[key] == nil {
			continue
		}
		for _, code := range builtIn.codes {
			if _, ok := changed[key][code.Key]; !ok {
				changed[key][code.Key] = code
			}
		}
		lists[key] = newCodeList(changed[key])
	}
	return lists, nil
}

func newCodeList(byKey map[string]Code) *codeList {
	l, children := &codeList{byKey: byKey, byName: map[string][]Code{}}, map[string][]Code{}
	for _, code := range byKey {
		children[code.Parent] = append(children[code.Parent], code)
	}
	var add func(parent string, depth int, above [][]string)
	add = func(parent string, depth int, above [][]string) {
		slices.SortFunc(children[parent], func(a, b Code) int { return cmp.Or(a.Position-b.Position, strings.Compare(a.Key, b.Key)) })
		for position, code := range children[parent] {
			code.Position, code.Depth = position, depth
			l.codes, l.byKey[code.Key] = append(l.codes, code), code
			// A code is known by its label, alone, after its key, or after its ancestors: 漢-東漢.
			names, paths := []string{typedKey(code.Key)}, make([][]string, 3)
			for language, name := range []string{code.Label.Hant, code.Label.Hans, code.Label.En} {
				paths[language] = []string{typedKey(name)}
				for _, path := range above[language] {
					paths[language] = append(paths[language], path+typedKey(name))
				}
				names = append(append(names, paths[language]...), typedKey(code.Key+name))
			}
			slices.Sort(names)
			for _, name := range slices.Compact(names) {
				l.byName[name] = append(l.byName[name], code)
			}
			add(code.Key, depth+1, paths)
		}
	}
	add("", 0, make([][]string, 3))
	return l
}

var separators = strings.NewReplacer(" ", "", "-", "", "—", "", "/", "", ">", "")

func typedKey(typed string) string { return separators.Replace(comparisonKey(typed)) }

// readCode takes a code by its key or its label in any language. Under, if set,
// is the code among whose children it is looked for first.
func (w *vocabulary) readCode(path string, e *Element, typed, under string) (Code, error) {
	l := w.lists[e.Codes]
	found := l.byName[typedKey(typed)]
	if i := slices.IndexFunc(found, func(c Code) bool { return under != "" && c.Parent == under }); i >= 0 {
		return found[i], nil
	}
	if code, ok := l.byKey[typed]; ok {
		return code, nil
	}
	keys := func(codes []Code) string {
		var some []string
		for _, code := range codes[:min(len(codes), 15)] {
			some = append(some, code.Key)
		}
		return strings.Join(some, ", ") + map[bool]string{true: ", …"}[len(codes) > len(some)]
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return Code{}, Errorf(Invalid, path, "%q could be several codes. Use one of: %s.", typed, keys(found))
	case e.Free:
		return Code{Key: typed}, nil
	}
	return Code{}, Errorf(Invalid, path, "%q is not in the code list. Use one of: %s.", typed, keys(l.codes))
}

// defaultOf is the value that an element starts with, or "".
func (w *vocabulary) defaultOf(e *Element) string {
	if e.listDefault {
		codes := w.lists[e.Codes].codes
		if i := slices.IndexFunc(codes, func(c Code) bool { return c.Default && !c.Retired }); i >= 0 {
			return codes[i].Key
		}
	}
	return cmp.Or(e.fallback, w.settings[e.setting])
}

// Default is the value with which a form starts an element, or "".
func (c *Catalogue) Default(ctx context.Context, e *Element) string {
	return c.vocabulary(ctx).defaultOf(e)
}

// CodeName is a code's label in a language if that means it alone, and otherwise its key.
func (c *Catalogue) CodeName(ctx context.Context, list, key, language string) string {
	w := c.vocabulary(ctx)
	name := w.code(list, key).Label.In(language)
	if code, err := w.readCode("", &Element{Codes: list}, name, ""); err != nil || code.Key != key || len(w.lists[list].byName[typedKey(name)]) > 1 {
		return key
	}
	return name
}

// Lineage is a code's key followed by those of its ancestors.
func (c *Catalogue) Lineage(ctx context.Context, list, key string) (keys []string) {
	for _, code := range c.vocabulary(ctx).lineage(list, key) {
		keys = append(keys, code.Key)
	}
	return keys
}
