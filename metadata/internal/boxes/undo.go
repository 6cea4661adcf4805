package boxes

import (
	"maps"
	"math"
	"slices"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// UndoBatch takes back what a batch did to a rubbing's boxes. The caller must have checked that nobody has edited them since.
// It needs neither their transcription nor their picture, which the same undo may have yet to bring back.
func UndoBatch(s *store.Session, batchID, rubbingID string) error {
	if _, err := s.FindToChange(schema.Rubbings, rubbingID, 0); err != nil {
		return err
	}
	changes, err := history.Latest(s.Conn, clause.When("record = ? AND batch = ?", history.BoxesOf(rubbingID), batchID), math.MaxInt32)
	if err != nil {
		return err
	}
	changesTo := map[string][]history.Change{}
	for _, change := range changes {
		after, err := decodeState(change.After)
		if err != nil {
			return err
		}
		changesTo[after.Set] = append(changesTo[after.Set], change)
	}

	rows, err := loadRows(s, clause.When("b.rubbing = ?", rubbingID))
	if err != nil {
		return err
	}
	for _, row := range rows {
		if changesTo[row.ID] == nil {
			continue
		}
		if err := undoChanges(s, row, changesTo[row.ID]); err != nil {
			return err
		}
	}
	return nil
}

// undoChanges takes some changes, the latest first.
func undoChanges(s *store.Session, row setRow, changes []history.Change) error {
	edited, err := storedSet(s, row)
	if err != nil {
		return err
	}
	boxes := byKey(edited.boxes)
	for _, change := range changes {
		if err := edited.undo(change, boxes); err != nil {
			return err
		}
	}

	// The set gets its former time as well, or the file that is being undone would be too old to import again.
	first, err := decodeState(changes[len(changes)-1].Before)
	if err != nil {
		return err
	}
	edited.nextTime = first.UpdatedAt
	_, err = edited.write(s, history.Revert, slices.Collect(maps.Values(boxes)))
	return err
}
