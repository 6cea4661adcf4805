// Package raster holds 8-bit pixels, and the few operations on them that must be fast.
package raster

import (
	"context"
	"image"
)

// Raster is a rectangle of 8-bit pixels: sRGB in three channels, or grey in one.
type Raster struct {
	Pix                     []byte
	Width, Height, Channels int
	// Stride is the distance between rows, in bytes.
	Stride int
}

// New allocates a black raster.
func New(width, height, channels int) Raster { return In(nil, width, height, channels) }

// In lays a raster out in a buffer, or in a new one if that is too small.
func In(buffer []byte, width, height, channels int) Raster {
	size := width * height * channels
	if cap(buffer) < size {
		buffer = allocate(size)
	}
	return Raster{Pix: buffer[:size], Width: width, Height: height, Channels: channels, Stride: width * channels}
}

// Size is the width and height.
func (r Raster) Size() image.Point { return image.Pt(r.Width, r.Height) }

// Row is the pixels of one row.
func (r Raster) Row(y int) []byte { return r.Pix[y*r.Stride:][:r.Width*r.Channels] }

// Sub shares the pixels of a rectangle, which must not be empty.
func (r Raster) Sub(area image.Rectangle) Raster {
	r.Pix = r.Pix[area.Min.Y*r.Stride+area.Min.X*r.Channels:]
	r.Width, r.Height = area.Dx(), area.Dy()
	return r
}

// Rows shares n whole rows from y on.
func (r Raster) Rows(y, n int) Raster { return r.Sub(image.Rect(0, y, r.Width, y+n)) }

// Copy copies between rasters of one shape.
func Copy(dst, src Raster) {
	for y := range src.Height {
		copy(dst.Row(y), src.Row(y))
	}
}

// Source gives an image's rows from top to bottom, as they are stored.
type Source interface {
	// Shape is the whole image's size and channels.
	Shape() (width, height, channels int)
	// ReadRows fills dst, which is as wide as the image, with the next rows.
	ReadRows(ctx context.Context, dst Raster) error
}
