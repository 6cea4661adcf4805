package reader

import (
	"cmp"
	"slices"
	"strings"

	"tapian/iiif"
	"tapian/internal/element"
	"tapian/internal/pages/render"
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
	Scale scale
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
func newStage(r *render.Request, kind *metadata.Kind, record metadata.Record, passages []passage) (*stage, error) {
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
	shown, xywh := chooseView(r, pictures, passages)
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
		Scale:      scaleOf(record, image, shown),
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

// scale relates a picture to the size of the rubbing. It is zero if that is not known.
type scale struct {
	PixelsPerCM float64
	Approximate bool
}

const (
	cmPerInch = 2.54
	// rubbingSize is the type of the dimensions that measure the rubbing itself.
	rubbingSize = "原拓"
	// wholeRange is the range of an image that shows all of its rubbing.
	wholeRange = "W"
)

// namesForRubbing are what staff type under "What was captured" for the rubbing itself.
var namesForRubbing = []string{"拓片", "拓本", "原拓", "rubbing"}

// scaleOf finds the scale of a picture of the rubbing itself. A scanner's resolution gives it exactly,
// and the rubbing's size gives it roughly. Neither holds for a picture that was made from a photograph.
func scaleOf(rubbing, image metadata.Record, picture metadata.Picture) scale {
	if image.Text(element.Source) != "rubbing" || hasPhysicalOriginal(image) {
		return scale{}
	}
	captured := strings.ToLower(image.Text(element.OriginalFormat))
	capturedRubbing := slices.Contains(namesForRubbing, captured)
	if captured != "" && !capturedRubbing {
		return scale{}
	}

	resolution, _ := image[element.Resolution].(float64)
	if capturedRubbing && image.Text(element.Method) == "scan" && resolution > 0 {
		return scale{PixelsPerCM: resolution / cmPerInch}
	}
	if image.Text(element.Range) == wholeRange {
		return scaleFromSize(rubbing, picture)
	}
	return scale{}
}

// hasPhysicalOriginal reports whether an image was made from a print, a negative or the like.
func hasPhysicalOriginal(image metadata.Record) bool {
	return slices.ContainsFunc(image.Groups(element.PhysicalOriginals), func(original metadata.Record) bool {
		return original.Text(element.Medium) != "digital"
	})
}

// scaleFromSize trusts the rubbing's size only if the picture has the same proportions, within 3%.
func scaleFromSize(rubbing metadata.Record, picture metadata.Picture) scale {
	for _, size := range rubbing.Groups(element.Dimensions) {
		width, _ := size[element.WidthCM].(float64)
		height, _ := size[element.HeightCM].(float64)
		if size.Text(element.Type) != rubbingSize || width == 0 || height == 0 {
			continue
		}

		across := float64(picture.Width) / width
		down := float64(picture.Height) / height
		if ratio := across / down; ratio > 0.97 && ratio < 1.03 {
			return scale{PixelsPerCM: (across + down) / 2, Approximate: true}
		}
	}
	return scale{}
}
