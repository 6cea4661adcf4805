package shared

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"tapian/metadata"
)

func TestIdenticalWorkIsMerged(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		work, release := NewWork[string](100, 2), make(chan struct{})
		var runs atomic.Int32
		var callers sync.WaitGroup
		first, leave := context.WithCancel(t.Context())
		for i := range 10 {
			callers.Go(func() {
				ctx := map[bool]context.Context{true: first, false: t.Context()}[i == 0]
				result, err := work.Do(ctx, "a", 60, func(ctx context.Context) ([]byte, error) {
					runs.Add(1)
					<-release
					return []byte("done"), ctx.Err()
				})
				if (err != nil) != (i == 0) {
					t.Errorf("caller %d: %v", i, err)
				} else if err == nil {
					defer result.Close()
					if data, _ := io.ReadAll(result); string(data) != "done" {
						t.Errorf("caller %d got %q", i, data)
					}
				}
			})
			synctest.Wait()
		}
		leave() // the caller who began the work goes away
		synctest.Wait()
		close(release)
		if callers.Wait(); runs.Load() != 1 {
			t.Errorf("it ran %d times", runs.Load())
		}
	})
}

func TestWorkKeepsToItsBudget(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		work := NewWork[string](100, 2)
		large := func(context.Context) ([]byte, error) { return make([]byte, 50), nil }
		unread, err := work.Do(t.Context(), "a", 60, large)
		if err != nil {
			t.Fatal(err)
		}
		var refusal *metadata.Error
		if _, err := work.Do(t.Context(), "b", 60, large); !errors.As(err, &refusal) || refusal.Reason != metadata.Unavailable {
			t.Errorf("beside an unread result: %v", err)
		}
		_ = unread.Close()

		gone, leave := context.WithCancel(t.Context())
		if _, err := work.Do(gone, "c", 100, func(ctx context.Context) ([]byte, error) { leave(); <-ctx.Done(); return nil, ctx.Err() }); err == nil {
			t.Error("abandoned work succeeded")
		}
		if _, err := work.Do(t.Context(), "d", 100, func(context.Context) ([]byte, error) { panic("a bug") }); err == nil {
			t.Error("a panic succeeded")
		}
		if _, err := work.Do(t.Context(), "b", 1000, large); err != nil {
			t.Errorf("with the whole budget free again: %v", err)
		}
	})
}

func TestCacheKeepsToItsSize(t *testing.T) {
	cache := NewCache[int](10 * (1000 + overhead))
	for key := range 25 {
		cache.Add(key, make([]byte, 1000))
		cache.Get(0)
	}
	cache.Add(99, make([]byte, 5000))
	for key, want := range map[int]bool{0: true, 15: false, 16: true, 24: true, 99: false} {
		if _, ok := cache.Get(key); ok != want {
			t.Errorf("has %d: %v", key, ok)
		}
	}
}
