package metadata

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Limits on what one element holds.
const (
	maxText     = 500
	maxLongText = 200_000
	maxRepeats  = 1000
)

// validation turns what was sent into what is stored, and gathers every fault.
type validation struct {
	*session
	faults            []error
	isNew, isNewEntry bool
	// known has the links and codes that the record holds already. They pass even
	// if their target is hidden or retired, so that they never block another edit.
	known map[[2]string]bool
}

// validate returns the record that results from patching before, which is nil
// for a new record. The entries of seen, as the editor was shown them, count as old too.
func (s *session) validate(kind *Kind, before, patch Record, seen ...Record) (Record, error) {
	v := &validation{session: s, isNew: before == nil, known: map[[2]string]bool{}}
	for _, old := range append(seen, before, s.alsoKnown) {
		walk(kind.Elements, old, func(held visit) {
			if value, ok := held.Value.(string); ok && (held.Type == Link || held.Type == Coded) {
				v.known[[2]string{held.Codes, value}] = true
			} else if held.Type == Group {
				v.known[[2]string{"entry", encodeJSON(held.Value)}] = true
			}
		})
	}
	v.refuseUnknown("", kind.Elements, patch)
	after := v.group("", kind.Elements, merge(before, patch), before)
	for _, e := range kind.Elements {
		if !e.ReadOnly {
			continue
		}
		if kept, ok := before[e.Key]; ok {
			after[e.Key] = kept
		}
		// A client may send back a whole record as it got it, so only a different value is a fault.
		if sent, ok := patch[e.Key]; ok && !e.derived && !sameValue(sent, before[e.Key]) {
			v.fail(Errorf(Invalid, e.Key, "This field is set by the system and cannot be changed."))
		}
	}
	return after, errors.Join(v.faults...)
}

func sameValue(a, b any) bool {
	first, _ := json.Marshal(values(a))
	second, _ := json.Marshal(values(b))
	return string(first) == string(second) || len(values(a))+len(values(b)) == 0
}

func (v *validation) fail(err error) { v.faults = append(v.faults, err) }

func (v *validation) refuseUnknown(prefix string, elements []*Element, sent Record) {
	for _, key := range slices.Sorted(maps.Keys(sent)) {
		if findElement(elements, key) == nil {
			v.fail(Errorf(Invalid, prefix+key, "There is no field of this name."))
		}
	}
}

// group validates the elements of a record or a group. An element that has its
// old value is kept unchecked, so that an old value never blocks another edit.
func (v *validation) group(prefix string, elements []*Element, sent, old Record) Record {
	clean := Record{}
	for _, e := range elements {
		if e.ReadOnly {
			continue
		}
		if kept, ok := old[e.Key]; ok && e.Type != Group && sameValue(kept, sent[e.Key]) {
			clean[e.Key] = kept
			continue
		}
		faults := len(v.faults)
		value := v.element(prefix+e.Key, e, sent[e.Key], clean)
		if _, mentioned := sent[e.Key]; value == nil && len(v.faults) == faults {
			value = v.element(prefix+e.Key, e, v.fallback(prefix, e, mentioned), clean)
		}
		if value != nil {
			clean[e.Key] = value
		} else if e.Required && len(v.faults) == faults {
			v.fail(Errorf(Invalid, prefix+e.Key, "This field is required."))
		}
	}
	return clean
}

// fallback is what an empty element takes, or nil. A record is not given facts
// that nobody stated, such as a mounting, though a form starts with them.
func (v *validation) fallback(prefix string, e *Element, mentioned bool) any {
	switch {
	case e.Type == Group && v.isNew && !mentioned && !e.Repeatable:
		for _, child := range e.Children {
			if value := v.words.settings[child.setting]; value != "" {
				return Record{child.Key: value}
			}
		}
	case e.fallback != "", e.Required, e.setting != "" && v.isNew && !mentioned, e.listDefault && prefix != "" && !mentioned && v.isNewEntry:
		return v.words.defaultOf(e)
	}
	return nil
}

// element returns nil for an empty or faulty value. Beside has the elements before it.
func (v *validation) element(path string, e *Element, sent any, beside Record) any {
	if !e.Repeatable {
		return v.single(path, e, sent, beside)
	}
	entries := values(sent)
	if len(entries) > maxRepeats {
		v.fail(Errorf(Invalid, path, "There are %d entries; the limit is %d.", len(entries), maxRepeats))
		return nil
	}
	var clean []any
	for i, entry := range entries {
		value := v.single(path+"."+strconv.Itoa(i), e, entry, beside)
		if value != nil && (e.Type == Group || !slices.Contains(clean, value)) {
			clean = append(clean, value)
		}
	}
	if clean == nil {
		return nil
	}
	return clean
}

func (v *validation) single(path string, e *Element, sent any, beside Record) any {
	if blank(sent) || e.Type == Group && !e.Repeatable && onlyDefaults(e, sent) {
		return nil
	}
	var value any
	var err error
	switch e.Type {
	case Group:
		value, err = v.entry(path, e, sent)
	case Integer, Number:
		value, err = readNumber(path, e, sent)
	default:
		var typed string
		if typed, err = readText(path, e, sent); err != nil {
			break
		}
		value, err = v.understand(path, e, typed, beside)
	}
	if err != nil {
		v.fail(err)
		return nil
	}
	return value
}

