package metadata

import (
	"context"

	"tapian/metadata/internal/boxes"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/table"
)

// The functions in this file do for the tests what the public names cannot.

// MarkReady records what a worker would have made of an image, without running one.
func MarkReady(ctx context.Context, c *Catalogue, id string, result Processed) error {
	return c.store.Write(ctx, policy.System, func(s *store.Session) error {
		image, err := s.Stored(Images, id)
		if err != nil {
			return err
		}
		return boxes.MarkReady(s, image, result)
	})
}

// StoredRecords returns the records of a kind as they are stored, with their hidden links, in or outside the trash.
func StoredRecords(ctx context.Context, c *Catalogue, kind *Kind, inTrash bool) ([]Record, error) {
	return table.Load(c.store.DB.Reader(ctx), kind, clause.When("(t.deleted_at IS NOT NULL) = ?", inTrash))
}

// AllBoxSets returns the boxes that a viewer sees, in fewer queries than asking for each rubbing.
func AllBoxSets(ctx context.Context, c *Catalogue, viewer Viewer) (map[string][]BoxSet, error) {
	s := c.store.Read(ctx, viewer)
	rubbings, err := table.Load(s.Conn, Rubbings, policy.Visible(viewer, Rubbings))
	if err != nil {
		return nil, err
	}
	return boxes.ReadAll(s, rubbings)
}

// ShortenTurns has an import take the least work that it can in each turn, so that a test need not be large to have several.
func ShortenTurns(c *Catalogue) { c.batches.ImportTurnLength = 0 }
