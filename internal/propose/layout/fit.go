package layout

import (
	"slices"
)

// run is some characters that follow each other down one column.
type run struct {
	column     int
	characters []glyph
	// cutBonus, if there is one, is earned for a cut at each row.
	cutBonus []float64
}

// mismatchCost is paid for each character that a column seems to have too few or too many.
const mismatchCost = 1.2

// estimate rates a grid for a text quickly, from the number of characters that each column seems to hold.
func (g *grid) estimate(text Text) float64 {
	if text.Flows {
		return g.estimateFlowing(text)
	}
	var total tally
	for _, r := range g.matchLines(text, func(column int, line []glyph) float64 {
		t := g.expect(column, line)
		return t.quality + inkReward*t.ink/Unit
	}) {
		total.add(g.expect(r.column, r.characters), 1)
	}
	return g.rate(total)
}

// expect guesses the tally of a line in a column.
func (g *grid) expect(column int, line []glyph) tally {
	seen, wanted := g.seen[column], float64(len(line))
	var t tally
	t.add(seen, min(wanted/max(seen.count, 1), 1))
	t.ground, t.groundSquares = seen.ground*wanted/max(seen.count, 1), seen.groundSquares*wanted/max(seen.count, 1)
	t.count = wanted
	missing := max(wanted-float64(countLost(line))-seen.count, 0)
	t.quality -= mismatchCost * (missing + max(seen.count-wanted, 0)/2)
	return t
}

// matchLines gives each line a column, in order, so that their scores have the greatest sum.
// A text that runs on may leave lines over. The result is nil if the lines do not fit.
func (g *grid) matchLines(text Text, score func(column int, line []glyph) float64) []run {
	lines := text.lines[:min(len(text.lines), len(g.columns))]
	if len(lines) < len(text.lines) && !text.RunsOn {
		return nil
	}

	// best[i][c] is the greatest sum with line i in column c, and before[i][c] is then the column of the line before.
	best, before := make([][]float64, len(lines)), make([][]int, len(lines))
	lastLine, lastColumn, greatest := -1, 0, impossible
	for i, line := range lines {
		best[i], before[i] = slices.Repeat([]float64{impossible}, len(g.columns)), make([]int, len(g.columns))
		passed := 0.0
		for c := i; c < len(g.columns); c++ {
			// Where the picture has more columns than the text, the text is taken to begin with the first.
			sum := -0.3 * passed
			passed += g.worth(c)
			if i > 0 {
				sum, before[i][c] = g.bestBefore(best[i-1], c)
			}
			if sum == impossible {
				continue
			}
			best[i][c] = sum + score(c, line)
			if best[i][c] > greatest && (text.RunsOn || i == len(lines)-1) {
				lastLine, lastColumn, greatest = i, c, best[i][c]
			}
		}
	}

	var runs []run
	for i, c := lastLine, lastColumn; i >= 0; i, c = i-1, before[i][c] {
		runs = append(runs, run{column: c, characters: lines[i]})
	}
	slices.Reverse(runs)
	return runs
}

// bestBefore chooses the column of the line before one that is in some column.
// Passing over columns costs, the more if they are written.
func (g *grid) bestBefore(sums []float64, column int) (sum float64, before int) {
	const mostPassedOver = 30
	sum = impossible
	cost := 0.0
	for c := column - 1; c >= max(column-mostPassedOver, 0); c-- {
		if sums[c]-cost > sum {
			sum, before = sums[c]-cost, c
		}
		cost += 0.7 + 0.3*g.worth(c)
	}
	return sum, before
}

// worth is about the number of good characters that a column seems to hold.
func (g *grid) worth(column int) float64 {
	return min(max(g.seen[column].quality/1.5, 0), g.seen[column].count)
}

// fitLines gives the columns of a text that has a line for each.
func (g *grid) fitLines(text Text) []run {
	longest := 0
	for _, line := range text.lines[:min(len(text.lines), len(g.columns))] {
		longest = max(longest, len(line))
	}
	toll := g.toll()
	anyText := make([]glyph, min(longest, g.frame.Size.Y/g.heights.shortest))
	scores := make([][]float64, len(g.columns))
	for i, column := range g.columns {
		scores[i] = g.newPlacer(column.rows, nil).place(anyText).scores
	}

	return g.matchLines(text, func(column int, line []glyph) float64 {
		if len(line) >= len(scores[column]) {
			return impossible
		}
		legible := len(line) - countLost(line)
		unexplained := max(g.seen[column].count-float64(len(line)), 0)
		score := slices.Max(scores[column][legible:len(line)+1]) + float64(legible)*g.columns[column].quality
		score += g.matchSeen(column, line) - unexplained/2
		if text.RunsOn {
			score -= toll * float64(legible)
		}
		return score
	})
}

// matchSeen says how well the strokes that a column seems to hold suit a line, if they are as many characters.
func (g *grid) matchSeen(column int, line []glyph) float64 {
	if len(g.cells[column]) != len(line) {
		return 0
	}
	sum := 0.0
	for i, cell := range g.cells[column] {
		sum += line[i].match(g.complexity(g.columns[column].rows, cell))
	}
	return sum
}

// lay places each run in its column, and rates the whole.
func (g *grid) lay(runs []run) Layout {
	layout := Layout{Tone: g.tone, Frame: g.frame, grid: g, runs: runs}
	var total tally
	for _, r := range runs {
		column := g.columns[r.column]
		placed := g.newPlacer(column.rows, r.cutBonus).place(r.characters)
		if placed.score(len(r.characters)) == impossible {
			return Layout{Score: impossible}
		}

		spans := placed.spans(len(r.characters))
		for i, cell := range spans {
			t := g.tallyCell(r.column, cell, r.characters[i].look)
			if i > 0 && cell.from > spans[i-1].to && r.characters[i].SpacesBefore == 0 {
				total.quality -= gapCost
			}
			total.add(t, 1)
			layout.Cells = append(layout.Cells, Cell{
				Character: r.characters[i].Character,
				Column:    column,
				Top:       cell.from,
				Bottom:    cell.to,
				Quality:   t.quality,
			})
		}
	}
	layout.Score = g.rate(total)
	layout.explained = total.ink / g.ink
	layout.Contrast = total.contrast / max(total.count, 1)
	return layout
}

// fit places a text in the grid.
func (g *grid) fit(text Text) Layout {
	if text.Flows && g.isSmall() {
		return g.lay(g.fitFlowing(text, followedWrappings))
	}
	if text.Flows {
		return g.lay(g.fitFlowing(text, 1))
	}
	return g.lay(g.fitLines(text))
}
