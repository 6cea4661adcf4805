// Package ink finds the strokes in a picture, and takes away its ground, margins, ruled lines and blots.
package ink

import (
	"encoding/binary"
	"image"
	"math"
)

// Plane has one byte for each pixel, row by row.
type Plane struct {
	Width, Height int
	Pix           []uint8
}

func newPlane(width, height int) Plane {
	return Plane{Width: width, Height: height, Pix: make([]uint8, width*height)}
}

// Row gives the pixels of one row.
func (p Plane) Row(y int) []uint8 { return p.Pix[y*p.Width : (y+1)*p.Width] }

// Bounds is the plane's rectangle, from 0,0.
func (p Plane) Bounds() image.Rectangle { return image.Rect(0, 0, p.Width, p.Height) }

func (p Plane) inverted() Plane {
	out := newPlane(p.Width, p.Height)
	i := 0
	for ; i+8 <= len(p.Pix); i += 8 {
		binary.LittleEndian.PutUint64(out.Pix[i:], ^binary.LittleEndian.Uint64(p.Pix[i:]))
	}
	for ; i < len(p.Pix); i++ {
		out.Pix[i] = ^p.Pix[i]
	}
	return out
}

func (p Plane) transposed() Plane {
	// Bands of rows keep the writes within the processor's cache.
	const band = 16
	out := newPlane(p.Height, p.Width)
	for top := 0; top < p.Height; top += band {
		bottom := min(top+band, p.Height)
		for x := range p.Width {
			row := out.Row(x)
			for y := top; y < bottom; y++ {
				row[y] = p.Pix[y*p.Width+x]
			}
		}
	}
	return out
}

// subtract takes another plane of the same size from this one, down to 0.
func (p Plane) subtract(other Plane) {
	for i, value := range other.Pix {
		p.Pix[i] -= min(value, p.Pix[i])
	}
}

// halved averages each square of four pixels.
func (p Plane) halved() Plane {
	out := newPlane((p.Width+1)/2, (p.Height+1)/2)
	for y := range out.Height {
		upper, lower, row := p.Row(2*y), p.Row(min(2*y+1, p.Height-1)), out.Row(y)
		for x := range row {
			left, right := 2*x, min(2*x+1, p.Width-1)
			row[x] = uint8((int(upper[left]) + int(upper[right]) + int(lower[left]) + int(lower[right]) + 2) / 4)
		}
	}
	return out
}

// resized scales the plane by a factor, with a triangle filter.
func (p Plane) resized(width, height int, factor float64) Plane {
	return p.resizedDown(height, factor).transposed().resizedDown(width, factor).transposed()
}

// resizedDown changes only the height.
func (p Plane) resizedDown(height int, factor float64) Plane {
	out := newPlane(p.Width, height)
	reach := max(1, 0.8/factor)
	sums := make([]int32, p.Width)
	for y := range height {
		centre := (float64(y)+0.5)/factor - 0.5
		first, last := int(math.Ceil(centre-reach)), int(math.Floor(centre+reach))
		total := 0.0
		for from := first; from <= last; from++ {
			total += reach - math.Abs(float64(from)-centre)
		}

		clear(sums)
		for from := first; from <= last; from++ {
			weight := int32((reach - math.Abs(float64(from)-centre)) / total * 65536)
			for x, value := range p.Row(min(max(from, 0), p.Height-1)) {
				sums[x] += weight * int32(value)
			}
		}
		row := out.Row(y)
		for x, sum := range sums {
			row[x] = uint8((sum + 32768) >> 16)
		}
	}
	return out
}

// dilatedDown gives each pixel the greatest value within a reach above and below it.
func (p Plane) dilatedDown(reach int) Plane {
	// Each pass widens the window to up to three times its height.
	var buffers [2]Plane
	for pass, done := 0, 0; done < reach; pass++ {
		step := min(2*done+1, reach-done)
		if pass < len(buffers) {
			buffers[pass] = newPlane(p.Width, p.Height)
		}
		out := buffers[pass%2]
		for y := range p.Height {
			greatest(out.Row(y), p.Row(max(y-step, 0)), p.Row(y), p.Row(min(y+step, p.Height-1)))
		}
		p = out
		done += step
	}
	return p
}

// greatest sets each byte to the greatest of three. It takes eight at a time, because most of the time goes here.
func greatest(out, a, b, c []uint8) {
	x := 0
	for ; x+8 <= len(out); x += 8 {
		first, second, third := binary.LittleEndian.Uint64(a[x:]), binary.LittleEndian.Uint64(b[x:]), binary.LittleEndian.Uint64(c[x:])
		binary.LittleEndian.PutUint64(out[x:], greaterBytes(greaterBytes(first, second), third))
	}
	for ; x < len(out); x++ {
		out[x] = max(a[x], b[x], c[x])
	}
}

// greaterBytes gives the greater of each of eight pairs of bytes.
func greaterBytes(a, b uint64) uint64 {
	const topBits = 0x8080808080808080
	// The top bit of each byte says whether a's is at least b's: by their own top bits if those differ, and otherwise by the rest.
	lowerBitsAtLeast := (a | topBits) - (b &^ topBits)
	atLeast := (a&^b | lowerBitsAtLeast&^(a^b)) & topBits
	mask := atLeast >> 7 * 255
	return a&mask | b&^mask
}

// dilated gives each pixel the greatest value in the square round it.
func (p Plane) dilated(reach int) Plane {
	return p.dilatedDown(reach).transposed().dilatedDown(reach).transposed()
}

// opened keeps only what is pale over a whole square of this reach.
func (p Plane) opened(reach int) Plane {
	turned := p.inverted().dilatedDown(reach).transposed().dilatedDown(reach).inverted()
	return turned.dilatedDown(reach).transposed().dilatedDown(reach)
}

// openedDown keeps only what is pale over a whole upright line of this reach.
func (p Plane) openedDown(reach int) Plane {
	return p.inverted().dilatedDown(reach).inverted().dilatedDown(reach)
}

// histogram counts the pixels of each value.
type histogram [256]int

func (p Plane) histogram(area image.Rectangle) *histogram {
	var counts histogram
	area = area.Intersect(p.Bounds())
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for _, value := range p.Row(y)[area.Min.X:area.Max.X] {
			counts[value]++
		}
	}
	return &counts
}

// quantile is the value that this share of the pixels do not exceed.
func (h *histogram) quantile(share float64) float64 {
	total := 0
	for _, count := range h {
		total += count
	}
	left := int(share * float64(total))
	for value, count := range h {
		left -= count
		if left < 0 {
			return float64(value)
		}
	}
	return 0
}

// classes divides the values in two by Otsu's method, and gives the mean of each class.
func (h *histogram) classes() (low, high float64) {
	var count, sum float64
	for value, n := range h {
		count += float64(n)
		sum += float64(n * value)
	}

	var countBelow, sumBelow, best float64
	for value, n := range h {
		countBelow += float64(n)
		sumBelow += float64(n * value)
		if countBelow == 0 || countBelow == count {
			continue
		}
		below, above := sumBelow/countBelow, (sum-sumBelow)/(count-countBelow)
		separation := countBelow * (count - countBelow) * (above - below) * (above - below)
		if separation > best {
			best, low, high = separation, below, above
		}
	}
	return low, high
}
