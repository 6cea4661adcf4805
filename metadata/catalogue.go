// Package metadata is Tapian's SQL catalogue: the declared schema, the records
// that follow it, the queue of images to process, and the one rule of who may
// see and change what. It runs on SQLite and on PostgreSQL.
//
// The work is done by the packages below metadata/internal. This one gives it its public names.
package metadata

import (
	"context"
	"errors"

	"github.com/jmoiron/sqlx"

	"tapian/metadata/internal/batch"
	"tapian/metadata/internal/boxes"
	"tapian/metadata/internal/changelog"
	"tapian/metadata/internal/concordance"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/importer"
	"tapian/metadata/internal/inbox"
	"tapian/metadata/internal/jobs"
	"tapian/metadata/internal/media"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/publication"
	"tapian/metadata/internal/rules"
	"tapian/metadata/internal/search"
	"tapian/metadata/internal/snapshot"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/upgrade"
)

// Catalogue is an open catalogue. It is safe for concurrent use, and several
// processes may open the same one.
type Catalogue struct {
	store  *store.Store
	queue  *jobs.Queue
	images *media.Library
	index  *search.Index

	concordance *concordance.Index
	batches     *batch.Service
	downloads   *changelog.Downloads
	clock       *publication.Clock
}

// Open opens the catalogue at a postgres:// URL or in an SQLite file, and
// migrates it. It refuses a catalogue that a newer Tapian has migrated.
func Open(ctx context.Context, location string) (*Catalogue, error) {
	db, err := database.Open(ctx, location, upgrade.Migrations())
	if err != nil {
		return nil, err
	}
	c, err := newCatalogue(ctx, db)
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return c, nil
}

func newCatalogue(ctx context.Context, db *database.DB) (*Catalogue, error) {
	hooks := rules.Hooks()
	st, err := store.New(ctx, db, hooks)
	if err != nil {
		return nil, err
	}
	queue, err := jobs.NewQueue(st)
	if err != nil {
		return nil, err
	}
	// The images' hooks need the queue, which needs the store.
	st.SetHooks(Images, boxes.AddHooks(media.Hooks(queue)))
	index := search.NewIndex(st)
	st.BeforeCommit(func(s *store.Session) error {
		_, err := inbox.MatchArrivals(s, nil)
		return err
	})
	return &Catalogue{
		store:       st,
		clock:       &publication.Clock{},
		queue:       queue,
		images:      media.NewLibrary(st, queue),
		index:       index,
		concordance: concordance.NewIndex(st),
		batches:     batch.NewService(st, index, importer.Turn(queue)),
		downloads:   changelog.NewDownloads(db),
	}, nil
}

// Close releases the database.
func (c *Catalogue) Close() error {
	c.downloads.Close()
	return c.store.DB.Close()
}

// DB is the connection pool, for keeping further tables beside the catalogue.
// The catalogue's own tables may change in any release, and reading them
// directly passes the access rule by.
func (c *Catalogue) DB() *sqlx.DB { return c.store.DB.DB }

// CheckEmpty refuses a catalogue that has any account, record or setting.
func (c *Catalogue) CheckEmpty(ctx context.Context) error {
	return snapshot.CheckEmpty(c.store.DB.Reader(ctx))
}

// CopyTo copies the catalogue and accounts, as they are at one moment, into an empty catalogue
// of either kind. It passes the access rule by, and holds up no writer here. The images are queued there.
func (c *Catalogue) CopyTo(ctx context.Context, target *Catalogue) error {
	return target.store.Write(ctx, policy.System, func(s *store.Session) error {
		if err := snapshot.Copy(c.store.DB, s.Conn); err != nil {
			return err
		}
		return target.queue.EnqueueAllButFailed(s.Conn)
	})
}
