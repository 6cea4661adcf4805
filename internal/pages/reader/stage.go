package reader

import (
	"cmp"

	"tapian/iiif"
	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/internal/scale"
	"tapian/metadata"
)

// stage is the viewer at the top of a record's page.
type stage struct {
	// Pictures are all that the record has, and Shown is the one in the viewer.
	Pictures []metadata.Picture
	Shown    metadata.Picture
	// XYWH is the region at which the viewer opens, or is empty for the whole picture.
	XYWH  string
	Still still
	Scale scale.Scale
	Cap   *capNotice
	// Lighting is nil unless characters of the transcriptions have boxes.
	Lighting *lighting
	// Image is the record of the shown picture. It has no facts here if the page is that image's own.
	Image      metadata.Record
	ImageFacts []fact
	// ShareURL is the thumbnail that other sites show with a link to the page.
	ShareURL string
}

// technicalElements are the elements of an image that only its own page shows.
var technicalElements = []string{
	element.Rubbing, element.Seal, element.AccessionNo, element.Collection,
	element.FileName, element.Path, element.SHA256, element.Size, element.Format, element.Width, element.Height,
	element.BitDepth, element.ColorModel, element.ColorProfile, element.Software,
	element.Warnings, element.UploadedBy, element.Replaces, element.Duplicates, element.Namesakes,
}

// newStage returns nil if the viewer may see no picture of the record.
func newStage(r *render.Request, page *recordPage, marks *marker) (*stage, error) {
	kind, record, passages := page.Kind, page.Record, page.Passages
	byID, err := r.Catalogue.Pictures(r.Ctx, r.Viewer, kind, record)
	if err != nil {
		return nil, err
	}
	pictures := byID[record.ID()]
	if len(pictures) == 0 {
		return nil, nil
	}

	// A region names its image and page, but not how they are turned.
	for i := range passages {
		passages[i].PictureID = presentID(pictures, passages[i].PictureID)
	}
	lighting, err := newLighting(r, page, pictures, marks)
	if err != nil {
		return nil, err
	}
	shown, xywh := chooseView(r, pictures, passages)
	if lighting != nil && lighting.chosen != nil {
		shown, xywh = lighting.chosenView(r, pictures)
	}
	if lighting != nil {
		lighting.show(r, shown, xywh)
	}

	image, err := r.Catalogue.Get(r.Ctx, r.Viewer, metadata.Images, shown.Image)
	if err != nil {
		return nil, err
	}
	var imageFacts []fact
	if kind != metadata.Images {
		imageFacts, err = factsOf(r, metadata.Images, image, technicalElements, nil)
		if err != nil {
			return nil, err
		}
	}

	thumbnails, err := r.Catalogue.Thumbnails(r.Ctx, r.Viewer, kind, record)
	if err != nil {
		return nil, err
	}
	shareURL, _ := iiif.Thumbnail(r.BaseURL(r.Gin.Request), cmp.Or(thumbnails[record.ID()], pictures[0]))
	return &stage{
		Pictures:   pictures,
		Shown:      shown,
		XYWH:       xywh,
		Still:      newStill(r, shown, xywh),
		Scale:      scale.Of(record, image, shown, pictures),
		Cap:        newCapNotice(r, shown),
		Lighting:   lighting,
		Image:      image,
		ImageFacts: imageFacts,
		ShareURL:   shareURL,
	}, nil
}

// chooseView takes the picture and the region that the address asks for, else those
// of the chosen passage, else the whole of the first picture.
func chooseView(r *render.Request, pictures []metadata.Picture, passages []passage) (metadata.Picture, string) {
	wanted := presentID(pictures, r.Query("image"))
	xywh := r.Query("xywh")
	for _, p := range passages {
		if p.Chosen && (wanted == "" || wanted == p.PictureID) {
			wanted = p.PictureID
			xywh = cmp.Or(xywh, p.XYWH)
		}
	}

	if wanted == "" {
		return pictures[0], xywh
	}
	for _, picture := range pictures {
		if picture.ID() == wanted {
			return picture, xywh
		}
	}
	// The region was meant for a picture that is not there.
	return pictures[0], ""
}
