package vocabulary

import (
	"cmp"
	"encoding/json"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/schema"
)

var (
	validKey           = regexp.MustCompile(`^[^\s/|.?#%][^\s/|?#%]{0,99}$`)
	validCollectionKey = regexp.MustCompile(`^[a-z0-9]+(-[a-z0-9]+)*$`)
)

// IsCollectionKey reports whether a text could be the key of a collection.
func IsCollectionKey(key string) bool { return validCollectionKey.MatchString(key) }

// SaveCode changes the code with a key or, if the key is empty, adds one. It returns the code's key.
// IsUsed says whether anything has a code.
func (ed *Editor) SaveCode(listKey, key string, edit func(*Code) error, isUsed func(list, key string) (bool, error)) (string, error) {
	list := ed.Vocabulary.lists[listKey]
	isNew := key == ""
	if list == nil || !isNew && !list.has(key) {
		return "", fault.NoSuchRecord()
	}

	old := list.byKey[key]
	code := Code{Position: len(list.codes)}
	var before schema.Record
	if !isNew {
		before = old.asRecord()
		code = old.clone()
	}
	if err := edit(&code); err != nil {
		return "", err
	}
	if err := checkCode(listKey, list, old, &code); err != nil {
		return "", err
	}
	if err := list.checkNewNames(old, code); err != nil {
		return "", err
	}
	for _, builtIn := range list.displacedBy(old, code) {
		used, err := isUsed(listKey, builtIn.Key)
		if err != nil {
			return "", err
		}
		if used {
			return "", fault.Errorf(fault.Conflict, "label", "The list already has %q.", builtIn.Label.Hant)
		}
	}
	if err := ed.placeCode(listKey, code); err != nil {
		return "", err
	}

	// The index has a code's names and years, and files free text under the code that it names.
	// It also keeps a default aside.
	isRenamed := old.Label != code.Label || !slices.Equal(old.OtherNames, code.OtherNames)
	if isRenamed || !schema.Same(old.Years, code.Years) || old.Default != code.Default {
		if err := ed.outdateSearch(); err != nil {
			return "", err
		}
	}
	return code.Key, ed.logChange(codeSubject(listKey, code.Key), before, code.asRecord())
}

// codeSubject names a code in the history.
func codeSubject(list, key string) string { return "code:" + list + "/" + key }

// clone returns a copy that shares nothing with the vocabulary.
func (code Code) clone() Code {
	code.Parts = slices.Clone(code.Parts)
	code.OtherNames = slices.Clone(code.OtherNames)
	code.BuiltInNames = slices.Clone(code.BuiltInNames)
	if code.Years != nil {
		code.Years = new(*code.Years)
	}
	return code
}

func (code Code) asRecord() schema.Record {
	var record schema.Record
	_ = json.Unmarshal([]byte(schema.Encode(code.stored())), &record) // A Code always encodes as an object.
	return record
}

// completeCode trims a code's texts, and fills in its missing labels and key.
func completeCode(list *codeList, code *Code) error {
	faults := []error{cleanOtherNames(code)}
	for path, text := range map[string]*string{
		"label.zh-Hant": &code.Label.Hant,
		"label.zh-Hans": &code.Label.Hans,
		"label.en":      &code.Label.En,
		"note":          &code.Note,
		"key":           &code.Key,
	} {
		trimmed, err := schema.ReadLine(path, *text)
		*text = trimmed
		faults = append(faults, err)
	}
	if err := errors.Join(faults...); err != nil {
		return err
	}

	// One label is enough to begin with.
	name := cmp.Or(code.Label.Hant, code.Label.Hans, code.Label.En)
	if name == "" {
		return fault.Errorf(fault.Invalid, "label", "This field is required.")
	}
	code.Label = schema.Label{Hant: name, Hans: cmp.Or(code.Label.Hans, name), En: cmp.Or(code.Label.En, name)}

	if code.Key == "" {
		code.Key = strings.Join(strings.Fields(name), "-")
		if list.has(code.Key) && code.Parent != "" {
			code.Key = code.Parent + "-" + code.Key
		}
	}
	return nil
}

