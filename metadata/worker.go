package metadata

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/riverqueue/river"
	"golang.org/x/sync/semaphore"
)

type imageWorker struct {
	river.WorkerDefaults[imageJob]
	catalogue *Catalogue
	process   func(context.Context, *Task) (Processed, error)
	stopping  context.Context
	// free is those of the slots that no image holds.
	slots int64
	free  *semaphore.Weighted
}

// NextRetry waits a second longer each time, up to half a minute.
func (w *imageWorker) NextRetry(job *river.Job[imageJob]) time.Time {
	return time.Now().Add(time.Duration(min(job.Attempt, 30)) * time.Second)
}

func (w *imageWorker) Work(ctx context.Context, job *river.Job[imageJob]) error {
	task := &Task{Image: job.Args.Image, job: job.ID}
	// Its slots are held until the result is recorded, or the next image could still take this one down with it.
	defer func() { w.free.Release(task.slots) }()
	result, fault := w.run(ctx, task)
	if errors.Is(fault, errOvertaken) {
		return nil
	} else if fault == nil && len(result.Pages) == 0 {
		fault = errors.New("metadata: a processed image needs a page")
	}
	// What was made is not thrown away because the database is busy or gone for a while.
	for ended := time.Now(); ; pause(ctx, lookEvery) {
		outcome, err := w.settle(context.WithoutCancel(ctx), job, result, fault)
		if err == nil {
			return outcome
		} else if ctx.Err() != nil || time.Since(ended) > 10*choreLimit {
			return err
		}
		slog.Warn("could not record an image's processing; trying again", "image", task.Image, "error", err)
	}
}

var errOvertaken = errors.New("the image has passed to another job")

// run processes a task once it has its turn, and meanwhile records that it is alive.
func (w *imageWorker) run(ctx context.Context, task *Task) (result Processed, err error) {
	ctx, cancel := context.WithCancel(ctx)
	var reporter sync.WaitGroup
	defer reporter.Wait()
	defer cancel()
	reporter.Go(func() {
		defer cancel()
		w.report(ctx, task)
	})

	var rows []struct {
		SHA256, Format string
		Crashes        int
	}
	if err := w.catalogue.read(ctx, system).all(&rows, "SELECT sha256, format, crashes FROM images WHERE id = ? AND job = ?", task.Image, task.job); err != nil {
		return result, err
	} else if len(rows) == 0 {
		return result, errOvertaken
	}
	task.SHA256, task.Format = rows[0].SHA256, rows[0].Format
	// An image that has outlived a worker runs alone. If it kills this one too, no other shares the blame.
	slots := int64(1)
	if rows[0].Crashes > 0 {
		slots = w.slots
	}
	if err := w.free.Acquire(ctx, slots); err != nil {
		return result, err
	}
	task.slots = slots
	if err := w.update(ctx, task, "status = 'processing'"); err != nil {
		return result, err
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = Errorf(Damaged, "", "The file could not be read: %s", fmt.Sprint(cause))
		}
	}()
	return w.process(ctx, task)
}

// report records a task's progress until ctx ends or the image has passed to another job.
func (w *imageWorker) report(ctx context.Context, task *Task) {
	reported, at := int32(0), time.Now()
	for pause(ctx, 400*time.Millisecond); ctx.Err() == nil; pause(ctx, 400*time.Millisecond) {
		if percent := task.percent.Load(); percent != reported || time.Since(at) > heartbeatEvery {
			reported, at = percent, time.Now()
			if errors.Is(w.update(ctx, task, "progress = ?", percent), errOvertaken) {
				return
			}
		}
	}
}

// update sets a cell and the heartbeat, unless the image has passed to another job.
func (w *imageWorker) update(ctx context.Context, task *Task, assignment string, args ...any) error {
	ctx, cancel := context.WithTimeout(ctx, choreLimit)
	defer cancel()
	return w.catalogue.db.Write(ctx, func(tx *sqlx.Tx) error {
		s := &session{Catalogue: w.catalogue, ctx: ctx, sql: tx}
		ours, err := s.exec("UPDATE images SET "+assignment+", heartbeat_at = ? WHERE id = ? AND job = ?", append(args, now(), task.Image, task.job)...)
		if err == nil && ours == 0 {
			return errOvertaken
		}
		return err
	})
}

// settle records how a job ended, and returns what River is to be told. It may be repeated after a commit that seemed to fail.
func (w *imageWorker) settle(ctx context.Context, job *river.Job[imageJob], result Processed, fault error) (outcome, err error) {
	ctx, cancel := context.WithTimeout(ctx, choreLimit)
	defer cancel()
	const pyramids = "SELECT pyramid FROM image_pages WHERE image = ?"
	var made, used []string
	err = w.catalogue.write(ctx, system, func(s *session) error {
		ours, err := s.load(Images, "WHERE t.id = ? AND t.job = ?", job.Args.Image, job.ID)
		if err == nil {
			err = s.all(&made, pyramids, job.Args.Image)
		}
		if err == nil && len(ours) > 0 {
			outcome, err = w.conclude(s, job, ours[0], result, fault)
		}
		if err != nil {
			return err
		}
		return s.all(&used, pyramids, job.Args.Image)
	})
	if err != nil {
		return nil, err
	}
	for _, page := range result.Pages {
		made = append(made, page.Pyramid)
	}
	if unused := slices.DeleteFunc(made, func(key string) bool { return slices.Contains(used, key) }); len(unused) > 0 && result.Discard != nil {
		// Other processes may use them for a moment longer.
		time.AfterFunc(2*cacheLife, func() { result.Discard(unused) })
	}
	return outcome, nil
}

func (w *imageWorker) conclude(s *session, job *river.Job[imageJob], image Record, result Processed, fault error) (outcome, err error) {
	var refusal *Error
	switch {
	case fault == nil:
		return nil, s.markReady(image, result)
	case w.stopping.Err() != nil:
		outcome = river.JobSnooze(0)
	case errors.As(fault, &refusal):
		return nil, s.fail(image.ID(), refusal.Reason, refusal.Message())
	case job.Attempt >= job.MaxAttempts:
		return nil, s.fail(image.ID(), Unavailable, fault.Error())
	default:
		slog.Warn("could not process an image; it will be tried again", "image", image.ID(), "error", fault)
		outcome = fault
	}
	return outcome, s.updateRow("images", image.ID(), map[string]any{"status": "queued", "progress": 0, "heartbeat_at": now()})
}
