package align

import (
	"image"
	"math"
)

const (
	// strokePixels is the scale of the strokes in an overlay. A character is then some 40 pixels across.
	strokePixels = 1.7
	// grain is the blur that takes away what is finer than a stroke.
	grain = 1.1
	// An overlap is looked at with a number of pixels between these.
	fewestOverlayPixels = 140 * 140
	mostOverlayPixels   = 1400 * 1400
)

// overlay has the strokes of both sheets where they overlap, in one frame and at a scale that suits the strokes.
type overlay struct {
	a, b plane
	// greyA and greyB are what the strokes were taken from.
	greyA, greyB plane
	// toA and toB lead from its pixels to the sheets'.
	toA, toB Matrix
	// outline is the overlap, in its own pixels.
	outline polygon
	// share is how much of a sheet the overlap is, of whichever it is more.
	share float64
	// isFinest is set if a closer look would show no more.
	isFinest bool
}

// newOverlay looks so many times closer than the strokes seem to need.
// It reports false if the matrix gives no overlap to speak of, or one that paper cannot have.
func newOverlay(a, b *sheet, c candidate, closer float64) (overlay, bool) {
	matrix := c.matrix
	part := overlapOf(a.plane, b.plane, matrix)
	for _, corner := range part {
		if !matrix.suitsPaper(corner) {
			return overlay{}, false
		}
	}
	partOfB := part.through(matrix)
	share := max(part.area()/a.area(), partOfB.area()/b.area())
	if len(part) < 3 || share < leastOverlap || min(part.area(), partOfB.area()) < smallestSide*smallestSide {
		return overlay{}, false
	}

	// Noise makes a sheet's strokes seem finer than they are, so the coarser sheet decides.
	zoom := matrix.zoom(part.centre())
	stroke := max(a.strokeScale(part.core()), b.strokeScale(partOfB.core())/zoom)
	least, most := part.bounds()
	extent := most.minus(least)
	finest := max(0.8*max(1, 1/zoom), math.Sqrt(extent.x*extent.y/mostOverlayPixels))
	pixel := max(min(stroke/strokePixels, math.Sqrt(part.area()/fewestOverlayPixels))/closer, finest)
	size := image.Pt(int(extent.x/pixel)+1, int(extent.y/pixel)+1)

	o := overlay{toA: scaling(pixel, pixel).Then(translation(least.x, least.y)), share: share, isFinest: pixel < 1.2*finest}
	o.toB = o.toA.Then(matrix)
	o.outline = part.through(o.toA.Inverse())
	o.greyA, o.greyB = a.view(size, o.toA).blurred(grain), b.view(size, o.toB).blurred(grain)
	if c.inverted {
		for i, value := range o.greyB.values {
			o.greyB.values[i] = 255 - value
		}
	}
	o.a, o.b = strokesOf(o.greyA, o.outline.core()), strokesOf(o.greyB, o.outline.core())
	return o, true
}

// strokesOf takes away what is broader than a stroke, like uneven ink and light.
// It brings the rest within -1 to 1, so that a crack or the paper's edge counts for little more than a stroke.
func strokesOf(view plane, core polygon) plane {
	strokes := view.blurred(2.8)
	for i, ground := range strokes.values {
		strokes.values[i] = view.values[i] - ground
	}

	var sizes []float64
	for i := 0; i < len(strokes.values); i += 1 + len(strokes.values)/5000 {
		if core.holds(point{float64(i % view.width), float64(i / view.width)}) {
			sizes = append(sizes, math.Abs(float64(strokes.values[i])))
		}
	}
	// The second of these is for a leaf that is nearly blank.
	usual := float32(max(quantile(sizes, 0.9), 0.5*quantile(sizes, 0.99), 0.5))
	for i, value := range strokes.values {
		strokes.values[i] = value / float32(math.Sqrt(float64(value*value+usual*usual)))
	}
	return strokes
}
