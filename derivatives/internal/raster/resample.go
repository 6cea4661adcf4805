package raster

import (
	"image"
	"math"

	"tapian/derivatives/internal/vector"
)

// Window is a rectangle whose edges may fall within pixels.
type Window struct{ X, Y, Width, Height float64 }

// kernel gives a source pixel its weight by its distance from the result's centre, up to radius.
type kernel struct {
	radius float64
	weight func(distance float64) float64
}

var (
	triangle   = kernel{1, func(d float64) float64 { return 1 - d }}
	catmullRom = kernel{2, func(d float64) float64 {
		if d < 1 {
			return (1.5*d-2.5)*d*d + 1
		}
		return ((2.5-0.5*d)*d-4)*d + 2
	}}
)

// filter scales the part of an axis that has a start and an extent. The axis has from pixels, and the result has to.
// Taps beyond the last pixel have no weight.
func (k kernel) filter(start, extent float64, from, to int) vector.Filter {
	scale := extent / float64(to)
	spread := max(scale, 1)
	exact := make([]float64, min(int(math.Ceil(2*k.radius*spread)), from))
	f := vector.Filter{First: make([]int, to), Taps: len(exact) + len(exact)%2}
	f.Weights = make([]int16, to*f.Taps)
	for i := range to {
		centre := min(max(start+(float64(i)+0.5)*scale-0.5, 0), float64(from-1))
		f.First[i] = min(max(int(math.Floor(centre-k.radius*spread))+1, 0), from-len(exact))
		total := 0.0
		for t := range exact {
			if distance := math.Abs(float64(f.First[i]+t)-centre) / spread; distance < k.radius {
				total += k.weight(distance)
			}
			exact[t] = total
		}
		// Rounding the running total keeps the sum exact.
		given := 0
		for t := range exact {
			upTo := int(math.Round(exact[t] / total * (1 << vector.WeightBits)))
			f.Weights[i*f.Taps+t], given = int16(upTo-given), upTo
		}
	}
	return f
}

// Resample scales a window of src to fill dst, with a triangle filter.
func Resample(dst, src Raster, window Window) { triangle.resample(dst, src, window) }

// Thumbnail scales all of src with a sharper filter, which takes twice as long.
func Thumbnail(src Raster, size image.Point) Raster {
	dst := New(size.X, size.Y, src.Channels)
	catmullRom.resample(dst, src, Window{Width: float64(src.Width), Height: float64(src.Height)})
	return dst
}

func (k kernel) resample(dst, src Raster, window Window) {
	across := k.filter(window.X, window.Width, src.Width, dst.Width)
	down := k.filter(window.Y, window.Height, src.Height, dst.Height)
	line := make([]byte, (src.Width+1)*src.Channels+vector.Padding)
	offsets := make([]int, down.Taps)
	for y, first := range down.First {
		for t := range offsets {
			offsets[t] = min(first+t, src.Height-1) * src.Stride
		}
		vector.BlendRows(line[:src.Width*src.Channels], src.Pix, offsets, down.Weights[y*down.Taps:][:down.Taps])
		vector.BlendPixels(dst.Row(y), line, across, src.Channels)
	}
}
