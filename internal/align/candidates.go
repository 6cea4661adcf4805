package align

import (
	"cmp"
	"math"
	"slices"
)

const (
	// mostSeeds is the number of matches that are each tried as the beginning of a candidate.
	mostSeeds = 600
	// mostPartners is the number of others with which a seed is tried.
	mostPartners = 10
	// fewestMatches is the least support of a candidate.
	fewestMatches = 4
)

// candidate is a way to lay the first sheet on the second that some matches agree on.
type candidate struct {
	matrix   Matrix
	inverted bool
	support  []*match
	// pairs are what the matrix was fitted to: at first the support, and then cells.
	pairs []pair
}

// findCandidates gives the best supported first. A colour bar or a repeated phrase may well come before the true one.
func findCandidates(matches []match) []candidate {
	var candidates []candidate
	used := map[*match]bool{}
	for i := range min(len(matches), mostSeeds) {
		seed := &matches[i]
		if used[seed] {
			continue
		}
		c, ok := grow(seed, matches)
		if !ok {
			continue
		}
		for _, m := range c.support {
			used[m] = true
		}
		candidates = append(candidates, c)
	}
	slices.SortStableFunc(candidates, func(c, d candidate) int { return cmp.Compare(len(d.support), len(c.support)) })
	return withoutRepeats(candidates)
}

// isWorthVerifying spares the work on a large overlap in which only a handful of thousands of features match.
func (c candidate) isWorthVerifying(a, b *sheet) bool {
	const featuresPerMatch = 200
	part := overlapOf(a.plane, b.plane, c.matrix)
	features := min(a.countFeatures(part), b.countFeatures(part.through(c.matrix)))
	return len(c.support)*featuresPerMatch >= features
}

// withoutRepeats drops each candidate that has most of its support in common with better ones.
func withoutRepeats(candidates []candidate) []candidate {
	used := map[*match]bool{}
	return slices.DeleteFunc(candidates, func(c candidate) bool {
		shared := 0
		for _, m := range c.support {
			if used[m] {
				shared++
			}
			used[m] = true
		}
		return 2*shared > len(c.support)
	})
}

// grow finds the second match with which a seed explains the most others, and then fits a matrix to all of those.
func grow(seed *match, matches []match) (candidate, bool) {
	rough := similarity(seed.pair, seed.zoom, seed.turn)
	var alike []*match
	for i := range matches {
		m := &matches[i]
		if seed.resembles(m) && rough.at(m.from).distance(m.to) < 0.4*m.to.distance(seed.to)+2*m.scale {
			alike = append(alike, m)
		}
	}

	var support []*match
	for _, partner := range alike[:min(len(alike), mostPartners)] {
		from, to := partner.from.minus(seed.from), partner.to.minus(seed.to)
		if to.length() < 4*seed.scale || from.length() == 0 {
			continue
		}
		matrix := similarity(seed.pair, to.length()/from.length(), math.Atan2(from.cross(to), from.dot(to)))
		if explained := explainedBy(matrix, alike, seed.to, 0.07); len(explained) > len(support) {
			support = explained
		}
	}

	var matrix Matrix
	for _, slack := range [...]float64{0.05, 0.03, 0.02} {
		if len(support) < fewestMatches {
			return candidate{}, false
		}
		pairs := pairsOf(support)
		matrix = fitRoughly(pairs)
		_, centre := centres(pairs)
		support = explainedBy(matrix, alike, centre, slack)
	}
	ok := len(support) >= fewestMatches && matrix.suitsPaper(seed.from)
	return candidate{matrix: matrix, inverted: seed.inverted, support: support, pairs: pairsOf(support)}, ok
}

// similarity zooms and turns about a pair of points.
func similarity(p pair, zoom, turn float64) Matrix {
	sin, cos := math.Sincos(turn)
	a, b := zoom*cos, zoom*sin
	return Matrix{a, -b, p.to.x - a*p.from.x + b*p.from.y, b, a, p.to.y - b*p.from.x - a*p.from.y, 0, 0, 1}
}

// explainedBy gives the matches that a matrix fits. Each may be off by its own scale and a share of its distance from a centre.
func explainedBy(matrix Matrix, matches []*match, centre point, slack float64) []*match {
	var explained []*match
	for _, m := range matches {
		if matrix.at(m.from).distance(m.to) < m.scale+slack*m.to.distance(centre) {
			explained = append(explained, m)
		}
	}
	return explained
}

// pairsOf trusts small features more, since their places are more exact.
func pairsOf(matches []*match) []pair {
	pairs := make([]pair, len(matches))
	for i, m := range matches {
		pairs[i] = pair{from: m.from, to: m.to, weight: 1 / m.scale}
	}
	return pairs
}
