package metadata

import (
	"context"
	"errors"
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
		id := f.must(f.add(admin, "x", "", Record{"file_name": "a"})).ID()
		later := time.Now().Add(time.Hour)
		for _, want := range []string{"queued", "queued", "failed"} {
			f.must(nil, f.rescue(f.ctx, later)) // a job that only waits is not abandoned
			f.DB().MustExec("UPDATE river_job SET state = 'running'")
			f.DB().MustExec("UPDATE images SET status = 'processing'")
			f.must(nil, f.rescue(f.ctx, time.Now().Add(-time.Hour)))
			same(t, "with a live worker", f.must(f.Get(f.ctx, admin, Images, id))["status"], "processing")
			f.must(nil, f.rescue(f.ctx, later))
			same(t, "with a silent worker", f.must(f.Get(f.ctx, admin, Images, id))["status"], want)
		}
	})
}
