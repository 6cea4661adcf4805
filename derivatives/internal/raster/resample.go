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
	lanes := make([]uint64, src.Width)
	for y := range dst.Height {
		blendRows(line, src, down.first[y], down.weights[y*down.taps:][:down.taps])
		if src.Channels == 3 {
			spreadRGB(lanes, line)
			across.blendRGB(dst.Row(y), lanes)
		} else {
			across.blendGrey(dst.Row(y), line)
		}
	}
}

func blendRows(line []byte, src Raster, first int, weights []uint64) {
	const half = 0x0080008000800080
	pix, length, x := src.Pix[first*src.Stride:], src.Width*src.Channels, 0
	for ; x+16 <= length; x += 16 {
		even, odd, nextEven, nextOdd, at := uint64(half), uint64(half), uint64(half), uint64(half), x
		for _, weight := range weights {
			from := pix[at : at+16 : at+16]
			word, next := binary.LittleEndian.Uint64(from), binary.LittleEndian.Uint64(from[8:])
			even, odd = even+word&evenBytes*weight, odd+word>>8&evenBytes*weight
			nextEven, nextOdd = nextEven+next&evenBytes*weight, nextOdd+next>>8&evenBytes*weight
			at += src.Stride
		}
		to := line[x : x+16 : x+16]
		binary.LittleEndian.PutUint64(to, even>>8&evenBytes|odd&^evenBytes)
		binary.LittleEndian.PutUint64(to[8:], nextEven>>8&evenBytes|nextOdd&^evenBytes)
	}
	for ; x < length; x++ {
		sum := uint64(128)
		for t, weight := range weights {
			sum += uint64(pix[x+t*src.Stride]) * weight
		}
		line[x] = byte(sum >> 8)
	}
}

// spreadRGB gives each pixel a word, with red, blue and green 16 bits apart.
func spreadRGB(lanes []uint64, line []byte) {
	for x := range lanes {
		pixel := uint64(binary.LittleEndian.Uint32(line[3*x : 3*x+4 : 3*x+4]))
		lanes[x] = pixel&0xff00ff | pixel&0xff00<<24
	}
}

func (f filter) blendRGB(out []byte, lanes []uint64) {
	for i, first := range f.first {
		sum := uint64(0x008000800080)
		if f.taps == 3 { // the usual case: a level is reduced by less than a third
			w, p := f.weights[3*i:3*i+3:3*i+3], lanes[first:first+3:first+3]
			sum += p[0]*w[0] + p[1]*w[1] + p[2]*w[2]
		} else {
			for t, weight := range f.weights[i*f.taps:][:f.taps] {
				sum += lanes[first+t] * weight
			}
		}
		pixel := out[3*i : 3*i+3 : 3*i+3]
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
