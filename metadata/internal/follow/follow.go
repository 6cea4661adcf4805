// Package follow keeps an index in this process's memory up with the history, a rubbing at a time.
//
// Before an index is read, it has followed the history up to the last commit of any process.
// What is too much to index then is left to the background, and withheld meanwhile.
package follow

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"tapian/internal/element"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/vocabulary"
)

// turnLimit keeps a connection that died unnoticed from holding every reader up for good.
const turnLimit = 10 * time.Minute

// Contents is what an index holds of each rubbing, by its number. One goroutine at a time calls these methods,
// while others may be reading the index.
type Contents interface {
	// All gives the rubbings that may belong in the index.
	All(s *store.Session) ([]int32, error)
	// OutdatedBy says which rubbings some changes of the history have put out of date.
	OutdatedBy(s *store.Session, changed []Changed) (Outdated, error)
	// Read reads some rubbings as they are now, and changes nothing. The function that it returns puts them in
	// the place of what the index has of them, and is called while nobody reads the index.
	Read(s *store.Session, numbers []int32) (replace func(), err error)
}

// Follower keeps one index up to date. It costs nothing until the index is first read.
type Follower struct {
	store    *store.Store
	contents Contents
	// turn lets one goroutine at a time update the index, while the others may give up waiting.
	turn chan struct{}
	// isWorking is set while a goroutine works through the backlog.
	isWorking atomic.Bool

	// mutex guards the contents and the rest. Whoever has the turn may read without it.
	mutex   sync.RWMutex
	state   state
	backlog backlog
	// isStarted is set by the first reader, and isBuilt once the backlog has been empty.
	isStarted, isBuilt bool
}

// New returns the follower of some contents, which must be empty.
func New(st *store.Store, contents Contents) *Follower {
	return &Follower{store: st, contents: contents, turn: make(chan struct{}, 1)}
}

type state struct {
	// Change is the number of the last change that the index has, or has in its backlog.
	Change int64
	// Revision stands for the codes, variants and settings on which an index depends.
	Revision string
}

func readState(conn database.Conn) (state, error) {
	const setting = "(SELECT coalesce(max(value), '') FROM settings WHERE name = ?)"
	var latest state
	err := conn.Get(&latest, "SELECT (SELECT coalesce(max(number), 0) FROM history) AS change, "+
		setting+" || "+setting+" || "+setting+" AS revision", vocabulary.SearchRevision, element.Institution, element.Copyright)
	return latest, err
}

// Patience says whether a reader waits for the backlog.
type Patience bool

const (
	// Prompt is for a page, which does without the rubbings that are withheld if they are many.
	Prompt Patience = false
	// Whole is for a batch or an export, which must miss nothing.
	Whole Patience = true
)

// View calls read once the index is up to date, and keeps the index from changing meanwhile.
// Nothing of the withheld rubbings may be shown or counted.
func (f *Follower) View(s *store.Session, wanted Patience, read func(withheld map[int32]bool)) error {
	if err := f.catchUp(s.Ctx, s.Conn); err != nil {
		return err
	}
	for !f.tryView(wanted, read) {
		if err := f.inTurn(s.Ctx, f.indexSomeBacklog); err != nil {
			return err
		}
	}
	return nil
}

func (f *Follower) tryView(wanted Patience, read func(withheld map[int32]bool)) bool {
	f.mutex.RLock()
	defer f.mutex.RUnlock()
	if !f.isBuilt || f.backlog.isWorthAwaiting(wanted) {
		return false
	}
	read(f.backlog.withheld)
	return true
}

// IsBuilt reports whether the index can be read without building it first.
func (f *Follower) IsBuilt() bool {
	f.mutex.RLock()
	defer f.mutex.RUnlock()
	return f.isBuilt
}

// IsWithholding reports whether readers do without some rubbings.
func (f *Follower) IsWithholding() bool {
	f.mutex.RLock()
	defer f.mutex.RUnlock()
	return len(f.backlog.withheld) > 0
}

// catchUp returns once every committed change is in the index or in its backlog.
func (f *Follower) catchUp(ctx context.Context, conn database.Conn) error {
	latest, err := readState(conn)
	if err != nil {
		return err
	}
	defer f.startOnBacklog()
	if !f.isBehind(latest) {
		return nil
	}
	return f.inTurn(ctx, f.noteChanges)
}

func (f *Follower) isBehind(latest state) bool {
	f.mutex.RLock()
	defer f.mutex.RUnlock()
	return !f.isStarted || f.state.Change < latest.Change || f.state.Revision != latest.Revision
}

func (f *Follower) inTurn(ctx context.Context, work func(*store.Session) error) error {
	select {
	case f.turn <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}

	// Others wait for this work, so it does not end with the request that began it.
	done := make(chan error, 1)
	go func() {
		defer func() { <-f.turn }()
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), turnLimit)
		defer cancel()
		done <- work(f.store.Read(ctx, policy.System))
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// mostAtOnce is how many changed rubbings are indexed before any reader goes on.
const mostAtOnce = 2 * database.ChunkSize

// noteChanges indexes the rubbings that changed last, and puts the others in the backlog.
func (f *Follower) noteChanges(s *store.Session) error {
	latest, err := readState(s.Conn)
	if err != nil {
		return err
	}
	if !f.isBehind(latest) {
		return nil
	}
	outdated, err := f.outdatedBy(s, latest)
	if err != nil {
		return err
	}
	doubtful := WithoutRepeats(outdated.Doubtful)
	all := WithoutRepeats(slices.Concat(doubtful, outdated.Harmless))
	now := all
	if len(all) > mostAtOnce {
		now = all[:min(len(doubtful), mostAtOnce)]
	}

	return f.index(s, now, func() {
		f.backlog.postpone(all[len(now):], doubtful[min(len(doubtful), len(now)):])
		f.state = latest
		f.isStarted = true
	})
}

// outdatedBy finds the rubbings that must be indexed for the index to reach a state.
func (f *Follower) outdatedBy(s *store.Session, latest state) (Outdated, error) {
	if !f.isStarted {
		all, err := f.contents.All(s)
		return Outdated{Harmless: all}, err
	}
	changed, err := changedSince(s, f.state.Change)
	if err != nil {
		return Outdated{}, err
	}
	outdated, err := f.contents.OutdatedBy(s, changed)
	if err != nil {
		return Outdated{}, err
	}
	if latest.Revision != f.state.Revision {
		outdated.Harmless, err = f.contents.All(s)
	}
	return outdated, err
}

// indexSomeBacklog indexes the first chunk of the backlog, in place.
func (f *Follower) indexSomeBacklog(s *store.Session) error {
	numbers := f.backlog.waiting[:min(len(f.backlog.waiting), database.ChunkSize)]
	if len(numbers) == 0 {
		return nil
	}
	return f.index(s, numbers, func() { f.backlog.drop(len(numbers)) })
}

// index reads some rubbings again. No reader comes between replacing them and noting the progress.
func (f *Follower) index(s *store.Session, numbers []int32, noteProgress func()) error {
	var err error
	s.Vocabulary, err = f.store.Vocabulary.Refresh(s.Conn)
	if err != nil {
		return err
	}
	replace, err := f.contents.Read(s, numbers)
	if err != nil {
		return err
	}

	f.mutex.Lock()
	defer f.mutex.Unlock()
	replace()
	f.backlog.release(numbers)
	noteProgress()
	f.isBuilt = f.isBuilt || len(f.backlog.waiting) == 0
	return nil
}
