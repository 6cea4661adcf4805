package review

import (
	"slices"

	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

// leaf is a picture of the rubbing, with what one transcription has on it.
type leaf struct {
	Picture metadata.Picture `json:"-"`

	ID       string `json:"id"`
	Image    string `json:"image"`
	Page     int    `json:"page"`
	Width    int    `json:"width"`
	Height   int    `json:"height"`
	Rotation int    `json:"rotation"`
	Name     string `json:"name"`
	// Region is the inscription's, if that is on this picture.
	Region *region `json:"region"`

	Version  int64 `json:"version"`
	Count    int   `json:"count"`
	Accepted int   `json:"accepted"`
	Doubtful int   `json:"doubtful"`
	// Start is the position of the first box, and End the one after the last.
	Start int `json:"start"`
	End   int `json:"end"`
	// Caution is set while boxes that a re-scan has only scaled wait to be checked. Saving them clears it.
	Caution string `json:"caution"`

	record metadata.Record
	boxes  []metadata.CharacterBox
}

type region struct {
	X      int64 `json:"x"`
	Y      int64 `json:"y"`
	Width  int64 `json:"width"`
	Height int64 `json:"height"`
}

// leavesOf lists the pictures for browsing, and then any other that has boxes. The sets are those of the transcription.
func leavesOf(r *render.Request, rubbing metadata.Record, text transcription, sets []metadata.BoxSet) ([]leaf, error) {
	byRubbing, err := r.Catalogue.Pictures(r.Ctx, r.Viewer, metadata.Rubbings, rubbing)
	if err != nil {
		return nil, err
	}
	var leaves []leaf
	for _, picture := range byRubbing[rubbing.ID()] {
		leaves = append(leaves, newLeaf(picture, text))
	}
	for _, set := range sets {
		id := set.Picture.ID()
		i := slices.IndexFunc(leaves, func(l leaf) bool { return l.ID == id })
		if i >= 0 {
			leaves[i].take(set)
		} else if len(set.Boxes) > 0 {
			hidden := newLeaf(set.Picture, text)
			hidden.take(set)
			leaves = append(leaves, hidden)
		}
	}

	var ids []string
	for _, l := range leaves {
		ids = append(ids, l.Image)
	}
	images, err := r.Catalogue.GetAll(r.Ctx, r.Viewer, ids)
	if err != nil {
		return nil, err
	}
	for i, l := range leaves {
		leaves[i].record = images[l.Image]
		leaves[i].Name = nameOf(r, images[l.Image], l.Page)
		if l.Count > 0 {
			leaves[i].Caution = rescanCautionOf(images[l.Image])
		}
	}
	return leaves, nil
}

func rescanCautionOf(image metadata.Record) string {
	for _, caution := range image.Texts(element.Cautions) {
		if caution == "boxes-scaled" || caution == "boxes-doubtful" {
			return caution
		}
	}
	return ""
}

func newLeaf(p metadata.Picture, text transcription) leaf {
	const unsavedVersion = 1
	l := leaf{
		Picture:  p,
		ID:       p.ID(),
		Image:    p.Image,
		Page:     p.Page,
		Width:    p.Width,
		Height:   p.Height,
		Rotation: p.Rotation,
		Version:  unsavedVersion,
	}
	if at := text.region; at.Text(element.Image) == p.Image && at.Int(element.Page) == int64(p.Page) {
		l.Region = &region{X: at.Int(element.X), Y: at.Int(element.Y), Width: at.Int(element.Width), Height: at.Int(element.Height)}
	}
	return l
}

func (l *leaf) take(set metadata.BoxSet) {
	l.Version = set.Version
	l.boxes = set.Boxes
	l.Count = len(set.Boxes)
	if l.Count == 0 {
		return
	}
	l.Start = set.Boxes[0].Position
	l.End = set.Boxes[l.Count-1].Position + 1
	for _, box := range set.Boxes {
		if box.Accepted {
			l.Accepted++
		} else if box.Doubtful {
			l.Doubtful++
		}
	}
}

// chooseLeaf takes the leaf that an id names, even one from before a turn. Otherwise it takes the place where work is waiting.
func chooseLeaf(leaves []leaf, id string) int {
	preferences := []func(leaf) bool{
		func(l leaf) bool {
			_, isNamed := l.Picture.Under(id)
			return isNamed
		},
		func(l leaf) bool { return l.Accepted < l.Count || l.Caution != "" },
		func(l leaf) bool { return l.Region != nil && l.Count == 0 },
	}
	for _, isPreferred := range preferences {
		if i := slices.IndexFunc(leaves, isPreferred); i >= 0 {
			return i
		}
	}
	for i, l := range slices.Backward(leaves) {
		if l.Count > 0 {
			return i
		}
	}
	return 0
}
