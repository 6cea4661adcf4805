package boxes

import (
	"maps"
	"slices"

	"tapian/metadata/internal/store"
	"tapian/metadata/internal/wording"
)

// A correction that is sent without the entry's id may make a new transcription, and so may cutting and pasting a text.
// The boxes of the one that is gone are then offered to staff for the new one, as a proposal is: none is accepted.
// The first save copies them, so that they are still there if the old transcription is restored.

// fit gives the boxed texts of some transcriptions as they read now, by their ids, and the sets of those.
// It makes offers only if mayOffer is set, and the transcriptions must then be all that the rubbing has.
func fit(typed map[string]string, stored map[entry]wording.Text, rows []setRow, mayOffer bool) (map[string]wording.Text, []setRow) {
	if len(rows) == 0 {
		return map[string]wording.Text{}, nil
	}
	rubbingID := rows[0].Rubbing
	var orphans []setRow
	for _, row := range rows {
		if _, isThere := typed[row.Transcription]; mayOffer && !isThere && row.Boxes != "" {
			orphans = append(orphans, row)
		}
	}

	texts := map[string]wording.Text{}
	offeredTo := map[string][]string{}
	for _, id := range slices.Sorted(maps.Keys(typed)) {
		if text, hasBoxes := stored[entry{rubbingID, id}]; hasBoxes {
			texts[id] = text.Following(typed[id])
		} else if former := formerEntry(typed[id], stored, orphans); former != "" {
			texts[id] = stored[entry{rubbingID, former}].Following(typed[id])
			offeredTo[former] = append(offeredTo[former], id)
		}
	}

	var fitted []setRow
	for _, row := range rows {
		if _, isThere := texts[row.Transcription]; isThere {
			fitted = append(fitted, row)
		}
		for _, id := range offeredTo[row.Transcription] {
			row.Transcription, row.UpdatedAt, row.isOffered = id, neverSaved, true
			fitted = append(fitted, row)
		}
	}
	return texts, fitted
}

// formerEntry picks the orphaned transcription that reads most like a text, and among equals the one last worked on.
// It returns "" if none would find places for even half of its characters there.
func formerEntry(typed string, stored map[entry]wording.Text, orphans []setRow) string {
	if len(orphans) == 0 {
		return ""
	}
	lastWorkedOn := map[entry]string{}
	for _, row := range orphans {
		of := entry{row.Rubbing, row.Transcription}
		lastWorkedOn[of] = max(lastWorkedOn[of], row.UpdatedAt+row.ID)
	}

	characters := wording.Characters(typed)
	var best entry
	mostSame := -1
	for of, at := range lastWorkedOn {
		match := stored[of].Match(characters)
		isBetter := match.Same > mostSame || match.Same == mostSame && at > lastWorkedOn[best]
		if isBetter && match.Placed > 0 && 2*match.Placed >= len(stored[of].Characters) {
			best, mostSame = of, match.Same
		}
	}
	return best.Transcription
}

// takeOffer stores all the sets that are offered for the edited one's transcription, and returns that one as it then is.
func (e editedSet) takeOffer(s *store.Session, action string) (editedSet, error) {
	for _, row := range e.offered {
		boxes, err := row.boxesIn(row.drawnIn)
		if err != nil {
			return editedSet{}, err
		}
		row.ID, row.Boxes, row.isOffered = newSetID(row.Rubbing), encodeBoxes(boxes), false
		if err := row.save(s); err != nil {
			return editedSet{}, err
		}
		copied := editedSet{row: row, text: e.text, frame: row.drawnIn}
		if err := logStates(s, row.Rubbing, action, copied.stateOf(nil, boxes), copied.stateOf(boxes, nil)); err != nil {
			return editedSet{}, err
		}
		if row.Image == e.row.Image && row.Page == e.row.Page {
			e.row = row
		}
	}
	return e, nil
}
