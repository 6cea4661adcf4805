package follow

import (
	"context"
	"log/slog"
	"time"
)

// followEvery is how often an index looks for changes that no reader has asked for.
const followEvery = time.Second / 4

// Follow keeps the index up to date between readers, until ctx ends. A process that never reads the index builds none.
func (f *Follower) Follow(ctx context.Context) {
	ticker := time.NewTicker(followEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
		if !f.hasHadReader() {
			continue
		}
		if err := f.catchUp(ctx, f.store.DB.Reader(ctx)); err != nil && ctx.Err() == nil {
			// The next reader tries again, and says why it fails.
			slog.Debug("an index could not follow the catalogue", "error", err)
		}
	}
}

func (f *Follower) hasHadReader() bool {
	f.mutex.RLock()
	defer f.mutex.RUnlock()
	return f.isStarted
}

func (f *Follower) hasBacklog() bool {
	f.mutex.RLock()
	defer f.mutex.RUnlock()
	return len(f.backlog.waiting) > 0
}

// startOnBacklog has one goroutine work until the backlog is empty, or the database fails or is closed.
// It gives up its turn after each chunk, so that a reader can have a small edit indexed.
func (f *Follower) startOnBacklog() {
	if !f.hasBacklog() || !f.isWorking.CompareAndSwap(false, true) {
		return
	}
	go func() {
		defer f.isWorking.Store(false)
		for f.hasBacklog() {
			if err := f.inTurn(context.Background(), f.indexSomeBacklog); err != nil {
				slog.Debug("an index could not work through its backlog", "error", err)
				return
			}
		}
	}()
}
