package shared

import (
	"bytes"
	"context"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"tapian/derivatives/internal/raster"
	"tapian/metadata"
)

// Work merges identical tasks, and keeps all of them within a budget of memory
// and of processors. A result counts against the memory until its last reader
// is done, so slow clients cannot pile results up.
type Work[K comparable] struct {
	// Patience is how long a task waits for its turn.
	Patience time.Duration

	budget     int64
	memory     *semaphore.Weighted
	processors *semaphore.Weighted
	mutex      sync.Mutex
	tasks      map[K]*task
}

type task struct {
	done   chan struct{}
	data   []byte
	err    error
	cancel context.CancelFunc
	// users counts the callers and the task's own goroutine. The last one releases held.
	users int
	held  int64
}

// NewWork makes a Work with so many bytes and processors.
func NewWork[K comparable](budget int64, processors int) *Work[K] {
	return &Work[K]{
		Patience: 3 * time.Second, budget: budget, tasks: map[K]*task{},
		memory: semaphore.NewWeighted(budget), processors: semaphore.NewWeighted(int64(processors)),
	}
}

// Result is a task's bytes. It must be closed once.
type Result struct {
	*bytes.Reader
	leave func()
}

// Close implements io.Closer.
func (r Result) Close() error {
	r.leave()
	return nil
}

// Do runs work, which needs about so much memory, or joins the task with the
// same key. The task is cancelled when every caller has gone.
func (w *Work[K]) Do(ctx context.Context, key K, memory int64, work func(context.Context) ([]byte, error)) (Result, error) {
	w.mutex.Lock()
	t := w.tasks[key]
	if t == nil {
		t = &task{done: make(chan struct{}), users: 1}
		var taskCtx context.Context
		taskCtx, t.cancel = context.WithCancel(context.WithoutCancel(ctx))
		w.tasks[key] = t
		go func() {
			t.err = w.run(taskCtx, t, min(memory, w.budget), work)
			close(t.done)
			w.leave(key, t)
		}()
	}
	t.users++
	w.mutex.Unlock()

	err := context.Canceled
	select {
	case <-t.done:
		if err = t.err; err == nil {
			return Result{bytes.NewReader(t.data), func() { w.leave(key, t) }}, nil
		}
	case <-ctx.Done():
	}
	w.leave(key, t)
	return Result{}, err
}

func (w *Work[K]) run(ctx context.Context, t *task, memory int64, work func(context.Context) ([]byte, error)) (err error) {
	patience, cancel := context.WithTimeout(ctx, w.Patience)
	defer cancel()
	busy := metadata.Errorf(metadata.Unavailable, "", "The server is busy making other images. Try again in a moment.")
	if w.memory.Acquire(patience, memory) != nil {
		return busy
	}
	defer func() {
		t.held = min(int64(cap(t.data)), memory)
		w.memory.Release(memory - t.held)
	}()
	if w.processors.Acquire(patience, 1) != nil {
		return busy
	}
	defer w.processors.Release(1)
	defer raster.Recover(&err)
	t.data, err = work(ctx)
	return err
}

func (w *Work[K]) leave(key K, t *task) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	finished := false
	select {
	case <-t.done:
		finished = true
	default:
	}
	t.users--
	if t.users == 0 || !finished && t.users == 1 || finished && t.err != nil {
		t.cancel()
		if w.tasks[key] == t {
			delete(w.tasks, key)
		}
	}
	if t.users == 0 {
		w.memory.Release(t.held)
	}
}
