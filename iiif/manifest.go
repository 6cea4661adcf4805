package iiif

import (
	"cmp"
	"image"
	"slices"
	"strconv"

	"tapian/derivatives"
	"tapian/iiif/internal/describe"
	"tapian/internal/element"
	"tapian/internal/rights"
	"tapian/metadata"
)

const (
	presentationContext = "http://iiif.io/api/presentation/3/context.json"
	navPlaceContext     = "http://iiif.io/api/extension/navplace/context.json"
)

// ManifestURL is the address of a rubbing's manifest.
func ManifestURL(base, rubbing string) string { return base + "/iiif/manifest/" + rubbing }

// canvasURL names a canvas, which has the pixels of the picture that the viewer zooms into, since Mirador and
// Universal Viewer draw regions in those. A reduced picture's canvas therefore has an address of its own.
func (r documentRequest) canvasURL(p metadata.Picture) string {
	return ManifestURL(r.base, p.Holder) + "/canvas/" + offered(p).ID()
}

func (r documentRequest) manifest(id string) (object, error) {
	rubbing, pictures, err := r.rubbing(id)
	if err != nil {
		return nil, err
	}
	linkedIDs := slices.Concat(rubbing.Texts(element.Original), rubbing.Texts(element.Series))
	linked, err := r.catalogue.GetAll(r.ctx, r.viewer, linkedIDs)
	if err != nil {
		return nil, err
	}
	original := linked[rubbing.Text(element.Original)]

	thumbnails, err := r.catalogue.Thumbnails(r.ctx, r.viewer, metadata.Rubbings, rubbing)
	if err != nil {
		return nil, err
	}

	annotations, err := r.annotations(rubbing, pictures)
	if err != nil {
		return nil, err
	}
	canvases := r.canvases(pictures, r.byLeaf(annotations))
	if err := r.addScales(canvases, rubbing, pictures); err != nil {
		return nil, err
	}

	document := r.manifestReference(rubbing, thumbnails)
	document["items"] = canvases
	document["metadata"] = describe.Facts(r.ctx, r.catalogue, rubbing, original)
	document["homepage"] = []object{{
		"id":     r.base + "/rubbings/" + id,
		"type":   "Text",
		"format": "text/html",
		"label":  document["label"],
	}}
	document["service"] = r.searchServices(id)
	document["seeAlso"] = r.datasets(id)
	document["partOf"] = r.collectionsOf(rubbing, linked)
	r.addLayout(document, rubbing, pictures)
	r.addProviderAndRights(document, rubbing)
	addNavPlace(document, original.Group(element.FindSpot))
	return document, nil
}

// manifestReference is as much of a manifest as a collection lists.
func (r documentRequest) manifestReference(rubbing metadata.Record, thumbnails map[string]metadata.Picture) object {
	reference := object{
		"id":    ManifestURL(r.base, rubbing.ID()),
		"type":  "Manifest",
		"label": describe.Untranslated(rubbing.Text(element.Title)),
	}
	if picture, found := thumbnails[rubbing.ID()]; found {
		reference["thumbnail"] = []object{jpegResource(Thumbnail(r.base, picture))}
	}
	return reference
}

// datasets are the forms in which a program may read a rubbing's description.
func (r documentRequest) datasets(id string) []object {
	return []object{
		{
			"id":     r.base + "/api/v1/rubbings/" + id,
			"type":   "Dataset",
			"format": "application/json",
			"label":  describe.Untranslated("JSON"),
		},
		{
			"id":      r.base + "/api/v1/export?format=dc&id=" + id,
			"type":    "Dataset",
			"format":  "application/xml",
			"label":   describe.Untranslated("Dublin Core"),
			"profile": "http://www.openarchives.org/OAI/2.0/oai_dc/",
		},
	}
}

