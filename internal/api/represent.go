package api

import (
	"context"

	"github.com/gin-gonic/gin"

	"tapian/iiif"
	"tapian/internal/api/openapi"
	"tapian/internal/element"
	"tapian/internal/i18n"
	"tapian/metadata"
)

// The API adds these fields to records. They are not elements, and are not stored.
const (
	linksField           = "links"
	thumbnailField       = "thumbnail"
	manifestField        = "manifest"
	snippetsField        = "snippets"
	iiifField            = "iiif"
	pagesField           = "pages"
	masterStateField     = "master_state"
	masterCheckedAtField = "master_checked_at"
	leftOutField         = "left_out"
	keptRestrictedField  = "kept_restricted"
)

// addedFields returns the schema of each field that the API adds to the records of a kind.
func addedFields(kind *metadata.Kind) gin.H {
	readOnlyText := gin.H{"type": []string{"string", "null"}, "readOnly": true}

	pathsAfterRestore := func(description string) gin.H {
		paths := openapi.Array(gin.H{"type": "string"})
		paths["readOnly"] = true
		paths["description"] = "Only in the reply to a restore: " + description
		return paths
	}

	fields := gin.H{
		linksField:          openapi.Array(openapi.Ref("link")),
		leftOutField:        pathsAfterRestore("the paths of the links and codes that could not be given again."),
		keptRestrictedField: pathsAfterRestore("the paths of the entries that were open then, and have come back restricted."),
	}
	switch kind {
	case metadata.Images:
		fields[thumbnailField] = readOnlyText
		fields[iiifField] = readOnlyText
		fields[pagesField] = openapi.Array(openapi.Ref("page"))
		fields[masterStateField] = readOnlyText
		fields[masterCheckedAtField] = readOnlyText
	case metadata.Rubbings:
		fields[thumbnailField] = readOnlyText
		fields[manifestField] = readOnlyText
		fields[snippetsField] = openapi.Array(openapi.Ref("snippet"))
	case metadata.Seals:
		fields[thumbnailField] = readOnlyText
	}
	return fields
}

// page is one page of an image, with the address of its IIIF service.
type page struct {
	IIIF   string `json:"iiif"`
	Width  int    `json:"width"`
	Height int    `json:"height"`
}

// represent turns records, in place, into what the API gives out.
func (k kindAPI) represent(c *gin.Context, viewer metadata.Viewer, records ...metadata.Record) error {
	ctx := c.Request.Context()
	thumbnails, err := k.Catalogue.Thumbnails(ctx, viewer, k.kind, records...)
	if err != nil {
		return err
	}
	var pictures map[string][]metadata.Picture
	if k.kind == metadata.Images {
		pictures, err = k.Catalogue.Pictures(ctx, viewer, k.kind, records...)
		if err != nil {
			return err
		}
		if err := k.addLastChecks(ctx, viewer, records); err != nil {
			return err
		}
	}

	baseURL := k.BaseURL(c.Request)
	_, hasThumbnail := addedFields(k.kind)[thumbnailField]
	for _, record := range records {
		record[linksField] = k.Catalogue.OutwardLinks(ctx, k.kind, record)
		addEmptyElements(record, k.kind)
		if hasThumbnail {
			addThumbnail(record, baseURL, thumbnails)
		}

		switch k.kind {
		case metadata.Rubbings:
			record[manifestField] = iiif.ManifestURL(baseURL, record.ID())
		case metadata.Images:
			// The catalogue leaves out a rotation of 0.
			record[element.Rotation] = record.Int(element.Rotation)
			translateWarnings(record, i18n.Match(c.GetHeader("Accept-Language"), i18n.English))
			addPages(record, baseURL, pictures[record.ID()])
		}
	}
	return nil
}

func translateWarnings(image metadata.Record, language i18n.Language) {
	translated := []any{}
	for _, warning := range image.Texts(element.Warnings) {
		translated = append(translated, language.Stored(warning))
	}
	image[element.Warnings] = translated
}

// addLastChecks adds to each image what the last check of its master found, or nulls.
func (k kindAPI) addLastChecks(ctx context.Context, viewer metadata.Viewer, images []metadata.Record) error {
	checks, err := k.Catalogue.LastChecks(ctx, viewer, images...)
	if err != nil {
		return err
	}

	for _, image := range images {
		image[masterStateField] = nil
		image[masterCheckedAtField] = nil
		if check, ok := checks[image.Text(element.SHA256)]; ok {
			image[masterStateField] = check.State
			if !check.CheckedAt.IsZero() {
				image[masterCheckedAtField] = check.CheckedAt
			}
		}
	}
	return nil
}

// addEmptyElements writes out the elements that a record lacks, so that every record of a kind has the same keys.
func addEmptyElements(record metadata.Record, kind *metadata.Kind) {
	for _, e := range kind.Elements {
		if _, present := record[e.Key]; present {
			continue
		}
		if e.Repeatable {
			record[e.Key] = []any{}
		} else {
			record[e.Key] = nil
		}
	}
}

func addThumbnail(record metadata.Record, baseURL string, thumbnails map[string]metadata.Picture) {
	picture, found := thumbnails[record.ID()]
	if !found {
		record[thumbnailField] = nil
		return
	}
	address, _ := iiif.Thumbnail(baseURL, picture)
	record[thumbnailField] = address
}

// addPages adds an image's pages, and the IIIF service of the first.
func addPages(image metadata.Record, baseURL string, pictures []metadata.Picture) {
	pages := make([]page, len(pictures))
	for i, picture := range pictures {
		pages[i] = page{IIIF: iiif.ServiceURL(baseURL, picture), Width: picture.Width, Height: picture.Height}
	}
	image[pagesField] = pages

	image[iiifField] = nil
	if len(pages) > 0 {
		image[iiifField] = pages[0].IIIF
	}
}
