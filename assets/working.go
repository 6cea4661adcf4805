package assets

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"path"
	"time"

	"tapian/assets/internal/object"
	"tapian/metadata"
)

// A master that arrives and is archived at once also gets a working copy in the ordinary storage class.
// Its tiles, its first turns and the next backup then need no restore.

const (
	workingFolder   = "working/"
	workingCopyLife = 7 * 24 * time.Hour
)

func workingKey(digest string) string { return workingFolder + digest }

func (s *Store) hasMasterClass() bool { return s.bucket != nil && s.bucket.HasMasterClass() }

// putMaster stores a master in its class. If that archives it, write is called again for the working copy.
func (s *Store) putMaster(ctx context.Context, digest string, write func(io.Writer) error) error {
	if !s.hasMasterClass() {
		return s.objects.Put(ctx, masterKey(digest), write)
	}
	if err := s.bucket.PutMaster(ctx, masterKey(digest), write); err != nil {
		return err
	}
	if !s.isArchived(ctx, digest) {
		return nil
	}
	return s.objects.Put(ctx, workingKey(digest), write)
}

// readWorkingCopy reads an archived master's working copy into w. Without a sound one it returns an ArchivedError.
func (s *Store) readWorkingCopy(ctx context.Context, digest string, w io.Writer) error {
	body, err := s.objects.Open(ctx, workingKey(digest), 0, -1)
	if err != nil {
		return withoutWorkingCopy(err)
	}
	defer body.Close()
	err = copyChecked(w, body, digest)
	if errors.Is(err, errMismatch) {
		// This says nothing of the master itself.
		return errors.Join(&metadata.ArchivedError{}, s.objects.Delete(ctx, workingKey(digest)))
	}
	return err
}

// withoutWorkingCopy takes the error of opening a working copy. If there is none to read, the master must be restored.
func withoutWorkingCopy(err error) error {
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, object.ErrArchived) {
		return &metadata.ArchivedError{}
	}
	return err
}

// SweepWorkingCopies deletes the working copies that were made over a week before now, unless an image waits for its tiles.
func (s *Store) SweepWorkingCopies(ctx context.Context, catalogue *metadata.Catalogue, now time.Time) error {
	if s.bucket == nil {
		return nil
	}
	var old []string
	err := s.bucket.ListUnder(ctx, workingFolder, func(key string, written time.Time) {
		if now.Sub(written) > workingCopyLife {
			old = append(old, key)
		}
	})
	if err != nil {
		return err
	}
	for _, key := range old {
		needed, err := catalogue.MasterIsQueued(ctx, path.Base(key))
		if err != nil {
			return err
		}
		if needed {
			continue
		}
		if err := s.objects.Delete(ctx, key); err != nil {
			return err
		}
	}
	return nil
}
