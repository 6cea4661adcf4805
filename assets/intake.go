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
	"time"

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
	record, added, err := u.intake.Catalogue.AddImage(ctx, viewer, image, func() error {
		staysArchived, err := u.staysArchived(ctx)
		if err != nil {
			return err
		}
		if staysArchived {
			return u.intake.Store.objects.Put(ctx, workingKey(image.SHA256), u.writeTo)
		}
		return u.keep(ctx)
	})
	if err != nil {
		return record, added, err
	}
	u.refreshTier(ctx)
	return record, added, nil
}

// Mend stores the file in the place of the master that has its SHA-256, and makes no image. It is for an admin.
func (u *Upload) Mend(ctx context.Context, viewer metadata.Viewer) error {
	err := u.intake.Catalogue.MendMaster(ctx, viewer, u.image.SHA256, func() error {
		staysArchived, err := u.staysArchived(ctx)
		if err != nil {
			return err
		}
		if staysArchived {
			return metadata.Errorf(metadata.Conflict, "file", "This master is archived, and no check has found a fault in it. It needs no mending.")
		}
		return u.keep(ctx)
	})
	if err != nil {
		return err
	}
	u.refreshTier(ctx)
	return nil
}

// staysArchived reports whether these bytes are in an archive tier already, with no known fault, and tells the catalogue if so.
// Writing them again would take them out of the tier, and be charged as an early deletion.
func (u *Upload) staysArchived(ctx context.Context) (bool, error) {
	store, catalogue, digest := u.intake.Store, u.intake.Catalogue, u.image.SHA256
	if store.bucket == nil {
		return false, nil
	}
	known, err := catalogue.LastCheck(ctx, digest)
	if err != nil || known.State == "" || known.State.IsFault() {
		return false, err
	}
	if store.isInArchiveTier(ctx, digest) && store.HasMaster(ctx, digest, u.image.Size) {
		return true, catalogue.RecordFixity(ctx, digest, metadata.MasterArchived, time.Now())
	}
	if known.Archived {
		// It is about to be written anew, and that counts as a check.
		return false, catalogue.RecordTier(ctx, digest, metadata.MasterTier{})
	}
	return false, nil
}

func (u *Upload) refreshTier(ctx context.Context) {
	if store := u.intake.Store; store.bucket != nil {
		store.refreshTier(ctx, u.intake.Catalogue, u.image.SHA256)
	}
}

// keep writes bytes that are there already again, which mends a damaged copy.
func (u *Upload) keep(ctx context.Context) error {
	store := u.intake.Store
	if store.folder != nil {
		return store.folder.Adopt(masterKey(u.image.SHA256), u.file)
	}
	return store.putMaster(ctx, u.image.SHA256, u.writeTo)
}

func (u *Upload) writeTo(w io.Writer) error {
	return object.From(io.NewSectionReader(u.file, 0, u.image.Size))(w)
}

// SHA256 is the checksum of what arrived, in hexadecimal.
func (u *Upload) SHA256() string { return u.image.SHA256 }

// Close frees the scratch space.
func (u *Upload) Close() { discard(u.file) }
