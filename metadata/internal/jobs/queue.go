// Package jobs is the queue of images to process, its workers, and the rescue of images whose worker has died.
// It wraps River, so that River is in no public signature.
package jobs

import (
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"time"

	"github.com/riverqueue/river"

	"tapian/metadata/internal/database"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// maxAttempts bounds the tries after faults that are not the master's, some five hours in all.
const maxAttempts = 600

// The statuses of an image.
const (
	Queued     = "queued"
	Processing = "processing"
	Ready      = "ready"
	Failed     = "failed"
)

type imageJob struct {
	Image string `json:"image"`
}

func (imageJob) Kind() string { return "process_image" }

// Queue is the queue of one catalogue.
type Queue struct {
	store *store.Store
	// inserter adds jobs, and runs none.
	inserter *river.Client[*sql.Tx]
	// enqueued wakes the worker of this process, if there is one.
	enqueued signal
}

// NewQueue opens the queue of a store.
func NewQueue(st *store.Store) (*Queue, error) {
	inserter, err := river.NewClient(st.DB.Queue, riverConfig())
	if err != nil {
		return nil, err
	}
	return &Queue{store: st, inserter: inserter, enqueued: newSignal()}, nil
}

func riverConfig() *river.Config {
	return &river.Config{
		Logger:      slog.New(warningsOnly{slog.Default().Handler()}),
		MaxAttempts: maxAttempts,
		// River announces no job that follows another within this time, and that job may then wait for a second.
		FetchCooldown: river.FetchCooldownMin,
	}
}

// warningsOnly keeps River's routine messages out of the log.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}

// Enqueue gives an image a new job, which outdates any that it had.
func (q *Queue) Enqueue(conn database.Conn, id string) error {
	return q.enqueue(conn, id, river.PriorityDefault, 0)
}

// EnqueueBehindUploads queues images at a lower priority, so that rebuilding an archive does not stop the day's work.
func (q *Queue) EnqueueBehindUploads(conn database.Conn, ids []string) error {
	for _, id := range ids {
		if err := q.enqueue(conn, id, river.PriorityDefault+1, 0); err != nil {
			return err
		}
	}
	return nil
}

// EnqueueAllButFailed queues the images of a catalogue that has come without its derivatives.
func (q *Queue) EnqueueAllButFailed(conn database.Conn) error {
	var ids []string
	if err := conn.Select(&ids, "SELECT id FROM images WHERE status <> ? ORDER BY number", Failed); err != nil {
		return err
	}
	return q.EnqueueBehindUploads(conn, ids)
}

func (q *Queue) enqueue(conn database.Conn, id string, priority, crashes int) error {
	inserted, err := q.inserter.InsertTx(conn.Ctx, conn.Tx.Tx, imageJob{Image: id}, &river.InsertOpts{Priority: priority})
	if err != nil {
		return fmt.Errorf("queueing %s: %w", id, err)
	}
	q.enqueued.send()
	return conn.Update("images", id, database.Cells{
		"job":          inserted.Job.ID,
		"status":       Queued,
		"progress":     0,
		"crashes":      crashes,
		"error":        nil,
		"error_code":   nil,
		"heartbeat_at": database.Now(),
	})
}

// Processor is what a worker does with an image.
type Processor struct {
	// Process makes the derivatives. No transaction is open meanwhile.
	Process func(context.Context, *Task) (Processed, error)
	// MarkReady records them.
	MarkReady func(s *store.Session, image schema.Record, result Processed) error
}

// Work processes queued images, so many at a time besides the small ones, until ctx ends.
func (q *Queue) Work(ctx context.Context, workers int, processor Processor) error {
	slots := newSlots(max(workers, 1))
	config := riverConfig()
	// The slots are the limit. River's own must stay above it, for the jobs that River has not yet seen end.
	riverLimit := min(2*int(slots.largeCount+slots.smallCount), river.QueueNumWorkersMax)
	config.Queues = map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: riverLimit}}
	config.JobTimeout = 12 * time.Hour
	config.Workers = river.NewWorkers()
	river.AddWorker(config.Workers, &imageWorker{
		store:     q.store,
		processor: processor,
		running:   ctx,
		slots:     slots,
	})

	driver := promptDriver{Driver: q.store.DB.Queue, db: q.store.DB, slots: slots, enqueued: q.enqueued, running: ctx}
	client, err := river.NewClient[*sql.Tx](driver, config)
	if err != nil {
		return err
	}
	if err := client.Start(context.WithoutCancel(ctx)); err != nil {
		return fmt.Errorf("starting the worker: %w", err)
	}
	NewRescuer(q).run(ctx)

	grace, cancel := context.WithTimeout(context.Background(), 20*time.Second)
	defer cancel()
	return client.StopAndCancel(grace)
}

func markFailed(s *store.Session, id string, reason fault.Reason, cause string) error {
	slog.Warn("image failed", "image", id, "cause", cause)
	return s.Amend(schema.Images, id, history.Process, database.Cells{
		"status":     Failed,
		"progress":   0,
		"job":        nil,
		"error":      schema.ForeignText(cause),
		"error_code": string(reason),
	})
}
