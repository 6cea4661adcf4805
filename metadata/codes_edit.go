package metadata

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"regexp"
	"slices"
	"strings"
)

var (
	validKey           = regexp.MustCompile(`^[^\s/|.?#%][^\s/|?#%]{0,99}$`)
	validCollectionKey = regexp.MustCompile(`^[a-z0-9]+(-[a-z0-9]+)*$`)
)

// SaveCode changes the code with a key or, if the key is empty, adds one. Edit
// is given the code as it is, or an empty one at the end of its siblings.
func (c *Catalogue) SaveCode(ctx context.Context, viewer Viewer, list, key string, edit func(*Code) error) (Code, error) {
	if err := viewer.MayEditCodes(list); err != nil {
		return Code{}, err
	}
	err := c.write(ctx, viewer, func(s *session) error {
		l := s.words.lists[list]
		if l == nil || key != "" && l.byKey[key].Key == "" {
			return notFound()
		}
		old := l.byKey[key]
		code := Code{Position: len(l.codes)}
		var before Record
		if key != "" {
			// The copy shares nothing with the vocabulary, whatever edit does.
			before = old.record()
			_ = json.Unmarshal([]byte(encodeJSON(old)), &code)
		}
		if err := edit(&code); err != nil {
			return err
		}
		if err := checkCode(list, l, old, &code); err != nil {
			return err
		}
		key = code.Key
		if err := s.placeCode(list, code); err != nil {
			return err
		}
		renamed := before != nil && (old.Label != code.Label || !sameValue(old.Years, code.Years))
		return s.revise("code:"+list+"/"+key, before, code.record(), renamed)
	})
	return c.vocabulary(ctx).code(list, key), err
}

func (code Code) record() (record Record) {
	_ = json.Unmarshal([]byte(encodeJSON(code)), &record)
	return record
}

func checkCode(list string, l *codeList, old Code, code *Code) error {
	var faults []error
	for path, field := range map[string]*string{"label.zh-Hant": &code.Label.Hant, "label.zh-Hans": &code.Label.Hans, "label.en": &code.Label.En, "note": &code.Note, "key": &code.Key} {
		var err error
		*field, err = readLine(path, *field)
		faults = append(faults, err)
	}
	// One label is enough to begin with.
	name := cmp.Or(code.Label.Hant, code.Label.Hans, code.Label.En)
	code.Label = Label{name, cmp.Or(code.Label.Hans, name), cmp.Or(code.Label.En, name)}
	if code.BuiltIn = old.BuiltIn; code.Key == "" {
		if code.Key = strings.Join(strings.Fields(name), "-"); l.byKey[code.Key].Key != "" && code.Parent != "" {
			code.Key = code.Parent + "-" + code.Key
		}
	}
	isTwin := func(other Code) bool {
		return other.Key != old.Key && other.Parent == code.Parent && other.Label.Hant == name
	}
	isPart := func(part string) bool { e := Rubbings.Element(part); return e != nil && e.Specialist }
	switch isNew := old.Key == ""; {
	case errors.Join(faults...) != nil:
		return errors.Join(faults...)
	case name == "":
		return Errorf(Invalid, "label", "This field is required.")
	case list == "access" && (isNew || code.Retired || code.Default != old.Default):
		return Errorf(Invalid, "", "The codes of this list can only be renamed.")
	case !isNew && (code.Key != old.Key || code.Parent != old.Parent):
		return Errorf(Invalid, "key", "A code's key and parent cannot be changed.")
	case isNew && list == "collection" && (!validCollectionKey.MatchString(code.Key) || code.Parent != ""):
		return Errorf(Invalid, "key", "A collection has no parent, and a key of small letters, digits and hyphens, such as jade-tablets.")
	case isNew && !validKey.MatchString(code.Key):
		return Errorf(Invalid, "key", "A key has up to 100 characters, and no spaces or signs such as / and ?.")
	case isNew && l.byKey[code.Key].Key != "" || slices.ContainsFunc(l.codes, isTwin):
		return Errorf(Conflict, "label", "The list already has %q.", name)
	case code.Parent != "" && l.byKey[code.Parent].Key == "":
		return Errorf(Invalid, "parent", "No record with the id or number %q was found.", code.Parent)
	case code.Years != nil && code.Years[1] < code.Years[0]:
		return Errorf(Invalid, "years", "The last year comes before the first.")
	case slices.ContainsFunc(code.Parts, func(part string) bool { return !isPart(part) }):
		return Errorf(Invalid, "parts", "%q is not in the code list. Use one of: %s.", strings.Join(code.Parts, ", "), "han_stone, bronze, buddhist, oracle_bone")
	}
	return nil
}

// placeCode stores a code, and those that its position or its being the default changes.
func (s *session) placeCode(list string, code Code) error {
	l := s.words.lists[list]
	var siblings, others []Code
	for _, other := range l.codes {
		other.Default = other.Default && !code.Default
		if other.Key != code.Key && other.Parent == code.Parent {
			siblings = append(siblings, other)
		} else if other.Key != code.Key {
			others = append(others, other)
		}
	}
	siblings = slices.Insert(siblings, min(max(code.Position, 0), len(siblings)), code)
	for i := range siblings {
		siblings[i].Position = i
	}
	for _, changed := range append(siblings, others...) {
		if encodeJSON(changed) != encodeJSON(l.byKey[changed.Key]) {
			if err := s.storeCode(list, changed); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *session) storeCode(list string, code Code) error {
	_, err := s.exec(`INSERT INTO codes (list, "key", code) VALUES (?, ?, ?) ON CONFLICT (list, "key") DO UPDATE SET code = excluded.code`, list, code.Key, encodeJSON(code))
	return err
}

// DeleteCode removes a code that staff added, unless anything uses it, even in the trash.
func (c *Catalogue) DeleteCode(ctx context.Context, viewer Viewer, list, key string) error {
	if err := viewer.MayEditCodes(list); err != nil {
		return err
	}
	return c.write(ctx, viewer, func(s *session) error {
		l := s.words.lists[list]
		if l == nil || l.byKey[key].Key == "" {
			return notFound()
		}
		if l.byKey[key].BuiltIn {
			return Errorf(Conflict, "", "A built-in code cannot be deleted. Retire it instead.")
		}
		used, err := s.usesCode(list, key)
		if err != nil {
			return err
		}
		if used || slices.ContainsFunc(l.codes, func(other Code) bool { return other.Parent == key }) {
			return Errorf(Conflict, "", "This code is in use and cannot be deleted. Retire it instead.")
		}
		if _, err := s.exec(`DELETE FROM codes WHERE list = ? AND "key" = ?`, list, key); err != nil {
			return err
		}
		return s.revise("code:"+list+"/"+key, l.byKey[key].record(), nil, false)
	})
}

// usesCode reads every record that might hold the code. That is slow, and seldom asked.
func (s *session) usesCode(list, key string) (used bool, err error) {
	if list == "collection" {
		var accounts int
		if err := s.one(&accounts, "SELECT count(*) FROM user_collections WHERE collection = ?", key); err != nil || accounts > 0 {
			return true, err
		}
	}
	for _, kind := range Kinds() {
		might := when("1 = 1")
		if len(kind.described()) > 0 {
			might = when(`t.collection = ? OR t.description LIKE ? ESCAPE '\'`, key, containing(encodeJSON(key)))
		}
		err := s.eachBatch(kind, might, func(records []Record) error {
			for _, record := range records {
				walk(kind.Elements, record, func(v visit) { used = used || v.Codes == list && v.Value == key })
			}
			return nil
		})
		if err != nil || used {
			return used, err
		}
	}
	return false, nil
}
