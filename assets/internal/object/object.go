// Package object keeps objects in a folder or in S3, behind one interface.
package object

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"time"
)

// Store is a place for objects. A key is a slash-separated relative path.
type Store interface {
	// Put stores all that write writes. When it returns nil the object is durable.
	// When write or the store fails, or ctx is cancelled, the store is as it was before.
	Put(ctx context.Context, key string, write func(io.Writer) error) error
	// Open reads length bytes from offset, or fewer where the object ends first.
	// A negative length reads to the end. A missing object is fs.ErrNotExist.
	Open(ctx context.Context, key string, offset, length int64) (io.ReadCloser, error)
	// Size is the object's length. A missing object is fs.ErrNotExist.
	Size(ctx context.Context, key string) (int64, error)
	// Delete removes an object, if there is one.
	Delete(ctx context.Context, key string) error
	// List calls each for every object.
	List(ctx context.Context, each func(key string, written time.Time)) error
	// Check reports whether the store can be reached.
	Check(ctx context.Context) error
}

func checkKey(key string) error {
	if !fs.ValidPath(key) || strings.HasPrefix(key, ".") || strings.ContainsAny(key, `\:`) {
		return fmt.Errorf("%q is not a valid object key", key)
	}
	return nil
}

// cancellable is a writer that stops when its context ends.
type cancellable struct {
	ctx context.Context
	io.Writer
}

func (c cancellable) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.Writer.Write(p)
}

// From is the write function that copies a reader.
func From(r io.Reader) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.CopyBuffer(w, r, make([]byte, 256<<10))
		return err
	}
}

// nothing is the content of an empty range.
func nothing(_ int64, err error) (io.ReadCloser, error) {
	if err != nil {
		return nil, err
	}
	return io.NopCloser(strings.NewReader("")), nil
}

func ignoreMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
