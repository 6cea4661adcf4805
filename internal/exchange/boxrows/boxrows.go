// Package boxrows has the characters' boxes of a JSON export imported as rows of their own, and reported with their rubbings.
package boxrows

import (
	"encoding/json"
	"strconv"

	"tapian/metadata"
)

// Key names the part of the file that has the boxes, and the boxes among the paths of an outcome.
const Key = "boxes"

// Append adds a row for each item of that part.
func Append(rows []metadata.Row, items []json.RawMessage) []metadata.Row {
	for _, item := range items {
		rows = append(rows, metadata.Row{Kind: metadata.Rubbings, Number: len(rows) + 1, Boxes: item})
	}
	return rows
}

// Fold joins each row of boxes with the row of its rubbing, if the file has one, so that a report counts records.
// It returns the rows that are left with their outcomes, and the number of boxes that change.
func Fold(rows []metadata.Row, outcomes []metadata.Outcome) ([]metadata.Row, []metadata.Outcome, int) {
	var keptRows []metadata.Row
	var kept []metadata.Outcome
	indexOf := map[string]int{}
	changed := 0
	for i, row := range rows {
		outcome := outcomes[i]
		if row.Boxes != nil {
			for _, difference := range outcome.Differences {
				count, _ := strconv.Atoi(difference.New)
				changed += count
			}
			outcome.Differences = nil
			if at, hasRow := indexOf[outcome.ID]; hasRow {
				join(&kept[at], outcome)
				continue
			}
		} else if row.Kind == metadata.Rubbings && row.Whole.ID() != "" {
			indexOf[row.Whole.ID()] = len(kept)
		}
		keptRows = append(keptRows, row)
		kept = append(kept, outcome)
	}
	return keptRows, kept, changed
}

func join(rubbing *metadata.Outcome, boxes metadata.Outcome) {
	// What is wrong with the boxes of a refused rubbing mostly follows from that.
	if rubbing.Refusal != nil {
		return
	}
	rubbing.Refusal = boxes.Refusal
	rubbing.Changed = append(rubbing.Changed, boxes.Changed...)
	rubbing.Doubts = append(rubbing.Doubts, boxes.Doubts...)
	rubbing.Opened = append(rubbing.Opened, boxes.Opened...)
}
