package boxes

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/media"
	"tapian/metadata/internal/regions"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/wording"
)

// The fields of a Set that a refusal may name.
const (
	transcriptionField = "transcription"
	boxesField         = "boxes"
)

// editedSet is a set that the viewer may change, fitted to its present text and picture.
type editedSet struct {
	row     setRow
	text    wording.Text
	picture media.Picture
	frame   regions.Frame
	// boxes has those that are out of sight too.
	boxes []keyedBox
	// offered has all sets of the transcription, if they are only offered for it.
	offered []setRow
	// nextTime, if it is set, is the time that the set gets when it is written.
	nextTime string
	// confirms has the set written even if no box has changed.
	confirms bool
}

// Save replaces the boxes of a set, and logs that under an action of the history. It returns the set as it then is.
// If the set has a version or a picture, these must be the present ones.
func Save(s *store.Session, action, rubbingID string, set Set) (Set, error) {
	edited, err := findToChange(s, rubbingID, set.Transcription, imagePage{set.Image, cmp.Or(set.Page, 1)})
	if err != nil {
		return Set{}, err
	}
	if set.Version != 0 && set.Version != edited.row.Version {
		return Set{}, fault.Errorf(fault.Stale, "", "Someone has changed these boxes since you opened them. Load them again.")
	}
	if set.Picture.Image != "" && set.Picture.ID() != edited.picture.ID() {
		return Set{}, fault.Errorf(fault.Stale, "", "The image has been turned since you opened it. Load it again.")
	}
	boxes, err := edited.check(set.Boxes)
	if err != nil {
		return Set{}, err
	}
	// Saving boxes that were only scaled onto a re-scan says that someone has looked at them there.
	edited.confirms = len(boxes) > 0 && edited.row.passageTo(edited.frame).Scaled
	return edited.write(s, action, edited.withHidden(boxes))
}

func findToChange(s *store.Session, rubbingID, transcription string, on imagePage) (editedSet, error) {
	rubbing, err := s.FindToChange(schema.Rubbings, rubbingID, 0)
	if err != nil {
		return editedSet{}, err
	}
	typed := transcriptionsOf(s.Viewer, rubbing)
	if _, exists := typed[transcription]; !exists {
		return editedSet{}, fault.Errorf(fault.Invalid, transcriptionField, "This rubbing has no transcription with that id.")
	}
	picture, frame, err := findPicture(s, rubbingID, on)
	if err != nil {
		return editedSet{}, err
	}
	edited, err := loadSet(s, entry{rubbingID, transcription}, typed, on, frame)
	edited.picture = picture
	return edited, err
}

// loadSet fits a set, which may be new, to a frame and to its text. Typed has all transcriptions of the rubbing.
func loadSet(s *store.Session, of entry, typed map[string]string, on imagePage, frame regions.Frame) (editedSet, error) {
	edited := editedSet{frame: frame}
	edited.row = setRow{ID: newSetID(of.Rubbing), Rubbing: of.Rubbing, Transcription: of.Transcription, Image: on.image, Page: on.page}
	edited.row.Version, edited.row.UpdatedAt, edited.row.drawnIn = unsavedVersion, neverSaved, frame

	stored, err := loadTexts(s, clause.When("rubbing = ?", of.Rubbing))
	if err != nil {
		return editedSet{}, err
	}
	edited.text = stored[of].Following(typed[of.Transcription])
	_, hasBoxes := stored[of]
	wanted := edited.row.samePlace()
	if !hasBoxes {
		wanted = clause.When("b.rubbing = ?", of.Rubbing)
	}
	rows, err := loadRows(s, wanted)
	if err != nil {
		return editedSet{}, err
	}
	if !hasBoxes {
		texts, fitted := fit(typed, stored, rows, true)
		rows = slices.DeleteFunc(fitted, func(row setRow) bool { return row.Transcription != of.Transcription })
		if len(rows) > 0 {
			edited.text, edited.offered = texts[of.Transcription], rows
		}
	}

	if i := slices.IndexFunc(rows, func(row setRow) bool { return row.Image == on.image && row.Page == on.page }); i >= 0 {
		edited.row = rows[i]
	}
	edited.boxes, err = edited.row.boxesIn(frame)
	return edited, err
}

// storedSet is a set with the text that it was saved for, whatever has become of its transcription and its tiles.
func storedSet(s *store.Session, row setRow) (editedSet, error) {
	texts, err := loadTexts(s, clause.When("rubbing = ? AND transcription = ?", row.Rubbing, row.Transcription))
	if err != nil {
		return editedSet{}, err
	}
	edited := editedSet{row: row, text: texts[entry{row.Rubbing, row.Transcription}]}
	edited.frame, err = regions.FrameOf(s, row.Image, row.Page)
	if err != nil {
		return editedSet{}, err
	}
	if !edited.frame.HasSize() {
		edited.frame = row.lastKnownFrame()
	}
	edited.boxes, err = row.boxesIn(edited.frame)
	return edited, err
}

