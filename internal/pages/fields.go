package pages

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"tapian/metadata"
)

// field is an element in a form.
type field struct {
	*metadata.Element
	Name, Value string
	// Shown is the name of the record that a link leads to.
	Shown   string
	Error   string
	Options []metadata.Code
	// Fields are those of a group. Entries are those of a repeatable element, and Blank is one more.
	Fields  []field
	Entries []field
	Blank   *field
	// Filled is set if the record has a value here, and not just a default.
	Filled bool
	// Entry marks one of a repeatable element's values.
	Entry bool
}

// Faulty reports whether there is an error here or within.
func (f field) Faulty() bool {
	return f.Error != "" || slices.ContainsFunc(f.Fields, field.Faulty) || slices.ContainsFunc(f.Entries, field.Faulty)
}

// Offers reports whether the field's value is among its options.
func (f field) Offers() bool {
	return slices.ContainsFunc(f.Options, func(code metadata.Code) bool { return code.Key == f.Value })
}

// TargetLists are the API's lists in which a link is looked up.
func (f field) TargetLists() string {
	var lists []string
	for _, kind := range metadata.Kinds() {
		if slices.Contains(f.Targets, kind.Key) {
			lists = append(lists, kind.Plural)
		}
	}
	return strings.Join(lists, " ")
}

func plainID(typed string) string { return strings.TrimPrefix(typed, "id:") }

// fields lays out values, which may be a stored record's or what was typed. With preset, empty ones get their defaults.
func (d describer) fields(prefix string, elements []*metadata.Element, values metadata.Record, preset bool) (fields []field) {
	for _, e := range elements {
		if e.ReadOnly {
			continue
		}
		name, value, entries := prefix+e.Key, values[e.Key], values.Values(e.Key)
		if fallback := d.Catalogue.Default(d.ctx, e); value == nil && preset && fallback != "" {
			value, entries = fallback, []any{fallback}
		}
		f := d.field(name, e, value, preset)
		if e.Repeatable {
			blank := d.field(name+".0", e, nil, true)
			blank.Entry = true
			f = field{Element: e, Name: name, Error: d.errorAt(name), Blank: &blank}
			for i, entry := range entries {
				f.Entries = append(f.Entries, d.field(name+"."+strconv.Itoa(i), e, entry, false))
				f.Entries[i].Entry = true
			}
		}
		f.Filled = values[e.Key] != nil && (e.Type != metadata.Group || e.Repeatable || slices.ContainsFunc(f.Fields, func(child field) bool { return child.Filled })) && value != ""
		fields = append(fields, f)
	}
	return fields
}

func (d describer) errorAt(name string) string {
	for _, fault := range d.faults {
		if fault.Field == name {
			return fault.Detail
		}
	}
	return ""
}

func (d describer) field(name string, e *metadata.Element, value any, preset bool) field {
	f := field{Element: e, Name: name, Error: d.errorAt(name)}
	if value != nil {
		f.Value = fmt.Sprint(value)
	}
	switch e.Type {
	case metadata.Group:
		// A default alone must not bring an optional group into being, only to fail on what that requires.
		optional := !e.Repeatable && slices.ContainsFunc(e.Children, func(child *metadata.Element) bool { return child.Required })
		f.Value, f.Fields = "", d.fields(name+".", e.Children, metadata.Record{"": value}.Group(""), preset && !optional)
	case metadata.Link:
		if value != nil {
			f.Shown = d.word(e, value)
		}
	case metadata.Coded:
		f.Options = slices.DeleteFunc(d.Catalogue.Codes(d.ctx, e.Codes), func(code metadata.Code) bool {
			return code.Key != f.Value && (code.Retired || e.Codes == "collection" && !d.viewer.Covers(code.Key) || e.Key == "subject" && code.Depth > 0)
		})
	}
	return f
}
