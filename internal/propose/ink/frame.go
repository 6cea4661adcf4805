package ink

import (
	"image"
	"math"
)

// Point is a place or a step. A pixel's centre is half a pixel from its corner.
type Point struct{ X, Y float64 }

// Plus adds a step, some number of times.
func (p Point) Plus(step Point, times float64) Point {
	return Point{p.X + step.X*times, p.Y + step.Y*times}
}

// Times scales a place or a step.
func (p Point) Times(factor float64) Point { return Point{p.X * factor, p.Y * factor} }

func (p Point) dot(other Point) float64 { return p.X*other.X + p.Y*other.Y }

// Axes are the directions in a picture from one line of text to the next, and along a line.
type Axes struct{ Across, Along Point }

func (a Axes) turned(angle float64) Axes {
	sin, cos := math.Sincos(angle)
	return Axes{Across: a.Across.Times(cos).Plus(a.Along, sin), Along: a.Along.Times(cos).Plus(a.Across, -sin)}
}

// Frame lays a grid of pixels over a picture. In it the lines of text run down, and follow each other from the left.
type Frame struct {
	// Origin is the grid's corner in the picture, and Axes are the steps of one of its pixels.
	Origin Point
	Axes
	Size image.Point
}

// newFrame covers a picture and a border round it, with factor pixels to one of the picture's.
func newFrame(picture Point, axes Axes, factor, border float64) Frame {
	extent := func(axis Point) int {
		return int((math.Abs(axis.X)*picture.X+math.Abs(axis.Y)*picture.Y)*factor + 2*border + 0.5)
	}
	f := Frame{
		Axes: Axes{Across: axes.Across.Times(1 / factor), Along: axes.Along.Times(1 / factor)},
		Size: image.Pt(extent(axes.Across), extent(axes.Along)),
	}
	f.Origin = picture.Times(0.5).Plus(f.Across, -float64(f.Size.X)/2).Plus(f.Along, -float64(f.Size.Y)/2)
	return f
}

// At gives the place in the picture of a place in the frame.
func (f Frame) At(x, y float64) Point { return f.Origin.Plus(f.Across, x).Plus(f.Along, y) }

// Row gives the row of the frame in which a place of the picture lies.
func (f Frame) Row(place Point) float64 {
	return place.Plus(f.Origin, -1).dot(f.Along) / f.Along.dot(f.Along)
}

// Step is the length in the picture of one of the frame's pixels.
func (f Frame) Step() float64 { return math.Hypot(f.Across.X, f.Across.Y) }

func (f Frame) isTilted() bool {
	return min(math.Abs(f.Across.X), math.Abs(f.Across.Y)) > 0.01*f.Step()
}

// Zoomed is a part of the frame, with more pixels by some factor.
func (f Frame) Zoomed(part image.Rectangle, zoom float64) Frame {
	return Frame{
		Origin: f.At(float64(part.Min.X), float64(part.Min.Y)),
		Axes:   Axes{Across: f.Across.Times(1 / zoom), Along: f.Along.Times(1 / zoom)},
		Size:   image.Pt(int(float64(part.Dx())*zoom), int(float64(part.Dy())*zoom)),
	}
}

// Moved is the same frame over a picture whose coordinates are these scaled, and then shifted.
func (f Frame) Moved(scale, shift Point) Frame {
	stretch := func(p Point) Point { return Point{p.X * scale.X, p.Y * scale.Y} }
	f.Origin = stretch(f.Origin).Plus(shift, 1)
	f.Axes = Axes{Across: stretch(f.Across), Along: stretch(f.Along)}
	return f
}

// Cover gives the rectangle of the picture that holds a rectangle of the frame.
func (f Frame) Cover(part image.Rectangle) image.Rectangle {
	var cover image.Rectangle
	for _, x := range []int{part.Min.X, part.Max.X - 1} {
		for _, y := range []int{part.Min.Y, part.Max.Y - 1} {
			cover = cover.Union(f.Pixel(x, y))
		}
	}
	return cover
}

// Pixel gives the rectangle of the picture that one of the frame's pixels stands for. It is never empty.
func (f Frame) Pixel(x, y int) image.Rectangle {
	centre, reach := f.At(float64(x)+0.5, float64(y)+0.5), max(f.Step()/2, 0.5)
	left, top := int(math.Floor(centre.X-reach+0.5)), int(math.Floor(centre.Y-reach+0.5))
	side := int(2*reach + 0.5)
	return image.Rect(left, top, left+side, top+side)
}

