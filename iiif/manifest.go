package iiif

import (
	"cmp"
	"image"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"tapian/derivatives"
	"tapian/metadata"
)

const (
	presentationContext = "http://iiif.io/api/presentation/3/context.json"
	navPlaceContext     = "http://iiif.io/api/extension/navplace/context.json"
)

// ManifestURL is the address of a rubbing's manifest.
func ManifestURL(base, rubbing string) string { return base + "/iiif/manifest/" + rubbing }

// asking is a request for a document that depends on who asks.
type asking struct {
	*Server
	r      *http.Request
	viewer metadata.Viewer
	base   string
}

func (s *Server) serveDocument(w http.ResponseWriter, r *http.Request, context string, build func(asking) (object, error)) error {
	viewer, err := s.Viewer(r)
	if err != nil {
		return err
	}
	document, err := build(asking{s, r, viewer, s.BaseURL(r)})
	if err != nil {
		return err
	}
	if document["@context"] == nil {
		document["@context"] = context
	}
	// Staff get more at the same address, so no cache may answer by itself.
	w.Header().Set("Vary", "Authorization, Cookie")
	return serveJSON(w, r, cacheRestricted, context, document)
}

// rubbing returns a rubbing and its pictures.
func (a asking) rubbing(id string) (metadata.Record, []metadata.Picture, error) {
	rubbing, err := a.Catalogue.Get(a.r.Context(), a.viewer, metadata.Rubbings, id)
	if err != nil {
		return nil, nil, err
	}
	pictures, err := a.Catalogue.Pictures(a.r.Context(), a.viewer, metadata.Rubbings, rubbing)
	return rubbing, pictures[id], err
}

func (a asking) canvasURL(p metadata.Picture) string {
	return ManifestURL(a.base, p.Holder) + "/canvas/" + p.ID()
}

func (a asking) manifest(id string) (object, error) {
	rubbing, pictures, err := a.rubbing(id)
	if err != nil {
		return nil, err
	}
	linked, err := a.Catalogue.GetAll(a.r.Context(), a.viewer, slices.Concat(rubbing.Texts("original"), rubbing.Texts("series")))
	original, settings := linked[rubbing.Text("original")], a.Catalogue.GetSettings(a.r.Context())
	document := a.manifestReference(rubbing, pictures)
	document["items"] = a.canvases(pictures, a.annotations(rubbing, pictures))
	document["metadata"] = slices.Concat(
		a.facts(metadata.Rubbings, rubbing, "accession_no collection types other_titles.title dimensions.value mounting edition making.maker making.date inscriptions.script inscriptions.authors.name subjects"),
		a.facts(metadata.Originals, original, "dynasties.from chinese_date western_date material find_spot.province"))
	document["homepage"] = []object{{"id": a.base + "/rubbings/" + id, "type": "Text", "format": "text/html", "label": document["label"]}}
	document["service"] = []object{{"id": a.base + "/iiif/search/" + id, "type": "SearchService2"}}
	document["seeAlso"] = []object{
		{"id": a.base + "/api/v1/rubbings/" + id, "type": "Dataset", "format": "application/json", "label": untranslated("JSON")},
		{"id": a.base + "/api/v1/export?format=dc&id=" + id, "type": "Dataset", "format": "application/xml", "label": untranslated("Dublin Core"), "profile": "http://www.openarchives.org/OAI/2.0/oai_dc/"},
	}
	partOf := []object{a.collectionReference(rubbing.Text("collection"), translated(a.Catalogue.CodeLabel(a.r.Context(), "collection", rubbing.Text("collection"))))}
	for _, series := range rubbing.Texts("series") {
		partOf = append(partOf, a.collectionReference(series, untranslated(linked[series].Text("title"))))
	}
	document["partOf"] = partOf
	institution := cmp.Or(rubbing.Group("holding").Text("institution"), settings.Text("institution"), "Tapian")
	document["provider"] = []object{{"id": a.base + "/", "type": "Agent", "label": untranslated(institution)}}
	if copyright := cmp.Or(rubbing.Text("copyright"), settings.Text("copyright")); copyright != "" {
		document["requiredStatement"] = object{"label": translated(metadata.Rubbings.Element("copyright").Label), "value": untranslated(copyright)}
	}
	if rights := settings.Text("rights_url"); rights != "" && rubbing["access"] == "open" {
		document["rights"] = strings.Replace(rights, "https:", "http:", 1) // the form that the specification asks for
	}
	if rubbing["mounting"] == "冊頁" || rubbing.Group("cmarc")["form"] == "b" {
		document["viewingDirection"] = "right-to-left"
	}
	if place := original.Group("find_spot"); place["latitude"] != nil {
		document["@context"] = []string{navPlaceContext, presentationContext}
		document["navPlace"] = object{"type": "FeatureCollection", "features": []object{{
			"type": "Feature", "properties": object{"label": translated(metadata.Originals.Element("find_spot").Label)},
			"geometry": object{"type": "Point", "coordinates": []any{place["longitude"], place["latitude"]}},
		}}}
	}
	return document, err
}

