package align

import (
	"image"
	"math"

	"github.com/disintegration/imaging"
)

// plane is a grey picture, whose values run from 0 to 255.
type plane struct {
	width, height int
	values        []float32
}

func newPlane(width, height int) plane {
	return plane{width: width, height: height, values: make([]float32, width*height)}
}

// greyPlane gives a picture at its working size. It is mostly the green, in which red ink and seals are dark.
func greyPlane(picture image.Image) plane {
	size := WorkingSize(picture.Bounds().Size())
	if size != picture.Bounds().Size() {
		picture = imaging.Resize(picture, size.X, size.Y, imaging.Linear)
	}

	grey := newPlane(size.X, size.Y)
	colours, isNRGBA := picture.(*image.NRGBA)
	if !isNRGBA {
		colours = imaging.Clone(picture)
	}
	for y := range grey.height {
		pixels := colours.Pix[y*colours.Stride:]
		row := grey.row(y)
		for x := range row {
			row[x] = 0.2*float32(pixels[4*x]) + 0.7*float32(pixels[4*x+1]) + 0.1*float32(pixels[4*x+2])
		}
	}
	return grey
}

func (p plane) row(y int) []float32 { return p.values[y*p.width : (y+1)*p.width] }

// nearestRow repeats the first and the last row beyond the edges.
func (p plane) nearestRow(y int) []float32 { return p.row(min(max(y, 0), p.height-1)) }

func (p plane) size() image.Point { return image.Pt(p.width, p.height) }

func (p plane) area() float64 { return float64(len(p.values)) }

// sample interpolates between four pixels. Beyond the edge it gives what is at the edge.
func (p plane) sample(x, y float64) float32 {
	x = clamp(x-0.5, float64(p.width)-1.001)
	y = clamp(y-0.5, float64(p.height)-1.001)
	column, row := int(x), int(y)
	right, down := float32(x-float64(column)), float32(y-float64(row))

	i := row*p.width + column
	upper := p.values[i] + right*(p.values[i+1]-p.values[i])
	lower := p.values[i+p.width] + right*(p.values[i+p.width+1]-p.values[i+p.width])
	return upper + down*(lower-upper)
}

// clamp keeps a value between 0 and a limit, and makes 0 of what is not a number.
func clamp(value, limit float64) float64 {
	if value > limit {
		return limit
	}
	if value > 0 {
		return value
	}
	return 0
}

// blurred applies a Gaussian filter.
func (p plane) blurred(sigma float64) plane {
	weights := gaussianWeights(sigma)
	radius := len(weights) - 1
	result := newPlane(p.width, p.height)
	padded := make([]float32, p.width+2*radius)
	line := padded[radius : radius+p.width]

	for y := range p.height {
		clear(line)
		for k := 0; k < radius; k += 2 {
			addPairs(line, p.nearestRow(y-k), p.nearestRow(y+k), p.nearestRow(y-k-1), p.nearestRow(y+k+1), weights[k], weights[k+1])
		}
		for k := range radius {
			padded[k] = line[0]
			padded[radius+p.width+k] = line[p.width-1]
		}
		for k := 0; k < radius; k += 2 {
			addPairs(result.row(y), padded[radius-k:], padded[radius+k:], padded[radius-k-1:], padded[radius+k+1:], weights[k], weights[k+1])
		}
	}
	return result
}

// gaussianWeights gives an even number of weights, from the centre outwards. The first is halved, since it is used twice.
func gaussianWeights(sigma float64) []float32 {
	weights := make([]float32, int(math.Ceil(2.7*sigma))/2*2+2)
	var sum float32
	for k := range weights {
		weights[k] = float32(math.Exp(-float64(k*k) / (2 * sigma * sigma)))
		sum += 2 * weights[k]
	}
	weights[0] /= 2
	for k := range weights {
		weights[k] /= sum - 1
	}
	return weights
}

// addPairs adds two pairs of rows to a sum, each pair with its weight.
func addPairs(sum, a, b, c, d []float32, first, second float32) {
	a, b, c, d = a[:len(sum)], b[:len(sum)], c[:len(sum)], d[:len(sum)]
	for i := range sum {
		sum[i] += first*(a[i]+b[i]) + second*(c[i]+d[i])
	}
}

// halved gives the plane at half its size, without an odd last row or column.
func (p plane) halved() plane {
	half := newPlane(p.width/2, p.height/2)
	line := make([]float32, p.width)
	for y := range half.height {
		clear(line)
		addPairs(line, p.row(2*y), p.row(2*y+1), p.nearestRow(2*y-1), p.nearestRow(2*y+2), 3.0/8, 1.0/8)
		row := half.row(y)
		for x := range row {
			row[x] = (3*(line[2*x]+line[2*x+1]) + line[max(2*x-1, 0)] + line[min(2*x+2, p.width-1)]) / 8
		}
	}
	return half
}

// warped makes a plane of some size, and takes each of its pixels from where a matrix leads.
func (p plane) warped(size image.Point, toSource Matrix) plane {
	result := newPlane(size.X, size.Y)
	for y := range result.height {
		row := result.row(y)
		for x := range row {
			row[x] = p.sample(toSource.Apply(float64(x)+0.5, float64(y)+0.5))
		}
	}
	return result
}
