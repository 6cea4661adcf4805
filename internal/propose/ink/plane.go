// Package ink finds the strokes in a picture, and takes away its ground, margins, ruled lines and blots.
package ink

import (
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
	for i, value := range p.Pix {
		out.Pix[i] = 255 - value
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
	for done := 0; done < reach; {
		step := min(2*done+1, reach-done)
		out := newPlane(p.Width, p.Height)
		for y := range p.Height {
			row := out.Row(y)
			above, middle, below := p.Row(max(y-step, 0))[:len(row)], p.Row(y)[:len(row)], p.Row(min(y+step, p.Height-1))[:len(row)]
			for x := range row {
				row[x] = uint8(max(uint32(above[x]), uint32(middle[x]), uint32(below[x])))
			}
		}
		p = out
		done += step
	}
	return p
}

// dilated gives each pixel the greatest value in the square round it.
func (p Plane) dilated(reach int) Plane {
	return p.dilatedDown(reach).transposed().dilatedDown(reach).transposed()
}

// opened keeps only what is pale over a whole square of this reach.
func (p Plane) opened(reach int) Plane {
	return p.inverted().dilated(reach).inverted().dilated(reach)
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
