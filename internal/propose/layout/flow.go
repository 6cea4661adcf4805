package layout

import (
	"cmp"
	"math"
	"slices"
)

// writtenColumns gives the run of columns that holds the writing, without a ruler or a label beside it.
func (g *grid) writtenColumns() span {
	var all tally
	for _, seen := range g.seen {
		all.add(seen, 1)
	}
	if all.count == 0 {
		return span{}
	}
	least := g.usualQuality() - 0.9

	var best span
	from, sum, bestSum := 0, 0.0, 0.0
	for c, seen := range g.seen {
		if sum <= 0 {
			from, sum = c, 0
		}
		sum += seen.quality - least*seen.count - 0.6
		if seen.contrast < 0.35*seen.count*all.contrast/all.count {
			sum -= seen.count
		}
		if sum > bestSum {
			best, bestSum = span{from, c + 1}, sum
		}
	}
	return best
}

// isSmall reports whether it is cheap to follow several wrappings in the grid.
func (g *grid) isSmall() bool { return g.area < 300*Unit*Unit }

// usualQuality is that of a cell in a well-written column.
func (g *grid) usualQuality() float64 {
	var qualities []weighted
	for _, seen := range g.seen {
		if seen.quality > 0 {
			qualities = append(qualities, weighted{seen.quality / seen.count, seen.quality})
		}
	}
	return weightedMedian(qualities)
}

// toll is what a character must score to be counted where the text does not say how many there are.
// The clearer the writing, the less a doubtful mark is taken for it.
func (g *grid) toll() float64 { return max(0.3*g.usualQuality(), 0) }

func (g *grid) estimateFlowing(text Text) float64 {
	var seen tally
	written := g.writtenColumns()
	for _, column := range g.seen[written.from:written.to] {
		seen.add(column, 1)
	}

	wanted := float64(max(len(text.all)-countLost(text.all), 1))
	var total tally
	total.add(seen, min(wanted/max(seen.count, 1), 1))
	if !text.RunsOn && wanted > seen.count {
		quality := total.quality - mismatchCost*(wanted-seen.count)
		total.quality = quality * seen.count / wanted
	}
	return g.rate(total)
}

// wrapping is one way to fill the first columns with a flowing text.
type wrapping struct {
	counts []int
	// placements have only their scores.
	placements []placement
	used       int
	score      float64
}

// fitFlowing gives each written column as many of the text's characters as it holds. It follows some number of wrappings at once,
// so that a column whose count is unclear is settled by how well the next ones then suit their characters.
func (g *grid) fitFlowing(text Text, followed int) []run {
	written := g.writtenColumns()
	extent := g.writtenRows(written)
	wrappings := []wrapping{{}}
	for _, column := range g.columns[written.from:written.to] {
		placer := g.newPlacer(column.rows, extent)
		var longer []wrapping
		for _, w := range wrappings {
			longer = append(longer, w.continued(placer, text.all)...)
		}
		wrappings = bestWrappings(longer, followed)
	}

	// A text that is far shorter than the columns just ends early. Any other that does not run on fills them exactly.
	characters, best := text.all, wrappings[0]
	if !text.RunsOn && best.used-len(characters) <= 1+len(characters)/12 {
		best = slices.MaxFunc(wrappings, func(a, b wrapping) int {
			return cmp.Compare(a.scoreFor(len(characters)), b.scoreFor(len(characters)))
		})
		if !adjustCounts(best.counts, best.placements, len(characters)-best.used) {
			return nil
		}
	}

	var runs []run
	for i, count := range best.counts {
		r := run{column: written.from + i, characters: characters[:min(count, len(characters))]}
		characters = characters[len(r.characters):]
		if len(r.characters) == 0 {
			continue
		}
		if len(r.characters) < count {
			r.cutBonus = g.keepToTop(r, count)
		}
		runs = append(runs, r)
	}
	return runs
}

// keepToTop is a cut bonus that gives a run the first places of a column which holds some greater number of characters.
func (g *grid) keepToTop(r run, holds int) []float64 {
	characters := make([]glyph, holds)
	copy(characters, r.characters)
	end := g.newPlacer(g.columns[r.column].rows, nil).place(characters).spans(holds)[len(r.characters)-1].to

	bonus := make([]float64, g.frame.Size.Y+1)
	for y := end + int(g.heights.pitch/3); y < len(bonus); y++ {
		bonus[y] = -10
	}
	return bonus
}

func (w wrapping) scoreFor(characters int) float64 {
	return w.score - 3*math.Abs(float64(w.used-characters))
}

// continued gives a wrapping for each number of characters that the next column could take.
func (w wrapping) continued(p *placer, characters []glyph) []wrapping {
	// Unknown characters after the text's end let the column say how many it would hold.
	next := make([]glyph, int(1.3*float64(p.rows.length())/p.grid.heights.pitch)+1)
	copy(next, characters[min(w.used, len(characters)):])
	placed := placement{scores: p.place(next).scores}

	var longer []wrapping
	toll, paid := p.grid.toll(), 0.0
	for count, score := range placed.scores {
		longer = append(longer, wrapping{
			counts:     append(slices.Clip(w.counts), count),
			placements: append(slices.Clip(w.placements), placed),
			used:       w.used + count,
			score:      w.score + score - paid,
		})
		if count < len(next) && next[count].kind != lost {
			paid += toll
		}
	}
	return longer
}

// bestWrappings keeps the best that has used each number of characters, and of those at most some number that are not far behind.
func bestWrappings(wrappings []wrapping, most int) []wrapping {
	const hopeless = 6
	slices.SortStableFunc(wrappings, func(a, b wrapping) int { return cmp.Compare(b.score, a.score) })
	var kept []wrapping
	for _, w := range wrappings {
		if len(kept) == most || w.score < wrappings[0].score-hopeless {
			break
		}
		if !slices.ContainsFunc(kept, func(other wrapping) bool { return other.used == w.used }) {
			kept = append(kept, w)
		}
	}
	return kept
}

// writtenRows is a cut bonus that keeps characters out of the margins above and below the writing, where a lost one would fit too.
func (g *grid) writtenRows(written span) []float64 {
	top, bottom := g.frame.Size.Y, 0
	for _, cells := range g.cells[written.from:written.to] {
		if len(cells) > 0 {
			top, bottom = min(top, cells[0].from), max(bottom, cells[len(cells)-1].to)
		}
	}
	bonus := make([]float64, g.frame.Size.Y+1)
	for y := range bonus {
		outside := float64(max(top-y, y-bottom, 0)) / g.heights.pitch
		bonus[y] = -4 * math.Max(outside-0.25, 0)
	}
	return bonus
}

// adjustCounts adds characters to the columns, or takes them away, one at a time where it costs least. It reports whether it could.
func adjustCounts(counts []int, placements []placement, change int) bool {
	step := 1
	if change < 0 {
		step = -1
	}
	for ; change != 0; change -= step {
		best, bestGain := -1, impossible
		for i, placed := range placements {
			if gain := placed.score(counts[i]+step) - placed.score(counts[i]); gain > bestGain {
				best, bestGain = i, gain
			}
		}
		if best < 0 {
			return false
		}
		counts[best] += step
	}
	return true
}
