package jobs

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/riverqueue/river"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/table"
)

// progressEvery is how often a task's progress is looked at.
const progressEvery = 400 * time.Millisecond

var errOvertaken = errors.New("the image has passed to another job")

type imageWorker struct {
	river.WorkerDefaults[imageJob]
	store     *store.Store
	processor Processor
	// running ends when the worker is told to stop.
	running context.Context
	slots   *slots
}

// attempt is one try at a job, and how it ended.
type attempt struct {
	job    *river.Job[imageJob]
	result Processed
	// failure is why there is no result.
	failure error
	// forRiver is what River is to be told once the attempt has been recorded.
	forRiver error
}

// NextRetry waits a second longer each time, up to half a minute.
func (w *imageWorker) NextRetry(job *river.Job[imageJob]) time.Time {
	return time.Now().Add(time.Duration(min(job.Attempt, 30)) * time.Second)
}

func (w *imageWorker) Work(ctx context.Context, job *river.Job[imageJob]) error {
	task := &Task{Image: job.Args.Image, job: job.ID, holding: &holding{slots: w.slots}}
	// Its slots are held until the result is recorded, or the next image could still take this one down with it.
	defer task.holding.release()

	result, failure := w.run(ctx, task)
	if errors.Is(failure, errOvertaken) {
		return nil
	}
	if failure == nil && len(result.Pages) == 0 {
		failure = errors.New("metadata: a processed image needs a page")
	}

	// What was made is not thrown away because the database is busy or gone for a while.
	ended := time.Now()
	for {
		a := &attempt{job: job, result: result, failure: failure}
		err := w.record(context.WithoutCancel(ctx), a)
		if err == nil {
			return a.forRiver
		}
		if ctx.Err() != nil || time.Since(ended) > 10*choreLimit {
			return err
		}
		slog.Warn("could not record an image's processing; trying again", "image", task.Image, "error", err)
		pause(ctx, lookEvery)
	}
}

// run processes a task once it has its turn, and meanwhile records that it is alive.
func (w *imageWorker) run(ctx context.Context, task *Task) (Processed, error) {
	ctx, cancel := context.WithCancel(ctx)
	var reporter sync.WaitGroup
	defer reporter.Wait()
	defer cancel()
	reporter.Go(func() {
		defer cancel()
		w.reportProgress(ctx, task)
	})

	var image struct {
		SHA256, Format    string
		Crashes, Rotation int
	}
	// A change of rotation makes a new job, so this one's stays as it is read here.
	const query = "SELECT sha256, format, crashes, coalesce(rotation, 0) AS rotation FROM images WHERE id = ? AND job = ?"
	err := w.store.DB.Reader(ctx).Get(&image, query, task.Image, task.job)
	if errors.Is(err, sql.ErrNoRows) {
		return Processed{}, errOvertaken
	}
	if err != nil {
		return Processed{}, err
	}
	task.SHA256 = image.SHA256
	task.Format = image.Format
	task.Rotation = image.Rotation

	// An image that has outlived a worker runs alone. If it kills this one too, no other shares the blame.
	if err := task.holding.acquire(ctx, image.Crashes > 0); err != nil {
		return Processed{}, err
	}

	if err := w.beat(ctx, task, "status", Processing); err != nil {
		return Processed{}, err
	}
	return w.processWithoutPanic(ctx, task)
}

func (w *imageWorker) processWithoutPanic(ctx context.Context, task *Task) (result Processed, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fault.Errorf(fault.Damaged, "", "The file could not be read: %s", fmt.Sprint(cause))
		}
	}()
	return w.processor.Process(ctx, task)
}

// reportProgress records a task's progress until ctx ends or the image has passed to another job.
func (w *imageWorker) reportProgress(ctx context.Context, task *Task) {
	var reported int32
	reportedAt := time.Now()
	for {
		pause(ctx, progressEvery)
		if ctx.Err() != nil {
			return
		}
		percent := task.percent.Load()
		if percent == reported && time.Since(reportedAt) <= heartbeatEvery {
			continue
		}
		reported = percent
		reportedAt = time.Now()
		if errors.Is(w.beat(ctx, task, "progress", percent), errOvertaken) {
			return
		}
	}
}

