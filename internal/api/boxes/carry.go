package boxes

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"tapian/internal/carry"
	"tapian/internal/element"
	"tapian/internal/web"
	"tapian/metadata"
)

// CarryRequest is the body of a request for the boxes of another impression.
type CarryRequest struct {
	// Page may be left out for the one that the address names.
	Page              int    `json:"page"`
	Source            string `json:"source"`
	Transcription     string `json:"transcription"`
	CopyTranscription bool   `json:"copy_transcription"`
	Skip              int    `json:"skip"`
}

// Carry offers the boxes of another impression for the image that the address names.
func (h Handlers) Carry(c *gin.Context, viewer metadata.Viewer) error {
	if err := viewer.MayWrite(metadata.Rubbings); err != nil {
		return err
	}
	var sent CarryRequest
	if err := web.ReadStruct(c.Request.Body, &sent); err != nil {
		return err
	}
	ctx := c.Request.Context()
	picture, err := h.Catalogue.Picture(ctx, viewer, c.Param("id"))
	if err != nil {
		return err
	}
	if sent.Page != 0 {
		picture, err = h.pageOf(ctx, viewer, picture.Image, sent.Page)
		if err != nil {
			return err
		}
	}
	if picture.Image == "" {
		return metadata.Errorf(metadata.Invalid, element.Page, "The image has no page %d.", sent.Page)
	}
	if metadata.KindOf(picture.Holder) != metadata.Rubbings {
		return metadata.Errorf(metadata.Invalid, "", "Only an image of a rubbing can have boxes.")
	}
	rubbing, err := h.Catalogue.Get(ctx, viewer, metadata.Rubbings, picture.Holder)
	if err != nil {
		return err
	}
	if err := viewer.MayChange(metadata.Rubbings, rubbing); err != nil {
		return err
	}

	carrier := carry.Carrier{Catalogue: h.Catalogue, Renderer: h.Renderer, Viewer: viewer}
	offer, err := carrier.Carry(ctx, carry.Request{
		Rubbing:       rubbing,
		Picture:       picture,
		Transcription: sent.Transcription,
		Copy:          sent.CopyTranscription,
		Source:        sent.Source,
		Skip:          sent.Skip,
	})
	if err != nil {
		return err
	}
	web.JSON(c.Writer, http.StatusOK, offer)
	return nil
}
