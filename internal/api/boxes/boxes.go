// Package boxes has the handlers of the API that read and write a rubbing's character boxes.
package boxes

import (
	"cmp"
	"context"
	"net/http"

	"github.com/gin-gonic/gin"

	"tapian/internal/element"
	"tapian/internal/web"
	"tapian/metadata"
)

// Handlers serve the boxes of an installation.
type Handlers struct{ *web.Site }

// Set is a set of boxes as the API gives it.
type Set struct {
	metadata.BoxSet
	// PictureID is the IIIF identifier of the picture in whose pixels the boxes are.
	PictureID string `json:"picture"`
}

func represent(set metadata.BoxSet) Set { return Set{BoxSet: set, PictureID: set.Picture.ID()} }

// SentSet is the body of a request to replace a set.
type SentSet struct {
	Transcription string `json:"transcription"`
	Image         string `json:"image"`
	Page          int    `json:"page"`
	Version       int64  `json:"version"`
	Picture       string `json:"picture"`
	// From is the position of the first box, unless that has its own.
	From int `json:"from"`
	// Accepted accepts every box.
	Accepted bool      `json:"accepted"`
	Boxes    []SentBox `json:"boxes"`
}

// SentBox is a stored box or an item of a proposal.
type SentBox struct {
	metadata.CharacterBox
	// Position may be left out for the character after that of the box before.
	Position *int `json:"position"`
	// Line is given by a proposal, and is not stored.
	Line int `json:"line"`
}

// List sends the sets that the viewer may see.
func (h Handlers) List(c *gin.Context, viewer metadata.Viewer) error {
	sets, err := h.Catalogue.BoxSets(c.Request.Context(), viewer, c.Param("id"))
	if err != nil {
		return err
	}

	items := []Set{}
	for _, set := range sets {
		isOfImage := cmp.Or(c.Query("image"), set.Image) == set.Image
		isOfText := cmp.Or(c.Query("transcription"), set.Transcription) == set.Transcription
		if isOfImage && isOfText {
			items = append(items, represent(set))
		}
	}
	web.JSON(c.Writer, http.StatusOK, gin.H{"items": items})
	return nil
}

// Replace stores one set.
func (h Handlers) Replace(c *gin.Context, viewer metadata.Viewer) error {
	if err := viewer.MayWrite(metadata.Rubbings); err != nil {
		return err
	}
	var sent SentSet
	if err := web.ReadStruct(c.Request.Body, &sent); err != nil {
		return err
	}
	if sent.Boxes == nil {
		return metadata.Errorf(metadata.Invalid, "boxes", "Send the boxes. An empty list removes those that are there.")
	}

	ctx := c.Request.Context()
	set := sent.set()
	if sent.Picture != "" {
		var err error
		set.Picture, err = h.presentPicture(ctx, viewer, sent)
		if err != nil {
			return err
		}
	}
	saved, err := h.Catalogue.SaveBoxSet(ctx, viewer, c.Param("id"), set)
	if err != nil {
		return err
	}
	web.JSON(c.Writer, http.StatusOK, represent(saved))
	return nil
}

func (sent SentSet) set() metadata.BoxSet {
	set := metadata.BoxSet{Transcription: sent.Transcription, Image: sent.Image, Page: sent.Page, Version: sent.Version}
	next := sent.From
	for _, item := range sent.Boxes {
		box := item.CharacterBox
		box.Position = next
		if item.Position != nil {
			box.Position = *item.Position
		}
		box.Accepted = box.Accepted || sent.Accepted
		set.Boxes = append(set.Boxes, box)
		next = box.Position + 1
	}
	return set
}

// presentPicture finds the picture that a set was sent for, and refuses one that has been turned since.
// It gives none if the image has no such page, which the catalogue then refuses in its own words.
func (h Handlers) presentPicture(ctx context.Context, viewer metadata.Viewer, sent SentSet) (metadata.Picture, error) {
	picture, err := h.pageOf(ctx, viewer, sent.Image, cmp.Or(sent.Page, 1))
	if err != nil || picture.Image == "" || picture.ID() == sent.Picture {
		return picture, err
	}
	if _, isOfPage := picture.Under(sent.Picture); !isOfPage {
		return metadata.Picture{}, metadata.Errorf(metadata.Invalid, "picture", "The picture of that image and page is %s.", picture.ID())
	}
	return metadata.Picture{}, metadata.Errorf(metadata.Stale, "", "The image has been turned since you opened it. Load it again.")
}

// pageOf gives a picture without an image if there is no such page.
func (h Handlers) pageOf(ctx context.Context, viewer metadata.Viewer, image string, page int) (metadata.Picture, error) {
	pictures, err := h.Catalogue.Pictures(ctx, viewer, metadata.Images, metadata.Record{element.ID: image})
	for _, picture := range pictures[image] {
		if picture.Page == page {
			return picture, nil
		}
	}
	return metadata.Picture{}, err
}

// History sends a page of the changes to a rubbing's boxes.
func (h Handlers) History(c *gin.Context, viewer metadata.Viewer) error {
	below, err := web.ReadWholeNumber("below", c.DefaultQuery("below", "0"))
	if err != nil {
		return err
	}
	changes, err := h.Catalogue.BoxHistory(c.Request.Context(), viewer, c.Param("id"), int64(below))
	if err != nil {
		return err
	}
	web.JSON(c.Writer, http.StatusOK, gin.H{"items": append([]metadata.Change{}, changes...)})
	return nil
}

// Restore gives a set the boxes that it had after a change.
func (h Handlers) Restore(c *gin.Context, viewer metadata.Viewer) error {
	change, err := web.ReadWholeNumber("change", c.Param("change"))
	if err != nil {
		return err
	}
	set, err := h.Catalogue.RestoreBoxSet(c.Request.Context(), viewer, c.Param("id"), int64(change))
	if err != nil {
		return err
	}
	web.JSON(c.Writer, http.StatusOK, represent(set))
	return nil
}
