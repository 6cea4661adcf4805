package exchange

import (
	"bytes"
	"context"

	"tapian/metadata"
)

// Harvest gives the public's XML of some rubbings by id: Dublin Core, or else MARCXML.
func Harvest(ctx context.Context, catalogue *metadata.Catalogue, baseURL string, asDublinCore bool, ids []string) (map[string]string, error) {
	x := &export{Export: Export{BaseURL: baseURL}, ctx: ctx, catalogue: catalogue}
	found, err := catalogue.GetAll(ctx, x.viewer, ids)
	if err != nil {
		return nil, err
	}
	var rubbings []metadata.Record
	for _, rubbing := range found {
		rubbings = append(rubbings, rubbing)
	}
	views, err := x.views(rubbings)
	records := map[string]string{}
	for i, view := range views {
		var record bytes.Buffer
		if asDublinCore {
			dublinCore.record.render(&record, view, 1)
		} else {
			record.Write(marcRecord(view).XML())
		}
		records[rubbings[i].ID()] = record.String()
	}
	return records, err
}
