package raster

import (
	"encoding/binary"
	"math"
)

// Window is a rectangle whose edges may fall within pixels.
type Window struct{ X, Y, Width, Height float64 }

// filter holds, for each output pixel on one axis, its first source pixel and
// the weights of that pixel and the next ones. Each set of weights sums to 256.
type filter struct {
	first   []int
	weights []uint64
	taps    int
}

func newFilter(start, extent float64, from, to int) filter {
	scale := extent / float64(to)
	radius := max(scale, 1)
	f := filter{first: make([]int, to), taps: min(int(math.Ceil(2*radius)), from)}
	f.weights = make([]uint64, to*f.taps)
	exact := make([]float64, f.taps)
	for i := range to {
		centre := min(max(start+(float64(i)+0.5)*scale-0.5, 0), float64(from-1))
		f.first[i] = min(max(int(math.Floor(centre-radius))+1, 0), from-f.taps)
		total := 0.0
		for t := range exact {
			total += max(1-math.Abs(float64(f.first[i]+t)-centre)/radius, 0)
			exact[t] = total
		}
		// Rounding the running total keeps the sum exact.
		given := uint64(0)
		for t := range exact {
			upTo := uint64(exact[t]/total*256 + 0.5)
			f.weights[i*f.taps+t], given = upTo-given, upTo
		}
	}
	return f
}

// Resample scales a window of src to fill dst, with a triangle filter. Its
// weights are small whole numbers, so that one multiplication serves several samples.
func Resample(dst, src Raster, window Window) {
	across := newFilter(window.X, window.Width, src.Width, dst.Width)
	down := newFilter(window.Y, window.Height, src.Height, dst.Height)
	line := make([]byte, src.Width*src.Channels+1) // a pixel is read as four bytes
	for y := range dst.Height {
		blendRows(line, src, down.first[y], down.weights[y*down.taps:][:down.taps])
		if src.Channels == 3 {
			across.blendRGB(dst.Row(y), line)
		} else {
			across.blendGrey(dst.Row(y), line)
		}
	}
}

func blendRows(line []byte, src Raster, first int, weights []uint64) {
	const half = 0x0080008000800080
	pix, length, x := src.Pix[first*src.Stride:], src.Width*src.Channels, 0
	for ; x+8 <= length; x += 8 {
		even, odd, at := uint64(half), uint64(half), x
		for _, weight := range weights {
			word := binary.LittleEndian.Uint64(pix[at:])
			even += word & evenBytes * weight
			odd += word >> 8 & evenBytes * weight
			at += src.Stride
		}
		binary.LittleEndian.PutUint64(line[x:], even>>8&evenBytes|odd&^evenBytes)
	}
	for ; x < length; x++ {
		sum := uint64(128)
		for t, weight := range weights {
			sum += uint64(pix[x+t*src.Stride]) * weight
		}
		line[x] = byte(sum >> 8)
	}
}

func (f filter) blendRGB(out, line []byte) {
	for i, first := range f.first {
		sum, at := uint64(0x008000800080), 3*first
		for _, weight := range f.weights[i*f.taps:][:f.taps] {
			pixel := uint64(binary.LittleEndian.Uint32(line[at:]))
			sum += (pixel&0xff00ff | pixel&0xff00<<24) * weight // red, blue, green
			at += 3
		}
		pixel := out[3*i:][:3]
		pixel[0], pixel[1], pixel[2] = byte(sum>>8), byte(sum>>40), byte(sum>>24)
	}
}

func (f filter) blendGrey(out, line []byte) {
	for i, first := range f.first {
		sum := uint64(128)
		for t, weight := range f.weights[i*f.taps:][:f.taps] {
			sum += uint64(line[first+t]) * weight
		}
		out[i] = byte(sum >> 8)
	}
}
