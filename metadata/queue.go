package metadata

import (
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"time"

	"github.com/riverqueue/river"

	"tapian/metadata/internal/database"
)

const (
	heartbeatEvery = 3 * time.Second
	// An image whose worker has been silent for this long is given to another.
	silenceLimit = 20 * time.Second
	// maxCrashes is how many workers an image may outlive before it is marked failed.
	maxCrashes = 3
	// maxAttempts bounds the tries after faults that are not the master's, some five hours in all.
	maxAttempts = 300
)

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
	inserted, err := s.queue.InsertTx(s.ctx, s.tx.Tx, imageJob{Image: id}, nil)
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
	client, err := newQueueClient(c.db, max(workers, 1), &imageWorker{catalogue: c, process: process, stopping: ctx})
	if err != nil {
		return err
	}
	if err := client.Start(context.WithoutCancel(ctx)); err != nil {
		return fmt.Errorf("starting the worker: %w", err)
	}
	for {
		if err := c.rescue(ctx, time.Now().Add(-silenceLimit)); err != nil && ctx.Err() == nil {
			slog.Warn("could not look for abandoned images", "error", err)
		}
		select {
		case <-time.After(silenceLimit / 4):
		case <-ctx.Done():
			grace, cancel := context.WithTimeout(context.Background(), 20*time.Second)
			defer cancel()
			return client.StopAndCancel(grace)
		}
	}
}

// rescue queues again the images whose worker has been silent since before the
// given time. River's own rescuer would wait for the whole job timeout.
func (c *Catalogue) rescue(ctx context.Context, silentSince time.Time) error {
	const abandoned = `
		SELECT i.id, i.crashes FROM images i LEFT JOIN river_job j ON j.id = i.job
		WHERE i.status IN ('queued', 'processing') AND i.heartbeat_at < ?
			AND (j.id IS NULL OR j.state NOT IN ('available', 'scheduled', 'retryable'))`
	var images []struct {
		ID      string `db:"id"`
		Crashes int    `db:"crashes"`
	}
	if err := c.read(ctx, system).all(&images, abandoned, timestamp(silentSince)); err != nil || len(images) == 0 {
		return err
	}
	return c.write(ctx, system, func(s *session) error {
		// Another process may have got there first.
		images = nil
		err := s.all(&images, abandoned, timestamp(silentSince))
		for i := 0; err == nil && i < len(images); i++ {
			if id, crashes := images[i].ID, images[i].Crashes+1; crashes < maxCrashes {
				slog.Warn("an image's worker went silent; queued again", "image", id)
				err = s.enqueue(id, crashes)
			} else {
				err = s.fail(id, Unavailable, fmt.Sprintf("The worker stopped %d times while processing this file.", crashes))
			}
		}
		return err
	})
}

func (s *session) fail(id string, reason Reason, cause string) error {
	slog.Warn("image failed", "image", id, "cause", cause)
	return s.amend(Images, id, "process", map[string]any{
		"status": "failed", "progress": 0, "job": nil, "error": foreignText(cause), "error_code": string(reason),
	})
}
