// Package store reads and writes records, with their links, history and trash, for a viewer.
// It asks the package policy about every record that leaves it and every change that enters.
package store

import (
	"cmp"
	"context"
	"sync/atomic"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/publication"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/vocabulary"
)

// Hooks are what one kind of record needs beyond its declaration. Any of them may be nil.
type Hooks struct {
	// Defaults gives a typed record the defaults that depend on its other elements. Before is nil for a new one.
	Defaults func(before, patch, after schema.Record)
	// Check refuses a record that clashes with others, and may fill in what depends on them. Before is nil for a new one.
	Check func(s *Session, before, after schema.Record) error
	// Saved updates what depends on a record that has been written.
	Saved func(s *Session, before, after schema.Record) error
	// Compute fills in the computed elements of records, from which the viewer's hidden parts are gone.
	Compute func(s *Session, records []schema.Record) error
	// FollowLinks points those links of any record that lead to some records of this kind at their successors.
	FollowLinks func(s *Session, kind *schema.Kind, record schema.Record, targets []string) error
	// FollowTurns fits the boxes in an earlier state of any record to the turns that their images have had since.
	// Images must have this hook, and no other kind's is called.
	FollowTurns func(s *Session, kind *schema.Kind, earlier schema.Record) error
	// PreparingEarlier adjusts a record that Prepare has made from Earlier values.
	PreparingEarlier func(s *Session, before, after schema.Record) error
	// Restoring fits an earlier version to the present, and returns the paths of what it takes out.
	Restoring func(s *Session, current, earlier schema.Record) ([]string, error)
	// Trashed runs once a record has gone to the trash.
	Trashed func(s *Session, record schema.Record) error
	// Untrashing runs just before a record is checked and brought back from the trash. It may change the record.
	Untrashing func(s *Session, record schema.Record) error
	// Listed narrows the records that lists show, outside the trash.
	Listed clause.Condition
	// Filters are the kind's own ways to narrow a list, by name.
	Filters map[string]Filter
}

// Store is the records of one database. It is safe for concurrent use.
type Store struct {
	DB         *database.DB
	Vocabulary *vocabulary.Cache

	hooks   map[*schema.Kind]Hooks
	finish  func(*Session) error
	commits atomic.Uint64
}

// New makes the store of a database.
func New(ctx context.Context, db *database.DB, hooks map[*schema.Kind]Hooks) (*Store, error) {
	st := &Store{DB: db, hooks: hooks}
	cache, err := vocabulary.NewCache(ctx, db, st.Commits)
	if err != nil {
		return nil, err
	}
	st.Vocabulary = cache
	return st, nil
}

// SetHooks gives a kind its hooks. It must be called before the store is used.
func (st *Store) SetHooks(kind *schema.Kind, hooks Hooks) { st.hooks[kind] = hooks }

// Commits counts this process's changes, so that its caches notice them at once.
func (st *Store) Commits() uint64 { return st.commits.Load() }

// Session is one viewer's reading or writing, on the pool or in a transaction.
type Session struct {
	database.Conn
	Viewer     policy.Viewer
	Vocabulary *vocabulary.Snapshot
	// Renumbered is set once the session has moved images down for a late one.
	// An image that it read before then may have another display order by now.
	Renumbered bool
	// Batch is the id of the batch that the session's changes belong to, if they do.
	Batch string

	hooks map[*schema.Kind]Hooks
	// causingBatch is, in a hook's session, the batch whose change the hook follows.
	causingBatch string
	// pending is set while SaveAll runs.
	pending *pendingLog
	// draft is set from BeginDraft to WriteDraft.
	draft *draft
	// lastNumbers, if it is set, spares a query for each new id.
	lastNumbers map[*schema.Kind]int
	// published is what the session's changes have put before the public.
	published []policy.Item
	// arrivals has the numbers that the session has given to rubbings, by their ids.
	arrivals map[string]string
}

// Read returns a session that only reads.
func (st *Store) Read(ctx context.Context, viewer policy.Viewer) *Session {
	return &Session{Conn: st.DB.Reader(ctx), Viewer: viewer, Vocabulary: st.Vocabulary.Current(ctx), hooks: st.hooks}
}

// Write runs change in a transaction that no other write overlaps.
func (st *Store) Write(ctx context.Context, viewer policy.Viewer, change func(*Session) error) error {
	defer st.commits.Add(1)
	return st.DB.Write(ctx, func(conn database.Conn) error {
		snapshot, err := st.Vocabulary.Refresh(conn)
		if err != nil {
			return err
		}
		s := &Session{Conn: conn, Viewer: viewer, Vocabulary: snapshot, hooks: st.hooks, arrivals: map[string]string{}}
		if err := change(s); err != nil {
			return err
		}
		if st.finish != nil {
			if err := st.finish(s); err != nil {
				return err
			}
		}
		return publication.Stamp(conn)
	})
}

// WriteRecord runs a write that returns a record's id, and returns that record as the viewer sees it.
func (st *Store) WriteRecord(
	ctx context.Context, viewer policy.Viewer, kind *schema.Kind, write func(*Session) (string, error),
) (schema.Record, error) {
	if err := viewer.MayWrite(kind); err != nil {
		return nil, err
	}
	var record schema.Record
	err := st.Write(ctx, viewer, func(s *Session) error {
		id, err := write(s)
		if err != nil {
			return err
		}
		record, err = s.Show(kind, id)
		return err
	})
	if err != nil {
		return nil, err
	}
	return record, nil
}

// HooksOf returns the hooks of a kind.
func (s *Session) HooksOf(kind *schema.Kind) Hooks { return s.hooks[kind] }

// As is the same session with another viewer's rights.
func (s *Session) As(viewer policy.Viewer) *Session {
	other := *s
	other.Viewer = viewer
	other.draft = nil
	return &other
}

// outsideBatch is the session for hooks. What they change follows from a batch's change, and follows again
// when that is undone, so it must not be undone by itself as well.
func (s *Session) outsideBatch() *Session {
	other := *s
	other.causingBatch = cmp.Or(s.Batch, s.causingBatch)
	other.Batch = ""
	return &other
}

// WithinBatch is the session for a hook's change that would not follow again, so that an undo must take it back.
func (s *Session) WithinBatch() *Session {
	other := *s
	other.Batch = cmp.Or(s.Batch, s.causingBatch)
	return &other
}
