package metadata

import (
	"context"
	"sync"

	"tapian/metadata/internal/batch"
)

type (
	// BatchRequest asks for one thing to be done to many records of a kind.
	BatchRequest = batch.Request
	// BatchPreview says what a batch would do.
	BatchPreview = batch.Preview
	// Batch is many changes that were asked for at once, and how far they have come. An import is one too.
	Batch = batch.Batch
	// BatchSkip is a record that a batch left alone, and why.
	BatchSkip = batch.Skip
)

// PreviewBatch counts what a request would change and what would stay hidden. It changes nothing.
func (c *Catalogue) PreviewBatch(ctx context.Context, viewer Viewer, request BatchRequest) (BatchPreview, error) {
	return c.batches.Preview(ctx, viewer, request)
}

// StartBatch queues a batch for the records that the request selects now. RunBatches then
// changes each as the viewer could by itself, and skips one that the viewer could not.
func (c *Catalogue) StartBatch(ctx context.Context, viewer Viewer, request BatchRequest) (Batch, error) {
	return c.batches.Start(ctx, viewer, request)
}

// UndoBatch queues the batch that takes a finished one back. That skips whatever has been edited since.
func (c *Catalogue) UndoBatch(ctx context.Context, viewer Viewer, id string) (Batch, error) {
	return c.batches.Undo(ctx, viewer, id)
}

// RetryUndo queues a finished undo again, for the records that it skipped or did not reach.
func (c *Catalogue) RetryUndo(ctx context.Context, viewer Viewer, id string) (Batch, error) {
	return c.batches.RetryUndo(ctx, viewer, id)
}

// GetBatch returns a batch. It is seen by admins, and by staff who have the role and all collections of whoever began it.
func (c *Catalogue) GetBatch(ctx context.Context, viewer Viewer, id string) (Batch, error) {
	return batch.Get(c.store.Read(ctx, viewer), id)
}

// Batches returns up to 500 of the batches that the viewer may see, the latest first.
func (c *Catalogue) Batches(ctx context.Context, viewer Viewer, offset, limit int) ([]Batch, error) {
	return batch.List(c.store.Read(ctx, viewer), offset, limit)
}

// BatchSkips returns up to 500 of the records that a batch left alone.
func (c *Catalogue) BatchSkips(ctx context.Context, viewer Viewer, id string, offset, limit int) ([]BatchSkip, error) {
	return batch.Skips(c.store.Read(ctx, viewer), id, offset, limit)
}

// RunBatches works on queued batches until ctx ends, and lets other writes in twice a second.
// Several processes may run it, and it goes on with a batch that a killed one had begun.
// It also keeps the search index and the concordance up with them, so that no reader waits for that afterwards.
func (c *Catalogue) RunBatches(ctx context.Context) {
	var following sync.WaitGroup
	defer following.Wait()
	following.Go(func() { c.index.Follow(ctx) })
	following.Go(func() { c.concordance.Follow(ctx) })
	c.batches.Run(ctx)
}
