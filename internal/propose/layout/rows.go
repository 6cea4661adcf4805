package layout

import (
	"math"
	"slices"
)

// withRowsAligned places the characters again, and lets the cuts of nearby columns guide each column as far as they agree.
// That carries a column across a crack, and places what is lost.
func (l Layout) withRowsAligned() Layout {
	g := l.grid
	if len(l.runs) < 3 {
		return l
	}
	// nearness[i][y] is 1 at a cut of run i, and falls to 0 away from it.
	nearness := make([][]float64, len(l.runs))
	cuts := make([][]int, len(l.runs))
	cells := l.Cells
	reach := int(g.heights.pitch / 4)
	for i, r := range l.runs {
		nearness[i] = make([]float64, g.frame.Size.Y+1)
		for _, cell := range cells[:len(r.characters)] {
			if !cell.Character.IsLost() {
				cuts[i] = append(cuts[i], cell.Top, cell.Bottom)
			}
		}
		cells = cells[len(r.characters):]
		for _, cut := range cuts[i] {
			for y := max(cut-reach, 0); y <= min(cut+reach, g.frame.Size.Y); y++ {
				nearness[i][y] = max(nearness[i][y], 1-math.Abs(float64(y-cut))/float64(reach+1))
			}
		}
	}

	runs := slices.Clone(l.runs)
	var agreement, count float64
	for i := range runs {
		guide := meanOfNeighbours(nearness, i)
		runs[i].cutBonus = guide
		for _, cut := range cuts[i] {
			agreement += guide[cut]
			count++
		}
	}
	// Columns that have nothing to do with each other agree by about 0.3.
	weight := min(4*(agreement/max(count, 1)-0.35), 1.2)
	if weight <= 0 {
		return l
	}
	for i, r := range runs {
		divided(r.cutBonus, 1/weight)
		for y, earlier := range l.runs[i].cutBonus {
			r.cutBonus[y] += earlier
		}
	}
	aligned := g.lay(runs)
	aligned.Score = l.Score
	return aligned
}

// meanOfNeighbours averages up to three rows on each side of one, without that row itself.
func meanOfNeighbours(rows [][]float64, of int) []float64 {
	first, last := max(of-3, 0), min(of+3, len(rows)-1)
	mean := make([]float64, len(rows[of]))
	for i := first; i <= last; i++ {
		if i == of {
			continue
		}
		for y, value := range rows[i] {
			mean[y] += value / float64(last-first)
		}
	}
	return mean
}
