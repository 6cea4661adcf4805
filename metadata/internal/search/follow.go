package search

import (
	"context"
	"log/slog"
	"time"

	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/syntax"
)

// followEvery is how often the index looks for changes that no search has asked for.
const followEvery = time.Second / 4

// Follow keeps the index up to date between searches, until ctx ends. A process that never searches builds no index.
func (x *Index) Follow(ctx context.Context) {
	ticker := time.NewTicker(followEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
		if !x.isStarted() {
			continue
		}
		if err := x.catchUp(ctx, x.store.DB.Reader(ctx)); err != nil && ctx.Err() == nil {
			// The next search tries again, and says why it fails.
			slog.Debug("the search index could not follow the catalogue", "error", err)
		}
	}
}

func (x *Index) isStarted() bool {
	x.mutex.RLock()
	defer x.mutex.RUnlock()
	return x.contents != nil
}

func (x *Index) hasBacklog() bool {
	x.mutex.RLock()
	defer x.mutex.RUnlock()
	return x.contents != nil && len(x.contents.backlog) > 0
}

// startOnBacklog has one goroutine work until the backlog is empty, or the database fails or is closed.
// It gives up its turn after each chunk, so that a search can have a small edit indexed.
func (x *Index) startOnBacklog() {
	if !x.hasBacklog() || !x.isWorking.CompareAndSwap(false, true) {
		return
	}
	go func() {
		defer x.isWorking.Store(false)
		for x.hasBacklog() {
			if err := x.inTurn(context.Background(), x.indexSomeBacklog); err != nil {
				slog.Debug("the search index could not work through its backlog", "error", err)
				return
			}
		}
	}()
}

// backlogHints tells staff that a search has done without some rubbings. The public is not told of work that it cannot see.
func (x *Index) backlogHints(viewer policy.Viewer) []syntax.Hint {
	x.mutex.RLock()
	defer x.mutex.RUnlock()
	if viewer.Role == "" || len(x.contents.withheld) == 0 {
		return nil
	}
	message := fault.Errorf(fault.Invalid, "q", "Many records have just changed, and some are not found or counted yet. Search again in a moment.")
	return []syntax.Hint{{Code: "index_behind", Message: message}}
}
