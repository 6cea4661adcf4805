// Package form lays out the fields of a form from the schema. Its template "field" renders one.
package form

import (
	"embed"
	"fmt"
	"slices"

	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

// Templates define the parts with which a page shows fields.
//
//go:embed templates
var Templates embed.FS

// Fields lays out the values of a stored record, or those that were typed. Each field shows its fault, if the
// request has one for it.
func Fields(r *render.Request, kind *metadata.Kind, values metadata.Record) ([]Field, error) {
	return layOut(r, kind, values, false)
}

// FieldsWithDefaults is Fields for a new record: an element without a value gets its default.
func FieldsWithDefaults(r *render.Request, kind *metadata.Kind, values metadata.Record) ([]Field, error) {
	return layOut(r, kind, values, true)
}

func layOut(r *render.Request, kind *metadata.Kind, values metadata.Record, withDefaults bool) ([]Field, error) {
	formatter, err := r.NewFormatter(kind, values)
	if err != nil {
		return nil, err
	}
	b := builder{request: r, formatter: formatter}
	return b.fields("", kind.Elements, values, withDefaults), nil
}

// builder makes the fields of one form.
type builder struct {
	request   *render.Request
	formatter render.Formatter
}

// fields serves the record and each group in it. The prefix is as for render.ValuePath.
func (b builder) fields(prefix string, elements []*metadata.Element, group metadata.Record, withDefaults bool) []Field {
	var fields []Field
	for _, e := range elements {
		if e.ReadOnly {
			continue
		}

		source := group
		if withDefaults && group[e.Key] == nil {
			source = b.defaultOf(e)
		}

		var field Field
		if e.Repeatable {
			field = b.repeatableField(prefix, e, source.Values(e.Key))
		} else {
			field = b.field(prefix+e.Key, e, source[e.Key], withDefaults)
		}
		field.Filled = isFilled(field, group[e.Key])
		isFoldedGroup := prefix != "" && field.Fields != nil && !field.Filled
		if isFoldedGroup {
			field.DeferDefaults()
		}
		fields = append(fields, field)
	}
	return fields
}

// defaultOf is a record that holds an element's default, or is empty if the element has none.
func (b builder) defaultOf(e *metadata.Element) metadata.Record {
	value := b.request.Catalogue.Default(b.request.Ctx, e)
	if value == "" {
		return nil
	}
	return metadata.Record{e.Key: value}
}

func isFilled(field Field, value any) bool {
	if value == nil || value == "" {
		return false
	}
	if field.Type == metadata.Group && !field.Repeatable {
		return slices.ContainsFunc(field.Fields, func(child Field) bool { return child.Filled })
	}
	return true
}

func (b builder) repeatableField(prefix string, e *metadata.Element, values []any) Field {
	name := prefix + e.Key
	blank := b.field(render.ValuePath(prefix, e, 0), e, nil, true)
	field := Field{Element: e, Name: name, Error: b.errorAt(name), Blank: &blank}
	for i, value := range values {
		field.Entries = append(field.Entries, b.field(render.ValuePath(prefix, e, i), e, value, false))
	}
	return field
}

// field is the field for one value, which may be nil.
func (b builder) field(name string, e *metadata.Element, value any, withDefaults bool) Field {
	field := Field{Element: e, Name: name, Error: b.errorAt(name)}
	if e.Type == metadata.Group {
		field.EntryID = render.AsGroup(value).ID()
		field.Fields = b.fields(name+".", e.Children, render.AsGroup(value), withDefaults && takesDefaults(e))
		if e.Key == element.Transcriptions && field.EntryID != "" {
			field.BoxesURL = b.request.Address("/staff/rubbings/"+b.request.Param("id")+"/characters").With("transcription", field.EntryID)
		}
		return field
	}

	if value != nil {
		field.Value = fmt.Sprint(value)
	}
	if e.Key == element.CaptureDate {
		field.Value = render.CaptureDate(field.Value)
	}
	if e.Type == metadata.Link && value != nil {
		field.LinkedName = b.formatter.Text(e, value)
	}
	if e.Type == metadata.Coded {
		field.Options = b.options(e, field.Value)
	}
	return field
}

// takesDefaults is false for an optional group that requires one of its children.
// A default alone would bring that group into being, only to be refused for what it lacks.
func takesDefaults(group *metadata.Element) bool {
	isRequired := func(child *metadata.Element) bool { return child.Required }
	return group.Repeatable || !slices.ContainsFunc(group.Children, isRequired)
}

// options lists the codes that may be picked. The present value is kept among them, even if it is retired.
func (b builder) options(e *metadata.Element, value string) []metadata.Code {
	var options []metadata.Code
	for _, code := range b.request.Catalogue.Codes(b.request.Ctx, e.Codes) {
		if code.Key == value || b.isOffered(e, code) {
			options = append(options, code)
		}
	}
	return options
}

func (b builder) isOffered(e *metadata.Element, code metadata.Code) bool {
	switch {
	case code.Retired:
		return false
	case e.Codes == "collection":
		return b.request.Viewer.Covers(code.Key)
	case e.Key == element.Subject:
		// The codes below a subject are its keywords, which have a field of their own.
		return code.Depth == 0
	default:
		return true
	}
}

func (b builder) errorAt(name string) string {
	for _, fault := range b.request.Faults {
		if fault.Field == name {
			return fault.Detail
		}
	}
	return ""
}
