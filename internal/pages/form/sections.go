package form

import (
	"slices"

	"tapian/internal/element"
	"tapian/internal/exchange"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

// Sections is how a record's form is divided. The few required fields come
// first, then the other plain ones, and each group folds by itself.
type Sections struct {
	First       []Field
	Plain       []Field
	PlainIsOpen bool
	Groups      []Section
}

// Section is a group that folds.
type Section struct {
	Field
	IsOpen bool
	// Spellings are shown above the pinyin corrections of a stored rubbing.
	Spellings []exchange.Spelling
}

const (
	// longForm is the number of elements from which a form folds its optional fields away.
	longForm = 20
	// manyGroups is the number of groups from which they start folded.
	manyGroups = 4
)

// Divide sorts the fields of a record into sections. A default in a section that starts folded is deferred.
func Divide(kind *metadata.Kind, fields []Field) Sections {
	var s Sections
	for _, field := range fields {
		switch {
		case field.Type == metadata.Group:
			s.Groups = append(s.Groups, Section{Field: field})
		case comesFirst(kind, field):
			s.First = append(s.First, field)
		default:
			s.Plain = append(s.Plain, field)
		}
	}
	if kind == metadata.Rubbings {
		s.liftSettings()
	}

	// A rubbing has so many plain fields that they start folded.
	s.PlainIsOpen = kind != metadata.Rubbings || slices.ContainsFunc(s.Plain, Field.HasError)
	if !s.PlainIsOpen {
		for i := range s.Plain {
			s.Plain[i].DeferDefaults()
		}
	}
	for i := range s.Groups {
		group := &s.Groups[i]
		group.IsOpen = len(s.Groups) < manyGroups || group.HasError()
		if !group.IsOpen {
			group.DeferDefaults()
		}
	}
	return s
}

// ShowSpellings puts the pinyin that a stored rubbing is exported with beside the fields that correct it.
func (s *Sections) ShowSpellings(r *render.Request, kind *metadata.Kind, stored metadata.Record) error {
	if kind != metadata.Rubbings || stored == nil {
		return nil
	}
	spellings, err := exchange.Spellings(r.Ctx, r.Catalogue, r.Viewer, stored)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(s.Groups, func(group Section) bool { return group.Key == element.PinyinCorrections })
	s.Groups[i].Spellings = spellings
	return nil
}

func comesFirst(kind *metadata.Kind, field Field) bool {
	if len(kind.Elements) < longForm {
		return true
	}
	return field.Required || field.Key == element.Access || field.Key == element.Original
}

// liftSettings brings into sight the institution and the copyright that the settings give a new rubbing.
// Nearly every rubbing is to have them, and a default is stored only if it was on screen.
func (s *Sections) liftSettings() {
	for i := range s.Groups {
		if holding := &s.Groups[i]; holding.Key == element.Holding {
			holding.Fields = s.liftDefault(holding.Fields, element.Institution)
		}
	}
	s.Plain = s.liftDefault(s.Plain, element.Copyright)
}

// liftDefault moves a field to the first section if it shows a default, and returns the other fields.
func (s *Sections) liftDefault(fields []Field, key string) []Field {
	i := slices.IndexFunc(fields, func(field Field) bool { return field.Key == key })
	if i < 0 || fields[i].Filled || fields[i].Value == "" {
		return fields
	}

	// The script names a control by the keys around it, and this one is no longer within its group's.
	declared := *fields[i].Element
	declared.Key = fields[i].Name
	lifted := fields[i]
	lifted.Element = &declared
	s.First = append(s.First, lifted)
	return slices.Delete(fields, i, i+1)
}
