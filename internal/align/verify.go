package align

import (
	"context"
)

const (
	// zoomStep is how much closer, or further away, a second look at the strokes is.
	zoomStep = 1.6
	// promising is the strength of evidence that earns a second look. One or two characters that recur give less.
	promising = 6
	// repetitive is the likeness of other places at which a look is too coarse. That is about 0.4 where single strokes are seen.
	repetitive = 0.6
)

// verify fits a candidate to the strokes all over the overlap, and reports whether they are the same strokes.
func verify(ctx context.Context, a, b *sheet, c candidate) (Result, bool) {
	closer := 1.0
	o, e := refine(ctx, a, b, &c, closer)
	if !e.suffices() && e.strength > promising {
		// Grain, blur or much fatter strokes spoil a close look, and matter less from further away.
		closer /= zoomStep
		o, e = refine(ctx, a, b, &c, closer)
	}

	for {
		if !e.suffices() {
			return Result{}, false
		}
		same, other := o.likenesses(e.agreeing)
		isDistinct := 1-same < 0.65*(1-other)
		if o.isFinest || isDistinct && other < repetitive {
			return Result{Matrix: c.matrix, Inverted: c.inverted, Ties: e.ties}, isDistinct
		}
		closer *= zoomStep
		o, e = refine(ctx, a, b, &c, closer)
	}
}

// refine fits a candidate to the cells that are found by it, again and again until it stays still.
func refine(ctx context.Context, a, b *sheet, c *candidate, closer float64) (o overlay, e evidence) {
	const mostRounds = 5
	for range mostRounds {
		var ok bool
		o, ok = newOverlay(a, b, *c, closer)
		if !ok || ctx.Err() != nil {
			return o, evidence{}
		}
		cells := o.followCells(o.placesThatFit(c.pairs, c.matrix))
		c.pairs = o.pairsOf(cells)
		if len(c.pairs) < fewestMatches {
			return o, evidence{}
		}

		matrixBefore, agreeingBefore := c.matrix, e.whole.agreeing
		c.matrix = fitClosely(c.pairs, o.toB.zoom(o.outline.centre()))
		e = o.weigh(cells, c.matrix)
		isHopeless := !e.suffices() && e.whole.agreeing < 1.15*agreeingBefore+2
		if isHopeless || o.movement(matrixBefore, c.matrix) < 1 {
			break
		}
	}
	return o, e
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
			pairs = append(pairs, o.pairOf(c))
		}
	}
	return pairs
}

func (o overlay) pairOf(c cell) pair {
	return pair{from: o.toA.at(c.centre()), to: o.toB.at(c.centre().plus(c.shift)), weight: c.likeness - alike + 0.05}
}

// movement is the most that two matrices differ in the overlap, in the overlay's pixels.
func (o overlay) movement(before, after Matrix) float64 {
	var most float64
	for _, corner := range o.outline.through(o.toA) {
		most = max(most, before.at(corner).distance(after.at(corner)))
	}
	return most / o.toB.zoom(o.outline.centre())
}
