package assets

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"tapian/assets/internal/object"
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

// OpenMaster reads the master with this SHA-256, fetching only the ranges that are read. It has tried the first byte.
// For an archived master it returns a *metadata.ArchivedError, and asks for no restore.
func (s *Store) OpenMaster(ctx context.Context, digest string) (io.ReadSeekCloser, error) {
	key := masterKey(digest)
	err := s.readFirstByte(ctx, key)
	if errors.Is(err, object.ErrArchived) {
		key = workingKey(digest)
		err = withoutWorkingCopy(s.readFirstByte(ctx, key))
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, s.missingMaster(ctx, err)
	}

	size, err := s.objects.Size(ctx, key)
	if err != nil {
		return nil, s.missingMaster(ctx, err)
	}
	if size == 0 {
		return nil, damagedMaster()
	}
	return &masterReader{ctx: ctx, store: s, key: key, size: size}, nil
}

func damagedMaster() error {
	return metadata.Errorf(metadata.Damaged, "", "The stored master no longer matches its checksum. Upload the same file again to restore it.")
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
// For an archived master it returns a *metadata.ArchivedError, and asks for no restore.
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

	file, err := os.CreateTemp(s.scratch, "master-*")
	if err != nil {
		return err
	}
	defer discard(file)
	state, err := s.ReadMaster(ctx, digest, file)
	if err != nil {
		return fmt.Errorf("fetching the master: %w", err)
	}
	switch state {
	case metadata.MasterSound:
		return use(file)
	case metadata.MasterArchived:
		return &metadata.ArchivedError{}
	case metadata.MasterMissing:
		return s.missingMaster(ctx, fs.ErrNotExist)
	default:
		return damagedMaster()
	}
}

func discard(file *os.File) {
	_ = file.Close()
	_ = os.Remove(file.Name())
}
