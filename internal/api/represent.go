package api

import (
	"github.com/gin-gonic/gin"

	"tapian/iiif"
	"tapian/metadata"
)

// added gives the schemas of what the API adds to the records of a kind.
func added(kind *metadata.Kind) gin.H {
	address := gin.H{"type": []string{"string", "null"}, "readOnly": true}
	schemas := gin.H{"links": listOf(ref("link"))}
	switch kind {
	case metadata.Images:
		schemas["thumbnail"], schemas["iiif"], schemas["pages"] = address, address, listOf(ref("page"))
		schemas["master_state"], schemas["master_checked_at"] = address, address
	case metadata.Rubbings:
		schemas["thumbnail"], schemas["manifest"], schemas["snippets"] = address, address, listOf(ref("snippet"))
	case metadata.Seals:
		schemas["thumbnail"] = address
	}
	return schemas
}

type page struct {
	IIIF   string `json:"iiif"`
	Width  int    `json:"width"`
	Height int    `json:"height"`
}

// represent adds addresses to records, and writes out their empty elements so
// that every record of a kind has the same keys.
func (r records) represent(c *gin.Context, viewer metadata.Viewer, all ...metadata.Record) error {
	pictures, err := r.Catalogue.Pictures(c.Request.Context(), viewer, r.kind, all...)
	if err != nil {
		return err
	}
	var checks map[string]metadata.Fixity
	if r.kind == metadata.Images {
		if checks, err = r.Catalogue.LastChecks(c.Request.Context(), viewer, all...); err != nil {
			return err
		}
	}
	base, hasThumbnail := r.BaseURL(c.Request), added(r.kind)["thumbnail"] != nil
	for _, record := range all {
		record["links"] = r.Catalogue.OutwardLinks(c.Request.Context(), r.kind, record)
		for _, e := range r.kind.Elements {
			if _, ok := record[e.Key]; !ok && e.Repeatable {
				record[e.Key] = []any{}
			} else if !ok {
				record[e.Key] = nil
			}
		}
		own := pictures[record.ID()]
		if len(own) > 0 {
			record["thumbnail"], _ = iiif.Thumbnail(base, own[0])
		} else if hasThumbnail {
			record["thumbnail"] = nil
		}
		switch r.kind {
		case metadata.Rubbings:
			record["manifest"] = iiif.ManifestURL(base, record.ID())
		case metadata.Images:
			record["master_state"], record["master_checked_at"] = nil, nil
			if check, ok := checks[record.Text("sha256")]; ok {
				record["master_state"], record["master_checked_at"] = check.State, check.CheckedAt
			}
			pages := []page{}
			for _, p := range own {
				pages = append(pages, page{iiif.ServiceURL(base, p), p.Width, p.Height})
			}
			if record["pages"], record["iiif"] = pages, nil; len(pages) > 0 {
				record["iiif"] = pages[0].IIIF
			}
		}
	}
	return nil
}
