// Package metadata is Tapian's SQL catalogue: the declared schema, the records
// that follow it, the queue of images to process, and the one rule of who may
// see and change what. It runs on SQLite and on PostgreSQL.
package metadata

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/jmoiron/sqlx"

	"tapian/metadata/internal/database"
)

// Catalogue is an open catalogue. It is safe for concurrent use, and several
// processes may open the same one.
type Catalogue struct {
	db    *database.DB
	queue *queueClient
	words atomic.Pointer[checkedVocabulary]
	index searchIndex
	seen  *pictureCache
	// commits counts this process's changes, so that its caches notice them at once.
	commits atomic.Uint64
}

// Open opens the catalogue at a postgres:// URL or in an SQLite file, and
// migrates it. It refuses a catalogue that a newer Tapian has migrated.
func Open(ctx context.Context, location string) (*Catalogue, error) {
	db, err := database.Open(ctx, location)
	if err != nil {
		return nil, err
	}
	c := &Catalogue{db: db, seen: newPictureCache(), index: searchIndex{updating: make(chan struct{}, 1)}}
	if c.queue, err = newQueueClient(db, 0, nil); err == nil {
		err = (&session{Catalogue: c, ctx: ctx, sql: db.DB}).refreshVocabulary()
	}
	if err != nil {
		_ = db.Close()
		return nil, err
	}
	return c, nil
}

// Close releases the database.
func (c *Catalogue) Close() error { return c.db.Close() }

// DB is the connection pool, for keeping further tables beside the catalogue.
// The catalogue's own tables may change in any release, and reading them
// directly passes the access rule by.
func (c *Catalogue) DB() *sqlx.DB { return c.db.DB }

// session is one viewer's reading or writing, on the pool or in a transaction.
// Its queries are written with ? for both databases.
type session struct {
	*Catalogue
	ctx    context.Context
	sql    sqlx.ExtContext
	tx     *sqlx.Tx // nil when only reading
	viewer Viewer
	words  *vocabulary
	// alsoKnown is an earlier version whose links and codes are let through unchecked.
	alsoKnown Record
	// lastNumbers, if it is set, spares an import a query for each new id.
	lastNumbers map[*Kind]int
}

func (c *Catalogue) read(ctx context.Context, viewer Viewer) *session {
	return &session{Catalogue: c, ctx: ctx, sql: c.db.DB, viewer: viewer, words: c.vocabulary(ctx)}
}

// write runs change in a transaction that no other write overlaps.
func (c *Catalogue) write(ctx context.Context, viewer Viewer, change func(*session) error) error {
	defer c.commits.Add(1)
	return c.db.Write(ctx, func(tx *sqlx.Tx) error {
		s := &session{Catalogue: c, ctx: ctx, sql: tx, tx: tx, viewer: viewer}
		if err := s.refreshVocabulary(); err != nil {
			return err
		}
		return change(s)
	})
}

// rehearse makes a change and takes it back, to see whether it would be refused.
func (s *session) rehearse(change func() error) error {
	if _, err := s.exec("SAVEPOINT rehearsal"); err != nil {
		return err
	}
	if err := change(); err != nil {
		return err
	}
	_, err := s.exec("ROLLBACK TO SAVEPOINT rehearsal")
	return err
}

// as is the same session with another viewer's rights.
func (s *session) as(viewer Viewer) *session {
	other := *s
	other.viewer = viewer
	return &other
}

func (s *session) one(dest any, query string, args ...any) error {
	return sqlx.GetContext(s.ctx, s.sql, dest, s.sql.Rebind(query), args...)
}

func (s *session) all(dest any, query string, args ...any) error {
	return sqlx.SelectContext(s.ctx, s.sql, dest, s.sql.Rebind(query), args...)
}

// exec returns the number of rows changed.
func (s *session) exec(query string, args ...any) (int64, error) {
	result, err := s.sql.ExecContext(s.ctx, s.sql.Rebind(query), args...)
	if err != nil {
		return 0, fmt.Errorf("writing to the catalogue: %w", err)
	}
	return result.RowsAffected()
}

// timestamp has a fixed width, so that times sort as text in both databases.
func timestamp(t time.Time) string { return t.UTC().Format("2006-01-02T15:04:05.000Z") }

func now() string { return timestamp(time.Now()) }
