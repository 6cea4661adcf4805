package exporter

import (
	"context"

	"tapian/internal/exchange/crosswalk"
	"tapian/internal/exchange/view"
	"tapian/metadata"
)

// Spellings lists the pinyin that a viewer's export of a rubbing has.
func Spellings(
	ctx context.Context, catalogue *metadata.Catalogue, viewer metadata.Viewer, rubbing metadata.Record,
) ([]crosswalk.Spelling, error) {
	views, err := view.Builder{Catalogue: catalogue, Viewer: viewer}.Build(ctx, []metadata.Record{rubbing})
	if err != nil {
		return nil, err
	}
	return crosswalk.WWT0093.Spellings(views[0]), nil
}
