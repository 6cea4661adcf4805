package metadata

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"testing"
	"time"
)

// work runs a worker until the returned function is called.
func (f fixture) work(process func(context.Context, *Task) (Processed, error)) (stop func()) {
	ctx, cancel := context.WithCancel(f.ctx)
	done := make(chan error, 1)
	go func() { done <- f.ProcessImages(ctx, 1, process) }()
	return func() {
		cancel()
		f.must(nil, <-done)
	}
}

func (f fixture) await(id, key string, want any) Record {
	f.t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		image := f.must(f.Get(f.ctx, admin, Images, id))
		if image[key] == want {
			return image
		}
		if time.Now().After(deadline) {
			f.t.Fatalf("%s never became %v: %v", key, want, image)
		}
	}
}

var onePage = Processed{Pages: []Page{{Width: 1, Height: 1, Pyramid: "p", TileIndex: []byte{1}}}}

func TestFailureRetryAndProgress(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		id := f.must(f.add(admin, "x", "", Record{"file_name": "a"})).ID()
		refused(t, errorOf(f.Retry(f.ctx, admin, id)), Conflict, "")
		var tries atomic.Int32
		proceed := make(chan struct{})
		defer f.work(func(_ context.Context, task *Task) (Processed, error) {
			switch tries.Add(1) {
			case 1:
				panic("a bug")
			case 2:
				return Processed{}, errors.New("the storage is away")
			}
			task.Progress(0.4)
			<-proceed
			return onePage, nil
		})()
		same(t, "cause", f.await(id, "status", "failed")["error"], "The file could not be read: a bug")
		same(t, "retried", f.must(f.Retry(f.ctx, admin, id))["error"], nil)
		same(t, "status at 40%", f.await(id, "progress", int64(40))["status"], "processing")
		close(proceed)
		same(t, "progress", f.await(id, "status", "ready")["progress"], 100)
	})
}

func TestStoppedWorkGoesBackIntoTheQueue(t *testing.T) {
	onBoth(t, func(_ *testing.T, f fixture) {
		id := f.must(f.add(admin, "x", "", Record{"file_name": "a"})).ID()
		stop := f.work(func(ctx context.Context, _ *Task) (Processed, error) {
			<-ctx.Done()
			return Processed{}, Errorf(Damaged, "", "cut off by the stop")
		})
		f.await(id, "status", "processing")
		stop()
		f.await(id, "status", "queued")
		defer f.work(func(context.Context, *Task) (Processed, error) { return onePage, nil })()
		f.await(id, "status", "ready")
	})
}

func TestAbandonedImagesAreRescuedAndThenGivenUp(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		id, r := f.must(f.add(admin, "x", "", Record{"file_name": "a"})).ID(), &rescuer{catalogue: f.Catalogue}
		watch := func(meanwhile func(look int)) Record {
			for look := range silentLooks + 1 {
				meanwhile(look)
				f.must(nil, r.look(f.ctx))
			}
			return f.must(f.Get(f.ctx, admin, Images, id))
		}
		// The first worker dies before it opens the file, which is not held against the file.
		for _, step := range [][2]string{{"queued", "queued"}, {"processing", "queued"}, {"processing", "queued"}, {"processing", "failed"}} {
			same(t, "a job that only waits", watch(func(int) {})["status"], "queued")
			f.DB().MustExec("UPDATE river_job SET state = 'running'")
			f.DB().MustExec("UPDATE images SET status = '" + step[0] + "'")
			same(t, "with a live worker whose clock is years behind", watch(func(look int) {
				f.DB().MustExec(f.DB().Rebind("UPDATE images SET heartbeat_at = ?"), timestamp(time.Unix(int64(look), 0)))
			})["status"], step[0])
			f.DB().MustExec("UPDATE images SET heartbeat_at = 'last'")
			same(t, "with a silent worker", watch(func(int) {})["status"], step[1])
			var waiting int
			f.must(nil, f.DB().Get(&waiting, "SELECT count(*) FROM river_job WHERE state = 'available'"))
			same(t, "has a new job", waiting == 1, step[1] == "queued")
		}
	})
}

func TestAnImageThatOutlivedAWorkerIsProcessedAlone(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		var ids []string
		for _, name := range []string{"a", "b", "c", "d", "e"} {
			ids = append(ids, f.must(f.add(admin, name, "", Record{"file_name": name})).ID())
		}
		f.DB().MustExec("UPDATE images SET crashes = 1 WHERE id = 'I0002'")
		ctx, stop := context.WithCancel(f.ctx)
		done := make(chan error)
		go func() {
			done <- f.ProcessImages(ctx, 5, func(context.Context, *Task) (Processed, error) {
				for range 2 {
					var together []string
					err := f.DB().Select(&together, "SELECT id FROM images WHERE status = 'processing'")
					if err != nil || len(together) > 1 && slices.Contains(together, "I0002") {
						t.Error("it had company:", together, err)
					}
					time.Sleep(100 * time.Millisecond)
				}
				return onePage, nil
			})
		}()
		for _, id := range ids {
			f.await(id, "status", "ready")
		}
		stop()
		f.must(nil, <-done)
	})
}

func TestUploadsGoBeforeARebuild(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		old := f.must(f.add(admin, "x", "", Record{"file_name": "a"})).ID()
		_, err := f.Rebuild(f.ctx, admin)
		uploaded, order := f.must(f.add(admin, "y", "", Record{"file_name": "b"})).ID(), make(chan string, 2)
		f.must(nil, err)
		defer f.work(func(_ context.Context, task *Task) (Processed, error) { order <- task.Image; return onePage, nil })()
		f.await(old, "status", "ready")
		same(t, "first", <-order, uploaded)
	})
}

func TestWorkThatWasOvertakenIsDiscarded(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		id, discarded := f.must(f.add(admin, "x", "", Record{"file_name": "a"})).ID(), make(chan []string, 2)
		var tries atomic.Int32
		defer f.work(func(context.Context, *Task) (Processed, error) {
			if tries.Add(1) > 1 {
				return onePage, nil
			}
			_, err := f.Rebuild(f.ctx, admin, id)
			return Processed{Pages: []Page{{Width: 2, Height: 2, Pyramid: "late", TileIndex: []byte{1}}}, Discard: func(keys []string) { discarded <- keys }}, err
		})()
		same(t, "width", f.await(id, "status", "ready")["width"], 1)
		select {
		case keys := <-discarded:
			same(t, "discarded", keys, []string{"late"})
		case <-time.After(time.Minute):
			t.Error("nothing was discarded")
		}
	})
}
