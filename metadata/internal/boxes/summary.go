package boxes

import (
	"strings"

	"tapian/internal/element"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/schema"
)

// The keys of a summary that are no elements.
const (
	acceptedField = "accepted"
	addedField    = "added"
	movedField    = "moved"
	removedField  = "removed"
)

// Summarize puts counts in the place of the stored boxes, in those of some changes that were made to boxes.
func Summarize(changes []history.Change) error {
	for i, change := range changes {
		isErased := change.After == nil
		if !strings.HasPrefix(change.Record, history.BoxesPrefix) || isErased {
			continue
		}
		before, old, err := summaryOf(change.Before)
		if err != nil {
			return err
		}
		after, now, err := summaryOf(change.After)
		if err != nil {
			return err
		}

		var added, moved int64
		for key, box := range now {
			former, wasThere := old[key]
			if !wasThere {
				added++
			} else if former.place != box.place {
				moved++
			}
			delete(old, key)
		}
		after[addedField] = added
		after[movedField] = moved
		after[removedField] = int64(len(old))
		changes[i].Before = before
		changes[i].After = after
	}
	return nil
}

// summaryOf gives what is told of a state, and its changed boxes by their keys.
func summaryOf(record schema.Record) (schema.Record, map[int]keyedBox, error) {
	kept, err := decodeState(record)
	if err != nil {
		return nil, nil, err
	}
	changed, err := decodeBoxes(kept.Changed)
	if err != nil {
		return nil, nil, err
	}
	summary := schema.Record{
		transcriptionField: kept.Transcription,
		element.Image:      kept.Image,
		element.Page:       int64(kept.Page),
		boxesField:         int64(kept.Boxes),
		acceptedField:      int64(kept.Accepted),
	}
	return summary, byKey(changed), nil
}