// collectionsOf returns the IIIF collections that list a rubbing. Linked must hold its series, by id.
func (r documentRequest) collectionsOf(rubbing metadata.Record, linked map[string]metadata.Record) []object {
	key := rubbing.Text(element.Collection)
	label := r.catalogue.CodeLabel(r.ctx, collectionCodes, key)
	collections := []object{r.collectionReference(key, describe.Translated(label))}
	for _, id := range rubbing.Texts(element.Series) {
		collections = append(collections, r.seriesReference(id, linked[id]))
	}
	return collections
}

func (r documentRequest) addProviderAndRights(document object, rubbing metadata.Record) {
	settings := r.catalogue.GetSettings(r.ctx)

	holder := rubbing.Group(element.Holding).Text(element.Institution)
	provider := cmp.Or(holder, settings.Text(element.Institution), "Tapian")
	document["provider"] = []object{{"id": r.base + "/", "type": "Agent", "label": describe.Untranslated(provider)}}

	copyright := cmp.Or(rubbing.Text(element.Copyright), settings.Text(element.Copyright))
	if copyright != "" {
		document["requiredStatement"] = object{
			"label": describe.Translated(metadata.Rubbings.Element(element.Copyright).Label),
			"value": describe.Untranslated(copyright),
		}
	}

	licence := settings.Text(element.RightsURL)
	if licence == "" || rubbing.Text(element.Access) != "open" {
		return
	}
	if canonical, isKnown := rights.Canonical(licence); isKnown {
		document["rights"] = canonical
		return
	}
	// Earlier releases stored addresses that rights may not have. Readers are still shown them.
	fact := object{"label": describe.Translated(metadata.Settings.Element(element.RightsURL).Label), "value": describe.Untranslated(licence)}
	document["metadata"] = append(document["metadata"].([]object), fact)
}

// addNavPlace puts a find spot on a viewer's map, if it has coordinates.
func addNavPlace(document object, findSpot metadata.Record) {
	if findSpot[element.Latitude] == nil {
		return
	}
	coordinates := []any{findSpot[element.Longitude], findSpot[element.Latitude]}
	feature := object{
		"type":       "Feature",
		"properties": object{"label": describe.Translated(metadata.Originals.Element(element.FindSpot).Label)},
		"geometry":   object{"type": "Point", "coordinates": coordinates},
	}
	document["@context"] = []string{navPlaceContext, presentationContext}
	document["navPlace"] = object{"type": "FeatureCollection", "features": []object{feature}}
}

func (r documentRequest) canvases(pictures []metadata.Picture, annotations []annotation) []object {
	canvases := []object{}
	for i, p := range pictures {
		address := r.canvasURL(p)
		painting := object{
			"id":         address + "/image",
			"type":       "Annotation",
			"motivation": "painting",
			"target":     address,
			"body":       r.imageResource(p, derivatives.DisplaySize(p)),
		}
		canvas := object{
			"id":        address,
			"type":      "Canvas",
			"width":     offered(p).Width,
			"height":    offered(p).Height,
			"label":     describe.Untranslated(cmp.Or(p.Caption, strconv.Itoa(i+1))),
			"thumbnail": []object{r.imageResource(p, derivatives.ThumbnailSize(p))},
			"items":     []object{{"id": address + "/page", "type": "AnnotationPage", "items": []object{painting}}},
		}
		if items := annotationsOn(p, annotations); len(items) > 0 {
			canvas["annotations"] = []object{r.transcriptionsPage(p, items)}
		}
		canvases = append(canvases, canvas)
	}
	return canvases
}

// imageResource is a whole picture at some size, with the service that gives any other.
func (r documentRequest) imageResource(p metadata.Picture, size image.Point) object {
	resource := jpegResource(WholeURL(r.base, p, size), size)
	resource["service"] = []object{{"id": ServiceURL(r.base, offered(p)), "type": "ImageService3", "profile": "level2"}}
	return resource
}

func jpegResource(address string, size image.Point) object {
	return object{"id": address, "type": "Image", "format": "image/jpeg", "width": size.X, "height": size.Y}
}
