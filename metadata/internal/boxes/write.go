package boxes

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/identity"
	"tapian/metadata/internal/media"
	"tapian/metadata/internal/regions"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// The fields of a Set that a refusal may name.
const (
	transcriptionField = "transcription"
	boxesField         = "boxes"
)

// editedSet is a set that the viewer may change, fitted to its present text and picture.
type editedSet struct {
	row     setRow
	text    boxedText
	picture media.Picture
	frame   regions.Frame
	boxes   []keyedBox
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
	return edited.write(s, action, boxes)
}

func findToChange(s *store.Session, rubbingID, transcription string, on imagePage) (editedSet, error) {
	rubbing, err := s.FindToChange(schema.Rubbings, rubbingID, 0)
	if err != nil {
		return editedSet{}, err
	}
	typed, exists := transcriptionsOf(s.Viewer, rubbing)[transcription]
	if !exists {
		return editedSet{}, fault.Errorf(fault.Invalid, transcriptionField, "This rubbing has no transcription with that id.")
	}
	var edited editedSet
	edited.picture, edited.frame, err = findPicture(s, rubbingID, on)
	if err != nil {
		return editedSet{}, err
	}

	ofEntry := clause.When("rubbing = ? AND transcription = ?", rubbingID, transcription)
	texts, err := loadTexts(s, ofEntry)
	if err != nil {
		return editedSet{}, err
	}
	edited.text = texts[entry{rubbingID, transcription}].following(typed)

	rows, err := loadRows(s, clause.When(
		"b.rubbing = ? AND b.transcription = ? AND b.image = ? AND b.page = ?", rubbingID, transcription, on.image, on.page))
	if err != nil {
		return editedSet{}, err
	}
	if len(rows) == 0 {
		edited.row = setRow{Rubbing: rubbingID, Transcription: transcription, Image: on.image, Page: on.page, Version: unsavedVersion}
		edited.row.ID = rubbingID + "-" + identity.NewID()
		return edited, nil
	}
	edited.row = rows[0]
	edited.boxes, err = edited.row.boxesIn(edited.frame)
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
		if box.Position < 0 || box.Position >= len(e.text.keys) {
			return nil, fault.Errorf(fault.Invalid, field,
				"The transcription has %d characters, so there is none at position %d. Positions count from 0.", len(e.text.keys), box.Position)
		}
		character := e.text.characters[box.Position]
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
		boxes[i] = keyedBox{key: e.text.keys[box.Position], place: box.Rectangle(), accepted: box.Accepted, doubtful: box.Doubtful}
	}
	return boxes, nil
}

// write stores boxes that lie in the set's present frame. It changes nothing if they are the ones that are there.
func (e editedSet) write(s *store.Session, action string, boxes []keyedBox) (Set, error) {
	slices.SortFunc(boxes, func(a, b keyedBox) int { return a.key - b.key })
	set := Set{Transcription: e.row.Transcription, Image: e.row.Image, Page: e.row.Page, Version: e.row.Version, Picture: e.picture}
	set.Boxes = positioned(boxes, e.text, e.text.positions())
	if slices.Equal(boxes, e.boxes) {
		return set, nil
	}

	set.Version++
	frame, err := json.Marshal(e.frame)
	if err != nil {
		return Set{}, err
	}
	if err := saveText(s, entry{e.row.Rubbing, e.row.Transcription}, e.text); err != nil {
		return Set{}, err
	}
	err = s.Exec(`INSERT INTO box_sets (id, rubbing, transcription, image, page, version, frame, boxes) VALUES (?, ?, ?, ?, ?, ?, ?, ?)
		ON CONFLICT (id) DO UPDATE SET version = excluded.version, frame = excluded.frame, boxes = excluded.boxes`,
		e.row.ID, e.row.Rubbing, e.row.Transcription, e.row.Image, e.row.Page, set.Version, string(frame), encodeBoxes(boxes))
	if err != nil {
		return Set{}, err
	}
	return set, e.log(s, action, boxes)
}
