// Package proposal answers a request for the boxes of a text's characters on an image. It stores nothing.
package proposal

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"image"

	"tapian/derivatives"
	"tapian/internal/element"
	"tapian/internal/propose"
	"tapian/internal/web"
	"tapian/metadata"
)

// Item is the proposed box of one character, in the pixels of the image as it is shown.
type Item struct {
	Character string `json:"character"`
	X         int    `json:"x"`
	Y         int    `json:"y"`
	Width     int    `json:"width"`
	Height    int    `json:"height"`
	Doubtful  bool   `json:"doubtful"`
	// Line counts the text's lines that have characters, from 0.
	Line int `json:"line"`
}

// Make proposes boxes on an image that the viewer may see. The caller checks that they are staff.
func Make(ctx context.Context, site *web.Site, viewer metadata.Viewer, imageID string, request Request) ([]Item, error) {
	direction := propose.Direction(request.Direction)
	if !direction.IsKnown() {
		return nil, metadata.Errorf(metadata.Invalid, "direction",
			"The direction must be vertical-rl, vertical-lr, horizontal-rl or horizontal-lr.")
	}
	picture, err := findPicture(ctx, site, viewer, imageID, cmp.Or(request.Page, 1))
	if err != nil {
		return nil, err
	}
	region, err := request.region(picture)
	if err != nil {
		return nil, err
	}
	return On(ctx, site.Renderer, picture, propose.Request{Text: request.Text, Region: region, RunOn: request.RunOn, Direction: direction})
}

// On proposes boxes on a picture, from no more of it than its cap allows. The region is in the full picture's pixels.
func On(ctx context.Context, renderer *derivatives.Renderer, picture metadata.Picture, request propose.Request) ([]Item, error) {
	seen := picture.Reduced(picture.MaxSide)
	wanted := request
	wanted.Region = rescale(request.Region, picture, seen)
	answer, err := renderer.Examine(ctx, derivatives.Examination{
		Question: fmt.Sprintf("propose %v %t %s %x", request.Region, request.RunOn, request.Direction, sha256.Sum256([]byte(request.Text))),
		Pictures: []metadata.Picture{seen},
		Memory:   propose.Memory,
		Run: func(ctx context.Context, readPixels derivatives.PixelReader) ([]byte, error) {
			read := func(part image.Rectangle, size image.Point) (image.Image, error) { return readPixels(seen, part, size) }
			boxes, err := propose.Boxes(ctx, read, wanted)
			if err != nil {
				return nil, explain(err)
			}
			return json.Marshal(toItems(boxes, seen, picture))
		},
	})
	if err != nil {
		return nil, err
	}

	var items []Item
	if err := json.Unmarshal(answer, &items); err != nil {
		return nil, fmt.Errorf("reading a proposal: %w", err)
	}
	return items, nil
}

func findPicture(ctx context.Context, site *web.Site, viewer metadata.Viewer, id string, page int) (metadata.Picture, error) {
	record, err := site.Catalogue.Get(ctx, viewer, metadata.Images, id)
	if err != nil {
		return metadata.Picture{}, err
	}
	byImage, err := site.Catalogue.Pictures(ctx, viewer, metadata.Images, record)
	if err != nil {
		return metadata.Picture{}, err
	}

	pictures := byImage[record.ID()]
	if len(pictures) == 0 {
		return metadata.Picture{}, metadata.Errorf(metadata.Conflict, element.Status,
			"This image has no picture yet. Propose boxes once it is ready.")
	}
	for _, picture := range pictures {
		if picture.Page == page {
			return picture, nil
		}
	}
	return metadata.Picture{}, metadata.Errorf(metadata.Invalid, "page", "The page must be from 1 to %d.", len(pictures))
}

// explain words the proposer's refusals for the user.
func explain(err error) error {
	switch {
	case errors.Is(err, propose.ErrNoCharacters):
		return metadata.Errorf(metadata.Invalid, "text", "The text has no characters to look for. Give a line for each column.")
	case errors.Is(err, propose.ErrTooMany):
		return metadata.Errorf(metadata.Invalid, "text",
			"The text has too many characters for this region. Choose a larger region, or only the text that is in it (at most %d characters).",
			propose.MostCharacters)
	case errors.Is(err, propose.ErrNoWriting):
		return metadata.Errorf(metadata.Invalid, "region", "No writing was found here that fits the text. Choose the region that holds it.")
	default:
		return err
	}
}

func toItems(boxes []propose.Box, seen, picture metadata.Picture) []Item {
	items := make([]Item, len(boxes))
	for i, box := range boxes {
		r := rescale(box.Rectangle, seen, picture)
		items[i] = Item{
			Character: box.Character.Text,
			X:         r.Min.X,
			Y:         r.Min.Y,
			Width:     r.Dx(),
			Height:    r.Dy(),
			Doubtful:  box.Doubtful,
			Line:      box.Character.Line,
		}
	}
	return items
}

// rescale gives the rectangle of one size of a picture that covers a rectangle of another.
func rescale(r image.Rectangle, from, to metadata.Picture) image.Rectangle {
	return image.Rect(
		r.Min.X*to.Width/from.Width,
		r.Min.Y*to.Height/from.Height,
		(r.Max.X*to.Width+from.Width-1)/from.Width,
		(r.Max.Y*to.Height+from.Height-1)/from.Height,
	)
}
