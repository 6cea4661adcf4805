package derivatives

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"sync"

	"github.com/disintegration/imaging"
	"golang.org/x/image/tiff"
	"golang.org/x/sync/errgroup"

	"tapian/derivatives/internal/codec"
	"tapian/derivatives/internal/pyramid"
	"tapian/derivatives/internal/raster"
)

// plan is how a view that is not stored is made from one level of the pyramid.
type plan struct {
	View
	geometry pyramid.Geometry
	channels int
	level    int
	// area is the level's pixels that the region touches.
	area image.Rectangle
}

func newPlan(g pyramid.Geometry, channels int, view View) plan {
	p := plan{View: view, geometry: g, channels: channels}
	at := func(level int) image.Point { return pyramid.Geometry(view.Region.Size()).Size(level) }
	// A size such as 60000,1 would need all of the full level, so it makes do with a coarser one.
	affordable := min(max(16*view.Size.X*view.Size.Y, 4<<20), 5*MaxArea)
	for ; p.level < g.Levels()-1; p.level++ {
		here, next := at(p.level), at(p.level+1)
		if (next.X < view.Size.X || next.Y < view.Size.Y) && here.X*here.Y <= affordable {
			break
		}
	}
	p.area = image.Rectangle{Min: view.Region.Min.Div(1 << p.level), Max: pyramid.Geometry(view.Region.Max).Size(p.level)}
	return p
}

// memory is an upper estimate, in bytes.
func (p plan) memory() int64 {
	scaled, turned := p.Size.X*p.Size.Y, p.turned().X*p.turned().Y
	total := p.area.Dx()*p.area.Dy()*p.channels + scaled*p.channels + turned*4
	if p.Mirror || p.Rotation != 0 || p.Format != "jpg" || p.enlarges() {
		total += scaled*8 + turned*4
	}
	return int64(total) + 8<<20
}

func (p plan) enlarges() bool { return p.Size.X > p.Region.Dx() && p.Size.Y > p.Region.Dy() }

type fetchFunc func(context.Context, pyramid.Entry, *bytes.Buffer) error

// buffers spares the collector the few megabytes of each ordinary render.
var buffers = sync.Pool{New: func() any { return new([]byte) }}

func borrow(size image.Point, channels int) (raster.Raster, func()) {
	buffer := buffers.Get().(*[]byte)
	r := raster.In(*buffer, size.X, size.Y, channels)
	return r, func() {
		if len(r.Pix) <= 16<<20 {
			*buffer = r.Pix
		}
		buffers.Put(buffer)
	}
}

func (p plan) render(ctx context.Context, jpeg codec.Codec, fetch fetchFunc) ([]byte, error) {
	pixels, release := borrow(p.area.Size(), p.channels)
	defer release()
	if err := p.compose(ctx, pixels, fetch); err != nil {
		return nil, err
	}
	switch {
	case p.Size == pixels.Size():
	case p.enlarges():
		pixels = raster.FromNRGBA(imaging.Resize(pixels.Image(), p.Size.X, p.Size.Y, imaging.CatmullRom), p.channels)
	default:
		scaled, release := borrow(p.Size, p.channels)
		defer release()
		raster.Resample(scaled, pixels, p.window())
		pixels = scaled
	}
	if p.Quality != "color" {
		pixels = pixels.Grey()
	}
	if p.Mirror || p.Rotation != 0 {
		turned := p.turn(pixels.Image())
		if p.Format != "jpg" && !turned.Opaque() {
			// The corners stay transparent.
			p.threshold(turned.Pix)
			return p.encodeLossless(turned)
		}
		pixels = raster.FromNRGBA(turned, pixels.Channels)
	}
	p.threshold(pixels.Pix)
	if p.Format != "jpg" {
		return p.encodeLossless(pixels.Image())
	}
	return encodeJPEG(jpeg, pixels)
}

// window is where the region lies among the pixels of the plan's area.
func (p plan) window() raster.Window {
	scale := float64(int(1) << p.level)
	return raster.Window{
		X: float64(p.Region.Min.X)/scale - float64(p.area.Min.X), Width: float64(p.Region.Dx()) / scale,
		Y: float64(p.Region.Min.Y)/scale - float64(p.area.Min.Y), Height: float64(p.Region.Dy()) / scale,
	}
}

func encodeJPEG(jpeg codec.Codec, pixels raster.Raster) ([]byte, error) {
	worst, release := borrow(pixels.Size().Add(image.Pt(64, 64)), 3)
	defer release()
	encoded, err := jpeg.Encode(worst.Pix, pixels)
	return bytes.Clone(encoded), err
}

// compose fills dst with the plan's area, from the tiles that meet it.
func (p plan) compose(ctx context.Context, dst raster.Raster, fetch fetchFunc) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(4) // mostly to overlap requests to S3
	for row := p.area.Min.Y / TileSize; row*TileSize < p.area.Max.Y; row++ {
		for column := p.area.Min.X / TileSize; column*TileSize < p.area.Max.X; column++ {
			tile := pyramid.Tile{Level: p.level, Column: column, Row: row}
			group.Go(func() (err error) {
				defer raster.Recover(&err)
				encoded := encodedTiles.Get().(*bytes.Buffer)
				defer encodedTiles.Put(encoded)
				encoded.Reset()
				if err := fetch(ctx, p.geometry.Entry(tile), encoded); err != nil {
					return err
				}
				whole := p.geometry.Pixels(tile)
				needed := whole.Intersect(p.area)
				if err := codec.Decode(dst.Sub(needed.Sub(p.area.Min)), encoded.Bytes(), whole.Size(), needed.Sub(whole.Min)); err != nil {
					return fmt.Errorf("decoding tile %v: %w", tile, err)
				}
				return nil
			})
		}
	}
	return group.Wait()
}

var encodedTiles = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func (p plan) turn(from image.Image) *image.NRGBA {
	if p.Mirror {
		from = imaging.FlipH(from)
	}
	return imaging.Rotate(from, -p.Rotation, color.Transparent)
}

func (p plan) threshold(samples []byte) {
	if p.Quality == "bitonal" {
		for i, sample := range samples {
			samples[i] = sample >> 7 * 255
		}
	}
}

func (p plan) encodeLossless(from image.Image) ([]byte, error) {
	var out bytes.Buffer
	var err error
	if p.Format == "tif" {
		err = tiff.Encode(&out, from, nil)
	} else {
		err = (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&out, from)
	}
	return out.Bytes(), err
}
