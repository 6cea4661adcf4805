package assets

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"tapian/metadata"
)

func masterKey(digest string) string { return fmt.Sprintf("masters/%.2s/%s", digest, digest) }

func isMasterKey(key string) bool { return strings.HasPrefix(strings.ToLower(key), "masters/") }

func (s *Store) missingMaster(ctx context.Context, err error) error {
	if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if state, err := s.stateOfUnopened(ctx, err); state != metadata.MasterMissing {
		return err
	}
	return metadata.Errorf(metadata.Damaged, "", "The master is missing from the storage. Upload the same file again to restore it.")
}

// OpenMaster reads the master with this SHA-256, fetching only the ranges that are read.
func (s *Store) OpenMaster(ctx context.Context, digest string) (io.ReadSeekCloser, error) {
	size, err := s.objects.Size(ctx, masterKey(digest))
	if err != nil {
		return nil, s.missingMaster(ctx, err)
	}
	return &masterReader{ctx: ctx, store: s, key: masterKey(digest), size: size}, nil
}

type masterReader struct {
	ctx          context.Context
	store        *Store
	key          string
	size, offset int64
	body         io.ReadCloser // open at offset, or nil
}

func (m *masterReader) Read(p []byte) (n int, err error) {
	if m.body == nil {
		if m.body, err = m.store.objects.Open(m.ctx, m.key, m.offset, -1); err != nil {
			return 0, err
		}
	}
	n, err = m.body.Read(p)
	m.offset += int64(n)
	return n, err
}

func (m *masterReader) Seek(offset int64, whence int) (int64, error) {
	switch whence {
	case io.SeekCurrent:
		offset += m.offset
	case io.SeekEnd:
		offset += m.size
	}
	if offset < 0 {
		return m.offset, fs.ErrInvalid
	}
	m.offset = offset
	return offset, m.Close()
}

func (m *masterReader) Close() error {
	body := m.body
	if m.body = nil; body == nil {
		return nil
	}
	return body.Close()
}

// WithMasterFile gives use a master as a local file, for reading. From S3 that
// is a copy in Scratch, checked against the SHA-256 and removed afterwards.
func (s *Store) WithMasterFile(ctx context.Context, digest string, use func(*os.File) error) error {
	if s.folder != nil {
		path, err := s.folder.Path(masterKey(digest))
		if err != nil {
			return err
		}
		file, err := os.Open(path)
		if err != nil {
			return s.missingMaster(ctx, err)
		}
		defer file.Close()
		return use(file)
	}

	body, err := s.objects.Open(ctx, masterKey(digest), 0, -1)
	if err != nil {
		return s.missingMaster(ctx, err)
	}
	defer body.Close()
	file, err := os.CreateTemp(s.scratch, "master-*")
	if err != nil {
		return err
	}
	defer discard(file)
	if err := copyChecked(file, body, digest); errors.Is(err, errMismatch) {
		return metadata.Errorf(metadata.Damaged, "", "The stored master no longer matches its checksum. Upload the same file again to restore it.")
	} else if err != nil {
		return fmt.Errorf("fetching the master: %w", err)
	}
	return use(file)
}

func discard(file *os.File) {
	_ = file.Close()
	_ = os.Remove(file.Name())
}
