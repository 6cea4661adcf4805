package iiif

import (
	"cmp"
	"image"
	"net/http"
	"strconv"

	"tapian/derivatives"
	"tapian/metadata"
)

const presentationContext = "http://iiif.io/api/presentation/3/context.json"

// ManifestURL is the address of a rubbing's manifest.
func ManifestURL(base, rubbing string) string { return base + "/iiif/manifest/" + rubbing }

func (s *Server) serveManifest(w http.ResponseWriter, r *http.Request, id string) error {
	viewer, err := s.Viewer(r)
	if err != nil {
		return err
	}
	rubbing, err := s.Catalogue.Get(r.Context(), viewer, metadata.Rubbings, id)
	if err != nil {
		return err
	}
	pictures, err := s.Catalogue.Pictures(r.Context(), viewer, metadata.Rubbings, rubbing)
	if err != nil {
		return err
	}
	// Staff get more canvases at the same address, so no cache may answer by itself.
	w.Header().Set("Vary", "Authorization, Cookie")
	return serveJSON(w, r, cacheRestricted, presentationContext, manifest(s.BaseURL(r), rubbing, pictures[id]))
}

func manifest(base string, rubbing metadata.Record, pictures []metadata.Picture) object {
	address, title := ManifestURL(base, rubbing.ID()), untranslated(rubbing.Text("title"))
	canvases := []object{}
	for i, p := range pictures {
		canvas := address + "/canvas/" + p.ID()
		canvases = append(canvases, object{
			"id": canvas, "type": "Canvas", "width": p.Width, "height": p.Height,
			"label":     untranslated(cmp.Or(p.Caption, strconv.Itoa(i+1))),
			"thumbnail": []object{imageResource(base, p, derivatives.ThumbnailSize(p))},
			"items": []object{{
				"id": canvas + "/page", "type": "AnnotationPage",
				"items": []object{{
					"id": canvas + "/image", "type": "Annotation", "motivation": "painting", "target": canvas,
					"body": imageResource(base, p, derivatives.DisplaySize(p)),
				}},
			}},
		})
	}
	document := object{
		"@context": presentationContext, "id": address, "type": "Manifest", "label": title, "items": canvases,
		"homepage": []object{{"id": base + "/rubbings/" + rubbing.ID(), "type": "Text", "format": "text/html", "label": title}},
		"metadata": []object{{"label": translated(metadata.Rubbings.Element("accession_no").Label), "value": untranslated(rubbing.Text("accession_no"))}},
	}
	if len(canvases) > 0 {
		thumbnail, size := Thumbnail(base, pictures[0])
		document["thumbnail"] = []object{{"id": thumbnail, "type": "Image", "format": "image/jpeg", "width": size.X, "height": size.Y}}
	}
	return document
}

func imageResource(base string, p metadata.Picture, size image.Point) object {
	return object{
		"id": WholeURL(base, p, size), "type": "Image", "format": "image/jpeg", "width": size.X, "height": size.Y,
		"service": []object{{"id": ServiceURL(base, p), "type": "ImageService3", "profile": "level2"}},
	}
}

func untranslated(text string) object { return object{"none": []string{plain(text)}} }

// plain keeps a text from being taken for HTML, as viewers take any value that begins with "<".
func plain(text string) string {
	if text != "" && text[0] == '<' {
		return "\u200b" + text
	}
	return text
}

func translated(label metadata.Label) object {
	return object{"zh-Hant": []string{plain(label.Hant)}, "zh-Hans": []string{plain(label.Hans)}, "en": []string{plain(label.En)}}
}
