// Package assets holds Tapian's bytes: the object store, which is a folder or
// S3, and the taking in of masters.
package assets

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"tapian/assets/internal/object"
)

// Store is the object store. It is safe for concurrent use.
type Store struct {
	objects object.Store
	folder  *object.Folder // the same as objects, or nil for S3
	bucket  *object.S3     // the same as objects, or nil for a folder
	scratch string
}

// Open opens a folder, or s3://bucket/prefix?endpoint=http://host:port. For S3,
// scratch is a local folder where a master waits while it is checked or read.
func Open(ctx context.Context, location, scratch string) (*Store, error) {
	s := &Store{scratch: scratch}
	var err error
	switch scheme, _, isURL := strings.Cut(location, "://"); {
	case !isURL:
		if s.folder, err = object.NewFolder(location); err == nil {
			s.objects, s.scratch = s.folder, s.folder.Scratch()
		}
	case scheme == "s3":
		if s.bucket, err = object.NewS3(location); err == nil {
			s.objects = s.bucket
			err = os.MkdirAll(scratch, 0o700)
		}
	default:
		err = fmt.Errorf("it must be a folder or begin with s3://, not %s://", scheme)
	}
	if err == nil {
		err = s.checkAtStart(ctx)
	}
	if err != nil {
		return nil, fmt.Errorf("opening the storage: %w", err)
	}
	s.SweepScratch()
	return s, nil
}

func (s *Store) checkAtStart(ctx context.Context) error {
	err := s.Check(ctx)
	if err != nil && s.bucket != nil {
		return s.bucket.ExplainRefusal(ctx, err)
	}
	return err
}

// SweepScratch removes what a crash left in Scratch over a day ago. Younger files may be another process's.
func (s *Store) SweepScratch() {
	entries, _ := os.ReadDir(s.scratch)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > 24*time.Hour {
			_ = os.RemoveAll(filepath.Join(s.scratch, entry.Name()))
		}
	}
}

// Check reports whether the store can be reached.
func (s *Store) Check(ctx context.Context) error { return s.objects.Check(ctx) }

// Local reports whether the store is a folder.
func (s *Store) Local() bool { return s.folder != nil }

// Scratch is a local folder for large temporary files.
func (s *Store) Scratch() string { return s.scratch }

// Put stores what write writes as a derivative, durably, or else leaves nothing behind.
func (s *Store) Put(ctx context.Context, key string, write func(io.Writer) error) error {
	if isMasterKey(key) {
		return errMasterKey
	}
	return s.objects.Put(ctx, key, write)
}

// Read opens a range of an object with a single request. A negative length
// reads to the end. A missing object is fs.ErrNotExist.
func (s *Store) Read(ctx context.Context, key string, offset, length int64) (io.ReadCloser, error) {
	return s.objects.Open(ctx, key, offset, length)
}

// Delete removes a derivative, if it is there.
func (s *Store) Delete(ctx context.Context, key string) error {
	if isMasterKey(key) {
		return errMasterKey
	}
	return s.objects.Delete(ctx, key)
}

var errMasterKey = errors.New("assets: a master cannot be written or deleted by its key")
