package api

import (
	"github.com/gin-gonic/gin"

	"tapian/derivatives"
	"tapian/iiif"
	"tapian/metadata"
)

// addedKeys are what represent adds to the records of a kind.
func addedKeys(kind *metadata.Kind) []string {
	if kind == metadata.Images {
		return []string{"thumbnail", "iiif", "pages"}
	}
	return []string{"thumbnail", "manifest"}
}

// represent adds addresses to records, and writes out their empty elements so
// that every record of a kind has the same keys.
func (r records) represent(c *gin.Context, viewer metadata.Viewer, all ...metadata.Record) error {
	pictures, err := r.Catalogue.Pictures(c.Request.Context(), viewer, r.kind, all...)
	if err != nil {
		return err
	}
	base := r.BaseURL(c.Request)
	for _, record := range all {
		for _, e := range r.kind.Elements {
			if _, ok := record[e.Key]; !ok && e.Repeatable {
				record[e.Key] = []any{}
			} else if !ok {
				record[e.Key] = nil
			}
		}
		for _, key := range addedKeys(r.kind) {
			record[key] = nil
		}
		own := pictures[record.ID()]
		if len(own) > 0 {
			record["thumbnail"] = iiif.WholeURL(base, own[0], derivatives.ThumbnailSize(own[0]))
		}
		if r.kind != metadata.Images {
			record["manifest"] = iiif.ManifestURL(base, record.ID())
			continue
		}
		pages := []gin.H{}
		for _, p := range own {
			pages = append(pages, gin.H{"iiif": iiif.ServiceURL(base, p), "width": p.Width, "height": p.Height})
		}
		if record["pages"] = pages; len(pages) > 0 {
			record["iiif"] = pages[0]["iiif"]
		}
	}
	return nil
}
