package vocabulary

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"unicode"

	"tapian/metadata/internal/codedata"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/schema"
)

// Code is one entry of a code list. Records hold its Key, which never changes.
type Code struct {
	Key   string       `json:"key"`
	Label schema.Label `json:"label"`
	// OtherNames are the names that staff have given it beside its labels. Any of them may be typed for it.
	OtherNames []string `json:"other_names"`
	// BuiltInNames are the other names that it comes with. They cannot be changed.
	BuiltInNames []string `json:"built_in_names,omitempty"`
	Parent       string   `json:"parent"`
	// Position is its place among its siblings, from 0.
	Position int  `json:"position"`
	Default  bool `json:"default"`
	// Retired codes stay on the records that have them, and are offered no more.
	Retired bool `json:"retired"`
	// Years is a dynasty's first and last year. Those before Christ are negative.
	Years *[2]int `json:"years"`
	// Parts are the keys of the specialist elements that a collection offers.
	// A sub-collection that has some belongs only to the collections that offer them.
	Parts []string `json:"parts"`
	// A collection's images are cautioned below this many pixels per inch, or bits per sample.
	MinResolution int `json:"min_resolution"`
	MinBitDepth   int `json:"min_bit_depth"`
	// PublicMaxSide caps the scale of a collection's images for the public: no part is finer than the whole
	// is at this many pixels on its longer side. 0 is no cap.
	PublicMaxSide int    `json:"public_max_side"`
	Note          string `json:"note"`
	BuiltIn       bool   `json:"built_in"`
	Depth         int    `json:"depth"`
}

// stored is the code as the database, the history and an export have it.
func (code Code) stored() Code {
	code.BuiltInNames = nil
	return code
}

func (code Code) equal(other Code) bool {
	return schema.Encode(code.stored()) == schema.Encode(other.stored())
}

func (code Code) labels() []string { return []string{code.Label.Hant, code.Label.Hans, code.Label.En} }

// CodeList names a list of codes.
type CodeList struct {
	Key   string       `json:"key"`
	Label schema.Label `json:"label"`
}

// CodeLists lists the code lists.
func CodeLists() []CodeList {
	var lists []CodeList
	for _, list := range codedata.Lists() {
		lists = append(lists, CodeList{Key: list.Key, Label: schema.Label{Hant: list.Hant, Hans: list.Hans, En: list.En}})
	}
	return lists
}

// codeList is the codes of one list, ready for looking up.
type codeList struct {
	// codes are in order, each before its children.
	codes []Code
	byKey map[string]Code
	// byName has the codes by every way in which they may be typed.
	byName map[string][]*Code
	// byLooseName has them by those names with script and variant characters folded away.
	byLooseName map[string][]*Code
	// source has the built-in codes as they are declared, by key.
	source map[string]codedata.Code
	// staffNames has the loose form of each name that staff have given, with the keys of its codes.
	staffNames map[string][]string
}

func (l *codeList) has(key string) bool {
	_, ok := l.byKey[key]
	return ok
}

var builtInCodes = sync.OnceValue(func() map[string]*codeList {
	lists := map[string]*codeList{}
	for _, list := range codedata.Lists() {
		byKey := map[string]Code{}
		source := map[string]codedata.Code{}
		siblingsSoFar := map[string]int{}
		for _, code := range list.Codes {
			byKey[code.Key] = Code{
				Key:      code.Key,
				Label:    schema.Label{Hant: code.Hant, Hans: code.Hans, En: code.En},
				Parent:   code.Parent,
				Position: siblingsSoFar[code.Parent],
				Default:  code.Default,
				Years:    code.Years,
				Parts:    strings.Fields(code.Parts),
				Note:     code.Note,
				BuiltIn:  true,
			}
			source[code.Key] = code
			siblingsSoFar[code.Parent]++
		}
		lists[list.Key] = newCodeList(byKey, source)
	}
	return lists
})

// BuiltIn is the vocabulary of a catalogue in which staff have changed nothing. It has no Folder.
func BuiltIn() *Snapshot { return &Snapshot{lists: builtInCodes()} }

