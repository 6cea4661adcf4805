package metadata

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"tapian/internal/testenv"
)

// startWorkers processes so many images at a time until the returned function is called.
func (f fixture) startWorkers(count int, process func(context.Context, *Task) (Processed, error)) (stop func()) {
	ctx, cancel := context.WithCancel(f.ctx)
	done := make(chan error, 1)
	go func() { done <- f.ProcessImages(ctx, count, process) }()
	return func() {
		cancel()
		f.check(<-done)
	}
}

// await returns an image once one of its elements has the wanted value.
func (f fixture) await(id, key string, want any) Record {
	f.t.Helper()
	deadline := time.Now().Add(time.Minute)
	for {
		image := f.get(admin, id)
		if image[key] == want {
			return image
		}
		if time.Now().After(deadline) {
			f.t.Fatalf("%s never became %v: %v", key, want, image)
		}
		time.Sleep(10 * time.Millisecond)
	}
}

var onePixel = Processed{Pages: onePage(1, 1, "p")}

func TestFailureRetryAndProgress(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		id := f.upload("x", Record{"file_name": "a"}).ID()
		refused(t, errorOf(f.Retry(f.ctx, admin, id)), Conflict, "")

		var tries atomic.Int32
		proceed := make(chan struct{})
		stop := f.startWorkers(1, func(_ context.Context, task *Task) (Processed, error) {
			switch tries.Add(1) {
			case 1:
				panic("a bug")
			case 2:
				return Processed{}, errors.New("the storage is away")
			}
			task.Progress(0.4)
			<-proceed
			return onePixel, nil
		})
		defer stop()

		failed := f.await(id, "status", "failed")
		testenv.Equal(t, "cause", failed["error"], "The file could not be read: a bug")
		retried := f.must(f.Retry(f.ctx, admin, id))
		testenv.Equal(t, "cause after a retry", retried["error"], nil)
		underWay := f.await(id, "progress", int64(40))
		testenv.Equal(t, "status at 40%", underWay["status"], "processing")

		close(proceed)
		ready := f.await(id, "status", "ready")
		testenv.Equal(t, "progress when ready", ready["progress"], int64(100))
	})
}

func TestStoppedWorkGoesBackIntoTheQueue(t *testing.T) {
	onBoth(t, func(_ *testing.T, f fixture) {
		id := f.upload("x", Record{"file_name": "a"}).ID()
		stopFirst := f.startWorkers(1, func(ctx context.Context, _ *Task) (Processed, error) {
			<-ctx.Done()
			return Processed{}, Errorf(Damaged, "", "cut off by the stop")
		})
		f.await(id, "status", "processing")
		stopFirst()
		f.await(id, "status", "queued")

		stopSecond := f.startWorkers(1, func(context.Context, *Task) (Processed, error) { return onePixel, nil })
		defer stopSecond()
		f.await(id, "status", "ready")
	})
}

func TestAnImageThatOutlivedAWorkerIsProcessedAlone(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		var ids []string
		for _, name := range []string{"a", "b", "c", "d", "e"} {
			ids = append(ids, f.upload(name, Record{"file_name": name}).ID())
		}
		f.DB().MustExec("UPDATE images SET crashes = 1 WHERE id = 'I0002'")

		stop := f.startWorkers(5, func(_ context.Context, task *Task) (Processed, error) {
			task.MarkSmall()
			for range 2 {
				var together []string
				if err := f.DB().Select(&together, "SELECT id FROM images WHERE status = 'processing'"); err != nil {
					t.Error(err)
				}
				if len(together) > 1 && slices.Contains(together, "I0002") {
					t.Error("I0002 was processed beside others:", together)
				}
				time.Sleep(100 * time.Millisecond)
			}
			return onePixel, nil
		})
		defer stop()

		for _, id := range ids {
			f.await(id, "status", "ready")
		}
	})
}

func TestSmallImagesRunBesideOneLargeImage(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		small := f.upload("a", Record{"file_name": "a"}).ID()
		large := f.upload("b", Record{"file_name": "b"}).ID()
		next := f.upload("c", Record{"file_name": "c"}).ID()

		proceed := map[string]chan struct{}{small: make(chan struct{}), large: make(chan struct{}), next: make(chan struct{})}
		stop := f.startWorkers(1, func(ctx context.Context, task *Task) (Processed, error) {
			if task.Image == small {
				task.MarkSmall()
			}
			select {
			case <-proceed[task.Image]:
			case <-ctx.Done():
			}
			return onePixel, nil
		})
		defer stop()

		f.await(large, "status", "processing")
		testenv.Equal(t, "the small image meanwhile", f.get(admin, small)["status"], "processing")
		close(proceed[small])
		f.await(small, "status", "ready")

		var state string
		f.check(f.DB().Get(&state, f.DB().Rebind("SELECT j.state FROM river_job j JOIN images i ON i.job = j.id WHERE i.id = ?"), next))
		testenv.Equal(t, "the next job, which another process could take", state, "available")
		close(proceed[large])
		f.await(next, "status", "processing")
	})
}

func TestUploadsGoBeforeARebuild(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		old := f.upload("x", Record{"file_name": "a"}).ID()
		f.check(errorOf(f.Rebuild(f.ctx, admin)))
		uploaded := f.upload("y", Record{"file_name": "b"}).ID()

		order := make(chan string, 2)
		stop := f.startWorkers(1, func(_ context.Context, task *Task) (Processed, error) {
			order <- task.Image
			return onePixel, nil
		})
		defer stop()

		f.await(old, "status", "ready")
		testenv.Equal(t, "processed first", <-order, uploaded)
	})
}

func TestWorkThatWasOvertakenIsDiscarded(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		id := f.upload("x", Record{"file_name": "a"}).ID()
		discarded := make(chan []string, 2)
		late := Processed{
			Pages:   onePage(2, 2, "late"),
			Discard: func(pyramids []string) { discarded <- pyramids },
		}

		// The image is queued again during its first processing.
		var tries atomic.Int32
		stop := f.startWorkers(1, func(context.Context, *Task) (Processed, error) {
			if tries.Add(1) > 1 {
				return onePixel, nil
			}
			_, err := f.Rebuild(f.ctx, admin, id)
			return late, err
		})
		defer stop()

		testenv.Equal(t, "width", f.await(id, "status", "ready")["width"], int64(1))
		select {
		case pyramids := <-discarded:
			testenv.Equal(t, "discarded", pyramids, []string{"late"})
		case <-time.After(time.Minute):
			t.Error("nothing was discarded")
		}
	})
}
