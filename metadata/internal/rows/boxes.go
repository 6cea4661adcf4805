package rows

import (
	"strconv"

	"tapian/metadata/internal/boxes"
)

func (r *Run) importBoxes(row *Step) (Outcome, error) {
	imported, err := boxes.Import(r.Session, row.Boxes, r.Request.Overwrite)
	outcome := Outcome{ID: imported.Rubbing, Doubts: imported.Doubts}
	if err != nil {
		return outcome, err
	}
	if imported.Changed > 0 {
		outcome.Changed = []string{boxes.Field}
		outcome.Differences = []Difference{{Path: boxes.Field, New: strconv.Itoa(imported.Changed)}}
	}
	if imported.Publishes {
		outcome.Opened = []string{outcome.ID + " " + boxes.Field}
	}
	return outcome, r.claim(row, boxes.Field, boxes.Field+":"+outcome.ID)
}
