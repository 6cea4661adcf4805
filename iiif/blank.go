package iiif

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"net/http"
	"sync"

	"tapian/iiif/internal/describe"
	"tapian/metadata"
)

const (
	// blankFile follows /iiif/ in the address of a plain grey picture.
	blankFile = "blank.png"
	blankSide = 600
)

var blankPNG = sync.OnceValues(func() ([]byte, error) {
	grey := image.NewPaletted(image.Rect(0, 0, blankSide, blankSide), color.Palette{color.Gray{Y: 0xd8}})
	var file bytes.Buffer
	err := png.Encode(&file, grey)
	return file.Bytes(), err
})

func serveBlank(w http.ResponseWriter, r *http.Request) error {
	file, err := blankPNG()
	if err != nil {
		return err
	}
	if unchanged(w, r, cacheOpen, file) {
		return nil
	}
	w.Header().Set("Content-Type", "image/png")
	_, _ = w.Write(file)
	return nil
}

// blankCanvas stands for a view of which there is no image. It is painted grey, since Universal Viewer fails on an empty canvas.
func (r documentRequest) blankCanvas(rubbing metadata.Record, label metadata.Label) object {
	address := ManifestURL(r.base, rubbing.ID()) + "/canvas/blank"
	grey := object{
		"id":     r.base + "/iiif/" + blankFile,
		"type":   "Image",
		"format": "image/png",
		"width":  blankSide,
		"height": blankSide,
	}
	painting := object{"id": address + "/image", "type": "Annotation", "motivation": "painting", "target": address, "body": grey}
	return object{
		"id":        address,
		"type":      "Canvas",
		"label":     describe.Translated(label),
		"width":     blankSide,
		"height":    blankSide,
		"thumbnail": []object{grey},
		"items":     []object{{"id": address + "/page", "type": "AnnotationPage", "items": []object{painting}}},
	}
}
