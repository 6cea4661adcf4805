package assets

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"time"

	"tapian/assets/internal/object"
	"tapian/metadata"
)

// overdueWait is how much longer a restore is expected to take once its usual time has passed.
const overdueWait = 30 * time.Minute

// readFirstByte finds whether an object can be read now. For an empty one it returns io.EOF.
func (s *Store) readFirstByte(ctx context.Context, key string) error {
	body, err := s.objects.Open(ctx, key, 0, 1)
	if err != nil {
		return err
	}
	defer body.Close()
	_, err = io.ReadFull(body, make([]byte, 1))
	return err
}

// isArchived reports whether the storage says that a master cannot be read until it is restored.
func (s *Store) isArchived(ctx context.Context, digest string) bool {
	return s.bucket != nil && errors.Is(s.readFirstByte(ctx, masterKey(digest)), object.ErrArchived)
}

// isInArchiveTier is isArchived, but is also true while there is a restored copy.
func (s *Store) isInArchiveTier(ctx context.Context, digest string) bool {
	if s.isArchived(ctx, digest) {
		return true
	}
	restored, err := s.bucket.HasRestoredCopy(ctx, masterKey(digest))
	return err == nil && restored
}

// RequestRestore asks the storage to restore an archived master, unless it is doing so already, and returns when
// that should be done. The storage may charge for it. The catalogue is told, even if the storage refuses.
func (s *Store) RequestRestore(ctx context.Context, catalogue *metadata.Catalogue, digest string) (time.Time, error) {
	if s.bucket == nil {
		return time.Time{}, errors.New("assets: a folder has no archive tier")
	}
	known, err := catalogue.LastCheck(ctx, digest)
	if err != nil {
		return time.Time{}, err
	}
	restoring, err := s.bucket.Restore(ctx, masterKey(digest))
	if err != nil {
		return time.Time{}, errors.Join(err, catalogue.RecordFixity(ctx, digest, metadata.MasterArchived, time.Now()))
	}
	if known.IsRestoring() && !restoring.IsNew {
		return known.ReadyAt, nil
	}

	wait := restoring.Takes
	if restoring.IsNew {
		slog.Info("asked for an archived master to be restored", "sha256", digest)
	} else if !known.ReadyAt.IsZero() {
		wait = min(wait, overdueWait)
	}
	readyAt := time.Now().Add(wait)
	return readyAt, catalogue.RecordTier(ctx, digest, metadata.MasterTier{Archived: true, ReadyAt: readyAt})
}

// FollowRead takes the outcome of reading a master for someone who needs it, and returns the error to pass on.
// If the master is archived it asks for the restore, and the *metadata.ArchivedError then says when to return.
// After a success it brings up to date what the catalogue says of the master's tier.
func (s *Store) FollowRead(ctx context.Context, catalogue *metadata.Catalogue, digest string, outcome error) error {
	if outcome == nil {
		s.refreshTier(ctx, catalogue, digest)
		return nil
	}
	if !errors.As(outcome, new(*metadata.ArchivedError)) {
		return outcome
	}
	readyAt, err := s.RequestRestore(ctx, catalogue, digest)
	if err != nil && ctx.Err() == nil {
		slog.Error("could not ask for an archived master to be restored", "sha256", digest, "error", err)
	}
	return &metadata.ArchivedError{ReadyAt: readyAt}
}

// refreshTier follows work that has succeeded, and so only logs its own failure.
func (s *Store) refreshTier(ctx context.Context, catalogue *metadata.Catalogue, digest string) {
	if err := s.recordTier(ctx, catalogue, digest); err != nil && ctx.Err() == nil {
		slog.Warn("could not note whether a master is archived", "sha256", digest, "error", err)
	}
}

func (s *Store) recordTier(ctx context.Context, catalogue *metadata.Catalogue, digest string) error {
	known, err := catalogue.LastCheck(ctx, digest)
	if err != nil {
		return err
	}
	if !known.Archived && !s.hasMasterClass() {
		return nil
	}
	if s.isArchived(ctx, digest) {
		return catalogue.RecordFixity(ctx, digest, metadata.MasterArchived, time.Now())
	}
	if !known.Archived {
		return nil
	}

	var tier metadata.MasterTier
	if s.bucket != nil {
		tier.Archived, err = s.bucket.HasRestoredCopy(ctx, masterKey(digest))
		if err != nil {
			return err
		}
	}
	return catalogue.RecordTier(ctx, digest, tier)
}
