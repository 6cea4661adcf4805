package staff

import (
	"tapian/internal/element"
	"tapian/internal/pages/form"
	"tapian/internal/pages/render"
	"tapian/internal/web"
	"tapian/metadata"
)

// draft is what a record's form holds.
type draft struct {
	kind *metadata.Kind
	// stored is the record as the catalogue has it now, or nil for a new one.
	stored metadata.Record
	// values fill the fields. They are the stored ones, or those that were typed.
	values metadata.Record
	// version is that of the record when its form was opened.
	version int64
	// showedMasterValues is set for a posted form that was opened after its image's master was read.
	showedMasterValues bool
}

type editPage struct {
	render.Layout
	Kind *metadata.Kind
	// Record is nil for a new one.
	Record  metadata.Record
	Version int64
	// MasterWasRead is set for an image whose fields have what was read from its master.
	MasterWasRead bool
	// Archived is nil unless the record is an image whose master is archived.
	Archived *render.ArchivedMaster
	Sections form.Sections
	// Leaves is nil if the record has no picture.
	Leaves *form.Leaves

	// Cautions are about the stored record and of its original.
	Cautions    []render.Caution
	FieldFaults []fieldFault
	// TheirChanges are what someone else saved while this form was open.
	TheirChanges []Difference
}

type fieldFault struct {
	web.Fault
	// Label names the field. It is empty for a fault of the whole record.
	Label string
}

// Edit shows the form for the record that the address names, or for a new one.
func Edit(r *render.Request, kind *metadata.Kind) error {
	stored, err := editedRecord(r, kind)
	if err != nil {
		return err
	}
	if stored != nil {
		return showForm(r, draft{kind: kind, stored: stored, values: stored, version: stored.Int(element.Version)}, nil)
	}

	// An image is made by uploading its master.
	if kind == metadata.Images {
		return r.Redirect("/staff")
	}
	return showForm(r, draft{kind: kind, values: startingValues(r)}, nil)
}

// editedRecord is the record that the address names, or nil at the address for a new one.
func editedRecord(r *render.Request, kind *metadata.Kind) (metadata.Record, error) {
	if r.Param("id") == "" {
		return nil, nil
	}
	return getToChange(r, kind, r.Param("id"))
}

// startingValues fill the form of a new record. A link may give some, such as a highlight's rubbing.
func startingValues(r *render.Request) metadata.Record {
	values := metadata.Record{}
	for name := range r.Here.Query {
		values[name] = r.Query(name)
	}
	if len(r.Viewer.Collections) == 1 {
		values[element.Collection] = r.Viewer.Collections[0]
	}
	return values
}

func showForm(r *render.Request, d draft, theirChanges []Difference) error {
	fields, err := d.fields(r)
	if err != nil {
		return err
	}
	leaves, err := form.LeavesOf(r, d.kind, d.stored)
	if err != nil {
		return err
	}

	originals, err := r.Catalogue.GetAll(r.Ctx, r.Viewer, d.stored.Texts(element.Original))
	if err != nil {
		return err
	}

	sections := form.Divide(d.kind, fields)
	if err := sections.ShowSpellings(r, d.kind, d.stored); err != nil {
		return err
	}

	page := &editPage{
		Cautions:      r.Cautions(d.stored, originals[d.stored.Text(element.Original)]),
		Kind:          d.kind,
		Record:        d.stored,
		Version:       d.version,
		MasterWasRead: masterWasRead(d.kind, d.stored),
		Sections:      sections,
		Leaves:        leaves,
		TheirChanges:  theirChanges,
	}
	page.Archived, err = r.ArchivedMaster(d.stored)
	if err != nil {
		return err
	}
	for _, fault := range r.Faults {
		page.FieldFaults = append(page.FieldFaults, fieldFault{Fault: fault, Label: r.PathLabel(d.kind, fault.Field)})
	}
	if isInDialog(r) {
		return r.RenderPart("form", "dialog", page)
	}
	return r.Render("form", page)
}

// isInDialog reports whether a script asks for a new record's form, to show it over another form that is to link to it.
func isInDialog(r *render.Request) bool {
	return r.Param("id") == "" && r.Query("dialog") != ""
}

// fields gives defaults only to the first showing of a new record's form, so that one that was cleared stays so.
func (d draft) fields(r *render.Request) ([]form.Field, error) {
	if d.stored == nil && len(r.Faults) == 0 {
		return form.FieldsWithDefaults(r, d.kind, d.values)
	}
	return form.Fields(r, d.kind, d.values)
}
