package assets

import (
	"context"
	"errors"

	"tapian/metadata"
)

// Purge is Catalogue.Purge, which also deletes the tiles of the purged images,
// and their masters unless another image has the same bytes.
func (in *Intake) Purge(ctx context.Context, viewer metadata.Viewer, kind *metadata.Kind, id string) error {
	return in.Catalogue.Purge(ctx, viewer, kind, id, func(remains metadata.Remains) (err error) {
		keys := remains.Pyramids
		if remains.Master != "" {
			keys = append(keys, masterKey(remains.Master), workingKey(remains.Master))
		}
		for _, key := range keys {
			err = errors.Join(err, in.Store.objects.Delete(context.WithoutCancel(ctx), key))
		}
		return err
	})
}
