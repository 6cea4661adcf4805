package metadata

import (
	"context"
	"errors"

	"tapian/metadata/internal/history"
	"tapian/metadata/internal/importer"
	"tapian/metadata/internal/rows"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/validate"
)

// Create adds a record. An image is added by AddImage instead, with its master.
func (c *Catalogue) Create(ctx context.Context, viewer Viewer, kind *Kind, fields Record) (Record, error) {
	if kind == Images {
		return nil, errors.New("metadata: images are added with AddImage")
	}
	return c.store.WriteRecord(ctx, viewer, kind, func(s *store.Session) (string, error) {
		return s.Create(kind, history.Create, store.Typed, fields)
	})
}

// Update applies a JSON Merge Patch. It refuses a record that is no longer at
// the given version, or at the one in the patch. Version 0 means any.
func (c *Catalogue) Update(ctx context.Context, viewer Viewer, kind *Kind, id string, version int64, patch Record) (Record, error) {
	return c.store.WriteRecord(ctx, viewer, kind, func(s *store.Session) (string, error) {
		return id, s.Edit(kind, id, version, patch)
	})
}

// Edit is a patch for one record. Without a patch it moves the record to the trash.
type Edit struct {
	Kind  *Kind
	ID    string
	Patch Record
}

func (e Edit) apply(s *store.Session) error {
	if e.Patch == nil {
		return s.Trash(e.Kind, e.ID, 0)
	}
	return s.Edit(e.Kind, e.ID, 0, e.Patch)
}

// Apply makes all of the edits, or none.
func (c *Catalogue) Apply(ctx context.Context, viewer Viewer, edits []Edit) error {
	return c.store.Write(ctx, viewer, func(s *store.Session) error {
		for _, edit := range edits {
			if err := edit.apply(s); err != nil {
				return err
			}
		}
		return nil
	})
}

// Preview returns the record that Update would, or Create if id is empty, and changes nothing.
func (c *Catalogue) Preview(ctx context.Context, viewer Viewer, kind *Kind, id string, patch Record) (Record, error) {
	if err := viewer.MayWrite(kind); err != nil {
		return nil, err
	}
	var record Record
	err := c.store.Write(ctx, viewer, func(s *store.Session) error {
		var err error
		record, err = s.Preview(kind, id, patch)
		return err
	})
	return record, err
}

type (
	// Import is a batch of records that goes in whole or not at all.
	Import = rows.Import
	// Row is one record of an import. It has Cells, Whole or Boxes.
	Row = rows.Row
	// Outcome is what became of a row.
	Outcome = rows.Outcome
	// Difference is one value before and after a row of an import.
	Difference = rows.Difference
	// Unmatched is a text in a row of an import that fits no code.
	Unmatched = validate.Unmatched
)

// RowVersion is the text by which an exported row of cells says which state of a record it shows.
// The record is a rubbing, an original or an image, as Get returns it.
func RowVersion(kind *Kind, record Record) string { return rows.RowVersion(kind, record) }

// Import returns an outcome for each row. If any has a Refusal, nothing was changed.
// A large import lets other writes in every second. If ctx ends once it has begun to write, RunBatches finishes it.
func (c *Catalogue) Import(ctx context.Context, viewer Viewer, batch Import) ([]Outcome, error) {
	return importer.Importer{Store: c.store, Queue: c.queue, Batches: c.batches}.Run(ctx, viewer, batch)
}
