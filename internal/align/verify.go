package align

import (
	"context"
	"math"
)

// leastOverlap is the share of one sheet or the other that both must show.
const leastOverlap = 0.1

// verify fits a candidate to the strokes all over the overlap, and reports whether they are the same strokes.
func verify(ctx context.Context, a, b *sheet, c candidate) (Result, bool) {
	const mostRounds = 5
	matrix := c.matrix
	pairs := pairsOf(c.support)
	var e evidence
	for range mostRounds {
		o, ok := newOverlay(a, b, matrix, c.inverted)
		if !ok || ctx.Err() != nil {
			return Result{}, false
		}
		cells := o.followCells(o.placesThatFit(pairs, matrix))
		pairs = o.pairsOf(cells)
		if len(pairs) < fewestMatches {
			return Result{}, false
		}

		before := matrix
		matrix = fitClosely(pairs, o.toB.zoom(o.outline.centre()))
		found := e.whole.agreeing
		e = o.weigh(cells, matrix)
		if o.movement(before, matrix) < 0.5 || !e.suffices() && e.whole.agreeing < 1.15*found {
			break
		}
	}
	return Result{Matrix: matrix, Inverted: c.inverted}, e.suffices()
}

// placesThatFit gives the places in the overlay of the pairs that a matrix fits best, and at last its centre.
func (o overlay) placesThatFit(pairs []pair, matrix Matrix) []point {
	errors := make([]float64, len(pairs))
	for i, p := range pairs {
		errors[i] = matrix.at(p.from).distance(p.to)
	}
	usual := quantile(errors, 0.5)

	fromA := o.toA.Inverse()
	var places []point
	for i, p := range pairs {
		if errors[i] <= usual {
			places = append(places, fromA.at(p.from))
		}
	}
	return append(places, o.outline.centre())
}

func (o overlay) pairsOf(cells []cell) []pair {
	var pairs []pair
	for _, c := range cells {
		if c.found {
			pairs = append(pairs, pair{from: o.toA.at(c.centre()), to: o.toB.at(c.centre().plus(c.shift)), weight: c.likeness - alike + 0.05})
		}
	}
	return pairs
}

// movement is the most that two matrices differ in the overlap, in the overlay's pixels.
func (o overlay) movement(before, after Matrix) float64 {
	var most float64
	for _, corner := range o.outline.through(o.toA) {
		most = max(most, before.at(corner).distance(after.at(corner)))
	}
	return most / o.toB.zoom(o.outline.centre())
}

// tally adds up the cells of a part of the overlap. Its unit is the area of one cell.
type tally struct {
	// agreeing cells have the same strokes on both sheets, and differing ones have other strokes.
	agreeing, differing float64
	// oneSided cells have strokes on one sheet only, as where the stone has worn.
	oneSided float64
}

// evidence is what speaks for and against an alignment.
type evidence struct {
	whole, core tally
	// likeness is the median of the agreeing cells.
	likeness float64
	share    float64
}

func (o overlay) weigh(cells []cell, matrix Matrix) evidence {
	core := o.outline.core()
	var detailsA, detailsB, likenesses []float64
	for _, c := range cells {
		if core.holds(c.centre()) {
			detailsA = append(detailsA, c.detailA)
			detailsB = append(detailsB, c.detailB)
		}
	}
	plainA, plainB := max(0.55*quantile(detailsA, 0.8), 0.03), max(0.55*quantile(detailsB, 0.8), 0.03)
	// Paper stretches by a small share of its size.
	slack := 2 + 0.015*math.Sqrt(o.outline.area())
	fitted := o.toA.Then(matrix).Then(o.toB.Inverse())
	area := math.Pow(float64(o.cellSpacing())/cellSide, 2)

	e := evidence{share: o.share}
	for _, c := range cells {
		var t tally
		inA, inB := c.detailA > plainA, c.detailB > plainB
		switch {
		case !inA && !inB:
		case c.found && fitted.at(c.centre()).distance(c.centre().plus(c.shift)) < slack:
			t.agreeing = area
			likenesses = append(likenesses, c.likeness)
		case inA && inB:
			t.differing = area
		default:
			t.oneSided = area
		}
		e.whole.add(t)
		if core.holds(c.centre()) {
			e.core.add(t)
		}
	}
	e.likeness = quantile(likenesses, 0.5)
	return e
}

func (t *tally) add(more tally) {
	t.agreeing += more.agreeing
	t.differing += more.differing
	t.oneSided += more.oneSided
}

// agreement is the share of the cells that agree. Wear counts against it less than other strokes do.
func (t tally) agreement() float64 {
	return t.agreeing / (t.agreeing + t.differing + 0.3*t.oneSided + 1e-9)
}

// suffices asks more of a small overlap, since the same few characters may well stand together on another leaf.
func (e evidence) suffices() bool {
	needed := 0.5 + 3/(e.whole.agreeing+1)
	return e.whole.agreement() > min(needed, 0.95) && e.core.agreement() > 0.5 && e.whole.agreeing > 6
}