// findPicture refuses any picture but one of the rubbing's own, in its latest scan.
func findPicture(s *store.Session, rubbingID string, on imagePage) (media.Picture, regions.Frame, error) {
	refusal := fault.Errorf(fault.Invalid, element.Image, "Boxes need an image of this rubbing that is ready and has not been replaced.")
	if !schema.IsID(schema.Images, on.image) {
		return media.Picture{}, regions.Frame{}, refusal
	}
	var turns []int
	err := s.Select(&turns, "SELECT turn_to_first_scan FROM images WHERE id = ? AND rubbing = ? AND replaced_by IS NULL", on.image, rubbingID)
	if err != nil {
		return media.Picture{}, regions.Frame{}, err
	}
	pictures, err := media.Pictures(s, schema.Images, []string{on.image})
	if err != nil {
		return media.Picture{}, regions.Frame{}, err
	}
	pages := pictures[on.image]
	if len(turns) == 0 || len(pages) == 0 {
		return media.Picture{}, regions.Frame{}, refusal
	}

	i := slices.IndexFunc(pages, func(p media.Picture) bool { return p.Page == on.page })
	if i < 0 {
		return media.Picture{}, regions.Frame{}, fault.Errorf(fault.Invalid, element.Page, "The image has no page %d.", on.page)
	}
	return pages[i], frameOf(pages[i], turns[0]), nil
}

// check turns what was sent into what is stored.
func (e editedSet) check(sent []Box) ([]keyedBox, error) {
	boxes := make([]keyedBox, len(sent))
	taken := map[int]bool{}
	for i, box := range sent {
		field := fmt.Sprintf("%s.%d", boxesField, i)
		if box.Position < 0 || box.Position >= len(e.text.Keys) {
			return nil, fault.Errorf(fault.Invalid, field,
				"The transcription has %d characters, so there is none at position %d. Positions count from 0.", len(e.text.Keys), box.Position)
		}
		character := e.text.Characters[box.Position]
		if box.Character != "" && strings.ReplaceAll(box.Character, " ", "") != character {
			return nil, fault.Errorf(fault.Conflict, field,
				"The transcription has %s at position %d, and not %s. It may have been changed, so load it again.",
				character, box.Position, box.Character)
		}
		if taken[box.Position] {
			return nil, fault.Errorf(fault.Invalid, field, "%s at position %d has two boxes.", character, box.Position)
		}
		taken[box.Position] = true

		isInside := box.X >= 0 && box.Y >= 0 && box.Width <= e.frame.Width-box.X && box.Height <= e.frame.Height-box.Y
		if box.Width < 1 || box.Height < 1 || !isInside {
			return nil, fault.Errorf(fault.Invalid, field,
				"The box of %s must have a size, and lie within the image's %d × %d pixels.", character, e.frame.Width, e.frame.Height)
		}
		boxes[i] = keyedBox{key: e.text.Keys[box.Position], place: box.Rectangle(), accepted: box.Accepted, doubtful: box.Doubtful}
	}
	return boxes, nil
}

// withHidden adds to the boxes that were sent what their sender could not see: the parts beyond the picture's edge,
// and the boxes of characters that have left the text. These go too if all boxes do, and stay accepted only if some do.
func (e editedSet) withHidden(sent []keyedBox) []keyedBox {
	boxes := slices.Clone(sent)
	indexOf := map[int]int{}
	for i, box := range sent {
		indexOf[box.key] = i
	}
	positions := e.text.Positions()
	mayReturn := maps.Clone(positions)
	for _, each := range e.text.Earlier {
		maps.Copy(mayReturn, each.Positions())
	}

	var hidden []keyedBox
	unchanged, removed := 0, 0
	for _, old := range e.boxes {
		i, isSent := indexOf[old.key]
		_, isInText := positions[old.key]
		_, isKnown := mayReturn[old.key]
		switch shown := old.shownIn(e.frame); {
		case isSent:
			if boxes[i].place == shown {
				boxes[i].place = old.place
			}
			if boxes[i] == old {
				unchanged++
			}
		case isInText && !shown.Empty():
			removed++
		case isKnown:
			hidden = append(hidden, old)
		}
	}

	switch {
	case unchanged == len(sent) && removed == 0:
		return slices.Clone(e.boxes)
	case len(sent) == 0:
		return nil
	case !slices.ContainsFunc(sent, func(box keyedBox) bool { return box.accepted }):
		unaccept(hidden)
	}
	return append(boxes, hidden...)
}

// write stores boxes that lie in the set's present frame. It changes nothing if they are the ones that are there.
func (e editedSet) write(s *store.Session, action string, boxes []keyedBox) (Set, error) {
	slices.SortFunc(boxes, func(a, b keyedBox) int { return a.key - b.key })
	set := Set{Transcription: e.row.Transcription, Image: e.row.Image, Page: e.row.Page, Version: e.row.Version, Picture: e.picture}
	set.Boxes = positioned(boxes, e.frame, e.text, e.text.Positions())
	if slices.Equal(boxes, e.boxes) && !e.confirms {
		return set, nil
	}

	if err := saveText(s, entry{e.row.Rubbing, e.row.Transcription}, e.text); err != nil {
		return Set{}, err
	}
	e, err := e.takeOffer(s, action)
	if err != nil {
		return Set{}, err
	}
	if err := e.announce(s, boxes); err != nil {
		return Set{}, err
	}
	set.Version++
	saved := e
	saved.row.Version = set.Version
	saved.row.UpdatedAt = cmp.Or(e.nextTime, timeAfter(e.row.UpdatedAt))
	saved.row.drawnIn = e.frame
	saved.row.Boxes = encodeBoxes(boxes)
	if err := saved.row.save(s); err != nil {
		return Set{}, err
	}
	return set, logStates(s, e.row.Rubbing, action, e.stateOf(e.boxes, boxes), saved.stateOf(boxes, e.boxes))
}
