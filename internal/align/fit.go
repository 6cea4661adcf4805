package align

import (
	"math"
	"slices"
)

// pair is the same place on both sheets.
type pair struct {
	from, to point
	weight   float64
}

// stiffness says how strongly a fit resists stretch and perspective, against pairs whose weights add up to 1.
// A little of it keeps a fit sound where the pairs lie along one column.
type stiffness struct{ stretch, perspective float64 }

// rigid is a stiffness that allows nothing.
const rigid = 1e6

// fitRoughly gives an affine matrix, which stretches only as far as there are pairs to show it.
func fitRoughly(pairs []pair) Matrix {
	return fit(pairs, stiffness{stretch: 0.3 / float64(len(pairs)), perspective: rigid})
}

// fitClosely gives little weight to stray pairs. It takes a perspective only if that fits clearly better,
// since one that merely follows the paper's cockles goes far wrong beyond them.
func fitClosely(pairs []pair, pixel float64) Matrix {
	affine, affineError := fitRobustly(pairs, pixel, stiffness{stretch: 1e-4, perspective: rigid})
	if len(pairs) < 16 {
		return affine
	}
	projective, projectiveError := fitRobustly(pairs, pixel, stiffness{stretch: 1e-4, perspective: 1e-4})
	if projectiveError < 0.8*affineError-0.02*pixel {
		return projective
	}
	return affine
}

// fitRobustly fits again and again, each time with less weight on the pairs that are far off. It also gives their mean error.
func fitRobustly(pairs []pair, pixel float64, s stiffness) (Matrix, float64) {
	weighted := slices.Clone(pairs)
	errors := make([]float64, len(pairs))
	var matrix Matrix
	var meanError float64
	for range 5 {
		matrix = fit(weighted, s)
		for i, p := range pairs {
			errors[i] = matrix.at(p.from).distance(p.to)
		}
		usual := max(3*quantile(errors, 0.5), pixel/2)
		meanError = 0
		for i, e := range errors {
			weighted[i].weight = pairs[i].weight / (1 + math.Pow(e/usual, 4))
			meanError += min(e, usual) / float64(len(errors))
		}
	}
	return matrix, meanError
}

// fit solves for the matrix by least squares, in coordinates that are centred and of about unit size.
func fit(pairs []pair, s stiffness) Matrix {
	fromCentre, toCentre := centres(pairs)
	var total, fromSpread, toSpread float64
	for _, p := range pairs {
		from, to := p.from.minus(fromCentre), p.to.minus(toCentre)
		total += p.weight
		fromSpread += p.weight * from.dot(from)
		toSpread += p.weight * to.dot(to)
	}
	fromUnit, toUnit := unitFrame(fromCentre, fromSpread/total), unitFrame(toCentre, toSpread/total)

	var system normalEquations
	for _, p := range pairs {
		f, t := fromUnit.at(p.from), toUnit.at(p.to)
		system.add([9]float64{f.x, f.y, 1, 0, 0, 0, -f.x * t.x, -f.y * t.x, t.x}, p.weight/total)
		system.add([9]float64{0, 0, 0, f.x, f.y, 1, -f.x * t.y, -f.y * t.y, t.y}, p.weight/total)
	}
	system.add([9]float64{0: 1, 4: -1}, s.stretch)
	system.add([9]float64{1: 1, 3: 1}, s.stretch)
	system.add([9]float64{6: 1}, s.perspective)
	system.add([9]float64{7: 1}, s.perspective)

	solved := system.solve()
	if s.perspective == rigid {
		solved[6], solved[7] = 0, 0
	}
	return fromUnit.Then(solved).Then(toUnit.Inverse())
}

func unitFrame(centre point, variance float64) Matrix {
	scale := 1 / math.Sqrt(variance+1e-9)
	return translation(-centre.x, -centre.y).Then(scaling(scale, scale))
}

func centres(pairs []pair) (from, to point) {
	var total float64
	for _, p := range pairs {
		from = from.plus(p.from.times(p.weight))
		to = to.plus(p.to.times(p.weight))
		total += p.weight
	}
	return from.times(1 / total), to.times(1 / total)
}

// normalEquations are for a matrix's first eight numbers. The ninth column is the right-hand side.
type normalEquations [8][9]float64

func (n *normalEquations) add(equation [9]float64, weight float64) {
	for row := range n {
		factor := weight * equation[row]
		if factor == 0 {
			continue
		}
		for column := range equation {
			n[row][column] += factor * equation[column]
		}
	}
}

// solve needs no pivoting, since the equations are positive definite.
func (n *normalEquations) solve() Matrix {
	for pivot := range n {
		for row := range n {
			if row == pivot {
				continue
			}
			factor := n[row][pivot] / n[pivot][pivot]
			for column := range n[row] {
				n[row][column] -= factor * n[pivot][column]
			}
		}
	}
	solved := Matrix{8: 1}
	for row := range n {
		solved[row] = n[row][8] / n[row][row]
	}
	return solved
}

// quantile gives the value that a share of the others are below, or 0 if there are none.
func quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return 0
	}
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return sorted[int(share*float64(len(sorted)-1))]
}
