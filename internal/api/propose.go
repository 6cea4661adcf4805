package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"tapian/internal/api/proposal"
	"tapian/internal/web"
	"tapian/metadata"
)

func (a api) proposalRoutes() []route {
	return []route{
		{
			method:   http.MethodPost,
			path:     "/images/:id/characters/propose",
			summary:  "Propose a box round each character of a text, and store nothing (staff)",
			handler:  a.proposeBoxes,
			request:  "proposal",
			response: "[]proposed-box",
		},
	}
}

func (a api) proposeBoxes(c *gin.Context, viewer metadata.Viewer) error {
	if err := viewer.MayWrite(metadata.Images); err != nil {
		return err
	}
	var request proposal.Request
	if err := readStruct(c, &request); err != nil {
		return err
	}

	items, err := proposal.Make(c.Request.Context(), a.Site, viewer, c.Param("id"), request)
	if err != nil {
		return err
	}
	web.JSON(c.Writer, http.StatusOK, listBody(items))
	return nil
}