// understand finds the code or the record that a text names.
func (v *validation) understand(path string, e *Element, typed string, beside Record) (string, error) {
	switch id := strings.TrimPrefix(typed, "id:"); {
	case e.Type == Link && v.known[[2]string{"", id}] && slices.Contains(e.Targets, KindOf(id).Key):
		return id, nil
	case e.Type == Link:
		return v.resolve(path, e.Targets, typed)
	case e.Type != Coded || v.known[[2]string{e.Codes, typed}] && e.Under == "" && (e.Free || v.words.lists[e.Codes].byKey[typed].Key != ""):
		return typed, nil
	}
	code, err := v.words.readCode(path, e, typed, beside.Text(e.Under))
	if err == nil && code.Retired && !v.known[[2]string{e.Codes, code.Key}] && e.fallback != code.Key {
		return "", Errorf(Invalid, path, "The code %q has been retired.", typed)
	}
	return code.Key, err
}

func (v *validation) entry(path string, e *Element, sent any) (any, error) {
	fields, ok := asRecord(sent)
	if typed, isText := sent.(string); isText {
		// A bare text stands for the group's first element: a creator's name, an archive code.
		fields = Record{e.Children[0].Key: typed}
	} else if !ok {
		return nil, Errorf(Invalid, path, "This field takes a group of fields.")
	}
	v.refuseUnknown(path+".", e.Children, fields)
	// An entry that comes back as it is stored gains no defaults.
	outer := v.isNewEntry
	v.isNewEntry = !v.known[[2]string{"entry", encodeJSON(fields)}]
	clean := v.group(path+".", e.Children, fields, nil)
	v.isNewEntry = outer
	if e.refine != nil {
		if err := e.refine(v.session, path, clean); err != nil {
			return nil, err
		}
	}
	if len(clean) == 0 {
		return nil, nil
	}
	return clean, nil
}

// onlyDefaults reports whether all that is left of a group is what the system
// filled in, as when a region's image and box have been cleared but not its page.
func onlyDefaults(e *Element, sent any) bool {
	fields, ok := asRecord(sent)
	for key, value := range fields {
		if child := findElement(e.Children, key); child == nil || !blank(value) && !child.ReadOnly && child.fallback == "" {
			return false
		}
	}
	return ok
}

// blank reports whether nothing at all was filled in.
func blank(sent any) bool {
	if fields, ok := asRecord(sent); ok {
		sent = slices.Collect(maps.Values(fields))
	}
	switch sent := sent.(type) {
	case string:
		return strings.TrimSpace(sent) == ""
	case []any:
		return !slices.ContainsFunc(sent, func(value any) bool { return !blank(value) })
	}
	return sent == nil
}

func readLine(path, typed string) (string, error) { return readText(path, &Element{Type: Text}, typed) }

// readText leaves the characters as typed. Unicode normalisation would turn
// compatibility ideographs into other characters than the cataloguer chose.
func readText(path string, e *Element, sent any) (string, error) {
	typed, ok := sent.(string)
	if !ok {
		return "", Errorf(Invalid, path, "This field takes text. In JSON, put it in quotes.")
	}
	if !utf8.ValidString(typed) {
		return "", Errorf(Invalid, path, "The text is not in UTF-8.")
	}
	limit, allowed := maxText, ""
	if e.Type == LongText {
		// Ideographic spaces at the start are a paragraph's indent, and stay.
		typed = strings.Trim(strings.ReplaceAll(typed, "\r\n", "\n"), " \t\r\n")
		limit, allowed = maxLongText, "\n\t"
	} else {
		typed = strings.TrimSpace(typed)
	}
	for _, r := range typed {
		if unicode.IsControl(r) && !strings.ContainsRune(allowed, r) {
			return "", Errorf(Invalid, path, "The text holds a line break or control character (%U).", r)
		}
	}
	if length := utf8.RuneCountInString(typed); length > limit {
		return "", Errorf(Invalid, path, "The text has %d characters; the limit is %d.", length, limit)
	}
	return typed, nil
}

func readNumber(path string, e *Element, sent any) (any, error) {
	typed := strings.TrimSpace(width.Narrow.String(fmt.Sprint(sent)))
	value, err := strconv.ParseFloat(typed, 64)
	valid := err == nil && value >= 0 && value <= 1e9 // also false for NaN
	switch {
	case e.degrees > 0 && err == nil && math.Abs(value) <= e.degrees:
		return value, nil
	case e.degrees > 0:
		return nil, Errorf(Invalid, path, "%.40q is not a number of degrees from -%[2]g to %[2]g.", typed, e.degrees)
	case e.Type == Integer && valid && value == math.Trunc(value):
		return int64(value), nil
	case e.Type == Integer:
		return nil, Errorf(Invalid, path, "%.40q is not a whole number of 0 or more.", typed)
	case valid && value > 0:
		return value, nil
	}
	return nil, Errorf(Invalid, path, "%.40q is not a number above 0.", typed)
}
