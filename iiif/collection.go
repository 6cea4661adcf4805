package iiif

import (
	"fmt"
	"slices"
	"strconv"

	"tapian/metadata"
)

// partSize is the most items that a collection of the catalogue lists. A larger one lists its parts instead.
const partSize = 200

func (a asking) collectionReference(path string, label languageMap) object {
	return object{"id": a.base + "/iiif/collection/" + path, "type": "Collection", "label": label}
}

// The underscores keep these apart from the key of any collection.
const (
	allSeries     = "_series"
	allHighlights = "_highlights"
)

func (a asking) topCollection() (object, error) {
	items := []object{a.collectionReference(allHighlights, translated(metadata.Highlights.Label)), a.collectionReference(allSeries, translated(metadata.Series.Label))}
	for _, code := range a.Catalogue.Codes(a.r.Context(), "collection") {
		items = append(items, a.collectionReference(code.Key, translated(code.Label)))
	}
	label := translated(metadata.Rubbings.Label)
	if institution := a.Catalogue.GetSettings(a.r.Context()).Text("institution"); institution != "" {
		label = untranslated(institution)
	}
	return object{"id": a.base + "/iiif/collection", "type": "Collection", "label": label, "items": items}, nil
}

// collection is a series, or a list of records, or the numbered part of such a list.
func (a asking) collection(key, part string) (object, error) {
	ctx := a.r.Context()
	if metadata.KindOf(key) == metadata.Series && part == "" {
		series, err := a.Catalogue.Get(ctx, a.viewer, metadata.Series, key)
		if err != nil {
			return nil, err
		}
		return a.filled(a.collectionReference(key, untranslated(series.Text("title"))), series.Texts("members"))
	}
	kind, label, query := metadata.Rubbings, a.Catalogue.CodeLabel(ctx, "collection", key), metadata.Query{Limit: partSize}
	switch {
	case key == allSeries:
		kind, label = metadata.Series, metadata.Series.Label
	case key == allHighlights:
		kind, label = metadata.Highlights, metadata.Highlights.Label
	case slices.ContainsFunc(a.Catalogue.Codes(ctx, "collection"), func(code metadata.Code) bool { return code.Key == key }):
		query.Filters = map[string]string{"collection": key}
	default:
		return nil, errNoRoute
	}
	number, _ := strconv.ParseUint(part, 10, 20)
	query.Offset = max(int(number)-1, 0) * partSize
	result, err := a.Catalogue.List(ctx, a.viewer, kind, query)
	if err != nil {
		return nil, err
	}
	partAt := func(offset int) object {
		span := fmt.Sprintf(" %d–%d", offset+1, min(offset+partSize, result.Total))
		return a.collectionReference(fmt.Sprint(key, "/", offset/partSize+1), translated(metadata.Label{Hant: label.Hant + span, Hans: label.Hans + span, En: label.En + span}))
	}
	document := a.collectionReference(key, translated(label))
	switch {
	case part != "" && (number == 0 || len(result.Items) == 0):
		return nil, errNoRoute
	case part != "":
		document = partAt(query.Offset)
	case result.Total > partSize:
		var parts []object
		for offset := 0; offset < result.Total; offset += partSize {
			parts = append(parts, partAt(offset))
		}
		document["items"] = parts
		return document, nil
	}
	var ids []string
	for _, record := range result.Items {
		if ids = append(ids, record.ID()); kind == metadata.Highlights {
			ids[len(ids)-1] = record.Text("rubbing")
		}
	}
	return a.filled(document, ids)
}

// filled gives a collection its rubbings and series.
func (a asking) filled(document object, ids []string) (object, error) {
	records, err := a.Catalogue.GetAll(a.r.Context(), a.viewer, ids)
	if err != nil {
		return nil, err
	}
	var members []metadata.Record
	for _, id := range ids {
		if records[id] != nil {
			members = append(members, records[id])
		}
	}
	pictures, err := a.Catalogue.Pictures(a.r.Context(), a.viewer, metadata.Rubbings, members...)
	items := []object{}
	for _, member := range members {
		if metadata.KindOf(member.ID()) == metadata.Series {
			items = append(items, a.collectionReference(member.ID(), untranslated(member.Text("title"))))
		} else {
			items = append(items, a.manifestReference(member, pictures[member.ID()]))
		}
	}
	document["items"] = items
	return document, err
}