// loadCodes lays the table of staff's changes over the built-in lists.
func loadCodes(conn database.Conn) (map[string]*codeList, error) {
	var rows []struct{ List, Code string }
	if err := conn.Select(&rows, "SELECT list, code FROM codes"); err != nil {
		return nil, err
	}
	changes := map[string][]Code{}
	for _, row := range rows {
		var code Code
		if err := json.Unmarshal([]byte(row.Code), &code); err != nil {
			return nil, fmt.Errorf("a code of %s: %w", row.List, err)
		}
		changes[row.List] = append(changes[row.List], code)
	}

	lists := maps.Clone(builtInCodes())
	for key, builtIn := range builtInCodes() {
		if changes[key] == nil {
			continue
		}
		byKey := maps.Clone(builtIn.byKey)
		for _, code := range changes[key] {
			byKey[code.Key] = builtIn.bringUpToDate(key, code)
		}
		lists[key] = newCodeList(byKey, builtIn.source)
	}
	return lists, nil
}

// bringUpToDate gives a stored code what its built-in list has gained since. Moving one code stores all
// of its siblings whole, so a stored label may be only the spelling of an earlier release.
func (l *codeList) bringUpToDate(listKey string, stored Code) Code {
	builtIn, isBuiltIn := l.byKey[stored.Key]
	if !isBuiltIn || !stored.BuiltIn {
		return stored
	}
	stored.Parent = builtIn.Parent
	if listKey != "collection" {
		stored.Parts = builtIn.Parts
	}
	if l.isFormerLabel(stored.Key, stored.Label.Hant) {
		stored.Label.Hant = builtIn.Label.Hant
	}
	if l.isFormerLabel(stored.Key, stored.Label.Hans) {
		stored.Label.Hans = builtIn.Label.Hans
	}
	return stored
}

// isFormerLabel reports whether a label spells by its parts a character that the built-in label now has whole.
func (l *codeList) isFormerLabel(key, label string) bool {
	isDescriber := func(r rune) bool { return unicode.In(r, unicode.IDS_Binary_Operator) }
	return slices.Contains(l.source[key].Also, label) && strings.ContainsFunc(label, isDescriber)
}

func newCodeList(byKey map[string]Code, source map[string]codedata.Code) *codeList {
	list := &codeList{
		byKey:       byKey,
		byName:      map[string][]*Code{},
		byLooseName: map[string][]*Code{},
		source:      source,
		staffNames:  map[string][]string{},
	}
	for _, code := range byKey {
		for _, name := range list.namesFromStaff(code) {
			list.staffNames[looseKey(name)] = append(list.staffNames[looseKey(name)], code.Key)
		}
	}

	children := map[string][]Code{}
	for _, code := range byKey {
		if !list.isDisplaced(code) {
			code.Parent = list.parentOf(code)
			children[code.Parent] = append(children[code.Parent], code)
		}
	}
	list.addChildren(children, "", 0, labelPaths{})
	return list
}

// yields reports whether a code is a built-in one that gives way to those of staff.
func (l *codeList) yields(code Code) bool { return code.BuiltIn && l.source[code.Key].Yields }

// isDisplaced reports whether staff have a code of their own for a built-in one.
// The built-in code is then not offered, and only labels the records that have it.
func (l *codeList) isDisplaced(code Code) bool {
	return l.yields(code) && (l.isTaken(code.Label.Hant, code) || l.isTaken(code.Key, code))
}

// parentOf leaves a built-in code at the top if its parent is displaced, or is a code of staff that stands elsewhere.
func (l *codeList) parentOf(code Code) string {
	parent := l.byKey[code.Parent]
	if l.isDisplaced(parent) || code.BuiltIn && !parent.BuiltIn && parent.Parent != "" {
		return ""
	}
	return code.Parent
}

func (l *codeList) addChildren(children map[string][]Code, parent string, depth int, above labelPaths) {
	slices.SortFunc(children[parent], func(a, b Code) int {
		return cmp.Or(a.Position-b.Position, strings.Compare(a.Key, b.Key))
	})
	for position, code := range children[parent] {
		code.Position = position
		code.Depth = depth
		code.BuiltInNames = l.builtInNames(code)
		l.codes = append(l.codes, code)
		l.byKey[code.Key] = code
		l.addChildren(children, code.Key, depth+1, l.addNames(code, above))
	}
}
