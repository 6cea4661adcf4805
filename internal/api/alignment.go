package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"tapian/internal/align"
	"tapian/internal/impressions"
	"tapian/internal/web"
	"tapian/metadata"
)

// alignment is how one image lies on another. Its matrix is nil if they do not show the same strokes.
type alignment struct {
	Matrix *align.Matrix `json:"matrix"`
	Ties   []align.Tie   `json:"ties,omitempty"`
}

func (a api) alignmentRoutes() []route {
	return []route{{
		method:  http.MethodGet,
		path:    "/images/:id/alignment",
		summary: "Get the matrix, by rows, from this image's pixels to another's; null if they do not show the same thing",
		handler: a.getAlignment,
		query:   []string{"with", "ties"},
		queryDocs: map[string]string{
			"with": "The other image. Either may be a page of a master, such as I0001-p2.",
			"ties": "If true, the answer also has places that are the same on both: x and y on this image, then on the other.",
		},
		response: "alignment",
	}}
}

func (a api) getAlignment(c *gin.Context, viewer metadata.Viewer) error {
	ctx := c.Request.Context()
	first, err := a.Catalogue.Picture(ctx, viewer, c.Param("id"))
	if err != nil {
		return err
	}
	if c.Query("with") == "" {
		return metadata.Errorf(metadata.Invalid, "with", "Name the image to align this one with.")
	}
	second, err := a.Catalogue.Picture(ctx, viewer, c.Query("with"))
	if err != nil {
		return err
	}

	result, isAligned, err := impressions.Find(ctx, a.Renderer, first, second)
	if err != nil {
		return err
	}
	var answer alignment
	if isAligned {
		answer.Matrix = &result.Matrix
	}
	if c.Query("ties") == "true" {
		answer.Ties = result.Ties
	}
	web.JSON(c.Writer, http.StatusOK, answer)
	return nil
}
