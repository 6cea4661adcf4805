package object

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/minio/minio-go/v7"

	"tapian/internal/testenv"
)

// subject is an empty store, and a way to list all that is in it, finished or not.
type subject struct {
	Store
	traces func() []string
}

func folderSubject(t *testing.T) subject {
	root := t.TempDir()
	folder, err := NewFolder(root)
	if err != nil {
		t.Fatal(err)
	}
	return subject{folder, func() (found []string) {
		_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, _ error) error {
			if !entry.IsDir() {
				found = append(found, path)
			}
			return nil
		})
		return found
	}}
}

func s3Subject(t *testing.T, bucket testenv.Bucket) subject {
	store, err := NewS3(bucket.Location())
	if err != nil {
		t.Fatal(err)
	}
	return subject{store, func() (found []string) {
		for object := range bucket.Client.ListObjects(t.Context(), bucket.Name, minio.ListObjectsOptions{Recursive: true}) {
			found = append(found, object.Key)
		}
		for upload := range bucket.Client.ListIncompleteUploads(t.Context(), bucket.Name, "", true) {
			if upload.Err == nil {
				found = append(found, "unfinished "+upload.Key)
			}
		}
		return found
	}}
}

func TestContract(t *testing.T) {
	stores := map[string]func(*testing.T) subject{
		"folder":  folderSubject,
		"fake s3": func(t *testing.T) subject { return s3Subject(t, testenv.FakeS3(t)) },
		"real s3": func(t *testing.T) subject { return s3Subject(t, testenv.S3(t)) },
	}
	terms := map[string]func(*testing.T, subject){
		"ranges": ranges, "missing": missing, "large": large, "overwrite": overwrite,
		"failed writes": failedWrites, "bad keys": badKeys, "listing": listing,
	}
	for store, open := range stores {
		for term, test := range terms {
			t.Run(store+"/"+term, func(t *testing.T) { test(t, open(t)) })
		}
	}
}

func listing(t *testing.T, s subject) {
	put(t, s, "a/b/c", noise(1))
	put(t, s, "d", noise(1))
	var keys []string
	if err := s.List(t.Context(), func(key string, _ time.Time) { keys = append(keys, key) }); err != nil {
		t.Fatal(err)
	}
	testenv.Equal(t, "keys", keys, []string{"a/b/c", "d"})
}

func noise(size int64) io.Reader { return io.LimitReader(rand.NewChaCha8([32]byte{1}), size) }

func put(t *testing.T, s Store, key string, r io.Reader) {
	t.Helper()
	if err := s.Put(t.Context(), key, From(r)); err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, s Store, key string, offset, length int64) []byte {
	t.Helper()
	body, err := s.Open(t.Context(), key, offset, length)
	if err != nil {
		t.Fatal(err)
	}
	defer body.Close()
	var data bytes.Buffer
	if _, err := io.Copy(&data, body); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func ranges(t *testing.T, s subject) {
	const key = "a/拓片 +%.bin"
	put(t, s, key, strings.NewReader("0123456789"))
	for _, c := range []struct {
		offset, length int64
		want           string
	}{{0, -1, "0123456789"}, {0, 1, "0"}, {3, 4, "3456"}, {7, -1, "789"}, {9, 1, "9"}, {8, 50, "89"}, {4, 0, ""}, {10, -1, ""}, {20, 5, ""}} {
		if got := read(t, s, key, c.offset, c.length); string(got) != c.want {
			t.Errorf("%d bytes from %d: got %q, want %q", c.length, c.offset, got, c.want)
		}
	}
	if size, err := s.Size(t.Context(), key); size != 10 || err != nil {
		t.Errorf("size %d, %v", size, err)
	}
}

func missing(t *testing.T, s subject) {
	put(t, s, "gone", strings.NewReader("x"))
	for range 2 {
		if err := s.Delete(t.Context(), "gone"); err != nil {
			t.Errorf("delete: %v", err)
		}
	}
	if _, err := s.Open(t.Context(), "gone", 0, -1); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("open: %v", err)
	}
	if _, err := s.Size(t.Context(), "gone"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("size: %v", err)
	}
	if err := s.Check(t.Context()); err != nil {
		t.Errorf("check: %v", err)
	}
}

func large(t *testing.T, s subject) {
	for _, size := range []int64{partSize, 2*partSize + 7} {
		put(t, s, "large", noise(size))
		want, _ := io.ReadAll(noise(size))
		if sha256.Sum256(read(t, s, "large", 0, -1)) != sha256.Sum256(want) {
			t.Errorf("%d bytes came back changed", size)
		}
		if got := read(t, s, "large", partSize-3, 6); !bytes.Equal(got, want[partSize-3:min(size, partSize+3)]) {
			t.Errorf("a range across parts gave %x", got)
		}
	}
}

func overwrite(t *testing.T, s subject) {
	put(t, s, "k", strings.NewReader("a longer first"))
	put(t, s, "k", strings.NewReader("second"))
	if err := s.Put(t.Context(), "k", From(io.MultiReader(noise(9), iotest.ErrReader(io.ErrClosedPipe)))); err == nil {
		t.Error("a failed write reported success")
	}
	if got := read(t, s, "k", 0, -1); string(got) != "second" || len(s.traces()) != 1 {
		t.Errorf("got %q in %v", got, s.traces())
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func failedWrites(t *testing.T, s subject) {
	for _, size := range []int64{100, partSize + 1<<20} {
		err := s.Put(t.Context(), "cut", From(io.MultiReader(noise(size), iotest.ErrReader(io.ErrUnexpectedEOF))))
		if !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("cut off after %d: %v", size, err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancelling := readerFunc(func([]byte) (int, error) { cancel(); return 0, io.EOF })
		if err := s.Put(ctx, "cancelled", From(io.MultiReader(noise(size), cancelling))); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled after %d: %v", size, err)
		}
		if left := s.traces(); len(left) > 0 {
			t.Errorf("left behind: %v", left)
		}
	}
}

func badKeys(t *testing.T, s subject) {
	for _, key := range []string{"", "../up", "/root", "a/../b", `a\b`, ".scratch/x"} {
		if err := s.Put(t.Context(), key, From(strings.NewReader("x"))); err == nil {
			t.Errorf("stored under %q", key)
		}
	}
}

func TestBadS3AddressesAreExplained(t *testing.T) {
	for address, want := range map[string]string{
		"s3://":                         "must look like",
		"s3://key:secret@bucket":        "AWS_ACCESS_KEY_ID",
		"s3://b?addressing=dns":         "path or virtual",
		"s3://b?restore_days=0":         "from 1",
		"s3://b?restore_tier=fast":      "bulk",
		"s3://b?endpont=x":              `"endpont"`,
		"s3://b?endpoint=localhost:900": "http://host:port",
	} {
		if _, err := NewS3(address); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: %v", address, err)
		}
	}
}
