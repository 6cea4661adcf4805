package jobs

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/store"
)

const (
	reviewBatch = 100
	// reviewRetry is the wait before masters that could not be reached are tried again.
	reviewRetry = 10 * time.Minute
)

// Suspicion judges by a master's headers whether an earlier release may have shown it wrongly.
type Suspicion func(ctx context.Context, sha256 string) (bool, error)

// Review looks once at each image that an earlier release processed. It queues those that are
// suspect, and those that failed. It returns when none is left or ctx ends. Several processes may run it.
func (q *Queue) Review(ctx context.Context, isSuspect Suspicion) {
	for {
		err := q.reviewAll(ctx, isSuspect)
		if err == nil || ctx.Err() != nil {
			return
		}
		slog.Warn("could not check every image of an earlier release; it will be tried again", "error", err)
		pause(ctx, reviewRetry)
	}
}

// reviewAll goes on past a master that it cannot reach, and returns the last such error.
func (q *Queue) reviewAll(ctx context.Context, isSuspect Suspicion) (unreached error) {
	for after := 0; ctx.Err() == nil; {
		var images []struct {
			ID, SHA256, Status string
			Number             int
		}
		err := q.store.DB.Reader(ctx).Select(&images, `SELECT id, sha256, status, number FROM images
			WHERE old_reading = 'unchecked' AND number > ? ORDER BY number LIMIT ?`, after, reviewBatch)
		if err != nil {
			return err
		}
		if len(images) == 0 {
			return unreached
		}

		var sound, suspects []string
		for _, image := range images {
			after = image.Number
			suspect, err := isSuspect(ctx, image.SHA256)
			switch {
			case fault.IsRefusal(err), errors.As(err, new(*fault.ArchivedError)):
				// The master is missing or archived, which the checks of masters report. It is looked at again at the next start.
			case err != nil:
				unreached = err
			case suspect || image.Status == Failed:
				suspects = append(suspects, image.ID)
			default:
				sound = append(sound, image.ID)
			}
		}
		if err := q.recordReview(ctx, sound, suspects); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (q *Queue) recordReview(ctx context.Context, sound, suspects []string) error {
	return q.store.Write(ctx, policy.System, func(s *store.Session) error {
		for _, id := range sound {
			if err := s.Update("images", id, database.Cells{"old_reading": nil}); err != nil {
				return err
			}
		}
		// Another process may have dealt with some meanwhile.
		ids, err := s.Texts("SELECT id FROM images", clause.OneOf("id", suspects).AndWhen("old_reading = 'unchecked'"))
		if err != nil {
			return err
		}
		for _, id := range ids {
			slog.Info("an earlier release may have read this image wrongly; queued again", "image", id)
			if err := s.Update("images", id, database.Cells{"old_reading": "suspect"}); err != nil {
				return err
			}
		}
		return q.EnqueueBehindUploads(s.Conn, ids)
	})
}
