package master

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"image"
	"io"

	"tapian/derivatives/internal/capture"
	"tapian/derivatives/internal/header"
	"tapian/derivatives/internal/raster"
)

// This file knows which masters were shown wrongly by the releases before schema 18.

// MayHaveBeenMisread judges a master by its headers. It returns an error only if the file could not be reached.
func MayHaveBeenMisread(ctx context.Context, file io.ReaderAt, size int64) (bool, error) {
	watched := &watchedFile{ReaderAt: file}
	pages, err := Pages(ctx, watched, size)
	suspect := errors.Is(err, raster.ErrUnsupported)
	for i := 0; i < len(pages) && !suspect; i++ {
		page := pages[i]
		page.Describe()
		if page.Model == header.RGB {
			page.profiles()(3)
		}
		mayHaveFailedSilently := page.jp2 != nil && (page.jp2.Feature != "" || page.jp2.Refusal() != nil)
		suspect = page.WasMisread() || mayHaveFailedSilently || i > 0 && mayBeCopies(pages[i-1], page)
		page.ICC, page.XMP = nil, nil
	}
	return suspect, errors.Join(watched.failure, ctx.Err())
}

// WasMisread reports whether a described page is of a kind that now comes out differently.
func (p *Page) WasMisread() bool {
	switch {
	case p.isStretched(), len(p.ICC) == 0 && !p.Space.IsSRGB(), profileWasDropped(p.ICC), p.hasImpossibleProfile:
		return true
	case p.tiff != nil:
		spareWasAlpha := p.tiff.HasSpareChannel() && (p.Model == header.CMYK || p.tiff.HasRareCompression())
		return p.Model == header.Lab || p.Float || p.Bits > 16 || p.tiff.Subdirectory > 0 || spareWasAlpha
	case p.jp2 != nil:
		ownInks := p.Model == header.CMYK && len(p.ICC) > 0
		return p.jp2.NeedsBareCodestream() || p.jp2.NeedsOpenJPEG() || p.jp2.HasSpareChannel() || p.Bits < 8 || ownInks
	}
	return false
}

// UprightSize is the size at which a page was shown: as its orientation turns it, and never stretched.
func (p *Page) UprightSize() image.Point {
	const tagOrientation, last = 274, 8
	size := image.Pt(p.Width, p.Height)
	if p.Exif == nil || p.Exif.Number(tagOrientation, 1) > last {
		return size
	}
	return raster.Orientation(p.Exif.Number(tagOrientation, 1)).Size(size)
}

// FormerResolution is the resolution that was read from a page, which did not follow a stretch. The page must not be described yet.
func (p *Page) FormerResolution() float64 {
	h := p.Header
	if p.tiff != nil {
		h = p.tiff.Described()
	}
	return capture.Read(&h).Resolution
}

// profileWasDropped reports whether the letters "curv" stand anywhere before what would be too long a curve.
func profileWasDropped(profile []byte) bool {
	for _, rest, found := bytes.Cut(profile, []byte("curv")); found && len(rest) >= 8; _, rest, found = bytes.Cut(rest, []byte("curv")) {
		if int64(binary.BigEndian.Uint32(rest[4:])) > int64(len(profile)) {
			return true
		}
	}
	return false
}

// watchedFile remembers a failure of the storage, which the readers of headers would take for damage.
type watchedFile struct {
	io.ReaderAt
	failure error
}

func (w *watchedFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := w.ReaderAt.ReadAt(p, offset)
	if err != nil && !errors.Is(err, io.EOF) {
		w.failure = err
	}
	return n, err
}
