// Package vocabulary is what staff maintain beside the records: code lists, variant characters, glyphs and settings.
package vocabulary

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"tapian/metadata/internal/database"
	"tapian/metadata/internal/hanzi"
)

// Snapshot is the vocabulary at one moment. It is shared, and must not be changed.
type Snapshot struct {
	// Variants are the sets of characters that staff have declared the same to a searcher.
	Variants []string
	// Glyphs are the description sequences that have an image.
	Glyphs []string
	// Folder folds text for searching, with those variants.
	Folder *hanzi.Folder

	lists    map[string]*codeList
	settings map[string]string
	pairs    pairTable
}

// These rows of the settings table get a new random value with a change.
const (
	// anyRevision changes with any part of the vocabulary.
	anyRevision = "revision"
	// SearchRevision changes with the part that the search index depends on.
	SearchRevision = "search_revision"
)

// load reads the vocabulary. It reads the revision first, so that a change meanwhile outdates the result.
// It keeps the known pairs if they have not changed.
func load(conn database.Conn, known pairTable) (*Snapshot, error) {
	var settings []struct{ Name, Value string }
	if err := conn.Select(&settings, "SELECT name, value FROM settings"); err != nil {
		return nil, err
	}
	snapshot := &Snapshot{settings: map[string]string{}}
	for _, setting := range settings {
		snapshot.settings[setting.Name] = setting.Value
	}

	if err := conn.Select(&snapshot.Variants, "SELECT characters FROM variants ORDER BY characters"); err != nil {
		return nil, err
	}
	pairs, err := loadPairs(conn, known)
	if err != nil {
		return nil, err
	}
	snapshot.pairs = pairs
	snapshot.Folder = hanzi.NewFolder(snapshot.Variants).WithPairs(pairs.partners)

	if err := conn.Select(&snapshot.Glyphs, "SELECT sequence FROM glyphs ORDER BY sequence"); err != nil {
		return nil, err
	}

	lists, err := loadCodes(conn)
	if err != nil {
		return nil, err
	}
	snapshot.lists = lists
	return snapshot, nil
}

// Cache spares the database most readings of the vocabulary. It is safe for concurrent use.
type Cache struct {
	db *database.DB
	// commits counts this process's changes to the catalogue.
	commits func() uint64
	last    atomic.Pointer[cached]
}

type cached struct {
	snapshot  *Snapshot
	commits   uint64
	checkedAt time.Time
}

// NewCache reads the vocabulary for the first time.
func NewCache(ctx context.Context, db *database.DB, commits func() uint64) (*Cache, error) {
	cache := &Cache{db: db, commits: commits}
	if _, err := cache.Refresh(db.Reader(ctx)); err != nil {
		return nil, err
	}
	return cache, nil
}

// Current notices this process's changes at once, and any other within a second.
func (c *Cache) Current(ctx context.Context) *Snapshot {
	last := c.last.Load()
	if last.commits == c.commits() && time.Since(last.checkedAt) < database.CacheLife {
		return last.snapshot
	}
	snapshot, err := c.Refresh(c.db.Reader(ctx))
	if err != nil {
		// The query that follows will fail as well, and say why.
		slog.Debug("using the last known vocabulary", "error", err)
		return last.snapshot
	}
	return snapshot
}

// Refresh asks the database whether the vocabulary has changed, and reads it if so.
func (c *Cache) Refresh(conn database.Conn) (*Snapshot, error) {
	next := &cached{commits: c.commits(), checkedAt: time.Now()}
	var revision string
	if err := conn.Get(&revision, "SELECT coalesce(max(value), '') FROM settings WHERE name = ?", anyRevision); err != nil {
		return nil, err
	}

	last := c.last.Load()
	if last != nil && last.snapshot.settings[anyRevision] == revision {
		next.snapshot = last.snapshot
	} else {
		var known pairTable
		if last != nil {
			known = last.snapshot.pairs
		}
		loaded, err := load(conn, known)
		if err != nil {
			return nil, err
		}
		next.snapshot = loaded
	}
	c.last.Store(next)
	return next.snapshot, nil
}
