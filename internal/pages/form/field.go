package form

import (
	"slices"
	"strings"

	"tapian/metadata"
)

// Field is an element in a form, or one entry of a repeatable element.
type Field struct {
	*metadata.Element
	// Name is the path of the value, such as creators.0.name.
	Name  string
	Value string
	Error string
	// Filled is set if the record has a value here, and not just a default.
	Filled bool
	// Deferred is the default of a field that starts out of sight. A script makes it the value once the field is shown.
	Deferred string

	// LinkedName is the name of the record that a link leads to.
	LinkedName string
	// Options are the codes that a coded element offers.
	Options []metadata.Code
	// EntryID is the id of an entry of a repeatable group. It is empty for a new entry.
	EntryID string
	// BoxesURL leads to the character boxes of a transcription that has been saved.
	BoxesURL string
	// Fields are those of a group.
	Fields []Field
	// Entries are those of a repeatable element. A script copies Blank to add one more.
	Entries []Field
	Blank   *Field
}

// HasError reports whether there is an error here or within.
func (f Field) HasError() bool {
	return f.Error != "" ||
		slices.ContainsFunc(f.Fields, Field.HasError) ||
		slices.ContainsFunc(f.Entries, Field.HasError)
}

// DeferDefaults readies a field that starts folded away. Its defaults, and those within it,
// are then not sent with the form unless someone has seen them.
func (f *Field) DeferDefaults() {
	for i := range f.Fields {
		f.Fields[i].DeferDefaults()
	}
	if !f.Filled {
		f.Deferred = f.Value
		f.Value = ""
		f.Entries = nil
	}
}

// HasFreeText reports whether the field has a value that is not among its options.
func (f Field) HasFreeText() bool {
	isValue := func(code metadata.Code) bool { return code.Key == f.Value }
	return f.Value != "" && !slices.ContainsFunc(f.Options, isValue)
}

// TargetLists names the API's lists in which a link is looked up, between spaces.
func (f Field) TargetLists() string {
	var lists []string
	for _, kind := range metadata.Kinds() {
		if slices.Contains(f.Targets, kind.Key) {
			lists = append(lists, kind.Plural)
		}
	}
	return strings.Join(lists, " ")
}
