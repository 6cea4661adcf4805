// Package placed says where stretches of a transcription lie on a rubbing's pictures, for the pages and for IIIF.
// It uses only accepted boxes, whoever asks. All regions are in the full image's pixels.
package placed

import (
	"slices"
	"sort"
	"strings"

	"tapian/internal/carved"
	"tapian/metadata"
)

// Text is a transcription with its boxes.
type Text struct {
	Typed      string
	Characters []carved.Character
	// Leaves are in the order of the rubbing's pictures. There is at least one.
	Leaves []Leaf
}

// Leaf is a picture with the boxes of one transcription on it, in the text's order. There is at least one.
type Leaf struct {
	Picture metadata.Picture
	Boxes   []metadata.CharacterBox
}

// Boxes has the leaves of a rubbing's transcriptions, by the ids of their entries.
type Boxes map[string][]Leaf

// On keeps the sets that lie on the pictures which are shown.
func On(pictures []metadata.Picture, sets []metadata.BoxSet) Boxes {
	if len(sets) == 0 {
		return nil
	}
	isShown := map[string]bool{}
	for _, picture := range pictures {
		isShown[picture.ID()] = true
	}

	boxes := Boxes{}
	for _, set := range sets {
		if isShown[set.Picture.ID()] {
			boxes[set.Transcription] = append(boxes[set.Transcription], Leaf{Picture: set.Picture, Boxes: set.Boxes})
		}
	}
	return boxes
}

// Text joins a transcription to its boxes. It returns nil if none of them is accepted.
func (b Boxes) Text(id, typed string) *Text {
	if len(b[id]) == 0 {
		return nil
	}
	text := &Text{Typed: typed, Characters: carved.Split(typed)}
	for _, leaf := range b[id] {
		leaf.Boxes = slices.DeleteFunc(slices.Clone(leaf.Boxes), func(box metadata.CharacterBox) bool {
			return !box.Accepted || !text.has(box)
		})
		if len(leaf.Boxes) > 0 {
			text.Leaves = append(text.Leaves, leaf)
		}
	}
	if len(text.Leaves) == 0 {
		return nil
	}
	return text
}

// has reports whether a box's character is at its position. The text may have been changed between the two being read.
func (t *Text) has(box metadata.CharacterBox) bool {
	return box.Position < len(t.Characters) && strings.ReplaceAll(t.Characters[box.Position].Text, " ", "") == box.Character
}

// positions gives the first character that some bytes of the text touch, and the one after the last.
func (t *Text) positions(start, end int) (from, to int) {
	from = sort.Search(len(t.Characters), func(i int) bool { return t.Characters[i].End > start })
	to = sort.Search(len(t.Characters), func(i int) bool { return t.Characters[i].Start >= end })
	return from, to
}

// between gives the boxes from one position up to another.
func (l *Leaf) between(from, to int) []metadata.CharacterBox {
	if from >= to || l.Boxes[0].Position >= to || l.Boxes[len(l.Boxes)-1].Position < from {
		return nil
	}
	first := sort.Search(len(l.Boxes), func(i int) bool { return l.Boxes[i].Position >= from })
	end := sort.Search(len(l.Boxes), func(i int) bool { return l.Boxes[i].Position >= to })
	return l.Boxes[first:end]
}