// beat sets a column and the heartbeat, unless the image has passed to another job.
func (w *imageWorker) beat(ctx context.Context, task *Task, column string, value any) error {
	ctx, cancel := context.WithTimeout(ctx, choreLimit)
	defer cancel()
	return w.store.DB.Write(database.WithoutSync(ctx), func(conn database.Conn) error {
		changed, err := conn.ExecCount("UPDATE images SET "+column+" = ?, heartbeat_at = ? WHERE id = ? AND job = ?",
			value, database.Now(), task.Image, task.job)
		if err != nil {
			return err
		}
		if changed == 0 {
			return errOvertaken
		}
		return nil
	})
}

// PyramidsOf lists the keys of an image's pyramids.
func PyramidsOf(conn database.Conn, image string) ([]string, error) {
	return conn.Texts("SELECT pyramid FROM image_pages", clause.When("image = ?", image))
}

// record stores how an attempt ended. It may be repeated after a commit that seemed to fail.
func (w *imageWorker) record(ctx context.Context, a *attempt) error {
	ctx, cancel := context.WithTimeout(ctx, choreLimit)
	defer cancel()

	id := a.job.Args.Image
	var pyramids, inUse []string
	err := w.store.Write(ctx, policy.System, func(s *store.Session) error {
		var err error
		pyramids, err = PyramidsOf(s.Conn, id)
		if err != nil {
			return err
		}
		if err := w.updateImage(s, a); err != nil {
			return err
		}
		inUse, err = PyramidsOf(s.Conn, id)
		return err
	})
	if err != nil {
		return err
	}

	for _, page := range a.result.Pages {
		pyramids = append(pyramids, page.Pyramid)
	}
	unused := slices.DeleteFunc(pyramids, func(key string) bool { return slices.Contains(inUse, key) })
	if len(unused) > 0 && a.result.Discard != nil {
		// Other processes may use them for a moment longer.
		time.AfterFunc(2*database.CacheLife, func() { a.result.Discard(unused) })
	}
	return nil
}

// updateImage marks an image ready, failed or queued, unless it has passed to another job.
func (w *imageWorker) updateImage(s *store.Session, a *attempt) error {
	images, err := table.Load(s.Conn, schema.Images, clause.When("t.id = ? AND t.job = ?", a.job.Args.Image, a.job.ID))
	if err != nil {
		return err
	}
	if len(images) == 0 {
		return nil
	}
	image := images[0]

	var refusal *fault.Error
	var archived *fault.ArchivedError
	switch {
	case a.failure == nil:
		return w.processor.MarkReady(s, image, a.result)
	case w.running.Err() != nil:
		a.forRiver = river.JobSnooze(0)
	case errors.As(a.failure, &archived):
		// A snooze uses up no attempt.
		a.forRiver = river.JobSnooze(waitForRestore(archived))
	case errors.As(a.failure, &refusal):
		return markFailed(s, image.ID(), refusal.Reason, refusal.Message())
	case a.job.Attempt >= a.job.MaxAttempts:
		return markFailed(s, image.ID(), fault.Unavailable, a.failure.Error())
	default:
		slog.Warn("could not process an image; it will be tried again", "image", image.ID(), "error", a.failure)
		a.forRiver = a.failure
	}
	return s.Update("images", image.ID(), database.Cells{"status": Queued, "progress": 0, "heartbeat_at": database.Now()})
}

// waitForRestore is the time until an archived master is tried again. Many restores end well before they must.
func waitForRestore(archived *fault.ArchivedError) time.Duration {
	const shortest, longest = time.Minute, 30 * time.Minute
	if archived.ReadyAt.IsZero() {
		return longest
	}
	return min(max(time.Until(archived.ReadyAt), shortest), longest)
}