func (a asking) manifestReference(rubbing metadata.Record, pictures []metadata.Picture) object {
	reference := object{"id": ManifestURL(a.base, rubbing.ID()), "type": "Manifest", "label": untranslated(rubbing.Text("title"))}
	if len(pictures) > 0 {
		thumbnail, size := Thumbnail(a.base, pictures[0])
		reference["thumbnail"] = []object{{"id": thumbnail, "type": "Image", "format": "image/jpeg", "width": size.X, "height": size.Y}}
	}
	return reference
}

func (a asking) canvases(pictures []metadata.Picture, annotations []annotation) []object {
	canvases := []object{}
	for i, p := range pictures {
		address := a.canvasURL(p)
		canvas := object{
			"id": address, "type": "Canvas", "width": p.Width, "height": p.Height,
			"label":     untranslated(cmp.Or(p.Caption, strconv.Itoa(i+1))),
			"thumbnail": []object{imageResource(a.base, p, derivatives.ThumbnailSize(p))},
			"items": []object{{
				"id": address + "/page", "type": "AnnotationPage",
				"items": []object{{
					"id": address + "/image", "type": "Annotation", "motivation": "painting", "target": address,
					"body": imageResource(a.base, p, derivatives.DisplaySize(p)),
				}},
			}},
		}
		if page := a.annotationPage(p, annotations); len(page["items"].([]object)) > 0 {
			canvas["annotations"] = []object{page}
		}
		canvases = append(canvases, canvas)
	}
	return canvases
}

// facts gives label and value pairs for the elements at some paths.
func (a asking) facts(kind *metadata.Kind, record metadata.Record, paths string) (facts []object) {
	for path := range strings.FieldsSeq(paths) {
		keys, holders := strings.Split(path, "."), []metadata.Record{record}
		e, named := kind.Element(path), kind.Element(path)
		for i, key := range keys[:len(keys)-1] {
			var next []metadata.Record
			for _, holder := range holders {
				next = append(next, holder.Groups(key)...)
			}
			// A group's first element goes by the group's name.
			if group := kind.Element(strings.Join(keys[:i+1], ".")); group.Children[0] == e && group.Repeatable {
				named = group
			}
			holders = next
		}
		value := map[string][]string{}
		for _, holder := range holders {
			for _, text := range holder.Texts(e.Key) {
				names := untranslated(text)
				if e.Type == metadata.Coded {
					names = translated(a.Catalogue.CodeLabel(a.r.Context(), e.Codes, text))
				}
				for language, name := range names {
					if !slices.Contains(value[language], name[0]) {
						value[language] = append(value[language], name[0])
					}
				}
			}
		}
		if len(value) > 0 {
			facts = append(facts, object{"label": translated(named.Label), "value": value})
		}
	}
	return facts
}

func imageResource(base string, p metadata.Picture, size image.Point) object {
	return object{
		"id": WholeURL(base, p, size), "type": "Image", "format": "image/jpeg", "width": size.X, "height": size.Y,
		"service": []object{{"id": ServiceURL(base, p), "type": "ImageService3", "profile": "level2"}},
	}
}

type languageMap = map[string][]string

func untranslated(text string) languageMap { return languageMap{"none": {plain(text)}} }

// plain keeps a text from being taken for HTML, as viewers take any value that begins with "<".
func plain(text string) string {
	if text != "" && text[0] == '<' {
		return "\u200b" + text
	}
	return text
}

func translated(label metadata.Label) languageMap {
	return languageMap{"zh-Hant": {plain(label.Hant)}, "zh-Hans": {plain(label.Hans)}, "en": {plain(label.En)}}
}
