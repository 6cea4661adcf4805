package helper

import (
	"bytes"
	"context"
	"regexp"

	"tapian/derivatives/internal/raster"
)

// lacksFeature matches what the programs say when the fault is their own, and not the file's.
var lacksFeature = regexp.MustCompile(`(?i)not (supported|implemented|configured|a known file format)|` +
	`unsupported (?:[^m]|m[^a])|can not handle|components differ|out of memory`)

// decoderError is a program's failure to decode, as opposed to a failure to use what it gave.
type decoderError struct{ error }

func (e decoderError) Unwrap() error { return e.error }

// notBlank fails at its last row if the picture was one flat colour, other than white. That is
// what libvips gives, without a word, when OpenJPEG has decoded none of the data.
type notBlank struct {
	raster.Source
	// blankRow is as the first pixel, repeated.
	blankRow  []byte
	rowsRead  int
	hasDetail bool
}

func (s *notBlank) ReadRows(ctx context.Context, dst raster.Raster) error {
	if err := s.Source.ReadRows(ctx, dst); err != nil || s.hasDetail {
		return err
	}
	if s.blankRow == nil {
		s.blankRow = bytes.Repeat(dst.Row(0)[:dst.Channels], dst.Width)
	}
	for y := range dst.Height {
		s.hasDetail = s.hasDetail || !bytes.Equal(dst.Row(y), s.blankRow)
	}
	s.rowsRead += dst.Height

	const nearlyWhite = 240
	if _, height, _ := s.Shape(); s.rowsRead == height && !s.hasDetail && s.blankRow[0] < nearlyWhite {
		return decoderError{raster.Unreadable("libvips gave a blank picture; convert it to TIFF with another program")}
	}
	return nil
}
