package align

import (
	"cmp"
	"math"
	"slices"
)

// coreShare is the width of a polygon's core, as a share of its own.
const coreShare = 0.6

// polygon is convex, and runs clockwise on the screen.
type polygon []point

func (p plane) outline() polygon {
	width, height := float64(p.width), float64(p.height)
	return polygon{{0, 0}, {width, 0}, {width, height}, {0, height}}
}

// overlapOf gives the part of the first plane that a matrix lays on the second.
func overlapOf(a, b plane, m Matrix) polygon {
	// The matrix's divisor must be positive on the part, or else each test below would be reversed.
	if across, down := m.axes(point{}); across.cross(down) < 0 {
		for i := range m {
			m[i] = -m[i]
		}
	}
	width, height := float64(b.width), float64(b.height)
	return a.outline().
		clipped(m[0], m[1], m[2]).
		clipped(m[3], m[4], m[5]).
		clipped(width*m[6]-m[0], width*m[7]-m[1], width*m[8]-m[2]).
		clipped(height*m[6]-m[3], height*m[7]-m[4], height*m[8]-m[5])
}

// clipped keeps the part where a·x + b·y + c is not negative.
func (p polygon) clipped(a, b, c float64) polygon {
	var kept polygon
	for i, from := range p {
		to := p[(i+1)%len(p)]
		here, there := a*from.x+b*from.y+c, a*to.x+b*to.y+c
		if here >= 0 {
			kept = append(kept, from)
		}
		if here*there < 0 {
			kept = append(kept, from.plus(to.minus(from).times(here/(here-there))))
		}
	}
	return kept
}

func (p polygon) area() float64 {
	var sum float64
	for i, from := range p {
		sum += from.cross(p[(i+1)%len(p)])
	}
	return sum / 2
}

func (p polygon) centre() point {
	var sum point
	for i, from := range p {
		to := p[(i+1)%len(p)]
		sum = sum.plus(from.plus(to).times(from.cross(to)))
	}
	return sum.times(1 / (6 * p.area()))
}

func (p polygon) bounds() (least, most point) {
	least, most = p[0], p[0]
	for _, corner := range p {
		least = point{min(least.x, corner.x), min(least.y, corner.y)}
		most = point{max(most.x, corner.x), max(most.y, corner.y)}
	}
	return least, most
}

func (p polygon) holds(at point) bool {
	for i, from := range p {
		if p[(i+1)%len(p)].minus(from).cross(at.minus(from)) < 0 {
			return false
		}
	}
	return true
}

func (p polygon) through(m Matrix) polygon {
	moved := make(polygon, len(p))
	for i, corner := range p {
		moved[i] = m.at(corner)
	}
	return moved
}

// breadth is the polygon's width where it is narrowest.
func (p polygon) breadth() float64 {
	narrowest := math.Inf(1)
	for i, from := range p {
		side := p[(i+1)%len(p)].minus(from)
		if side.length() < 1 {
			continue
		}
		var width float64
		for _, corner := range p {
			width = max(width, side.cross(corner.minus(from))/side.length())
		}
		narrowest = min(narrowest, width)
	}
	return narrowest
}

// core is the middle of the polygon, where mounts, rulers and colour bars are not.
func (p polygon) core() polygon { return p.shrunk(coreShare) }

func (p polygon) shrunk(share float64) polygon {
	centre := p.centre()
	return p.through(similarity(pair{from: centre, to: centre}, share, 0))
}

func (s *sheet) countFeatures(part polygon) int {
	count := 0
	for i := range s.features {
		if part.holds(s.features[i].at) {
			count++
		}
	}
	return count
}

// strokeScale is the scale of the features that make up most of the contrast in a part of the sheet.
// It is about half the width of a stroke, or 0 where there are none.
func (s *sheet) strokeScale(part polygon) float64 {
	type vote struct{ scale, weight float64 }
	var votes []vote
	var total float64
	for i := range s.features {
		if f := &s.features[i]; part.holds(f.at) {
			weight := f.contrast * f.contrast * f.scale
			votes = append(votes, vote{f.scale, weight})
			total += weight
		}
	}

	slices.SortFunc(votes, func(v, w vote) int { return cmp.Compare(v.scale, w.scale) })
	var sum float64
	for _, v := range votes {
		sum += v.weight
		if sum >= 0.4*total {
			return v.scale
		}
	}
	return 0
}
