package layout

import (
	"math"
	"slices"

	"tapian/internal/propose/ink"
)

const (
	// leastLead is how much better than any other a character's place must score to be sure.
	leastLead = 0.6
	// closeRival is the difference in score, summed over all cells, within which another layout could be the right one.
	closeRival = 2.0
	// poorLayout is the score below which no cell is sure.
	poorLayout = 1.2
)

// markUnsure marks the cells that another placement in their column, or a rival layout, would put elsewhere.
func (l Layout) markUnsure(rivals []Layout) {
	cells := l.Cells
	for _, r := range l.runs {
		l.grid.markUnsureInRun(r, cells[:len(r.characters)])
		cells = cells[len(r.characters):]
	}

	for i := range l.Cells {
		isDisputed := slices.ContainsFunc(rivals, func(rival Layout) bool {
			if i >= len(rival.Cells) {
				return false
			}
			apart := l.centre(i).Plus(rival.centre(i), -1)
			return math.Hypot(apart.X, apart.Y) > 0.6*Unit*l.grid.frame.Step()
		})
		if isDisputed || l.Score < poorLayout {
			l.Cells[i].Unsure = true
		}
	}
}

func (l Layout) centre(cell int) ink.Point {
	bounds := l.Cells[cell].Bounds()
	return l.grid.frame.At(float64(bounds.Min.X+bounds.Max.X)/2, float64(bounds.Min.Y+bounds.Max.Y)/2)
}

// markUnsureInRun places the run from the top and from the foot. Together these give the best score with any cut at any row.
func (g *grid) markUnsureInRun(r run, cells []Cell) {
	rows, count := g.columns[r.column].rows, len(cells)
	placer := g.newPlacer(rows, r.cutBonus)
	down := placer.place(append(slices.Clone(r.characters), glyph{}))
	up := placer.upsideDown().place(backwards(r.characters))
	best := down.score(count)
	holdsMore := down.score(count+1) > best+1.3+meanBonus(r, cells)
	holdsFewer := down.score(count-1) > best+0.3

	for i := range cells {
		cell := &cells[i]
		cell.Unsure = holdsMore || holdsFewer
		for cut, row := range down.cuts {
			// A cut is elsewhere if it is on the other side of much ink.
			isElsewhere := func(chosen int) bool { return rows.mass(min(row, chosen), max(row, chosen)) > 0.35*Unit }
			above, below := down.steps[i][cut], up.steps[count-1-i][len(down.cuts)-1-cut]
			beginsHere, endsHere := above.ready+below.ended, above.ended+below.ready
			if beginsHere > best-leastLead && isElsewhere(cell.Top) || endsHere > best-leastLead && isElsewhere(cell.Bottom) {
				cell.Unsure = true
			}
		}
	}
}

// meanBonus is what a cell of the run earns for agreeing with its neighbours.
func meanBonus(r run, cells []Cell) float64 {
	if r.cutBonus == nil {
		return 0
	}
	sum := 0.0
	for _, cell := range cells {
		sum += r.cutBonus[cell.Top]
	}
	return sum / float64(len(cells))
}

// backwards gives characters from the last to the first, each with the spaces that then come before it.
func backwards(characters []glyph) []glyph {
	turned := reversed(characters)
	for i := len(turned) - 1; i > 0; i-- {
		turned[i].SpacesBefore = turned[i-1].SpacesBefore
	}
	return turned
}
