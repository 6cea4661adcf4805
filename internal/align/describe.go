package align

import (
	"math"
)

// A descriptor is a histogram of the directions of edges in 4 × 4 parts of a patch, like Lowe's SIFT.
// Each of its 128 counts is kept as three bits, one for each threshold, so that distances are counts of bits.
//
// A dark blob is described as if the picture were inverted. One descriptor so serves for both a positive and a negative.
type descriptor [6]uint64

const (
	// patchSide is the number of samples across a patch.
	patchSide = 16
	// patchStep is the distance between a descriptor's samples, as a multiple of the blob's scale.
	patchStep = 1.15
)

// thresholds are multiples of the mean count.
var thresholds = [3]float32{0.65, 0.22, 1.6}

// edge is the gradient at one sample of a patch. Its direction is in turns, from 0 to 1.
type edge struct{ strength, direction float32 }

type patch [patchSide * patchSide]edge

// read samples the edges round a blob, on a turned grid.
func (p *patch) read(layer plane, b blob, angle, step float64) {
	const side = patchSide + 1
	sin, cos := math.Sincos(angle)
	across, down := point{cos, sin}.times(step*b.scale), point{-sin, cos}.times(step*b.scale)
	corner := b.at.minus(across.plus(down).times(patchSide / 2))
	sign := float32(math.Copysign(1, b.contrast))

	var values [side * side]float32
	for row := range side {
		at := corner.plus(down.times(float64(row)))
		for column := range side {
			values[row*side+column] = sign * layer.sample(at.x, at.y)
			at = at.plus(across)
		}
	}
	for row := range patchSide {
		for column := range patchSide {
			i := row*side + column
			falling, rising := values[i+side+1]-values[i], values[i+1]-values[i+side]
			dx, dy := falling+rising, falling-rising
			p[row*patchSide+column] = edge{float32(math.Sqrt(float64(dx*dx + dy*dy))), direction(dx, dy)}
		}
	}
}

// direction is a quick arc tangent, in turns, that is right to a quarter of a degree.
func direction(x, y float32) float32 {
	absX, absY := float32(math.Abs(float64(x))), float32(math.Abs(float64(y)))
	ratio := (absY - absX) / (absY + absX + 1e-12)
	turns := 0.125 + ratio*(0.15625-0.03125*ratio*ratio)
	if x < 0 {
		turns = 0.5 - turns
	}
	if y < 0 {
		turns = 1 - turns
	}
	return turns
}

// bell gives each sample of a patch a weight that falls with its distance from the centre.
func bell(sigma float64) (weights [patchSide * patchSide]float32) {
	const centre = (patchSide - 1) / 2.0
	for i := range weights {
		x, y := float64(i%patchSide)-centre, float64(i/patchSide)-centre
		weights[i] = float32(math.Exp(-(x*x + y*y) / (2 * sigma * sigma)))
	}
	return weights
}

var (
	narrowBell = bell(3.2)
	wideBell   = bell(8)
)

// mainDirections gives the directions, in radians, that most edges round a blob have.
func mainDirections(layer plane, b blob) []float64 {
	const bins = 32
	var p patch
	p.read(layer, b, 0, 0.7)
	var counts, smooth [bins]float64
	for i, e := range &p {
		counts[int(e.direction*bins+0.5)%bins] += float64(e.strength * narrowBell[i])
	}

	var highest float64
	for i := range smooth {
		for k, weight := range [...]float64{1, 4, 6, 4, 1} {
			smooth[i] += weight * counts[(i+k+bins-2)%bins]
		}
		highest = max(highest, smooth[i])
	}

	var angles []float64
	for i, here := range smooth {
		before, after := smooth[(i+bins-1)%bins], smooth[(i+1)%bins]
		if here > before && here >= after && here > 0.8*highest {
			angles = append(angles, (float64(i)+peakOffset(before, here, after))*2*math.Pi/bins)
		}
	}
	return angles
}

func describe(layer plane, b blob, angle float64) descriptor {
	var p patch
	p.read(layer, b, angle, patchStep)
	counts := p.histogram()
	var mean float32
	for _, count := range &counts {
		mean += count / float32(len(counts))
	}

	var d descriptor
	for t, threshold := range thresholds {
		for i, count := range &counts {
			if count > threshold*mean {
				d[2*t+i/64] |= 1 << (i % 64)
			}
		}
	}
	return d
}

// histogram shares each edge between its two nearest directions and its four nearest parts.
func (p *patch) histogram() (counts [128]float32) {
	// There is a spare part on every side, for the shares that fall outside.
	var parts [6][6][8]float32
	for i, e := range p {
		row, down := split((float32(i/patchSide) + 2.5) / 4)
		column, right := split((float32(i%patchSide) + 2.5) / 4)
		bin, further := split(e.direction * 8)
		weight := e.strength * wideBell[i]
		add := func(part *[8]float32, share float32) {
			part[bin&7] += weight * share * (1 - further)
			part[(bin+1)&7] += weight * share * further
		}
		add(&parts[row][column], (1-down)*(1-right))
		add(&parts[row][column+1], (1-down)*right)
		add(&parts[row+1][column], down*(1-right))
		add(&parts[row+1][column+1], down*right)
	}
	for i := range 16 {
		copy(counts[8*i:], parts[1+i/4][1+i%4][:])
	}
	return counts
}

func split(value float32) (whole int, fraction float32) {
	return int(value), value - float32(int(value))
}