// sample reads a plane, which is the picture scaled by a factor, into the frame. What lies outside is 0.
func (f Frame) sample(p Plane, factor float64) Plane {
	const one = 1 << 16
	out := newPlane(f.Size.X, f.Size.Y)
	stepX, stepY := int(f.Across.X*factor*one), int(f.Across.Y*factor*one)
	for y := range out.Height {
		start := f.At(0.5, float64(y)+0.5).Times(factor)
		fromX, fromY := int((start.X-0.5)*one)-stepX, int((start.Y-0.5)*one)-stepY
		row := out.Row(y)
		for x := range row {
			fromX += stepX
			fromY += stepY
			left, top := fromX>>16, fromY>>16
			if left < -1 || top < -1 || left >= p.Width || top >= p.Height {
				continue
			}
			upper, lower := max(top, 0)*p.Width, min(top+1, p.Height-1)*p.Width
			right := min(left+1, p.Width-1)
			left = max(left, 0)
			partX, partY := fromX>>8&255, fromY>>8&255
			above := int(p.Pix[upper+left])*(256-partX) + int(p.Pix[upper+right])*partX
			below := int(p.Pix[lower+left])*(256-partX) + int(p.Pix[lower+right])*partX
			row[x] = uint8((above*(256-partY) + below*partY) >> 16)
		}
	}
	return out
}

// straighten turns the axes, by up to 15 degrees, until the ink falls most sharply into lines.
func straighten(strokes Plane, axes Axes, unit int) Axes {
	const degree = math.Pi / 180
	points := inkedPoints(strokes)
	diagonal := int(math.Hypot(float64(strokes.Width), float64(strokes.Height))) + 1

	best, bestSharpness := 0.0, 0.0
	try := func(angle float64) {
		// A few characters say little of the tilt, so upright is slightly preferred.
		sharpness := lineSharpness(points, axes.turned(angle).Across, diagonal, unit) * (1 - 0.006*math.Abs(angle)/degree)
		if sharpness > bestSharpness {
			best, bestSharpness = angle, sharpness
		}
	}
	for step := -20; step <= 20; step++ {
		try(float64(step) * 0.75 * degree)
	}
	coarse := best
	for step := -3; step <= 3; step++ {
		try(coarse + float64(step)*0.2*degree)
	}
	return axes.turned(best)
}

// inkedPoint is a pixel's place from the centre of its plane, and its ink.
type inkedPoint struct {
	Point
	weight float64
}

// inkedPoints gives an even sample of the pixels that have ink.
func inkedPoints(p Plane) []inkedPoint {
	const most, leastInk = 30_000, 16
	inked := 0
	for _, value := range p.Pix {
		if value >= leastInk {
			inked++
		}
	}

	points := make([]inkedPoint, 0, min(inked, most))
	seen, every := 0, inked/most+1
	for i, value := range p.Pix {
		if value < leastInk {
			continue
		}
		seen++
		if seen%every == 0 {
			points = append(points, inkedPoint{Point{float64(i%p.Width - p.Width/2), float64(i/p.Width - p.Height/2)}, float64(value)})
		}
	}
	return points
}

// lineSharpness projects points on an axis, and measures the ripple whose waves are about one character long.
func lineSharpness(points []inkedPoint, across Point, length, unit int) float64 {
	sums := make([]float64, length+4*unit)
	middle := float64(len(sums) / 2)
	for _, point := range points {
		at := point.dot(across) + middle
		whole := int(at)
		sums[whole] += point.weight * (1 - at + float64(whole))
		sums[whole+1] += point.weight * (at - float64(whole))
	}
	for i := 1; i < len(sums); i++ {
		sums[i] += sums[i-1]
	}

	near, far := unit/6, unit/2
	sharpness := 0.0
	for i := far; i < len(sums)-far; i++ {
		ripple := (sums[i+near]-sums[i-near])/float64(near) - (sums[i+far]-sums[i-far])/float64(far)
		// A square would let one dense line outweigh the rest.
		sharpness += math.Abs(ripple) * math.Sqrt(math.Abs(ripple))
	}
	return sharpness
}
