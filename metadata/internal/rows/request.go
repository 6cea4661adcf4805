package rows

import (
	"encoding/json"

	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/vocabulary"
)

// Import is a batch of records that goes in whole or not at all.
type Import struct {
	// Name says where it came from, for the history.
	Name string
	Rows []Row
	// Vocabulary, if set, is taken in before the rows. That is for an admin.
	Vocabulary *vocabulary.Additions
	// Collection is that of new rubbings that name none.
	Collection string
	// Choices settles texts that fit no code: by code list and then text, the key of a code, or "" to keep the text.
	// An element that takes no free text then stays empty, and the text goes to the record's remarks.
	Choices map[string]map[string]string
	// ExactNumbers lets 123 be a new rubbing beside 00123. Otherwise a spreadsheet is suspected of dropping the zeros.
	ExactNumbers bool
	// Overwrite takes a row in even if its record has changed since the row was exported.
	Overwrite bool
	// DryRun finds the outcomes, and changes nothing.
	DryRun bool
	// Progress, if set, is called with how much is done, from 0 to the number of rows.
	Progress func(done int)
}

// Row is one record of an import. It has Cells, Whole or Boxes.
type Row struct {
	Kind *schema.Kind
	// Number names the row in errors.
	Number int
	// Cells are texts by paths such as inscriptions.0.script or original.material, for a rubbing
	// or an image. What they do not mention stays as it is, and an empty text clears its element.
	// The paths version and original.version take what RowVersion gave when the row was exported.
	Cells map[string]string
	// Remarks are lines that a row of cells adds to its record's remarks, unless that has them.
	Remarks []string
	// Whole is a record as Get returns it. It replaces the description, and keeps its id. That is for an admin.
	Whole schema.Record
	// Boxes is what ExportBoxes gave for a rubbing. The row's one Difference counts the boxes that it changes.
	Boxes json.RawMessage
}

// MayImport returns nil if the viewer may write every kind that an import has.
func MayImport(viewer policy.Viewer, request Import) error {
	if err := viewer.MayWrite(schema.Images); err != nil {
		return err
	}
	needsAdmin := request.Vocabulary != nil
	for _, row := range request.Rows {
		if err := viewer.MayWrite(row.Kind); err != nil {
			return err
		}
		needsAdmin = needsAdmin || row.Whole != nil
	}
	if needsAdmin {
		return viewer.MayAdminister()
	}
	return nil
}
