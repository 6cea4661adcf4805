// Package boxes keeps where each character of a transcription lies on an image.
//
// Boxes stand beside their rubbing's record and not in it, so they add nothing to its reading or to its versions.
// They are stored with the characters and the frame that they were drawn for, and are fitted to the present ones as they
// are read. No way of changing a text or turning an image therefore needs to know of them.
// A re-scan only hands them to the new image, with its alignment.
package boxes

import (
	"fmt"
	"image"
	"strconv"
	"strings"

	"tapian/metadata/internal/media"
	"tapian/metadata/internal/regions"
)

// Box is the place of one character, in the pixels of the full image as it is shown.
type Box struct {
	// Position counts the transcription's characters from 0. Punctuation and the editor's other marks are not counted.
	Position  int    `json:"position"`
	Character string `json:"character"`
	X         int    `json:"x"`
	Y         int    `json:"y"`
	Width     int    `json:"width"`
	Height    int    `json:"height"`
	// Accepted says that a curator has approved it. Until then only the collection's staff see it.
	Accepted bool `json:"accepted"`
	// Doubtful asks a curator to look at it.
	Doubtful bool `json:"doubtful"`
}

// Rectangle is the box's pixels.
func (b Box) Rectangle() image.Rectangle { return image.Rect(b.X, b.Y, b.X+b.Width, b.Y+b.Height) }

// Set is the boxes of one transcription on one page of an image.
type Set struct {
	// Transcription is the id of the entry.
	Transcription string `json:"transcription"`
	Image         string `json:"image"`
	Page          int    `json:"page"`
	// Version rises with each change. A set that has never been saved has version 1.
	Version int64 `json:"version"`
	// Boxes are in the text's order.
	Boxes []Box `json:"boxes"`
	// Picture is that page, as the viewer may have it.
	Picture media.Picture `json:"-"`
}

const unsavedVersion = 1

// keyedBox is a box as it is stored. Its key names a character of a wording.Text.
type keyedBox struct {
	key                int
	place              image.Rectangle
	accepted, doubtful bool
}

// shownIn is the part of the box that is in a frame. It is empty if a re-scan has cut off the middle of the character.
func (b keyedBox) shownIn(frame regions.Frame) image.Rectangle {
	if !b.place.Min.Add(b.place.Size().Div(2)).In(frame.Bounds()) {
		return image.Rectangle{}
	}
	return b.place.Intersect(frame.Bounds())
}

const (
	acceptedFlag = 1
	doubtfulFlag = 2
)

func encodeBoxes(boxes []keyedBox) string {
	encoded := make([]string, len(boxes))
	for i, box := range boxes {
		flags := 0
		if box.accepted {
			flags |= acceptedFlag
		}
		if box.doubtful {
			flags |= doubtfulFlag
		}
		encoded[i] = fmt.Sprintf("%d,%d,%d,%d,%d,%d", box.key, box.place.Min.X, box.place.Min.Y, box.place.Dx(), box.place.Dy(), flags)
	}
	return strings.Join(encoded, " ")
}

func decodeBoxes(encoded string) ([]keyedBox, error) {
	const numbersInBox = 6
	numbers, err := decodeNumbers(encoded)
	if err != nil {
		return nil, err
	}
	if len(numbers)%numbersInBox != 0 {
		return nil, fmt.Errorf("stored boxes have %d numbers", len(numbers))
	}

	boxes := make([]keyedBox, 0, len(numbers)/numbersInBox)
	for ; len(numbers) > 0; numbers = numbers[numbersInBox:] {
		x, y, width, height, flags := numbers[1], numbers[2], numbers[3], numbers[4], numbers[5]
		boxes = append(boxes, keyedBox{
			key:      numbers[0],
			place:    image.Rect(x, y, x+width, y+height),
			accepted: flags&acceptedFlag != 0,
			doubtful: flags&doubtfulFlag != 0,
		})
	}
	return boxes, nil
}

// decodeNumbers reads numbers that have commas or spaces between them.
func decodeNumbers(encoded string) ([]int, error) {
	var numbers []int
	for field := range strings.FieldsFuncSeq(encoded, func(r rune) bool { return r == ',' || r == ' ' }) {
		number, err := strconv.Atoi(field)
		if err != nil {
			return nil, fmt.Errorf("reading stored boxes: %w", err)
		}
		numbers = append(numbers, number)
	}
	return numbers, nil
}
