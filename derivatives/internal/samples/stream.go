package samples

import (
	"context"
	"errors"
	"fmt"
	"io"

	"tapian/derivatives/internal/raster"
)

// Stream is the source for a reader that gives interleaved rows, one after another.
type Stream struct {
	*Converter
	Width, Height int
	Rows          io.Reader

	row     []byte
	y       int
	scratch Scratch
}

// Shape implements raster.Source.
func (s *Stream) Shape() (width, height, channels int) { return s.Width, s.Height, s.Channels }

// ReadRows implements raster.Source.
func (s *Stream) ReadRows(ctx context.Context, dst raster.Raster) error {
	if s.row == nil {
		s.row = make([]byte, s.RowBytes(s.Width))
	}
	for y := range dst.Height {
		if err := ctx.Err(); err != nil {
			return err
		}
		if _, err := io.ReadFull(s.Rows, s.row); err != nil {
			return RowError(s.y, s.Height, err)
		}
		s.Convert(dst.Row(y), [][]byte{s.row}, &s.scratch)
		s.y++
	}
	return nil
}

// RowError says where the reading of pixels failed.
func RowError(y, height int, err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("the pixel data ends early, at row %d of %d", y, height)
	}
	return fmt.Errorf("at row %d of %d: %w", y, height, err)
}

// RowReader is an io.Reader over the rows that Next gives, one for each call.
type RowReader struct {
	Next   func() ([]byte, error)
	unread []byte
}

func (r *RowReader) Read(p []byte) (n int, err error) {
	if len(r.unread) == 0 {
		if r.unread, err = r.Next(); err != nil {
			r.unread = nil
			return 0, err
		}
	}
	n = copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}