// checkCode completes a code and refuses one that does not fit its list. Old is the zero Code for a new one.
func checkCode(listKey string, list *codeList, old Code, code *Code) error {
	if err := completeCode(list, code); err != nil {
		return err
	}
	code.BuiltIn = old.BuiltIn

	isNew := old.Key == ""
	hasTwin := slices.ContainsFunc(list.codes, func(other Code) bool {
		isTwin := other.Key != old.Key && other.Parent == code.Parent && other.Label.Hant == code.Label.Hant
		return isTwin && !list.yields(other)
	})
	hasUnknownPart := slices.ContainsFunc(code.Parts, func(part string) bool {
		e := schema.Rubbings.Element(part)
		return e == nil || !e.Specialist
	})
	switch {
	case listKey == "access" && (isNew || code.Retired || code.Default != old.Default):
		return fault.Errorf(fault.Invalid, "", "The codes of this list can only be renamed.")
	case !isNew && (code.Key != old.Key || code.Parent != old.Parent):
		return fault.Errorf(fault.Invalid, "key", "A code's key and parent cannot be changed.")
	case isNew && listKey == "collection" && (!IsCollectionKey(code.Key) || code.Parent != ""):
		return fault.Errorf(fault.Invalid, "key",
			"A collection has no parent, and a key of small letters, digits and hyphens, such as jade-tablets.")
	case isNew && !validKey.MatchString(code.Key):
		return fault.Errorf(fault.Invalid, "key", "A key has up to 100 characters, and no spaces or signs such as / and ?.")
	case isNew && list.has(code.Key) && !list.yields(list.byKey[code.Key]) || hasTwin:
		return fault.Errorf(fault.Conflict, "label", "The list already has %q.", code.Label.Hant)
	case code.Parent != "" && (!list.has(code.Parent) || code.Parent == code.Key):
		return fault.Errorf(fault.Invalid, "parent", "No record with the id or number %q was found.", code.Parent)
	case code.Years != nil && code.Years[1] < code.Years[0]:
		return fault.Errorf(fault.Invalid, "years", "The last year comes before the first.")
	case code.PublicMaxSide < 0:
		return fault.Errorf(fault.Invalid, "public_max_side",
			"%.40q is not a whole number of 0 or more.", strconv.Itoa(code.PublicMaxSide))
	case code.PublicMaxSide != 0 && listKey != "collection":
		return fault.Errorf(fault.Invalid, "public_max_side", "Only a collection has this field.")
	case hasUnknownPart:
		return fault.Errorf(fault.Invalid, "parts", "%q is not in the code list. Use one of: %s.",
			strings.Join(code.Parts, ", "), "han_stone, bronze, buddhist, oracle_bone")
	}
	return nil
}

// placeCode stores a code, and those that its position or its being the default changes.
func (ed *Editor) placeCode(listKey string, code Code) error {
	list := ed.Vocabulary.lists[listKey]
	var siblings, others []Code
	for _, other := range list.codes {
		if other.Key == code.Key {
			continue
		}
		if code.Default {
			other.Default = false
		}
		if other.Parent == code.Parent {
			siblings = append(siblings, other)
		} else {
			others = append(others, other)
		}
	}

	siblings = slices.Insert(siblings, min(max(code.Position, 0), len(siblings)), code)
	for i := range siblings {
		siblings[i].Position = i
	}

	for _, placed := range append(siblings, others...) {
		if placed.equal(list.byKey[placed.Key]) {
			continue
		}
		if err := ed.storeCode(listKey, placed); err != nil {
			return err
		}
	}
	return nil
}

func (ed *Editor) storeCode(list string, code Code) error {
	return ed.Conn.Exec(`INSERT INTO codes (list, "key", code) VALUES (?, ?, ?)
		ON CONFLICT (list, "key") DO UPDATE SET code = excluded.code`, list, code.Key, schema.Encode(code.stored()))
}

// DeleteCode removes a code that staff added, unless it has children or isUsed says that something has it.
func (ed *Editor) DeleteCode(list, key string, isUsed func(list, key string) (bool, error)) error {
	if !ed.Vocabulary.HasCode(list, key) {
		return fault.NoSuchRecord()
	}
	code := ed.Vocabulary.Code(list, key)
	if code.BuiltIn {
		return fault.Errorf(fault.Conflict, "", "A built-in code cannot be deleted. Retire it instead.")
	}

	used, err := isUsed(list, key)
	if err != nil {
		return err
	}
	hasChildren := slices.ContainsFunc(ed.Vocabulary.Codes(list), func(other Code) bool { return other.Parent == key })
	if used || hasChildren {
		return fault.Errorf(fault.Conflict, "", "This code is in use and cannot be deleted. Retire it instead.")
	}

	if err := ed.Conn.Exec(`DELETE FROM codes WHERE list = ? AND "key" = ?`, list, key); err != nil {
		return err
	}
	if err := ed.outdateSearch(); err != nil {
		return err
	}
	return ed.logChange(codeSubject(list, key), code.asRecord(), nil)
}
