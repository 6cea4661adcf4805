package iiif

import (
	"fmt"
	"image"

	"tapian/iiif/internal/describe"
	"tapian/internal/element"
	"tapian/internal/placed"
	"tapian/metadata"
)

// annotation is an open transcription on a canvas, or a stretch of one.
type annotation struct {
	id string
	// number counts the rubbing's open transcriptions from 1, and field is the path of the text in the rubbing.
	number      int
	field, text string
	// span is the bytes of the text that are the annotation's body.
	span    [2]int
	picture metadata.Picture
	// target is the address of the canvas, with the region as its fragment if there is one.
	target    string
	hasRegion bool
	// boxed is nil unless characters of the text have accepted boxes.
	boxed *placed.Text
}

func (a annotation) body() string { return describe.PlainBody(a.text[a.span[0]:a.span[1]]) }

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
			"value":    a.body(),
		},
	}
}

// annotations returns a rubbing's open transcriptions, each whole, or none if it has no picture to put them on.
func (r documentRequest) annotations(rubbing metadata.Record, pictures []metadata.Picture) ([]annotation, error) {
	if len(pictures) == 0 || rubbing[element.Inscriptions] == nil {
		return nil, nil
	}
	sets, err := r.catalogue.BoxSets(r.ctx, r.viewer, rubbing.ID())
	if err != nil {
		return nil, err
	}
	boxes := placed.On(pictures, sets)

	var annotations []annotation
	for i, inscription := range rubbing.Groups(element.Inscriptions) {
		picture, fragment := placeRegion(inscription.Group(element.Region), pictures)
		for j, transcription := range inscription.Groups(element.Transcriptions) {
			if transcription.Text(element.Access) != "open" {
				continue
			}
			text := transcription.Text(element.Text)
			annotations = append(annotations, annotation{
				id:        fmt.Sprintf("%s#%d", r.transcriptionsURL(picture), len(annotations)+1),
				number:    len(annotations) + 1,
				field:     fmt.Sprintf("%s.%d.%s.%d.%s", element.Inscriptions, i, element.Transcriptions, j, element.Text),
				text:      text,
				span:      [2]int{0, len(text)},
				picture:   picture,
				target:    r.canvasURL(picture) + fragment,
				hasRegion: fragment != "",
				boxed:     boxes.Text(transcription.ID(), text),
			})
		}
	}
	return annotations, nil
}

// piecesOf gives the annotations of some stretches of a transcription.
func (r documentRequest) piecesOf(a annotation, pieces []placed.Piece) []annotation {
	var annotations []annotation
	for _, piece := range pieces {
		a.id = fmt.Sprintf("%s#%d-%d-%d", r.transcriptionsURL(piece.Picture), a.number, piece.Start, piece.End)
		a.span = [2]int{piece.Start, piece.End}
		a.picture = piece.Picture
		a.target = r.canvasURL(piece.Picture) + fragmentOf(piece.Picture, piece.Region)
		a.hasRegion = true
		annotations = append(annotations, a)
	}
	return annotations
}

// byLeaf divides each transcription that has boxes and no region among its leaves. It stays whole too while they leave some out.
func (r documentRequest) byLeaf(whole []annotation) []annotation {
	var annotations []annotation
	for _, a := range whole {
		var parts []placed.Piece
		isCovered := false
		if a.boxed != nil && !a.hasRegion {
			parts, isCovered = a.boxed.Parts()
		}
		if !isCovered {
			annotations = append(annotations, a)
		}
		annotations = append(annotations, r.piecesOf(a, parts)...)
	}
	return annotations
}

// placeRegion finds the picture that a region lies on. If that is not shown, it gives the whole of the first.
func placeRegion(region metadata.Record, pictures []metadata.Picture) (picture metadata.Picture, fragment string) {
	for _, p := range pictures {
		if p.Image == region.Text(element.Image) && int64(p.Page) == region.Int(element.Page) {
			corner := image.Pt(int(region.Int(element.X)), int(region.Int(element.Y)))
			size := image.Pt(int(region.Int(element.Width)), int(region.Int(element.Height)))
			return p, fragmentOf(p, image.Rectangle{Min: corner, Max: corner.Add(size)})
		}
	}
	return pictures[0], ""
}

// fragmentOf names a region of the full picture in the pixels of its canvas.
func fragmentOf(p metadata.Picture, region image.Rectangle) string {
	box := offered(p).RegionFrom(p, region)
	return fmt.Sprintf("#xywh=%d,%d,%d,%d", box.Min.X, box.Min.Y, box.Dx(), box.Dy())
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
	annotations, err := r.annotations(rubbing, pictures)
	if err != nil {
		return nil, err
	}
	fullID, _ := cutSide(pictureID)
	for _, p := range pictures {
		if _, isNamed := p.Under(fullID); isNamed {
			return r.transcriptionsPage(p, annotationsOn(p, r.byLeaf(annotations))), nil
		}
	}
	return nil, errNoRoute
}
