package uploads

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"strings"
	"time"

	"tapian/assets"
	"tapian/internal/element"
	"tapian/metadata"
)

// pieceSize is the most that a crash of the server can cost a sender.
const pieceSize = 16 << 20

// Append stores what body gives, in pieces, and makes the image if that completes the file.
func (u *Upload) Append(ctx context.Context, body io.Reader) error {
	source := bufio.NewReaderSize(body, 256<<10)
	if head, _ := source.Peek(512); u.Received == 0 && int64(len(head)) == min(u.Size, 512) {
		// What is no image is refused now, and not after gigabytes.
		begun, err := u.Receive(bytes.NewReader(head))
		if err != nil {
			return u.giveUp(ctx, err)
		}
		begun.Close()
	}
	for u.Received < u.Size {
		if _, err := source.Peek(1); errors.Is(err, io.EOF) {
			return nil
		}
		if u.Size-u.Received <= pieceSize {
			return u.appendLast(ctx, source)
		}
		if err := u.storePiece(ctx, io.LimitReader(source, pieceSize)); err != nil {
			return err
		}
	}
	return nil
}

func (u *Upload) storePiece(ctx context.Context, piece io.Reader) error {
	key := fmt.Sprintf("uploads/%s-%d-%s", u.ID, u.Received, strings.ToLower(rand.Text()[:8]))
	var length int64
	err := u.Store.Put(ctx, key, func(w io.Writer) (err error) {
		length, err = io.Copy(w, piece)
		return err
	})
	if err != nil {
		return err
	}
	return u.record(ctx, key, length)
}

// appendLast takes what may be the last piece. That goes to the store only if it is cut short, so a small file is stored once.
func (u *Upload) appendLast(ctx context.Context, source io.Reader) error {
	spool, err := os.CreateTemp(u.Store.Scratch(), "piece-*")
	if err != nil {
		return err
	}
	defer os.Remove(spool.Name())
	defer spool.Close()
	length, err := io.Copy(spool, io.LimitReader(source, u.Size-u.Received))
	if err != nil {
		return err
	}
	piece := io.NewSectionReader(spool, 0, length)
	if u.Received+length < u.Size {
		return u.storePiece(ctx, piece)
	}

	// This goes on if the sender leaves, who will find the upload complete on coming back.
	ctx = context.WithoutCancel(ctx)
	// A proxy may give up on a large file's last request again and again. The work is still done once.
	image, err, _ := u.finishing.Do(u.ID, func() (any, error) { return u.finish(ctx, piece) })
	if err != nil {
		return err
	}
	u.Received, u.Image = u.Size, image.(string)
	return nil
}

// ErrOvertaken reports that another request has written to the upload meanwhile.
var ErrOvertaken = errors.New("another request has written to this upload")

func (u *Upload) record(ctx context.Context, key string, length int64) error {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	tx, err := u.Catalogue.DB().BeginTxx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	result, err := tx.ExecContext(ctx, tx.Rebind("UPDATE uploads SET received = ?, touched_at = ? WHERE id = ? AND received = ?"),
		u.Received+length, stamp(time.Now()), u.ID, u.Received)
	if err != nil {
		return err
	}
	if changed, _ := result.RowsAffected(); changed == 0 {
		return errors.Join(ErrOvertaken, u.Store.Delete(ctx, key))
	}
	if _, err = tx.ExecContext(ctx, tx.Rebind("INSERT INTO upload_pieces (upload, start, object) VALUES (?, ?, ?)"), u.ID, u.Received, key); err == nil {
		err = tx.Commit()
	}
	if err == nil {
		u.Received, u.Touched = u.Received+length, time.Now()
	}
	return err
}

// finish joins the pieces into a master. The last one is never recorded by
// itself, so an upload counts as complete only when its image exists.
func (u *Upload) finish(ctx context.Context, last io.Reader) (string, error) {
	keys, err := u.pieces(ctx)
	if err != nil {
		return "", err
	}
	reader, writer := io.Pipe()
	defer reader.Close()
	copied := make(chan error, 1)
	go func() {
		err := u.copyPieces(ctx, writer, keys, last)
		copied <- err
		writer.CloseWithError(err)
	}()
	whole, err := u.Receive(reader)
	if err != nil {
		reader.Close()
		if fault := <-copied; fault != nil && !errors.Is(fault, io.ErrClosedPipe) {
			return "", u.explain(ctx, fault)
		}
		return "", u.giveUp(ctx, err)
	}
	defer whole.Close()
	if err := CheckDigest(whole, u.Request.SHA256); err != nil {
		return "", u.giveUp(ctx, err)
	}
	image, _, err := whole.Accept(ctx, u.viewer, u.Request.Fields, u.Request.Replace)
	if err != nil {
		return "", u.giveUp(ctx, err)
	}
	if err := u.exec(ctx, "UPDATE uploads SET received = size, image = ?, touched_at = ? WHERE id = ?", image.ID(), stamp(time.Now()), u.ID); err != nil {
		return "", err
	}
	if len(keys) > 0 {
		_ = u.dropPieces(ctx) // or else when the upload expires
	}
	return image.ID(), nil
}

// CheckDigest refuses a file that has another SHA-256 than its sender gave, if one was given.
func CheckDigest(file *assets.Upload, given string) error {
	if given == "" || given == file.SHA256() {
		return nil
	}
	return metadata.Errorf(metadata.Invalid, element.SHA256,
		"The file that arrived does not have the checksum that was given. Send it again.")
}

var errPiecesLost = errors.New("pieces of the upload are missing")

// explain finds why the pieces could not be joined. If they are lost for good, the sender must begin anew.
func (u *Upload) explain(ctx context.Context, fault error) error {
	if !errors.Is(fault, fs.ErrNotExist) && !errors.Is(fault, errPiecesLost) {
		return fault
	}
	now, err := u.Find(ctx, u.viewer, u.ID)
	if err = cmp.Or(err, u.Store.Check(ctx)); err != nil {
		return err
	} else if now.Received != u.Received {
		return ErrOvertaken
	}
	slog.Warn("an upload is discarded", "upload", u.ID, "error", fault)
	return u.giveUp(ctx, errGone)
}

func (u *Upload) copyPieces(ctx context.Context, w io.Writer, keys []string, last io.Reader) error {
	var total int64
	for _, key := range keys {
		piece, err := u.Store.Read(ctx, key, 0, -1)
		if err != nil {
			return err
		}
		n, err := io.Copy(w, piece)
		if err = errors.Join(err, piece.Close()); err != nil {
			return err
		}
		total += n
	}
	n, err := io.Copy(w, last)
	if err != nil {
		return err
	}
	total += n
	if total != u.Size {
		return fmt.Errorf("%w: they have %d of %d bytes", errPiecesLost, total, u.Size)
	}
	return nil
}

// giveUp discards an upload that was refused. After a fault of the system it is kept, to be resumed.
func (u *Upload) giveUp(ctx context.Context, cause error) error {
	if len(metadata.Refusals(cause)) > 0 {
		return errors.Join(cause, u.Discard(ctx))
	}
	return cause
}
