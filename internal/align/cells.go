package align

import (
	"image"
	"math"
	"slices"
)

const (
	// cellSide is about two thirds of a character, in an overlay's pixels.
	cellSide = 28
	// reach is how far a cell is looked for round the place that its neighbour suggests.
	reach = 3
	// mostCells bounds the work on a large sheet, where the cells then stand further apart.
	mostCells = 900
	// alike is the correlation from which a cell is taken to be found.
	alike = 0.6
)

// cell is a small square of an overlay, and what was found of it on the second sheet.
type cell struct {
	corner image.Point
	// shift is how far from the same place its strokes are on the second sheet, or else those of its neighbours.
	shift point
	// likeness is the correlation there.
	likeness float64
	// found is set if the likeness is high and falls off on every side, as it does not along a ruled line.
	found bool
	// detailA and detailB say how much each sheet has there that is neither blank nor one straight line.
	detailA, detailB float64
}

func (c cell) centre() point {
	return point{float64(c.corner.X) + cellSide/2, float64(c.corner.Y) + cellSide/2}
}

// cellSpacing is the distance between neighbouring cells.
func (o overlay) cellSpacing() int {
	return max(cellSide/2, int(math.Sqrt(o.outline.area()/mostCells)))
}

// followCells looks for every cell on the second sheet. It spreads from the points where the sheets are known to agree, and
// looks for each cell where its neighbour was found. So it follows stretched paper however far that strays from the matrix.
func (o overlay) followCells(known []point) []cell {
	type visit struct{ place, shift image.Point }
	spacing := o.cellSpacing()
	// The neighbours of found cells go before those of others.
	var sure, unsure []visit
	for _, at := range known {
		unsure = append(unsure, visit{place: image.Pt(round((at.x-cellSide/2)/float64(spacing)), round((at.y-cellSide/2)/float64(spacing)))})
	}

	var cells []cell
	seen := map[image.Point]bool{}
	for len(sure)+len(unsure) > 0 {
		queue := &sure
		if len(sure) == 0 {
			queue = &unsure
		}
		v := (*queue)[0]
		*queue = (*queue)[1:]
		corner := v.place.Mul(spacing)
		if seen[v.place] || !o.holdsCell(corner) {
			continue
		}
		seen[v.place] = true

		c := o.findCell(corner, v.shift)
		cells = append(cells, c)
		queue = &unsure
		if c.found && c.likeness > alike+0.1 {
			queue = &sure
			v.shift = c.shift.rounded()
		}
		for _, step := range [...]image.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}} {
			*queue = append(*queue, visit{v.place.Add(step), v.shift})
		}
	}
	return cells
}

func (o overlay) holdsCell(corner image.Point) bool {
	x, y := float64(corner.X), float64(corner.Y)
	square := [...]point{{x + 1, y + 1}, {x + cellSide - 1, y + 1}, {x + 1, y + cellSide - 1}, {x + cellSide - 1, y + cellSide - 1}}
	return o.a.holdsCell(corner) && !slices.ContainsFunc(square[:], func(p point) bool { return !o.outline.holds(p) })
}

func (p plane) holdsCell(corner image.Point) bool {
	return corner.X >= 0 && corner.Y >= 0 && corner.X+cellSide <= p.width && corner.Y+cellSide <= p.height
}

// findCell climbs from a guess to the nearest shift at which the cell is most alike on both sheets.
func (o overlay) findCell(corner, guess image.Point) cell {
	known := map[image.Point]float64{}
	likenessAt := func(shift image.Point) float64 {
		likeness, isKnown := known[shift]
		if !isKnown {
			likeness = correlation(o.a, o.b, corner, shift)
			known[shift] = likeness
		}
		return likeness
	}

	best := guess
	isPeak := false
	for step := 0; step <= reach && !isPeak; step++ {
		from := best
		for i := range 9 {
			if next := from.Add(image.Pt(i%3-1, i/3-1)); likenessAt(next) > likenessAt(best) {
				best = next
			}
		}
		isPeak = best == from
	}

	c := cell{corner: corner, shift: pointOf(guess), likeness: likenessAt(best), detailA: o.a.detail(corner), detailB: o.b.detail(corner.Add(guess))}
	if isPeak && c.likeness > alike {
		offset, isSharp := summit(func(x, y int) float64 { return likenessAt(best.Add(image.Pt(x, y))) })
		if isSharp {
			c.shift = pointOf(best).plus(offset)
			c.found = true
		}
	}
	return c
}

// summit places a peak between the pixels, from the heights round it. It reports false for a ridge.
func summit(height func(x, y int) float64) (point, bool) {
	const leastCurve = 0.02
	slope := point{height(1, 0) - height(-1, 0), height(0, 1) - height(0, -1)}.times(0.5)
	xx := 2*height(0, 0) - height(1, 0) - height(-1, 0)
	yy := 2*height(0, 0) - height(0, 1) - height(0, -1)
	xy := (height(1, -1) + height(-1, 1) - height(1, 1) - height(-1, -1)) / 4
	if smallerEigenvalue(xx, xy, yy) < leastCurve {
		return point{}, false
	}
	offset := point{yy*slope.x - xy*slope.y, xx*slope.y - xy*slope.x}.times(1 / (xx*yy - xy*xy))
	return offset, offset.length() < 1.5
}

func smallerEigenvalue(xx, xy, yy float64) float64 {
	return (xx+yy)/2 - math.Hypot((xx-yy)/2, xy)
}

// correlation compares a cell of one plane with a shifted one of another, as far as that is within the plane.
func correlation(first, second plane, corner, shift image.Point) float64 {
	square := image.Rect(0, 0, cellSide, cellSide).Add(corner)
	square = square.Intersect(image.Rectangle{Max: second.size()}.Sub(shift))
	var ab, aa, bb float32
	for y := square.Min.Y; y < square.Max.Y; y++ {
		a := first.row(y)[square.Min.X:square.Max.X]
		b := second.row(y + shift.Y)[square.Min.X+shift.X:][:len(a)]
		for x, value := range a {
			ab += value * b[x]
			aa += value * value
			bb += b[x] * b[x]
		}
	}
	return float64(ab) / math.Sqrt(float64(aa*bb)+1e-6)
}

// detail is the strength of a cell's edges in the direction in which they are weakest.
func (p plane) detail(corner image.Point) float64 {
	square := image.Rect(0, 0, cellSide, cellSide).Add(corner).Intersect(image.Rectangle{Max: p.size()}).Inset(1)
	var xx, xy, yy float32
	for y := square.Min.Y; y < square.Max.Y; y++ {
		for i := y*p.width + square.Min.X; i < y*p.width+square.Max.X; i++ {
			dx, dy := p.values[i+1]-p.values[i-1], p.values[i+p.width]-p.values[i-p.width]
			xx += dx * dx
			xy += dx * dy
			yy += dy * dy
		}
	}
	return math.Sqrt(max(smallerEigenvalue(float64(xx), float64(xy), float64(yy)), 0)) / cellSide
}
