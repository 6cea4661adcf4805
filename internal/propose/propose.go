// Package propose finds a box round the strokes of each character of a transcription, from a picture's pixels alone.
// Package ink finds the strokes, package layout gives each character a cell, and this one draws the boxes.
package propose

import (
	"context"
	"errors"
	"image"
	"math"

	"tapian/internal/carved"
	"tapian/internal/propose/ink"
	"tapian/internal/propose/layout"
)

const (
	// mostPixels limits each read, whatever the size of the image.
	mostPixels = 4_000_000
	// longestSide limits each read of a long scroll.
	longestSide = 8000
	// Memory is the most that Boxes needs, in bytes, if a read takes 20 for each pixel.
	Memory = 32 * mostPixels
	// MostCharacters is the most that one picture is given.
	MostCharacters = 5000
)

// The reasons for which no boxes can be proposed.
var (
	ErrNoCharacters = errors.New("the text has no characters")
	ErrTooMany      = errors.New("the text does not fit in the region")
	ErrNoWriting    = errors.New("the region shows no writing")
)

// Reader gives a region of the image at a size no larger than its own.
type Reader func(region image.Rectangle, size image.Point) (image.Image, error)

// Request says what to look for, and where.
type Request struct {
	// Text has a line for each column, if it can.
	Text   string
	Region image.Rectangle
	// RunOn says that the region may hold only the text's beginning, as a leaf of an album does.
	RunOn     bool
	Direction Direction
}

// Box is the proposed place of one character.
type Box struct {
	Character carved.Character
	image.Rectangle
	// Doubtful asks the curator to look at it.
	Doubtful bool
}

// Boxes gives a box for each character, in the text's order. For a text that runs on, it gives those that the region holds.
func Boxes(ctx context.Context, read Reader, request Request) ([]Box, error) {
	characters := carved.Split(request.Text)
	if len(characters) == 0 {
		return nil, ErrNoCharacters
	}
	room := min(request.Region.Dx()/layout.NarrowestColumn*(request.Region.Dy()/layout.NarrowestColumn), MostCharacters)
	if room == 0 || len(characters) > room && !request.RunOn {
		return nil, ErrTooMany
	}
	characters = characters[:min(len(characters), room)]

	layouts, err := finder{read: read, direction: request.Direction, runOn: request.RunOn}.find(ctx, request.Region, characters)
	if err != nil {
		return nil, err
	}
	var boxes []Box
	for _, l := range layouts {
		drawn, err := drawBoxes(read, request.Region, l.Finished())
		if err != nil {
			return nil, err
		}
		boxes = append(boxes, drawn...)
	}
	return boxes, nil
}

// readPicture reads a region finely enough for some number of characters, even if they fill only a small part of it.
func readPicture(read Reader, region image.Rectangle, characters int) (*ink.Picture, error) {
	const pixelsForEach = 100 * 100
	pixels, err := read(region, sizeWithin(region, max(float64(characters)*pixelsForEach, 1e6)))
	if err != nil {
		return nil, err
	}
	return ink.NewPicture(pixels), nil
}

// sizeWithin gives the size at which a region has about some number of pixels, within the limits of a read.
func sizeWithin(region image.Rectangle, pixels float64) image.Point {
	width, height := float64(region.Dx()), float64(region.Dy())
	scale := min(math.Sqrt(min(pixels, mostPixels)/(width*height)), longestSide/max(width, height), 1)
	return image.Pt(max(int(width*scale), 1), max(int(height*scale), 1))
}
