package search

import (
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"tapian/internal/element"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/fulltext"
	"tapian/metadata/internal/listing"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/vocabulary"
)

// turnLimit keeps a connection that died unnoticed from holding every search up for good.
const turnLimit = 10 * time.Minute

// Index is this process's index of the rubbings. It is only a cache: before each search it follows the history up to the
// last commit of any process. What is too much to index then is left to the background, and withheld meanwhile.
type Index struct {
	store *store.Store
	// turn lets one goroutine at a time update the index, while the others may give up waiting.
	turn chan struct{}
	// isWorking is set while a goroutine works through the backlog.
	isWorking atomic.Bool

	// mutex guards the rest. Whoever has the turn may read without it.
	mutex sync.RWMutex
	// contents is nil until the first search.
	contents *contents
	state    indexState
	// isBuilt is set once the backlog has been empty.
	isBuilt bool
}

// NewIndex returns an index that is built by the first search.
func NewIndex(st *store.Store) *Index { return &Index{store: st, turn: make(chan struct{}, 1)} }

type indexState struct {
	// Change is the number of the last change that the index has, or has in its backlog.
	Change int64
	// Revision stands for the codes, variants and settings on which its texts depend.
	Revision string
}

func readState(conn database.Conn) (indexState, error) {
	const setting = "(SELECT coalesce(max(value), '') FROM settings WHERE name = ?)"
	var state indexState
	err := conn.Get(&state, "SELECT (SELECT coalesce(max(number), 0) FROM history) AS change, "+
		setting+" || "+setting+" || "+setting+" AS revision", vocabulary.SearchRevision, element.Institution, element.Copyright)
	return state, err
}

// patience says whether a search waits for the backlog.
type patience bool

const (
	// prompt is for a page, which does without the rubbings that are withheld if they are many.
	prompt patience = false
	// whole is for a batch or an export, which must miss nothing.
	whole patience = true
)

// find runs a checked query.
func (x *Index) find(s *store.Session, query listing.Query, wanted patience) (fulltext.Result, error) {
	// The session's variants and codes may be a second behind those of another process.
	words, err := x.store.Vocabulary.Refresh(s.Conn)
	if err != nil {
		return fulltext.Result{}, err
	}
	s.Vocabulary = words
	asked, err := newRequest(s, query)
	if err != nil {
		return fulltext.Result{}, err
	}
	if err := x.catchUp(s.Ctx, s.Conn); err != nil {
		return fulltext.Result{}, err
	}
	for {
		if found, ok := x.tryRun(asked, wanted); ok {
			return found, nil
		}
		if err := x.inTurn(s.Ctx, x.indexSomeBacklog); err != nil {
			return fulltext.Result{}, err
		}
	}
}

func (x *Index) tryRun(asked *request, wanted patience) (fulltext.Result, bool) {
	x.mutex.RLock()
	defer x.mutex.RUnlock()
	if !x.isBuilt || x.contents.isWorthAwaiting(wanted) {
		return fulltext.Result{}, false
	}
	return asked.run(x.contents), true
}

// catchUp returns once every committed change is in the index or in its backlog.
func (x *Index) catchUp(ctx context.Context, conn database.Conn) error {
	latest, err := readState(conn)
	if err != nil {
		return err
	}
	defer x.startOnBacklog()
	if !x.isBehind(latest) {
		return nil
	}
	return x.inTurn(ctx, x.noteChanges)
}

func (x *Index) isBehind(latest indexState) bool {
	x.mutex.RLock()
	defer x.mutex.RUnlock()
	return x.contents == nil || x.state.Change < latest.Change || x.state.Revision != latest.Revision
}

func (x *Index) inTurn(ctx context.Context, work func(*store.Session) error) error {
	select {
	case x.turn <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}

	// Others wait for this work, so it does not end with the request that began it.
	done := make(chan error, 1)
	go func() {
		defer func() { <-x.turn }()
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), turnLimit)
		defer cancel()
		done <- work(x.store.Read(ctx, policy.System))
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// mostAtOnce is how many changed rubbings are indexed before any search goes on.
const mostAtOnce = 2 * database.ChunkSize

// noteChanges indexes the rubbings that changed last, and puts the others in the backlog.
func (x *Index) noteChanges(s *store.Session) error {
	latest, err := readState(s.Conn)
	if err != nil {
		return err
	}
	if !x.isBehind(latest) {
		return nil
	}
	s.Vocabulary, err = x.store.Vocabulary.Refresh(s.Conn)
	if err != nil {
		return err
	}

	changed, err := x.outdatedBy(s, latest)
	if err != nil {
		return err
	}
	all := withoutRepeats(slices.Concat(changed.doubtful, changed.harmless))
	now := all
	if len(all) > mostAtOnce {
		now = all[:min(len(changed.doubtful), mostAtOnce)]
	}
	var entries []*entry
	for numbers := range slices.Chunk(now, database.ChunkSize) {
		some, err := readEntries(s, numbers)
		if err != nil {
			return err
		}
		entries = append(entries, some...)
	}

	x.mutex.Lock()
	defer x.mutex.Unlock()
	if x.contents == nil {
		x.contents = newContents(s.Vocabulary.Folder)
	}
	x.contents.documents.SetFolder(s.Vocabulary.Folder)
	x.contents.replace(now, entries)
	x.contents.postpone(all[len(now):], changed.doubtful[min(len(changed.doubtful), len(now)):])
	x.state = latest
	x.isBuilt = x.isBuilt || len(x.contents.backlog) == 0
	return nil
}

// outdatedBy finds the rubbings that must be indexed for the index to reach a state.
func (x *Index) outdatedBy(s *store.Session, latest indexState) (changes, error) {
	if x.contents == nil {
		var all changes
		err := s.Select(&all.harmless, "SELECT number FROM rubbings WHERE deleted_at IS NULL ORDER BY number")
		return all, err
	}
	changed, err := x.contents.changesSince(s, x.state.Change)
	if err != nil {
		return changes{}, err
	}
	if latest.Revision != x.state.Revision {
		changed.harmless = slices.Sorted(maps.Keys(x.contents.traits))
	}
	return changed, nil
}

// indexSomeBacklog indexes the first chunk of the backlog, in place.
func (x *Index) indexSomeBacklog(s *store.Session) error {
	numbers := x.contents.backlog[:min(len(x.contents.backlog), database.ChunkSize)]
	if len(numbers) == 0 {
		return nil
	}
	var err error
	s.Vocabulary, err = x.store.Vocabulary.Refresh(s.Conn)
	if err != nil {
		return err
	}
	entries, err := readEntries(s, numbers)
	if err != nil {
		return err
	}

	x.mutex.Lock()
	defer x.mutex.Unlock()
	x.contents.replace(numbers, entries)
	x.contents.dropFromBacklog(len(numbers))
	x.isBuilt = x.isBuilt || len(x.contents.backlog) == 0
	return nil
}
