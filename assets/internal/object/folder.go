package object

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"time"
)

// Folder keeps each object as a file.
type Folder struct {
	root string
	// sign is a folder within the root, by which an unmounted disk is told from an empty one.
	sign string
}

// NewFolder makes the folder if need be.
func NewFolder(root string) (*Folder, error) {
	root, err := filepath.Abs(root)
	if err != nil {
		return nil, err
	}
	f := &Folder{root: root}
	if f.sign = f.Scratch(); isFolder(f.sign) {
		return f, nil
	}
	if err := os.MkdirAll(f.sign, 0o700); err != nil {
		// A backup on read-only media may have been copied without its empty folder.
		if f.sign = filepath.Join(root, "masters"); isFolder(f.sign) {
			return f, nil
		}
		return nil, err
	}
	return f, syncFolder(filepath.Dir(root))
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// Scratch is a folder for unfinished files, on the objects' own file system.
func (f *Folder) Scratch() string { return filepath.Join(f.root, ".scratch") }

// Path is the file that holds an object.
func (f *Folder) Path(key string) (string, error) {
	return filepath.Join(f.root, filepath.FromSlash(key)), checkKey(key)
}

// Put writes to a scratch file and renames it, so that an object is whole or absent.
func (f *Folder) Put(ctx context.Context, key string, write func(io.Writer) error) error {
	if err := checkKey(key); err != nil {
		return err
	}
	file, err := os.CreateTemp(f.Scratch(), "put-*")
	if err != nil {
		return err
	}
	flushed := &flusher{writer: &EagerFile{File: file}, sync: file.Sync}
	writeErr := write(cancellable{ctx, flushed})
	if err := cmp.Or(writeErr, flushed.wait(), ctx.Err()); err != nil {
		return errors.Join(err, file.Close(), os.Remove(file.Name()))
	}
	return f.Adopt(key, file)
}

// Adopt makes a file in Scratch an object without copying it. It closes the
// file, and removes it on failure.
func (f *Folder) Adopt(key string, file *os.File) error {
	path, err := f.Path(key)
	if err = errors.Join(err, file.Sync(), file.Close()); err == nil {
		err = os.MkdirAll(filepath.Dir(path), 0o700)
	}
	if err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	// The name, and each folder that was made for it, is durable once its parent is synced.
	for path != f.root {
		path = filepath.Dir(path)
		if err := syncFolder(path); err != nil {
			return err
		}
	}
	return nil
}

func syncFolder(path string) error {
	if runtime.GOOS == "windows" {
		return nil // a folder cannot be synced there; NTFS journals the rename
	}
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}

// Open implements Store.
func (f *Folder) Open(ctx context.Context, key string, offset, length int64) (io.ReadCloser, error) {
	path, err := f.Path(key)
	if err = errors.Join(err, ctx.Err()); err != nil {
		return nil, err
	}
	file, err := openRegular(path)
	if err != nil {
		return nil, err
	}
	if _, err := file.Seek(offset, io.SeekStart); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	if length < 0 {
		length = math.MaxInt64
	}
	return &section{io.LimitedReader{R: file, N: length}, file}, nil
}

type section struct {
	io.LimitedReader
	io.Closer
}

// WriteTo hands on the bare LimitedReader, which a socket takes by sendfile.
func (s *section) WriteTo(w io.Writer) (int64, error) { return io.Copy(w, &s.LimitedReader) }

// Size implements Store.
func (f *Folder) Size(_ context.Context, key string) (int64, error) {
	path, err := f.Path(key)
	if err != nil {
		return 0, err
	}
	info, err := os.Stat(path)
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

// Delete implements Store.
func (f *Folder) Delete(_ context.Context, key string) error {
	path, err := f.Path(key)
	if err != nil {
		return err
	}
	return ignoreMissing(os.Remove(path))
}

// Check implements Store.
func (f *Folder) Check(context.Context) error {
	_, err := os.Stat(f.sign)
	return err
}

// List implements Store.
func (f *Folder) List(ctx context.Context, each func(key string, written time.Time)) error {
	return fs.WalkDir(os.DirFS(f.root), ".", func(key string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || checkKey(key) != nil {
			return errors.Join(ignoreMissing(err), ctx.Err())
		}
		info, err := entry.Info()
		if err == nil {
			each(key, info.ModTime())
		}
		return ignoreMissing(err)
	})
}
