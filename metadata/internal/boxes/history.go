package boxes

import (
	"cmp"
	"encoding/json"
	"maps"
	"math"
	"slices"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/regions"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// state is what the history keeps of a set before or after a change. It has none of the text.
type state struct {
	Set           string `json:"set"`
	Transcription string `json:"transcription"`
	Image         string `json:"image"`
	Page          int    `json:"page"`
	UpdatedAt     string `json:"updated_at"`
	// Boxes and Accepted count all of the set that are in sight.
	Boxes    int `json:"boxes"`
	Accepted int `json:"accepted"`
	// Changed has, in the stored form, only the boxes that the other state lacks. A nudge therefore costs a line.
	Changed string        `json:"changed"`
	Frame   regions.Frame `json:"frame"`
}

func logStates(s *store.Session, rubbingID, action string, before, after state) error {
	change := history.Change{Record: history.BoxesOf(rubbingID), Action: action, User: s.Viewer.Name, Batch: s.Batch}
	var err error
	change.Before, err = schema.Decode(nil, schema.Encode(before))
	if err != nil {
		return err
	}
	change.After, err = schema.Decode(nil, schema.Encode(after))
	if err != nil {
		return err
	}
	return history.Add(s.Conn, change)
}

func (e editedSet) stateOf(boxes, other []keyedBox) state {
	row := e.row
	kept := state{Set: row.ID, Transcription: row.Transcription, Image: row.Image, Page: row.Page, UpdatedAt: row.UpdatedAt, Frame: e.frame}
	for _, box := range positioned(boxes, e.frame, e.text, e.text.Positions()) {
		kept.Boxes++
		if box.Accepted {
			kept.Accepted++
		}
	}
	kept.Changed = encodeBoxes(onlyIn(boxes, other))
	return kept
}

// onlyIn lists those of some boxes that others do not have just so.
func onlyIn(boxes, other []keyedBox) []keyedBox {
	others := byKey(other)
	return slices.DeleteFunc(slices.Clone(boxes), func(box keyedBox) bool { return others[box.key] == box })
}

func decodeState(record schema.Record) (state, error) {
	var decoded state
	err := json.Unmarshal([]byte(schema.Encode(record)), &decoded)
	return decoded, err
}

func byKey(boxes []keyedBox) map[int]keyedBox {
	found := make(map[int]keyedBox, len(boxes))
	for _, box := range boxes {
		found[box.key] = box
	}
	return found
}

// History returns a page of the changes to a rubbing's boxes, as Session.History does for the record.
func History(s *store.Session, rubbingID string, below int64) ([]history.Change, error) {
	if _, err := s.FindToChange(schema.Rubbings, rubbingID, 0); err != nil {
		return nil, err
	}
	subject := history.BoxesOf(rubbingID)
	changes, err := s.ChangesWhere(clause.When("record = ? AND number < CAST(? AS BIGINT)", subject, cmp.Or(below, math.MaxInt32)))
	if err != nil {
		return nil, err
	}
	return changes, Summarize(changes)
}

// Restore gives a set the boxes that it had after the numbered change. It publishes nothing:
// a box that is not accepted now comes back unaccepted, and so does one from a scan that did not align.
func Restore(s *store.Session, rubbingID string, number int64) (Set, error) {
	if _, err := s.FindToChange(schema.Rubbings, rubbingID, 0); err != nil {
		return Set{}, err
	}
	ofRubbing := clause.When("record = ?", history.BoxesOf(rubbingID))
	row, err := rowChangedBy(s, ofRubbing.AndWhen("number = CAST(? AS BIGINT)", number))
	if err != nil {
		return Set{}, err
	}
	edited, err := findToChange(s, rubbingID, row.Transcription, imagePage{row.Image, row.Page})
	if err != nil {
		return Set{}, err
	}

	boxes := byKey(edited.boxes)
	err = history.Each(s.Conn, ofRubbing.AndWhen("number > ?", number), func(change history.Change) (bool, error) {
		return true, edited.undo(change, boxes)
	})
	if err != nil {
		return Set{}, err
	}
	present := byKey(edited.boxes)
	for key, box := range boxes {
		box.accepted = box.accepted && present[key].accepted
		boxes[key] = box
	}
	return edited.write(s, history.Revert, slices.Collect(maps.Values(boxes)))
}

// rowChangedBy finds the set that a change of the history was made to.
func rowChangedBy(s *store.Session, change clause.Condition) (setRow, error) {
	changes, err := history.Latest(s.Conn, change, 1)
	if err != nil {
		return setRow{}, err
	}
	if len(changes) == 0 {
		return setRow{}, fault.NoSuchRecord()
	}
	after, err := decodeState(changes[0].After)
	if err != nil {
		return setRow{}, err
	}
	rows, err := loadRows(s, clause.When("b.id = ?", after.Set))
	if err != nil {
		return setRow{}, err
	}
	if len(rows) == 0 {
		return setRow{}, fault.NoSuchRecord()
	}
	return rows[0], nil
}

// undo takes a change back from some boxes, if it was made to this set.
func (e editedSet) undo(change history.Change, boxes map[int]keyedBox) error {
	after, err := decodeState(change.After)
	if err != nil || after.Set != e.row.ID {
		return err
	}
	before, err := decodeState(change.Before)
	if err != nil {
		return err
	}
	added, err := decodeBoxes(after.Changed)
	if err != nil {
		return err
	}
	removed, err := decodeBoxes(before.Changed)
	if err != nil {
		return err
	}

	for _, box := range added {
		delete(boxes, box.key)
	}
	passage := e.row.alignments.Passage(before.Frame, e.frame)
	for _, box := range carry(removed, passage) {
		box.accepted = box.accepted && !passage.Scaled
		boxes[box.key] = box
	}
	return nil
}
