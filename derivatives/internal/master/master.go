// Package master opens a master of any kind, and picks the decoder for each page.
package master

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"os"

	"tapian/derivatives/internal/capture"
	"tapian/derivatives/internal/header"
	"tapian/derivatives/internal/helper"
	"tapian/derivatives/internal/icc"
	"tapian/derivatives/internal/jp2"
	"tapian/derivatives/internal/jpegfile"
	"tapian/derivatives/internal/pngfile"
	"tapian/derivatives/internal/raster"
	"tapian/derivatives/internal/samples"
	"tapian/derivatives/internal/tiff"
)

// What a decoder that cannot stream may hold. libvips streams such files, so
// the lower limit applies where it is installed.
const (
	memoryWithVips    = 160 << 20
	memoryWithoutVips = 1 << 30
)

// Page is one image in a master.
type Page struct {
	header.Header
	capture.Facts
	tiff *tiff.Page
	jp2  *jp2.File
	// stretchedTo is the size at which the page is shown, if its pixels are not square.
	stretchedTo image.Point
	open        func(samples.Profiles, int) (raster.Source, error)
	// fallback, if set, takes the place of the usual outside programs.
	fallback fallback
	// hasImpossibleProfile is known once the profile has been tried.
	hasImpossibleProfile bool
}

// Pages reads a master's headers, and none of its pixels. Reading stops when ctx ends.
func Pages(ctx context.Context, file io.ReaderAt, size int64) (pages []*Page, err error) {
	defer raster.Recover(&err)
	file = cancellable{ctx, file}
	whole := func() io.Reader { return io.NewSectionReader(file, 0, size) }
	var head [4]byte
	if _, err := io.ReadFull(whole(), head[:]); err != nil {
		return nil, errors.New("the file ends before its pixels begin")
	}
	switch string(head[:2]) {
	case "II", "MM":
		return tiffPages(file, size)
	case "\xff\xd8":
		h, err := jpegfile.ReadHeader(whole())
		if err != nil {
			return nil, err
		}
		return []*Page{{Header: h.Header, open: func(profiles samples.Profiles, memory int) (raster.Source, error) {
			return h.Open(whole, profiles, memory)
		}}}, nil
	case "\x89P":
		png, err := pngfile.ReadHeader(whole())
		if err != nil {
			return nil, err
		}
		return []*Page{{Header: png.Header, open: png.Open}}, nil
	}
	other, err := otherFormat(file, size)
	if err != nil {
		return nil, err
	}
	if other != nil {
		return []*Page{other}, nil
	}
	h, err := jp2.ReadHeader(file, size)
	return []*Page{jpeg2000Page(h)}, err
}

func tiffPages(file io.ReaderAt, size int64) ([]*Page, error) {
	found, err := tiff.Pages(file, size)
	var pages []*Page
	pixels := 0
	for _, page := range found {
		pages = append(pages, &Page{Header: page.Header, tiff: page, open: page.Open})
		if pixels += page.Width * page.Height; pixels > raster.MaxPixels {
			return nil, raster.TooLarge("its pages claim more than the limit of %d gigapixels", raster.MaxPixels/1_000_000_000)
		}
	}
	return pages, err
}

// Describe reads the page's metadata into its Facts and Header. It is called once, before Read.
func (p *Page) Describe() {
	if p.tiff != nil {
		p.Header = p.tiff.Described()
	}
	p.Facts = capture.Read(&p.Header)
	p.squarePixels()
}

// Decode is the page's rows by the built-in readers alone.
func (p *Page) Decode(memory int) (raster.Source, error) { return p.open(p.profiles(), memory) }

// profiles warns of a profile that cannot be used. The image is then shown as if it had none.
func (p *Page) profiles() samples.Profiles {
	isFloatTIFF := p.Float && p.tiff != nil
	return func(channels int) icc.Transform {
		if len(p.ICC) > 0 {
			transform, err := icc.New(p.ICC, channels)
			if err == nil && isFloatTIFF && !icc.IsLinear(transform, channels) {
				p.Warnings = append(p.Warnings, "The samples are floating-point, but the colour profile is not linear. Check the brightness.")
			}
			if err == nil {
				return transform
			}
			p.hasImpossibleProfile = errors.Is(err, icc.ErrImpossible)
			p.Warn("colour profile", err)
		}

		space := p.Space
		if isFloatTIFF {
			space = icc.LinearSRGB
		}
		transform, err := space.Transform(channels)
		p.Warn("colour profile", err)
		return transform
	}
}

// readStored is Read for the pixels as they are stored.
func (p *Page) readStored(ctx context.Context, file *os.File, scratch string, use func(raster.Source) error) (err error) {
	defer raster.Recover(&err)
	memory := memoryWithoutVips
	if helper.Vips.Installed() {
		memory = memoryWithVips
	}
	source, err := p.Decode(memory)
	if err == nil {
		err = use(source)
	}
	if !errors.Is(err, raster.ErrUnsupported) || errors.Is(err, raster.ErrUnreadable) {
		return err
	}

	job := helper.Job{Master: file, Header: p.Header, TIFF: p.tiff, JP2: p.jp2, Profiles: p.profiles(), Scratch: scratch, Use: use}
	if p.fallback != nil {
		return p.fallback(ctx, job, err)
	}
	program, decode := helper.Vips, job.WithVips
	if p.tiff != nil && p.tiff.Subsampled() {
		// libvips does read some of these.
		if !helper.Libtiff.Installed() && helper.Vips.Installed() && job.WithVips(ctx) == nil {
			return nil
		}
		program, decode = helper.Libtiff, job.WithLibtiff
	}
	if p.tiff != nil && p.tiff.NeedsPlainCopy() {
		program, decode = helper.Tiffcp, job.WithTiffcp
	}
	if !program.Installed() {
		return fmt.Errorf("%w. Install %s on the worker, then retry", err, program.Install)
	}
	return decode(ctx)
}

// cancellable stops the decoders that take no context.
type cancellable struct {
	ctx context.Context
	io.ReaderAt
}

func (c cancellable) ReadAt(p []byte, offset int64) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.ReaderAt.ReadAt(p, offset)
}
