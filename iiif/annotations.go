package iiif

import (
	"fmt"
	"image"

	"tapian/internal/element"
	"tapian/metadata"
)

// annotation is an open transcription on a canvas.
type annotation struct {
	id string
	// field is the path of the text in its rubbing.
	field   string
	text    string
	picture metadata.Picture
	// target is the address of the canvas, with the region as its fragment if there is one.
	target    string
	hasRegion bool
}

// motivations has commenting too, since Mirador lists no annotation that is only supplementing.
var motivations = []string{"supplementing", "commenting"}

func (a annotation) object() object {
	return object{
		"id":         a.id,
		"type":       "Annotation",
		"motivation": motivations,
		"target":     a.target,
		"body": object{
			"type":     "TextualBody",
			"format":   "text/plain",
			"language": "zh",
			"value":    plainBody(a.text),
		},
	}
}

// annotations returns a rubbing's open transcriptions, or none if it has no picture to put them on.
func (r documentRequest) annotations(rubbing metadata.Record, pictures []metadata.Picture) []annotation {
	if len(pictures) == 0 {
		return nil
	}

	var annotations []annotation
	for i, inscription := range rubbing.Groups(element.Inscriptions) {
		picture, fragment := placeRegion(inscription.Group(element.Region), pictures)
		for j, transcription := range inscription.Groups(element.Transcriptions) {
			if transcription.Text(element.Access) != "open" {
				continue
			}
			annotations = append(annotations, annotation{
				id:        fmt.Sprintf("%s#%d", r.transcriptionsURL(picture), len(annotations)+1),
				field:     fmt.Sprintf("%s.%d.%s.%d.%s", element.Inscriptions, i, element.Transcriptions, j, element.Text),
				text:      transcription.Text(element.Text),
				picture:   picture,
				target:    r.canvasURL(picture) + fragment,
				hasRegion: fragment != "",
			})
		}
	}
	return annotations
}

// placeRegion finds the picture that a region lies on. If that is not shown, it gives the whole of the first.
func placeRegion(region metadata.Record, pictures []metadata.Picture) (picture metadata.Picture, fragment string) {
	for _, p := range pictures {
		if p.Image == region.Text(element.Image) && int64(p.Page) == region.Int(element.Page) {
			corner := image.Pt(int(region.Int(element.X)), int(region.Int(element.Y)))
			size := image.Pt(int(region.Int(element.Width)), int(region.Int(element.Height)))
			box := offered(p).RegionFrom(p, image.Rectangle{Min: corner, Max: corner.Add(size)})
			return p, fmt.Sprintf("#xywh=%d,%d,%d,%d", box.Min.X, box.Min.Y, box.Dx(), box.Dy())
		}
	}
	return pictures[0], ""
}

// annotationsOn returns those of the annotations that lie on a picture.
func annotationsOn(p metadata.Picture, annotations []annotation) []object {
	items := []object{}
	for _, a := range annotations {
		if a.picture.Image == p.Image && a.picture.Page == p.Page {
			items = append(items, a.object())
		}
	}
	return items
}

func (r documentRequest) transcriptionsURL(p metadata.Picture) string {
	return r.canvasURL(p) + "/transcriptions"
}

func (r documentRequest) transcriptionsPage(p metadata.Picture, items []object) object {
	return object{"id": r.transcriptionsURL(p), "type": "AnnotationPage", "items": items}
}

// transcriptions is the annotation page of one canvas, which the manifest also embeds.
func (r documentRequest) transcriptions(rubbingID, pictureID string) (object, error) {
	rubbing, pictures, err := r.rubbing(rubbingID)
	if err != nil {
		return nil, err
	}
	fullID, _ := cutSide(pictureID)
	for _, p := range pictures {
		if _, isNamed := p.Under(fullID); isNamed {
			return r.transcriptionsPage(p, annotationsOn(p, r.annotations(rubbing, pictures))), nil
		}
	}
	return nil, errNoRoute
}
