package metadata

import (
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"time"

	"github.com/riverqueue/river"
	"golang.org/x/sync/semaphore"

	"tapian/metadata/internal/database"
)

// maxAttempts bounds the tries after faults that are not the master's, some five hours in all.
const maxAttempts = 600

type queueClient = river.Client[*sql.Tx]

type imageJob struct {
	Image string `json:"image"`
}

func (imageJob) Kind() string { return "process_image" }

// newQueueClient makes a client that only inserts if there are no workers.
func newQueueClient(db *database.DB, workers int, worker river.Worker[imageJob]) (*queueClient, error) {
	config := &river.Config{
		Logger:      slog.New(warningsOnly{slog.Default().Handler()}),
		MaxAttempts: maxAttempts,
	}
	if workers > 0 {
		config.Queues = map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: workers}}
		config.Workers = river.NewWorkers()
		config.JobTimeout = 12 * time.Hour
		config.FetchCooldown = 10 * time.Millisecond
		river.AddWorker(config.Workers, worker)
	}
	return river.NewClient(db.Queue, config)
}

// warningsOnly keeps River's routine messages out of the log.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}

// enqueue gives an image a new job, which outdates any that it had.
func (s *session) enqueue(id string, crashes int) error {
	return s.enqueueAt(river.PriorityDefault, id, crashes)
}

// enqueueAll queues images behind any upload, so that rebuilding an archive does not stop the day's work.
func (s *session) enqueueAll(ids []string) (err error) {
	for i := 0; err == nil && i < len(ids); i++ {
		err = s.enqueueAt(river.PriorityDefault+1, ids[i], 0)
	}
	return err
}

func (s *session) enqueueAt(priority int, id string, crashes int) error {
	inserted, err := s.queue.InsertTx(s.ctx, s.tx.Tx, imageJob{Image: id}, &river.InsertOpts{Priority: priority})
	if err != nil {
		return fmt.Errorf("queueing %s: %w", id, err)
	}
	return s.updateRow("images", id, map[string]any{
		"job": inserted.Job.ID, "status": "queued", "progress": 0, "crashes": crashes,
		"error": nil, "error_code": nil, "heartbeat_at": now(),
	})
}

// ProcessImages runs process on queued images, so many at a time, until ctx ends.
//
// If process returns an *Error, the master is at fault and the image is marked
// failed with it. After any other error the image is tried again. Work that is
// under way when ctx ends goes back into the queue.
func (c *Catalogue) ProcessImages(ctx context.Context, workers int, process func(context.Context, *Task) (Processed, error)) error {
	slots := int64(max(workers, 1))
	client, err := newQueueClient(c.db, int(slots), &imageWorker{catalogue: c, process: process, stopping: ctx, slots: slots, free: semaphore.NewWeighted(slots)})
	if err != nil {
		return err
	}
	if err := client.Start(context.WithoutCancel(ctx)); err != nil {
		return fmt.Errorf("starting the worker: %w", err)
	}
	(&rescuer{catalogue: c}).run(ctx)
	grace, cancel := context.WithTimeout(context.Background(), 20*time.Second)
	defer cancel()
	return client.StopAndCancel(grace)
}

func (s *session) fail(id string, reason Reason, cause string) error {
	slog.Warn("image failed", "image", id, "cause", cause)
	return s.amend(Images, id, "process", map[string]any{
		"status": "failed", "progress": 0, "job": nil, "error": foreignText(cause), "error_code": string(reason),
	})
}
