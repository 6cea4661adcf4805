package iiif

import (
	"fmt"
	"strconv"
	"time"

	"tapian/metadata"
)

const (
	discoveryContext = "http://iiif.io/api/discovery/1/context.json"
	// activityTime has milliseconds, since a crawler compares it with the moment at which it last came.
	activityTime = "2006-01-02T15:04:05.000Z"
	// asOfParameter holds a crawl to the list as it was when the crawl began, so that no activity moves between its pages.
	asOfParameter = "as_of"
	asOfNow       = -1
)

// activitiesPerPage is a variable for the sake of tests.
var activitiesPerPage = 200

// activity is Change Discovery 1.0: the stream, or its numbered page. It has the latest activity
// of each manifest that has been public with a canvas, the oldest first, whoever asks.
func (r documentRequest) activity(page string) (object, error) {
	if page == "" {
		return r.activityStream()
	}
	number, err := strconv.ParseUint(page, 10, 20)
	if err != nil {
		return nil, errNoRoute
	}
	return r.activityPage(int(number))
}

func (r documentRequest) activityStream() (object, error) {
	// A write that has its stamp already must be in this crawl, since the next will stop before it.
	if _, err := r.catalogue.PublishedUntil(r.ctx); err != nil {
		return nil, err
	}
	list, err := r.catalogue.Activities(r.ctx, asOfNow, 0, 0)
	if err != nil {
		return nil, err
	}

	stream := r.streamReference()
	if list.Total > 0 {
		stream["totalItems"] = list.Total
	}
	stream["first"] = r.activityPageReference(0, list.AsOf)
	stream["last"] = r.activityPageReference(lastActivityPage(list.Total), list.AsOf)
	return stream, nil
}

// activityPage is a page of the stream by its number, which counts from 0.
func (r documentRequest) activityPage(number int) (object, error) {
	asOf := int64(asOfNow)
	if r.query.Has(asOfParameter) {
		asked, err := strconv.ParseUint(r.query.Get(asOfParameter), 10, 63)
		if err != nil {
			return nil, errNoRoute
		}
		asOf = int64(asked)
	}
	list, err := r.catalogue.Activities(r.ctx, asOf, number*activitiesPerPage, activitiesPerPage)
	if err != nil {
		return nil, err
	}
	last := lastActivityPage(list.Total)
	if number > last {
		return nil, errNoRoute
	}

	document := r.activityPageReference(number, list.AsOf)
	document["partOf"] = r.streamReference()
	document["startIndex"] = number * activitiesPerPage
	document["orderedItems"] = r.activities(list.Items)
	if number > 0 {
		document["prev"] = r.activityPageReference(number-1, list.AsOf)
	}
	if number < last {
		document["next"] = r.activityPageReference(number+1, list.AsOf)
	}
	return document, nil
}

// activities are the items of a page. A stream must have a page, and a page an item, so an empty
// stream has a Refresh: the one activity that is about no resource. Its time is before any other's.
func (r documentRequest) activities(publications []metadata.Publication) []object {
	if len(publications) == 0 {
		beginning := time.Unix(0, 0).UTC().Format(activityTime)
		return []object{{"type": "Refresh", "summary": "No manifest has been published yet.", "startTime": beginning, "endTime": beginning}}
	}

	var items []object
	for _, p := range publications {
		items = append(items, object{
			"type":    activityType(p),
			"endTime": p.At.UTC().Format(activityTime),
			"object":  object{"id": ManifestURL(r.base, p.Rubbing), "type": "Manifest"},
		})
	}
	return items
}

func lastActivityPage(total int) int { return max(total-1, 0) / activitiesPerPage }

func activityType(p metadata.Publication) string {
	switch {
	case p.Withdrawn:
		return "Delete"
	case p.New:
		return "Create"
	default:
		return "Update"
	}
}

func (r documentRequest) streamReference() object {
	return object{"id": r.base + "/iiif/activity", "type": "OrderedCollection"}
}

func (r documentRequest) activityPageReference(number int, asOf int64) object {
	address := fmt.Sprintf("%s/iiif/activity/%d?%s=%d", r.base, number, asOfParameter, asOf)
	return object{"id": address, "type": "OrderedCollectionPage"}
}
