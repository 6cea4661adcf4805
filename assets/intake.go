package assets

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"

	"tapian/assets/internal/object"
	"tapian/metadata"
)

// MaxMasterSize is the largest file that is taken in.
const MaxMasterSize = 100_000_000_000

// Intake takes in masters.
type Intake struct {
	Store     *Store
	Catalogue *metadata.Catalogue
	// Inspect, if set, may refuse a file that has arrived, before it is stored.
	Inspect func(file io.ReaderAt, size int64) error
}

// Upload is a file that has arrived and is not stored yet. It must be closed.
type Upload struct {
	intake *Intake
	file   *os.File
	image  metadata.NewImage
}

// Receive streams a file to the scratch folder and hashes it on the way. A file
// that is no image is refused on its first bytes.
func (in *Intake) Receive(r io.Reader) (*Upload, error) {
	source := bufio.NewReader(sender{r})
	head, err := source.Peek(512)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	format, err := formatOf(head)
	if err != nil {
		return nil, err
	}
	file, err := os.CreateTemp(in.Store.scratch, "upload-*")
	if err != nil {
		return nil, fmt.Errorf("receiving a master: %w", err)
	}
	hash := sha256.New()
	size, err := copyInBlocks(io.MultiWriter(&object.EagerFile{File: file}, hash), io.LimitReader(source, MaxMasterSize+1))
	if err == nil && size > MaxMasterSize {
		err = metadata.Errorf(metadata.TooLarge, "file", "The file is larger than the limit of %d GB.", MaxMasterSize/1_000_000_000)
	}
	if err == nil && in.Inspect != nil {
		err = in.Inspect(file, size)
	}
	if err != nil {
		discard(file)
		return nil, fmt.Errorf("receiving a master: %w", err)
	}
	return &Upload{intake: in, file: file, image: metadata.NewImage{SHA256: hex.EncodeToString(hash.Sum(nil)), Size: size, Format: format}}, nil
}

var blockWriters = sync.Pool{New: func() any { return bufio.NewWriterSize(nil, 1<<20) }}

// copyInBlocks gathers what it reads into large writes, since a form's file comes four kilobytes at a time.
func copyInBlocks(w io.Writer, r io.Reader) (int64, error) {
	blocks := blockWriters.Get().(*bufio.Writer)
	defer blockWriters.Put(blocks)
	blocks.Reset(w)
	size, err := blocks.ReadFrom(r)
	if err != nil {
		return size, err
	}
	return size, blocks.Flush()
}

// sender tells a broken transfer apart from a fault of the disk.
type sender struct{ io.Reader }

func (s sender) Read(p []byte) (int, error) {
	n, err := s.Reader.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // a wrapped EOF is a transfer cut short
		err = metadata.Errorf(metadata.Invalid, "file", "The upload was cut off before the end of the file. Send it again.")
	}
	return n, err
}

// Accept stores the master and catalogues it. Once it has returned an image,
// both are durable. Its arguments and results are those of Catalogue.AddImage.
func (u *Upload) Accept(ctx context.Context, viewer metadata.Viewer, fields metadata.Record, replace string) (metadata.Record, bool, error) {
	image := u.image
	image.Fields, image.Replace = fields, replace
	return u.intake.Catalogue.AddImage(ctx, viewer, image, func() error { return u.keep(ctx) })
}

// Mend stores the file in the place of the master that has its SHA-256, and makes no image. It is for an admin.
func (u *Upload) Mend(ctx context.Context, viewer metadata.Viewer) error {
	return u.intake.Catalogue.MendMaster(ctx, viewer, u.image.SHA256, func() error { return u.keep(ctx) })
}

// keep writes bytes that are there already again, which mends a damaged copy.
func (u *Upload) keep(ctx context.Context) error {
	store, key := u.intake.Store, masterKey(u.image.SHA256)
	if store.folder != nil {
		return store.folder.Adopt(key, u.file)
	}
	return store.objects.Put(ctx, key, object.From(io.NewSectionReader(u.file, 0, u.image.Size)))
}

// SHA256 is the checksum of what arrived, in hexadecimal.
func (u *Upload) SHA256() string { return u.image.SHA256 }

// Close frees the scratch space.
func (u *Upload) Close() { discard(u.file) }
