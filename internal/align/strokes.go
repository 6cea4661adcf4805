package align

import (
	"image"
	"math"
)

const (
	// strokePixels is the scale of the strokes in an overlay. A character is then some 40 pixels across.
	strokePixels = 1.7
	// An overlap is looked at with a number of pixels between these.
	fewestOverlayPixels = 140 * 140
	mostOverlayPixels   = 1100 * 1100
)

// overlay has the strokes of both sheets where they overlap, in one frame and at a scale that suits the strokes.
type overlay struct {
	a, b plane
	// toA and toB lead from its pixels to the sheets'.
	toA, toB Matrix
	// outline is the overlap, in its own pixels.
	outline polygon
	// share is how much of a sheet the overlap is, of whichever it is more.
	share float64
}

// newOverlay reports false if the matrix gives no overlap to speak of, or one that paper cannot have.
func newOverlay(a, b *sheet, matrix Matrix, inverted bool) (overlay, bool) {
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
	stroke := max(a.strokeScale(part.core()), b.strokeScale(partOfB.core())/matrix.zoom(part.centre()))
	least, most := part.bounds()
	extent := most.minus(least)
	pixel := min(stroke/strokePixels, math.Sqrt(part.area()/fewestOverlayPixels))
	pixel = max(pixel, math.Sqrt(extent.x*extent.y/mostOverlayPixels))
	size := image.Pt(int(extent.x/pixel)+1, int(extent.y/pixel)+1)

	o := overlay{toA: scaling(pixel, pixel).Then(translation(least.x, least.y)), share: share}
	o.toB = o.toA.Then(matrix)
	o.outline = part.through(o.toA.Inverse())
	o.a = strokesOf(a.view(size, o.toA), o.outline.core(), false)
	o.b = strokesOf(b.view(size, o.toB), o.outline.core(), inverted)
	return o, true
}

// strokesOf takes away what is finer than a stroke, like grain, and what is broader, like uneven ink and light.
// It brings the rest within -1 to 1, so that a crack or the paper's edge counts for little more than a stroke.
func strokesOf(view plane, core polygon, inverted bool) plane {
	strokes := view.blurred(1.1)
	ground := strokes.blurred(2.8)
	for i := range strokes.values {
		strokes.values[i] -= ground.values[i]
	}

	var sizes []float64
	for i := 0; i < len(strokes.values); i += 1 + len(strokes.values)/5000 {
		if core.holds(point{float64(i % view.width), float64(i / view.width)}) {
			sizes = append(sizes, math.Abs(float64(strokes.values[i])))
		}
	}
	usual := float32(max(quantile(sizes, 0.9), 0.5))
	sign := float32(1)
	if inverted {
		sign = -1
	}
	for i, value := range strokes.values {
		strokes.values[i] = sign * value / float32(math.Sqrt(float64(value*value+usual*usual)))
	}
	return strokes
}
