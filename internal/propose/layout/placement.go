package layout

import (
	"slices"
)

// placer places characters in one column.
type placer struct {
	grid *grid
	rows *profile
	// cutBonus, which may be nil, is earned for ending or beginning at a row.
	cutBonus []float64
	// cuts are the rows at which a cell may begin or end. One that ends at cut i may begin at the cuts in begins[i].
	cuts   []int
	begins []span
	// tables has the score of every cell, and complexities that of its strokes: by its end, and then by its beginning.
	tables       map[look][]float64
	complexities []float64
}

func (g *grid) newPlacer(rows *profile, cutBonus []float64) *placer {
	return g.newPlacerAt(rows, cutBonus, rows.cuts(int(g.heights.pitch/16)+1))
}

func (g *grid) newPlacerAt(rows *profile, cutBonus []float64, cuts []int) *placer {
	p := &placer{grid: g, rows: rows, cutBonus: cutBonus, cuts: cuts, begins: make([]span, len(cuts)), tables: map[look][]float64{}}
	var begins span
	for i, end := range cuts {
		for end-cuts[begins.from] > g.heights.longest {
			begins.from++
		}
		for end-cuts[begins.to] >= g.heights.shortest {
			begins.to++
		}
		p.begins[i] = begins
	}
	return p
}

// upsideDown places characters in the same column from its foot, at the same cuts.
func (p *placer) upsideDown() *placer {
	cuts := reversed(p.cuts)
	for i := range cuts {
		cuts[i] = p.rows.length() - cuts[i]
	}
	return p.grid.newPlacerAt(p.rows.upsideDown(), reversed(p.cutBonus), cuts)
}

// placement has the best places in one column for each number of a text's first characters.
type placement struct {
	cuts []int
	// scores[n] is that of the first n characters, the last of which ends at cut ends[n].
	scores []float64
	ends   []int
	// steps[i][cut] has the best ways for character i to begin and to end there.
	steps [][]step
}

type step struct {
	// ready is the best score with which the character may begin here. The one before then ends at the cut previous.
	// ended is the best with which it ends here. It then begins at the cut start.
	ready, ended    float64
	previous, start int32
}

// place finds the placement by dynamic programming.
func (p *placer) place(characters []glyph) placement {
	result := placement{cuts: p.cuts, scores: []float64{0}, ends: []int{0}}
	for i, character := range characters[:min(len(characters), mostInColumn)] {
		steps := make([]step, len(p.cuts))
		if i > 0 {
			p.allowGaps(steps, result.steps[i-1], character.SpacesBefore)
		}

		table := p.table(character.look)
		bestEnd := 0
		for to, begins := range p.begins {
			best, start := impossible, 0
			for choice, score := range table[:begins.length()] {
				if sum := steps[begins.from+choice].ready + score; sum > best {
					best, start = sum, begins.from+choice
				}
			}
			table = table[begins.length():]
			steps[to].ended, steps[to].start = best, int32(start)
			if best > steps[bestEnd].ended {
				bestEnd = to
			}
		}

		if steps[bestEnd].ended == impossible {
			break
		}
		result.scores = append(result.scores, steps[bestEnd].ended)
		result.ends = append(result.ends, bestEnd)
		result.steps = append(result.steps, steps)
	}
	return result
}

// allowGaps sets where a character is ready to begin: where the one before has ended, or some way below.
func (p *placer) allowGaps(steps, before []step, spaces int) {
	pitch := p.grid.heights.pitch
	opening, eachRow := gapCost, 0.2/pitch
	if spaces > 0 {
		opening, eachRow = 0, 0.02/pitch
	}
	hintedRows := int(float64(spaces) * pitch)

	afterGap, gapStart, hinted := impossible, 0, 0
	for cut, row := range p.cuts {
		offer := func(score float64, previous int) {
			if score > steps[cut].ready {
				steps[cut].ready, steps[cut].previous = score, int32(previous)
			}
		}
		steps[cut].ready = impossible
		offer(before[cut].ended, cut)

		afterGap -= eachRow * float64(row-p.cuts[max(cut-1, 0)])
		if before[cut].ended-opening > afterGap {
			afterGap, gapStart = before[cut].ended-opening, cut
		}
		offer(afterGap, gapStart)

		// A gap of just the length that the text shows is the likeliest.
		if spaces > 0 && row >= hintedRows {
			for p.cuts[hinted+1] <= row-hintedRows {
				hinted++
			}
			offer(before[hinted].ended+0.2, hinted)
		}
	}
}

func (p *placer) table(l look) []float64 {
	if p.tables[l] != nil {
		return p.tables[l]
	}
	if !l.isCounted {
		p.tables[l] = p.forEachCell(func(cell span) float64 {
			score := p.rows.scoreAs(l.kind, cell.from, cell.to, &p.grid.heights)
			if p.cutBonus != nil {
				score += (p.cutBonus[cell.from] + p.cutBonus[cell.to]) / 2
			}
			return score
		})
		return p.tables[l]
	}

	if p.complexities == nil {
		p.complexities = p.forEachCell(func(cell span) float64 { return p.grid.complexity(p.rows, cell) })
	}
	table := slices.Clone(p.table(look{kind: l.kind}))
	for i, complexity := range p.complexities {
		table[i] += l.match(complexity)
	}
	p.tables[l] = table
	return table
}

// forEachCell makes a table with a value for every cell.
func (p *placer) forEachCell(value func(span) float64) []float64 {
	size := 0
	for _, begins := range p.begins {
		size += begins.length()
	}
	table := make([]float64, 0, size)
	for to, begins := range p.begins {
		for _, from := range p.cuts[begins.from:begins.to] {
			table = append(table, value(span{from, p.cuts[to]}))
		}
	}
	return table
}

// score is that of the first n characters.
func (p placement) score(n int) float64 {
	if n < 0 || n >= len(p.scores) {
		return impossible
	}
	return p.scores[n]
}

// spans gives the rows of each of the first n characters.
func (p placement) spans(n int) []span {
	spans := make([]span, n)
	to := int32(p.ends[n])
	for i := n - 1; i >= 0; i-- {
		from := p.steps[i][to].start
		spans[i] = span{p.cuts[from], p.cuts[to]}
		to = p.steps[i][from].previous
	}
	return spans
}
