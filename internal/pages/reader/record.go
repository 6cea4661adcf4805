package reader

import (
	"slices"

	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

type recordPage struct {
	render.Layout
	Kind   *metadata.Kind
	Record metadata.Record
	Facts  []fact
	// Stage is nil if the viewer may see no picture of the record.
	Stage   *stage
	Shelves []shelf

	MayEdit, MayUpload bool
	// Archived tells staff that the master of the image on the stage is archived.
	Archived *render.ArchivedMaster
	// Cautions are about the dates of the record and of its original. Only their staff get any.
	Cautions []render.Caution

	// The other fields are for rubbings alone.
	Passages []passage
	// TitleMarks are what a search found in the title.
	TitleMarks    []render.Mark
	Original      metadata.Record
	OriginalFacts []fact
	Seals         []impressedSeal
	// OtherImpressions are the ids of other rubbings of the same original.
	OtherImpressions []string
	Exports          []render.ExportLink
}

// Record shows the record that the address names.
func Record(r *render.Request, kind *metadata.Kind) error {
	record, err := r.Catalogue.Get(r.Ctx, r.Viewer, kind, r.Param("id"))
	if err != nil {
		return err
	}
	turned, err := turnedRecordPath(r)
	if err != nil {
		return err
	}
	if turned != "" {
		return r.Redirect(turned)
	}
	return showRecord(r, &recordPage{Kind: kind, Record: record})
}

// Preview shows a record that has not been saved.
func Preview(r *render.Request, kind *metadata.Kind, record metadata.Record) error {
	return showRecord(r, &recordPage{Layout: render.Layout{IsPreview: true}, Kind: kind, Record: record})
}

// showRecord fills in and renders a page that has its kind and its record.
func showRecord(r *render.Request, page *recordPage) error {
	page.MayEdit = r.Viewer.MayChange(page.Kind, page.Record) == nil
	page.MayUpload = r.Viewer.MayChange(metadata.Images, page.Record) == nil

	var marks *marker
	var err error
	if page.Kind == metadata.Rubbings {
		r.KeepParameters("image", "passage", "xywh", "page", "q")
		marks, err = newMarker(r, page.Record)
		if err != nil {
			return err
		}
		page.SearchText = r.Here.Query.Get("q")
		page.TitleMarks = marks.in(element.Title, render.NameOf(page.Record))
		page.Passages = passagesOf(r, page.Record, marks)
		page.Exports = r.RubbingExports(page.Record.ID())
		dropPlainReadings(page.Record)
		if err := page.addOriginal(r, marks); err != nil {
			return err
		}
	}

	page.Cautions = r.Cautions(page.Record, page.Original)

	page.Seals, err = sealsOf(r, page.Record)
	if err != nil {
		return err
	}
	page.Facts, err = factsOf(r, page.Kind, page.Record, shownElsewhere(page.Kind), marks)
	if err != nil {
		return err
	}
	page.Stage, err = newStage(r, page, marks)
	if err != nil {
		return err
	}
	if page.MayUpload && page.Stage != nil {
		page.Archived, err = r.ArchivedMaster(page.Stage.Image)
		if err != nil {
			return err
		}
	}
	if err := page.addShelves(r); err != nil {
		return err
	}
	return r.Render("record", page)
}

// shownElsewhere names the elements that a record's page shows outside its list of facts.
func shownElsewhere(kind *metadata.Kind) []string {
	// A reference is headed by its short title, so its title is a fact like any other.
	if kind == metadata.References {
		return nil
	}
	return []string{element.Title, element.FileName, element.Text, element.Original}
}

// addOriginal describes a rubbing's original, if it has one that the viewer may see.
func (page *recordPage) addOriginal(r *render.Request, marks *marker) error {
	found, err := r.Catalogue.GetAll(r.Ctx, r.Viewer, page.Record.Texts(element.Original))
	if err != nil {
		return err
	}
	original := found[page.Record.Text(element.Original)]
	if original == nil {
		return nil
	}

	except := []string{element.Title, element.Collection, element.Remarks}
	facts, err := factsOf(r, metadata.Originals, original, except, marks)
	if err != nil {
		return err
	}
	others := slices.DeleteFunc(original.Texts(element.Rubbings), func(id string) bool {
		return id == page.Record.ID()
	})

	page.Original = original
	page.OriginalFacts = facts
	page.OtherImpressions = others[:min(len(others), render.PageSize)]
	return nil
}
