package metadata

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"time"
)

const (
	heartbeatEvery = time.Second
	lookEvery      = 2 * time.Second
	// An image whose heartbeat has not changed for so many looks is given to another worker.
	silentLooks = 5
	// maxCrashes is how many workers an image may outlive before it is marked failed.
	maxCrashes = 3
	// choreLimit keeps a connection that died unnoticed from holding background work up for good.
	choreLimit = time.Minute
)

// rescuer queues again the images of workers that have died. River's own would wait for the whole job timeout.
//
// It counts its own looks and compares no clocks, since those of two machines may differ. A look
// counts only if it gets a turn to write, as a heartbeat must: an outage or a long import silences nobody.
type rescuer struct {
	catalogue *Catalogue
	silent    map[heartbeat]int
}

// heartbeat is the last sign of life of an image that is not waiting in the queue.
type heartbeat struct {
	ID, Status, Beat string
	Job              int64
	Crashes          int
}

func (s *session) heartbeats() (beats []heartbeat, err error) {
	err = s.all(&beats, `
		SELECT i.id, i.status, coalesce(i.heartbeat_at, '') AS beat, coalesce(i.job, 0) AS job, i.crashes
		FROM images i LEFT JOIN river_job j ON j.id = i.job
		WHERE i.status IN ('queued', 'processing') AND (j.id IS NULL OR j.state NOT IN ('available', 'scheduled', 'retryable'))`)
	return beats, err
}

func (r *rescuer) run(ctx context.Context) {
	for failing := false; ctx.Err() == nil; pause(ctx, lookEvery) {
		err := r.look(ctx)
		if err != nil && !failing && ctx.Err() == nil {
			slog.Warn("could not look for abandoned images", "error", err)
		}
		failing = err != nil
	}
}

func (r *rescuer) look(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, choreLimit)
	defer cancel()
	before, counts := r.silent, map[heartbeat]int{}
	r.silent = nil // a look that fails starts every count anew
	beats, err := r.catalogue.read(ctx, system).heartbeats()
	if err == nil && slices.ContainsFunc(beats, func(beat heartbeat) bool { return before[beat] > 0 }) {
		err = r.catalogue.write(ctx, system, func(s *session) (err error) {
			beats, err = s.heartbeats()
			for _, beat := range beats {
				if err == nil && before[beat] >= silentLooks {
					err = s.rescue(beat)
				}
			}
			return err
		})
	}
	if err != nil {
		return err
	}
	for _, beat := range beats {
		counts[beat] = before[beat] + 1
	}
	r.silent = counts
	return nil
}

func (s *session) rescue(image heartbeat) error {
	// A file that was not opened yet cannot be the cause.
	if image.Status == "processing" {
		image.Crashes++
	}
	if image.Crashes >= maxCrashes {
		return s.fail(image.ID, Unavailable, fmt.Sprintf("The worker stopped %d times while processing this file.", image.Crashes))
	}
	slog.Warn("an image's worker went silent; queued again", "image", image.ID)
	return s.enqueue(image.ID, image.Crashes)
}

func pause(ctx context.Context, length time.Duration) {
	select {
	case <-time.After(length):
	case <-ctx.Done():
	}
}
