package assets

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"path"
	"time"

	"tapian/assets/internal/object"
	"tapian/metadata"
)

var errMismatch = errors.New("the master does not match its checksum")

// stateOf tells what is wrong with a master from what is wrong with the system.
func stateOf(err error) (metadata.MasterState, error) {
	switch {
	case err == nil:
		return metadata.MasterSound, nil
	case errors.Is(err, errMismatch):
		return metadata.MasterDamaged, nil
	case errors.Is(err, fs.ErrNotExist):
		return metadata.MasterMissing, nil
	case errors.Is(err, object.ErrArchived), errors.As(err, new(*metadata.ArchivedError)):
		return metadata.MasterArchived, nil
	}
	return "", err
}

// stateOfUnopened asks the store first: a disk that is not mounted, or a gateway's own 404, is no loss of this master.
func (s *Store) stateOfUnopened(ctx context.Context, err error) (metadata.MasterState, error) {
	if errors.Is(err, object.ErrArchived) {
		return metadata.MasterArchived, nil
	}
	if away := s.Check(ctx); away != nil {
		return "", away
	}
	return stateOf(err)
}

func copyChecked(w io.Writer, master io.Reader, digest string) error {
	hash := sha256.New()
	if _, err := io.CopyBuffer(io.MultiWriter(w, hash), struct{ io.Reader }{master}, make([]byte, 1<<20)); err != nil {
		return err
	}
	if hex.EncodeToString(hash.Sum(nil)) != digest {
		return errMismatch
	}
	return nil
}

// CheckMaster reads a master into w, and compares it with its SHA-256. An error means that no verdict was reached.
// It asks for no restore of an archived master.
func (s *Store) CheckMaster(ctx context.Context, digest string, w io.Writer) (metadata.MasterState, error) {
	body, err := s.objects.Open(ctx, masterKey(digest), 0, -1)
	if err != nil {
		return s.stateOfUnopened(ctx, err)
	}
	defer body.Close()
	return stateOf(copyChecked(w, body, digest))
}

// ReadMaster is CheckMaster for someone who needs the bytes, and not a verdict on the master.
// It reads an archived master from its working copy, if there is one.
func (s *Store) ReadMaster(ctx context.Context, digest string, w io.Writer) (metadata.MasterState, error) {
	state, err := s.CheckMaster(ctx, digest, w)
	if state != metadata.MasterArchived {
		return state, err
	}
	return stateOf(s.readWorkingCopy(ctx, digest, w))
}

// CopyMaster copies a master from another store if it is sound there, and returns its state there.
func (s *Store) CopyMaster(ctx context.Context, from *Store, digest string) (state metadata.MasterState, err error) {
	err = s.putMaster(ctx, digest, func(w io.Writer) (err error) {
		if state, err = from.ReadMaster(ctx, digest, w); err == nil && state != metadata.MasterSound {
			return errMismatch
		}
		return err
	})
	if errors.Is(err, errMismatch) {
		return state, nil
	}
	return state, err
}

// HasMaster reports whether a master of this size is there, without reading it.
func (s *Store) HasMaster(ctx context.Context, digest string, size int64) bool {
	found, err := s.objects.Size(ctx, masterKey(digest))
	return err == nil && found == size
}

// Orphans lists the keys of objects that the catalogue does not refer to. Those of the last day may be work under way, and are left out.
func (s *Store) Orphans(ctx context.Context, catalogue *metadata.Catalogue, viewer metadata.Viewer) (keys []string, err error) {
	names, err := catalogue.ObjectsInUse(ctx, viewer)
	if err != nil {
		return nil, err
	}
	used := make(map[string]bool, len(names))
	for _, name := range names {
		used[name] = true
	}
	err = s.objects.List(ctx, func(key string, written time.Time) {
		name := path.Base(key)
		inUse := used[key] || used[name] && (key == masterKey(name) || key == workingKey(name))
		if !inUse && time.Since(written) > 24*time.Hour {
			keys = append(keys, key)
		}
	})
	return keys, err
}
