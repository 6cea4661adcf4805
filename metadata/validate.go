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
	faults []error
}

// validate returns the record that results from patching before, which is nil
// for a new record.
func (s *session) validate(kind *Kind, before, patch Record) (Record, error) {
	v := &validation{session: s}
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
		value := v.element(prefix+e.Key, e, sent[e.Key])
		switch {
		case value != nil:
			clean[e.Key] = value
		case len(v.faults) > faults:
		case e.Default != "":
			clean[e.Key] = v.single(prefix+e.Key, e, e.Default)
		case e.Required:
			v.fail(Errorf(Invalid, prefix+e.Key, "This field is required."))
		}
	}
	return clean
}

// element returns nil for an empty or faulty value.
func (v *validation) element(path string, e *Element, sent any) any {
	if !e.Repeatable {
		return v.single(path, e, sent)
	}
	entries := values(sent)
	if len(entries) > maxRepeats {
		v.fail(Errorf(Invalid, path, "There are %d entries; the limit is %d.", len(entries), maxRepeats))
		return nil
	}
	var clean []any
	for i, entry := range entries {
		if value := v.single(path+"."+strconv.Itoa(i), e, entry); value != nil {
			clean = append(clean, value)
		}
	}
	if clean == nil {
		return nil
	}
	return clean
}

func (v *validation) single(path string, e *Element, sent any) any {
	if blank(sent) {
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
		switch value = typed; e.Type {
		case Coded:
			value, err = v.readCode(path, e, typed)
		case Link:
			value, err = v.resolve(path, kindByKey(e.Target), typed)
		}
	}
	if err != nil {
		v.fail(err)
		return nil
	}
	return value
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
	clean := v.group(path+".", e.Children, fields, nil)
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
	case e.Type == Integer && valid && value == math.Trunc(value):
		return int64(value), nil
	case e.Type == Integer:
		return nil, Errorf(Invalid, path, "%.40q is not a whole number of 0 or more.", typed)
	case valid && value > 0:
		return value, nil
	}
	return nil, Errorf(Invalid, path, "%.40q is not a number above 0.", typed)
}
