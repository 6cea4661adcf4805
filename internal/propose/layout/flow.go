package layout

import (
	"math"

	"tapian/internal/carved"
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
	least := all.quality/all.count - 0.8

	var best span
	from, sum, bestSum := 0, 0.0, 0.0
	for c, seen := range g.seen {
		if sum <= 0 {
			from, sum = c, 0
		}
		sum += seen.quality - least*seen.count - 0.3
		if seen.contrast < 0.35*seen.count*all.contrast/all.count {
			sum -= seen.count
		}
		if sum > bestSum {
			best, bestSum = span{from, c + 1}, sum
		}
	}
	return best
}

func (g *grid) estimateFlowing(text Text) float64 {
	var seen tally
	written := g.writtenColumns()
	for _, column := range g.seen[written.from:written.to] {
		seen.add(column, 1)
	}

	wanted := 0.0
	for _, line := range text.Lines {
		wanted += float64(len(line))
	}
	var total tally
	total.add(seen, min(wanted/max(seen.count, 1), 1))
	if !text.RunsOn && wanted > seen.count {
		quality := total.quality - mismatchCost*(wanted-seen.count)
		total.quality = quality * seen.count / wanted
	}
	return g.rate(total)
}

// fitFlowing gives each written column as many of the text's characters as it holds.
func (g *grid) fitFlowing(text Text) []run {
	characters := text.characters()
	written := g.writtenColumns()
	extent := g.writtenRows(written)
	room := int(1.4*float64(g.frame.Size.Y)/g.heights.pitch) + 1

	var placements []placement
	var counts []int
	used := 0
	for _, column := range g.columns[written.from:written.to] {
		// Blank characters after the text's end let the column say how many it would hold.
		next := make([]carved.Character, room)
		copy(next, characters[min(used, len(characters)):])
		placed := column.rows.place(next, g.heights, extent)
		placements = append(placements, placement{scores: placed.scores})
		counts = append(counts, placed.bestCount())
		used += placed.bestCount()
	}

	// A text that is far shorter than the columns just ends early. Any other that does not run on fills them exactly.
	excess := used - len(characters)
	if !text.RunsOn && excess <= 1+len(characters)/12 && !adjustCounts(counts, placements, -excess) {
		return nil
	}

	var runs []run
	for i, count := range counts {
		count = min(count, len(characters))
		if count > 0 {
			runs = append(runs, run{column: written.from + i, characters: characters[:count]})
		}
		characters = characters[count:]
	}
	return runs
}

// writtenRows is a cut bonus that keeps characters out of the margins above and below the writing, where a lost one would fit too.
func (g *grid) writtenRows(written span) []float64 {
	top, bottom := g.frame.Size.Y, 0
	for _, seen := range g.extents[written.from:written.to] {
		if seen.length() > 0 {
			top, bottom = min(top, seen.from), max(bottom, seen.to)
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
