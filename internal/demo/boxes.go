package demo

import (
	"context"
	"errors"
	"image"

	"tapian/derivatives"
	"tapian/internal/api/proposal"
	"tapian/internal/carry"
	"tapian/internal/carved"
	"tapian/internal/element"
	"tapian/internal/propose"
	"tapian/metadata"
)

// passage says how the text on a sample image gets its boxes. They are found as a curator's would be, and accepted unseen.
type passage struct {
	// From is the image of another impression, whose boxes are carried over. Without it they are proposed.
	From string
	// Region is left, top, right and bottom. Without it the whole picture is read.
	Region *[4]int
	// First and Last are the positions of the passage's characters. A Last of 0 is the end of the text.
	First, Last int
}

// boxer gives the sample images their boxes.
type boxer struct {
	catalogue *metadata.Catalogue
	renderer  *derivatives.Renderer
}

func (b boxer) box(ctx context.Context, imageID string, part passage) error {
	picture, err := b.catalogue.Picture(ctx, admin, imageID)
	if err != nil {
		return err
	}
	rubbing, err := b.catalogue.Get(ctx, admin, metadata.Rubbings, picture.Holder)
	if err != nil {
		return err
	}
	transcription := rubbing.Groups(element.Inscriptions)[0].Groups(element.Transcriptions)[0]

	set := metadata.BoxSet{Transcription: transcription.ID(), Image: imageID}
	if part.From == "" {
		set.Boxes, err = b.proposed(ctx, picture, transcription.Text(element.Text), part)
	} else {
		set.Boxes, err = b.carried(ctx, rubbing, picture, part.From)
	}
	if err != nil {
		return err
	}
	for i := range set.Boxes {
		set.Boxes[i].Accepted = true
		set.Boxes[i].Doubtful = false
	}
	_, err = b.catalogue.SaveBoxSet(ctx, admin, rubbing.ID(), set)
	return err
}

func (b boxer) proposed(ctx context.Context, picture metadata.Picture, text string, part passage) ([]metadata.CharacterBox, error) {
	characters := carved.Split(text)
	if part.Last != 0 {
		text = text[:characters[part.Last].End]
	}
	request := propose.Request{Text: text[characters[part.First].Start:], Region: image.Rect(0, 0, picture.Width, picture.Height)}
	if r := part.Region; r != nil {
		request.Region = image.Rect(r[0], r[1], r[2], r[3])
	}

	items, err := proposal.On(ctx, b.renderer, picture, request)
	if err != nil {
		return nil, err
	}
	boxes := make([]metadata.CharacterBox, len(items))
	for i, item := range items {
		boxes[i] = metadata.CharacterBox{Position: part.First + i, X: item.X, Y: item.Y, Width: item.Width, Height: item.Height}
	}
	return boxes, nil
}

func (b boxer) carried(ctx context.Context, rubbing metadata.Record, picture metadata.Picture, from string) ([]metadata.CharacterBox, error) {
	carrier := carry.Carrier{Catalogue: b.catalogue, Renderer: b.renderer, Viewer: admin}
	offer, err := carrier.Carry(ctx, carry.Request{Rubbing: rubbing, Picture: picture, Source: from})
	if err != nil {
		return nil, err
	}
	if len(offer.Aligned) == 0 {
		return nil, errors.New("it does not align with " + from)
	}
	return offer.Items, nil
}
