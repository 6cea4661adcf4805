package boxes

import (
	"encoding/json"
	"fmt"
	"slices"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/media"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/regions"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// setRow is a row of box_sets, with what is needed of its image.
type setRow struct {
	ID, Rubbing, Transcription, Image string
	Page                              int
	Version                           int64
	Frame, Boxes                      string

	ToFirstScan  int `db:"turn_to_first_scan"`
	DisplayOrder int `db:"display_order"`
}

// loadRows gives the sets in the order of their images. In the condition, b is the set.
func loadRows(s *store.Session, where clause.Condition) ([]setRow, error) {
	var rows []setRow
	err := s.Select(&rows, `SELECT b.id, b.rubbing, b.transcription, b.image, b.page, b.version, b.frame, b.boxes,
			i.turn_to_first_scan, coalesce(i.display_order, 0) AS display_order
		FROM box_sets b JOIN images i ON i.id = b.image
		WHERE `+where.SQL+` ORDER BY coalesce(i.display_order, 0), i.number, b.page, b.transcription`, where.Args...)
	return rows, err
}

// boxesIn returns the row's boxes as they lie in a frame.
func (row setRow) boxesIn(frame regions.Frame) ([]keyedBox, error) {
	var drawnIn regions.Frame
	if err := json.Unmarshal([]byte(row.Frame), &drawnIn); err != nil {
		return nil, fmt.Errorf("the frame of the boxes on %s: %w", row.Image, err)
	}
	boxes, err := decodeBoxes(row.Boxes)
	return carry(boxes, drawnIn, frame), err
}

// carry moves boxes, in place, from one frame to another.
func carry(boxes []keyedBox, from, to regions.Frame) []keyedBox {
	if from == to {
		return boxes
	}
	for i := range boxes {
		boxes[i].place = from.Carry(boxes[i].place, to)
	}
	return boxes
}

func frameOf(picture media.Picture, toFirstScan int) regions.Frame {
	return regions.Frame{
		Image:       picture.Image,
		Width:       picture.Width,
		Height:      picture.Height,
		Shown:       picture.Rotation,
		ToFirstScan: toFirstScan,
	}
}

// Read returns the sets of a rubbing that the viewer may see, in the order of its images.
func Read(s *store.Session, rubbingID string) ([]Set, error) {
	rubbing, err := s.Find(schema.Rubbings, rubbingID)
	if err != nil {
		return nil, err
	}
	sets, err := ReadAll(s, []schema.Record{rubbing})
	return sets[rubbingID], err
}

// ReadAll is Read for many rubbings, by their ids. The records must be whole, and ones that the viewer may see.
func ReadAll(s *store.Session, rubbings []schema.Record) (map[string][]Set, error) {
	sets := map[string][]Set{}
	for some := range slices.Chunk(rubbings, database.ChunkSize) {
		if err := readSome(s, some, sets); err != nil {
			return nil, err
		}
	}
	return sets, nil
}

func readSome(s *store.Session, rubbings []schema.Record, sets map[string][]Set) error {
	ids := schema.IDs(rubbings)
	rows, err := loadRows(s, clause.OneOf("b.rubbing", ids))
	if err != nil || len(rows) == 0 {
		return err
	}
	texts, err := loadTexts(s, clause.OneOf("rubbing", ids))
	if err != nil {
		return err
	}
	pictures, err := picturesUnder(s, rows)
	if err != nil {
		return err
	}

	rowsOf := map[string][]setRow{}
	for _, row := range rows {
		rowsOf[row.Rubbing] = append(rowsOf[row.Rubbing], row)
	}
	for _, rubbing := range rubbings {
		if len(rowsOf[rubbing.ID()]) == 0 {
			continue
		}
		sets[rubbing.ID()], err = present(s.Viewer, rubbing, rowsOf[rubbing.ID()], texts, pictures)
		if err != nil {
			return err
		}
	}
	return nil
}

// imagePage names a picture.
type imagePage struct {
	image string
	page  int
}

// picturesUnder has those pictures of the sets' images that the viewer may see.
func picturesUnder(s *store.Session, rows []setRow) (map[imagePage]media.Picture, error) {
	images := make([]string, len(rows))
	for i, row := range rows {
		images[i] = row.Image
	}

	pictures := map[imagePage]media.Picture{}
	for some := range slices.Chunk(slices.Compact(images), database.ChunkSize) {
		byImage, err := media.Pictures(s, schema.Images, some)
		if err != nil {
			return nil, err
		}
		for _, pages := range byImage {
			for _, picture := range pages {
				pictures[imagePage{picture.Image, picture.Page}] = picture
			}
		}
	}
	return pictures, nil
}

// present fits a rubbing's stored sets to its texts and pictures, and leaves out what the viewer may not see.
func present(
	viewer policy.Viewer, rubbing schema.Record, rows []setRow, stored map[entry]boxedText, pictures map[imagePage]media.Picture,
) ([]Set, error) {
	texts := map[string]boxedText{}
	positions := map[string]map[int]int{}
	for id, typed := range transcriptionsOf(viewer, rubbing) {
		if text, hasBoxes := stored[entry{rubbing.ID(), id}]; hasBoxes {
			texts[id] = text.following(typed)
			positions[id] = texts[id].positions()
		}
	}

	seesWork := policy.SeesWorkOnBoxes(viewer, rubbing)
	var sets []Set
	for _, row := range rows {
		text, seesText := texts[row.Transcription]
		picture := pictures[imagePage{row.Image, row.Page}]
		if !seesText || picture.Holder != rubbing.ID() || !seesWork && row.DisplayOrder == 0 {
			continue
		}
		boxes, err := row.boxesIn(frameOf(picture, row.ToFirstScan))
		if err != nil {
			return nil, err
		}
		set := Set{Transcription: row.Transcription, Image: row.Image, Page: row.Page, Version: row.Version, Picture: picture}
		set.Boxes = positioned(boxes, text, positions[row.Transcription])
		if !seesWork {
			set = acceptedPart(set)
		}
		if seesWork || len(set.Boxes) > 0 {
			sets = append(sets, set)
		}
	}
	return sets, nil
}

// acceptedPart leaves of a set what tells nothing of the staff's work.
func acceptedPart(set Set) Set {
	set.Version = 0
	set.Boxes = slices.DeleteFunc(set.Boxes, func(box Box) bool { return !box.Accepted })
	for i := range set.Boxes {
		set.Boxes[i].Doubtful = false
	}
	return set
}

// positioned gives, in the text's order, the boxes whose characters are still in it.
func positioned(stored []keyedBox, text boxedText, positions map[int]int) []Box {
	boxes := make([]Box, 0, len(stored))
	for _, box := range stored {
		position, isInText := positions[box.key]
		if !isInText {
			continue
		}
		boxes = append(boxes, Box{
			Position:  position,
			Character: text.characters[position],
			X:         box.place.Min.X,
			Y:         box.place.Min.Y,
			Width:     box.place.Dx(),
			Height:    box.place.Dy(),
			Accepted:  box.accepted,
			Doubtful:  box.doubtful,
		})
	}
	slices.SortFunc(boxes, func(a, b Box) int { return a.Position - b.Position })
	return boxes
}
