package boxes

import (
	"slices"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/media"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/regions"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/wording"
)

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
	viewer policy.Viewer, rubbing schema.Record, rows []setRow, stored map[entry]wording.Text, pictures map[imagePage]media.Picture,
) ([]Set, error) {
	seesWork := policy.SeesWorkOnBoxes(viewer, rubbing)
	texts, rows := fit(transcriptionsOf(viewer, rubbing), stored, rows, seesWork)
	positions := map[string]map[int]int{}
	for id, text := range texts {
		positions[id] = text.Positions()
	}

	var sets []Set
	for _, row := range rows {
		picture := pictures[imagePage{row.Image, row.Page}]
		if picture.Holder != rubbing.ID() || !seesWork && row.DisplayOrder == 0 {
			continue
		}
		frame := frameOf(picture, row.ToFirstScan)
		boxes, err := row.boxesIn(frame)
		if err != nil {
			return nil, err
		}
		set := Set{Transcription: row.Transcription, Image: row.Image, Page: row.Page, Version: row.Version, Picture: picture}
		set.Boxes = positioned(boxes, frame, texts[row.Transcription], positions[row.Transcription])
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

// positioned gives, in the text's order, the boxes whose characters are still in it and on the picture.
func positioned(stored []keyedBox, frame regions.Frame, text wording.Text, positions map[int]int) []Box {
	boxes := make([]Box, 0, len(stored))
	for _, box := range stored {
		position, isInText := positions[box.key]
		box.place = box.shownIn(frame)
		if !isInText || box.place.Empty() {
			continue
		}
		boxes = append(boxes, Box{
			Position:  position,
			Character: text.Characters[position],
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
