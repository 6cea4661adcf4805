package iiif

import "fmt"

// This file gives the results of a search in the form of Content Search 1.0, which Mirador and Universal Viewer read.

const (
	search1Context       = "http://iiif.io/api/search/1/context.json"
	search1Profile       = "http://iiif.io/api/search/1/search"
	presentation2Context = "http://iiif.io/api/presentation/2/context.json"
)

func (r documentRequest) search1URL(rubbing string) string {
	return r.base + "/iiif/search/1/" + rubbing
}

// searchServices describes both versions for a manifest. Viewers know version 1 by its profile.
func (r documentRequest) searchServices(rubbing string) []object {
	return []object{
		{"id": r.searchURL(rubbing), "type": "SearchService2"},
		{"@context": search1Context, "@id": r.search1URL(rubbing), "@type": "SearchService1", "profile": search1Profile},
	}
}

// search1 is Content Search 1.0 within one manifest.
func (r documentRequest) search1(id string) (object, error) {
	results, number, err := r.findResults(id, r.search1URL(id))
	if err != nil {
		return nil, err
	}

	resources := []object{}
	hits := []object{}
	for _, h := range results.pages[number-1] {
		for _, a := range h.annotations {
			resources = append(resources, a.openAnnotation())
		}
		hits = append(hits, h.search1Hit())
	}

	layer := object{"@type": "sc:Layer", "total": countAnnotations(results.pages)}
	if ignored := ignoredParameters(r.query); len(ignored) > 0 {
		layer["ignored"] = ignored
	}
	document := object{
		"@context":  []string{presentation2Context, search1Context},
		"@id":       results.address,
		"@type":     "sc:AnnotationList",
		"within":    layer,
		"resources": resources,
		"hits":      hits,
	}

	last := len(results.pages)
	if last > 1 {
		document["@id"] = results.pageURL(number)
		document["startIndex"] = countAnnotations(results.pages[:number-1])
		layer["first"] = results.pageURL(1)
		layer["last"] = results.pageURL(last)
	}
	if number > 1 {
		document["prev"] = results.pageURL(number - 1)
	}
	if number < last {
		document["next"] = results.pageURL(number + 1)
	}
	return document, nil
}

// openAnnotation is an annotation in the form of Presentation 2.
func (a annotation) openAnnotation() object {
	target := a.target
	if !a.hasRegion {
		// Universal Viewer fails on a target without a region.
		target += fmt.Sprintf("#xywh=0,0,%d,%d", offered(a.picture).Width, offered(a.picture).Height)
	}
	return object{
		"@id":        a.id,
		"@type":      "oa:Annotation",
		"motivation": "oa:commenting",
		"on":         target,
		"resource": object{
			"@type":    "cnt:ContentAsText",
			"format":   "text/plain",
			"language": "zh",
			"chars":    a.body(),
		},
	}
}

// search1Hit marks the matches within a hit's text.
func (h hit) search1Hit() object {
	var ids []string
	for _, a := range h.annotations {
		ids = append(ids, a.id)
	}
	result := object{"@type": "search:Hit", "annotations": ids}
	if len(h.matches) == 0 {
		return result
	}

	var selectors []object
	for _, match := range h.matches {
		prefix, exact, suffix := h.annotations[0].quote(match)
		selectors = append(selectors, object{"@type": "oa:TextQuoteSelector", "prefix": prefix, "exact": exact, "suffix": suffix})
	}
	result["selectors"] = selectors

	// Mirador reads no selectors, and would list the whole transcription.
	result["before"], result["match"], result["after"] = h.annotations[0].quote(h.matches[0])
	return result
}
