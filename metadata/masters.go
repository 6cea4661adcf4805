package metadata

import (
	"context"
	"time"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/fixity"
	"tapian/metadata/internal/holdings"
	"tapian/metadata/internal/jobs"
)

type (
	// MasterState is what a check of a master found.
	MasterState = fixity.MasterState
	// Fixity is a master, and its last check. A master that was never checked has no State.
	Fixity = fixity.Fixity
	// MasterTier says whether a master is in an archive tier of the storage.
	MasterTier = fixity.Tier
	// FixityQuery selects masters.
	FixityQuery = fixity.Query
	// Health counts the work that waits and what has gone wrong.
	Health = fixity.Health
	// Holding counts the images of one collection, and the bytes of their masters.
	Holding = holdings.Holding
)

// The states of a master.
const (
	MasterSound   = fixity.MasterSound
	MasterDamaged = fixity.MasterDamaged
	MasterMissing = fixity.MasterMissing
	// MasterArchived is a master that cannot be read until it is restored, and of which no fault is known.
	MasterArchived = fixity.MasterArchived
)

// Master returns the image whose master the viewer asks for, if they may have
// it. Masters are for the staff of their collection, even when the image is open.
func (c *Catalogue) Master(ctx context.Context, viewer Viewer, id string) (Record, error) {
	if err := viewer.MayWrite(Images); err != nil {
		return nil, err
	}
	return c.store.Read(ctx, viewer).FindToChange(Images, id, 0)
}

// EachMaster passes an admin the masters that match. It reads some hundreds at a time, so use may take long.
func (c *Catalogue) EachMaster(ctx context.Context, viewer Viewer, query FixityQuery, use func(Fixity) error) error {
	if err := viewer.MayAdminister(); err != nil {
		return err
	}
	return fixity.EachMaster(c.store.DB.Reader(ctx), query, use)
}

// LastChecks gives staff the last check of each image's master, by SHA-256 and without Size or Images. Others get none.
func (c *Catalogue) LastChecks(ctx context.Context, viewer Viewer, images ...Record) (map[string]Fixity, error) {
	return fixity.LastChecks(c.store.DB.Reader(ctx), viewer, images)
}

// MendMaster lets an admin store a master again, whichever images have it.
// Keep is as for AddImage, and is called only if an image does.
func (c *Catalogue) MendMaster(ctx context.Context, viewer Viewer, digest string, keep func() error) error {
	return c.images.MendMaster(ctx, viewer, digest, keep)
}

// RecordFixity notes what a check found. It gives way to a repair made since the check began.
func (c *Catalogue) RecordFixity(ctx context.Context, digest string, state MasterState, began time.Time) error {
	return c.store.DB.Write(ctx, func(conn database.Conn) error { return fixity.Record(conn, digest, state, began) })
}

// LastCheck gives what is noted of the master with a SHA-256, without Size or Images. It names no record, so it needs no viewer.
func (c *Catalogue) LastCheck(ctx context.Context, digest string) (Fixity, error) {
	return fixity.LastCheck(c.store.DB.Reader(ctx), digest)
}

// RecordTier notes whether a master is archived, and when its restore should be done. It clears no damage.
func (c *Catalogue) RecordTier(ctx context.Context, digest string, tier MasterTier) error {
	return c.store.DB.Write(ctx, func(conn database.Conn) error { return fixity.RecordTier(conn, digest, tier) })
}

// MasterIsQueued reports whether an image that has the master with a SHA-256 waits for its derivatives.
func (c *Catalogue) MasterIsQueued(ctx context.Context, digest string) (bool, error) {
	return c.store.DB.Reader(ctx).Has("images", clause.When("sha256 = ? AND status IN (?, ?)", digest, jobs.Queued, jobs.Processing))
}

// Health returns the counts. They name no record, so they need no viewer.
func (c *Catalogue) Health(ctx context.Context) (Health, error) {
	return fixity.CountHealth(c.store.DB.Reader(ctx))
}

// Holdings gives a member of staff the counts of those of their collections that have images.
func (c *Catalogue) Holdings(ctx context.Context, viewer Viewer) ([]Holding, error) {
	return holdings.Count(c.store.Read(ctx, viewer))
}

// ObjectsInUse lists the SHA-256 of each master, and the key of each other object, that the catalogue refers to.
func (c *Catalogue) ObjectsInUse(ctx context.Context, viewer Viewer) ([]string, error) {
	if err := viewer.MayAdminister(); err != nil {
		return nil, err
	}
	return fixity.ObjectsInUse(c.store.DB.Reader(ctx))
}
