package metadata

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"

	"tapian/metadata/internal/boxes"
	"tapian/metadata/internal/changelog"
)

// ChangeQuery selects changes. What is not set does not narrow them.
type ChangeQuery = changelog.Query

// Changes gives an admin up to 50 of the changes to everything, the latest first.
func (c *Catalogue) Changes(ctx context.Context, viewer Viewer, query ChangeQuery) ([]Change, error) {
	// Whoever has just downloaded a master expects to find that here.
	c.downloads.Await(time.Second)
	changes, err := changelog.List(c.store.Read(ctx, viewer), query)
	if err != nil {
		return nil, err
	}
	return changes, boxes.Summarize(changes)
}

// ChangeUsers gives an admin the names that changes were made under, those of deleted accounts too.
func (c *Catalogue) ChangeUsers(ctx context.Context, viewer Viewer) ([]string, error) {
	return changelog.Users(c.store.Read(ctx, viewer))
}

// ChangeAccount runs a change to the named account, in a transaction that no other write overlaps. The entries that
// it returns need only an action and states, and go into the history under the name by. It checks nobody's rights.
func (c *Catalogue) ChangeAccount(ctx context.Context, by, name string, change func(*sqlx.Tx) ([]Change, error)) error {
	return changelog.ChangeAccount(ctx, c.store.DB, by, name, change)
}

// LogDownload notes that the viewer is being sent an image's master. It does not wait for the history to be written.
// A part of a master is not noted within an hour of the same viewer's download of it.
func (c *Catalogue) LogDownload(viewer Viewer, imageID string, isPart bool) {
	c.downloads.Add(viewer.Name, imageID, isPart)
}
