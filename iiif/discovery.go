package iiif

import (
	"strconv"
	"time"

	"tapian/metadata"
)

const (
	discoveryContext  = "http://iiif.io/api/discovery/1/context.json"
	activitiesPerPage = 200
)

// activity is Change Discovery 1.0: the stream, or its numbered page. It has the latest activity
// of each manifest that has been public, the oldest first, whoever asks.
func (a asking) activity(page string) (object, error) {
	stream := object{"id": a.base + "/iiif/activity", "type": "OrderedCollection"}
	pageAt := func(number int) object {
		return object{"id": a.base + "/iiif/activity/" + strconv.Itoa(number), "type": "OrderedCollectionPage"}
	}
	parsed, bad := strconv.ParseUint(page, 10, 20)
	number := int(parsed)
	found, total, err := a.Catalogue.Publications(a.r.Context(), metadata.PublicationQuery{ByTime: true, Offset: number * activitiesPerPage, Limit: activitiesPerPage})
	last := max(total-1, 0) / activitiesPerPage
	if page == "" || err != nil {
		stream["totalItems"], stream["first"], stream["last"] = total, pageAt(0), pageAt(last)
		return stream, err
	}
	if bad != nil || number > last {
		return nil, errNoRoute
	}
	items := []object{}
	for _, p := range found {
		kind := "Update"
		if p.Withdrawn {
			kind = "Delete"
		} else if p.New {
			kind = "Create"
		}
		items = append(items, object{"type": kind, "endTime": p.At.UTC().Format(time.RFC3339), "object": object{"id": ManifestURL(a.base, p.Rubbing), "type": "Manifest"}})
	}
	document := pageAt(number)
	document["partOf"], document["startIndex"], document["orderedItems"] = stream, number*activitiesPerPage, items
	if number > 0 {
		document["prev"] = pageAt(number - 1)
	}
	if number < last {
		document["next"] = pageAt(number + 1)
	}
	return document, nil
}
