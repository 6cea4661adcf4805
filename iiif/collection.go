package iiif

import (
	"fmt"
	"strconv"

	"tapian/iiif/internal/describe"
	"tapian/internal/element"
	"tapian/metadata"
)

// partSize is the most items that a collection of the catalogue lists. A larger one lists its parts instead.
// Only tests change it.
var partSize = 200

// collectionCodes names the code list of the catalogue's collections.
const collectionCodes = "collection"

// hasPicture names the filter that leaves out a rubbing whose manifest has nothing to show.
const hasPicture = "has_picture"

// The underscores keep these apart from the key of any collection.
const (
	allSeries     = "_series"
	allHighlights = "_highlights"
)

func (r documentRequest) collectionReference(path string, label describe.LanguageMap) object {
	return object{"id": r.base + "/iiif/collection/" + path, "type": "Collection", "label": label}
}

func (r documentRequest) seriesReference(id string, series metadata.Record) object {
	return r.collectionReference(id, describe.Untranslated(series.Text(element.Title)))
}

// recordList is records of the catalogue that are served as one IIIF collection.
type recordList struct {
	key     string
	label   metadata.Label
	kind    *metadata.Kind
	filters map[string]string
}

func (r documentRequest) recordLists() []recordList {
	lists := []recordList{
		{
			key:     allHighlights,
			label:   metadata.Highlights.Label,
			kind:    metadata.Highlights,
			filters: map[string]string{hasPicture: "true"},
		},
		{key: allSeries, label: metadata.Series.Label, kind: metadata.Series},
	}
	for _, code := range r.catalogue.Codes(r.ctx, collectionCodes) {
		lists = append(lists, recordList{
			key:     code.Key,
			label:   code.Label,
			kind:    metadata.Rubbings,
			filters: map[string]string{element.Collection: code.Key, hasPicture: "true"},
		})
	}
	return lists
}

func (r documentRequest) topCollection() (object, error) {
	var items []object
	for _, list := range r.recordLists() {
		items = append(items, r.collectionReference(list.key, describe.Translated(list.label)))
	}

	label := describe.Translated(metadata.Rubbings.Label)
	if institution := r.catalogue.GetSettings(r.ctx).Text(element.Institution); institution != "" {
		label = describe.Untranslated(institution)
	}
	return object{"id": r.base + "/iiif/collection", "type": "Collection", "label": label, "items": items}, nil
}

// collection is a series, or a list of records, or the numbered part of such a list.
func (r documentRequest) collection(key, part string) (object, error) {
	if metadata.KindOf(key) == metadata.Series && part == "" {
		return r.series(key)
	}
	for _, list := range r.recordLists() {
		if list.key != key {
			continue
		}
		if part == "" {
			return r.wholeList(list)
		}
		return r.partOfList(list, part)
	}
	return nil, errNoRoute
}

func (r documentRequest) series(id string) (object, error) {
	series, err := r.catalogue.Get(r.ctx, r.viewer, metadata.Series, id)
	if err != nil {
		return nil, err
	}
	return r.withMembers(r.seriesReference(id, series), series.Texts(element.Members))
}

func (r documentRequest) wholeList(list recordList) (object, error) {
	ids, total, err := r.listMembers(list, 0)
	if err != nil {
		return nil, err
	}
	document := r.collectionReference(list.key, describe.Translated(list.label))
	if total <= partSize {
		return r.withMembers(document, ids)
	}

	var parts []object
	for offset := 0; offset < total; offset += partSize {
		parts = append(parts, r.partReference(list, offset, total))
	}
	document["items"] = parts
	return document, nil
}

// partOfList is a part by its number, which counts from 1.
func (r documentRequest) partOfList(list recordList, part string) (object, error) {
	number, err := strconv.ParseUint(part, 10, 20)
	if err != nil || number == 0 {
		return nil, errNoRoute
	}

	offset := int(number-1) * partSize
	ids, total, err := r.listMembers(list, offset)
	if err != nil {
		return nil, err
	}
	if len(ids) == 0 {
		return nil, errNoRoute
	}
	return r.withMembers(r.partReference(list, offset, total), ids)
}

func (r documentRequest) partReference(list recordList, offset, total int) object {
	span := fmt.Sprintf(" %d–%d", offset+1, min(offset+partSize, total))
	label := metadata.Label{Hant: list.label.Hant + span, Hans: list.label.Hans + span, En: list.label.En + span}
	return r.collectionReference(fmt.Sprintf("%s/%d", list.key, offset/partSize+1), describe.Translated(label))
}

// listMembers returns the ids in one part of a list, and the number in all parts. A highlight stands for its rubbing.
func (r documentRequest) listMembers(list recordList, offset int) (ids []string, total int, err error) {
	query := metadata.Query{Filters: list.filters, Offset: offset, Limit: partSize}
	result, err := r.catalogue.List(r.ctx, r.viewer, list.kind, query)
	if err != nil {
		return nil, 0, err
	}

	for _, record := range result.Items {
		if list.kind == metadata.Highlights {
			ids = append(ids, record.Text(element.Rubbing))
		} else {
			ids = append(ids, record.ID())
		}
	}
	return ids, result.Total, nil
}

// withMembers gives a collection its items, which are the series that the viewer may see and the rubbings with a picture.
func (r documentRequest) withMembers(document object, ids []string) (object, error) {
	visible, err := r.catalogue.GetAll(r.ctx, r.viewer, ids)
	if err != nil {
		return nil, err
	}
	var members []metadata.Record
	for _, id := range ids {
		if visible[id] != nil {
			members = append(members, visible[id])
		}
	}
	thumbnails, err := r.catalogue.Thumbnails(r.ctx, r.viewer, metadata.Rubbings, members...)
	if err != nil {
		return nil, err
	}
	pictures, err := r.catalogue.Pictures(r.ctx, r.viewer, metadata.Rubbings, members...)
	if err != nil {
		return nil, err
	}

	items := []object{}
	for _, member := range members {
		if metadata.KindOf(member.ID()) == metadata.Series {
			items = append(items, r.seriesReference(member.ID(), member))
		} else if len(pictures[member.ID()]) > 0 {
			items = append(items, r.manifestReference(member, thumbnails))
		}
	}
	document["items"] = items
	return document, nil
}
