package raster

import (
	"encoding/binary"
	"image"
)

// Image gives the raster in a form that the image packages handle quickly. A
// grey one shares its pixels.
func (r Raster) Image() image.Image {
	bounds := image.Rectangle{Max: r.Size()}
	if r.Channels == 1 {
		return &image.Gray{Pix: r.Pix, Stride: r.Stride, Rect: bounds}
	}
	out := image.NewNRGBA(bounds)
	for y := range r.Height {
		from, to := r.Row(y), out.Pix[y*out.Stride:]
		for ; len(from) >= 4; from, to = from[3:], to[4:] {
			binary.LittleEndian.PutUint32(to, binary.LittleEndian.Uint32(from)|0xff<<24)
		}
		to[0], to[1], to[2], to[3] = from[0], from[1], from[2], 0xff
	}
	return out
}

// FromNRGBA flattens an image onto white. With one channel it takes red for grey.
func FromNRGBA(from *image.NRGBA, channels int) Raster {
	r := New(from.Rect.Dx(), from.Rect.Dy(), channels)
	for y := range r.Height {
		row, pixels := r.Row(y), from.Pix[y*from.Stride:]
		for x := range r.Width {
			for c := range channels {
				row[x*channels+c] = OnWhite(pixels[4*x+c], pixels[4*x+3])
			}
		}
	}
	return r
}

// OnWhite is a sample with the given opacity, seen against white.
func OnWhite(sample, alpha byte) byte { return 255 - byte((uint32(255-sample)*uint32(alpha)+127)/255) }

// Grey is the raster's luma, as JPEG weighs it.
func (r Raster) Grey() Raster {
	if r.Channels == 1 {
		return r
	}
	grey := New(r.Width, r.Height, 1)
	for y := range r.Height {
		row, out := r.Row(y), grey.Row(y)
		for x := range out {
			out[x] = byte((19595*uint32(row[3*x]) + 38470*uint32(row[3*x+1]) + 7471*uint32(row[3*x+2]) + 1<<15) >> 16)
		}
	}
	return grey
}
