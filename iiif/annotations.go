package iiif

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"tapian/metadata"
)

const searchContext = "http://iiif.io/api/search/2/context.json"

// annotation is an open transcription on a canvas.
type annotation struct {
	id, text, fragment string
	picture            metadata.Picture
}

// annotations puts each open transcription on its region or, if that is not shown, on the whole first canvas.
func (a asking) annotations(rubbing metadata.Record, pictures []metadata.Picture) (all []annotation) {
	if len(pictures) == 0 {
		return nil
	}
	for _, inscription := range rubbing.Groups("inscriptions") {
		place, region := annotation{picture: pictures[0]}, inscription.Group("region")
		if at := slices.IndexFunc(pictures, func(p metadata.Picture) bool {
			return p.Image == region.Text("image") && int64(p.Page) == region.Int("page")
		}); at >= 0 {
			place = annotation{picture: pictures[at], fragment: fmt.Sprintf("#xywh=%d,%d,%d,%d", region["x"], region["y"], region["width"], region["height"])}
		}
		for _, transcription := range inscription.Groups("transcriptions") {
			if transcription["access"] == "open" {
				place.id, place.text = fmt.Sprintf("%s/transcriptions#%d", a.canvasURL(place.picture), len(all)+1), transcription.Text("text")
				all = append(all, place)
			}
		}
	}
	return all
}

// motivations has commenting too, since Mirador lists no annotation that is only supplementing.
var motivations = []string{"supplementing", "commenting"}

func (a asking) describe(n annotation) object {
	// Viewers show a body as HTML whatever its format, and a zero-width space keeps a tag from opening.
	return object{
		"id": n.id, "type": "Annotation", "motivation": motivations, "target": a.canvasURL(n.picture) + n.fragment,
		"body": object{"type": "TextualBody", "format": "text/plain", "language": "zh", "value": asBody(n.text)},
	}
}

var asBody = strings.NewReplacer("<", "<\u200b").Replace

func (a asking) annotationPage(p metadata.Picture, annotations []annotation) object {
	items := []object{}
	for _, n := range annotations {
		if n.picture.ID() == p.ID() {
			items = append(items, a.describe(n))
		}
	}
	return object{"id": a.canvasURL(p) + "/transcriptions", "type": "AnnotationPage", "items": items}
}

func (a asking) transcriptions(id, picture string) (object, error) {
	rubbing, pictures, err := a.rubbing(id)
	if err != nil {
		return nil, err
	}
	for _, p := range pictures {
		if p.ID() == picture {
			return a.annotationPage(p, a.annotations(rubbing, pictures)), nil
		}
	}
	return nil, errNoRoute
}

// maxQuotes bounds the matches that are marked in one transcription.
const maxQuotes = 100

// search is Content Search 2.0 within one manifest. A transcription matches if it has all of the words.
func (a asking) search(id string) (object, error) {
	rubbing, pictures, err := a.rubbing(id)
	if err != nil {
		return nil, err
	}
	ctx, query := a.r.Context(), a.r.URL.Query()
	words, asked := strings.Fields(query.Get("q")), strings.Fields(query.Get("motivation"))
	if len(words) > 16 {
		return nil, metadata.Errorf(metadata.Invalid, "q", "There are %d entries; the limit is %d.", len(words), 16)
	}
	address := a.base + "/iiif/search/" + id + "?" + url.Values{"q": {query.Get("q")}}.Encode()
	items, marks := []object{}, []object{}
	motivated := len(asked) == 0 || slices.ContainsFunc(asked, func(m string) bool { return slices.Contains(motivations, m) })
	for _, n := range a.annotations(rubbing, pictures) {
		if !motivated || slices.ContainsFunc(words, func(word string) bool { return a.Catalogue.Find(ctx, word, n.text) == nil }) {
			continue
		}
		items = append(items, a.describe(n))
		found := a.Catalogue.Find(ctx, query.Get("q"), n.text)
		for _, at := range found[:min(len(found), maxQuotes)] {
			before, after := []rune(n.text[:at[0]]), []rune(n.text[at[1]:])
			marks = append(marks, object{
				"id": fmt.Sprintf("%s#match-%d", address, len(marks)+1), "type": "Annotation", "motivation": "highlighting",
				"target": object{"type": "SpecificResource", "source": n.id, "selector": []object{{
					"type": "TextQuoteSelector", "exact": asBody(n.text[at[0]:at[1]]),
					"prefix": asBody(string(before[max(len(before)-12, 0):])), "suffix": asBody(string(after[:min(len(after), 12)])),
				}}},
			})
		}
	}
	document := object{"id": address, "type": "AnnotationPage", "items": items, "annotations": []object{{"type": "AnnotationPage", "items": marks}}}
	if ignored := slices.DeleteFunc([]string{"date", "user"}, func(name string) bool { return !query.Has(name) }); len(ignored) > 0 {
		document["ignored"] = ignored
	}
	return document, nil
}
