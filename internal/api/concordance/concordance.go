// Package concordance has the handler of the API that lists the occurrences of a character.
package concordance

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"tapian/internal/cutout"
	"tapian/internal/i18n"
	"tapian/internal/web"
	"tapian/metadata"
)

// Handlers serve the concordance of an installation.
type Handlers struct{ *web.Site }

// Located is an occurrence with its addresses.
type Located struct {
	metadata.Occurrence
	// PictureID is the IIIF identifier of the picture in whose pixels the box is.
	PictureID string `json:"picture"`
	Cutout    string `json:"cutout"`
	URL       string `json:"url"`
}

// Item is an occurrence that was asked for.
type Item struct {
	Located
	// Group is the same for the items that are one character of a stone.
	Group string `json:"group"`
	// Others has that character on the other impressions, whether or not they are items too.
	Others []Located `json:"impressions"`
}

// List sends a page of occurrences.
func (h Handlers) List(c *gin.Context, viewer metadata.Viewer) error {
	query, err := web.ReadQuery(c.Request.URL.Query())
	if err != nil {
		return err
	}
	found, err := h.Catalogue.Concordance(c.Request.Context(), viewer, query)
	if err != nil {
		return err
	}

	base := h.BaseURL(c.Request)
	items := make([]Item, len(found.Items))
	for i, o := range found.Items {
		items[i] = Item{Located: locate(base, o), Group: cutout.Group(o), Others: []Located{}}
		for _, other := range o.Impressions {
			if other.Rubbing != o.Rubbing {
				items[i].Others = append(items[i].Others, locate(base, other))
			}
		}
	}
	hints := web.WordHints(i18n.Match(c.GetHeader("Accept-Language"), i18n.English), found.Hints)
	web.JSON(c.Writer, http.StatusOK, gin.H{"total": found.Total, "items": items, "facets": found.Facets, "hints": hints})
	return nil
}

func locate(base string, o metadata.Occurrence) Located {
	address, _ := cutout.Image(base, o)
	return Located{Occurrence: o, PictureID: o.Picture.ID(), Cutout: address, URL: cutout.PlaceURL(base, o)}
}
