package layout

import (
	"math"

	"tapian/internal/carved"
)

// placement has the best places in one column for each number of a text's first characters.
type placement struct {
	// scores[n] is that of the first n characters, the last of which ends at ends[n].
	scores []float64
	ends   []int
	// starts[i][to] is where character i begins if it ends at to. previous[i][from] is where the one before it then ends.
	starts, previous [][]int32
	// ready[i][row] and ended[i][row] are the best scores so far with which character i begins and ends at a row.
	ready, ended [][]float64
}

// place finds the placement by dynamic programming. cutBonus, which may be nil, is earned for ending or beginning at a row.
func (p *profile) place(characters []carved.Character, heights spacing, cutBonus []float64) placement {
	length := p.length()
	result := placement{scores: []float64{0}, ends: []int{0}}
	var tables [kinds][]float64
	choices := heights.longest - heights.shortest + 1

	for i, character := range characters[:min(len(characters), mostInColumn)] {
		ready, ended := make([]float64, length+1), make([]float64, length+1)
		previous := make([]int32, length+1)
		if i > 0 {
			allowGaps(ready, previous, result.ended[i-1], character.SpacesBefore, heights.pitch)
		}
		k := kindOf(character)
		if tables[k] == nil {
			tables[k] = p.scoreTable(k, &heights, cutBonus)
		}

		starts := make([]int32, length+1)
		bestEnd := 0
		for to := range ended {
			best, start := impossible, 0
			scores := tables[k][to*choices:][:choices]
			for from := max(to-heights.longest, i*heights.shortest); from <= to-heights.shortest; from++ {
				if sum := ready[from] + scores[to-from-heights.shortest]; sum > best {
					best, start = sum, from
				}
			}
			ended[to], starts[to] = best, int32(start)
			if best > ended[bestEnd] {
				bestEnd = to
			}
		}
		if ended[bestEnd] == impossible {
			break
		}
		result.scores = append(result.scores, ended[bestEnd])
		result.ends = append(result.ends, bestEnd)
		result.ready = append(result.ready, ready)
		result.ended = append(result.ended, ended)
		result.starts = append(result.starts, starts)
		result.previous = append(result.previous, previous)
	}
	return result
}

// scoreTable has the score of every cell, by its end and then by its height.
func (p *profile) scoreTable(k kind, heights *spacing, cutBonus []float64) []float64 {
	choices := heights.longest - heights.shortest + 1
	table := make([]float64, (p.length()+1)*choices)
	for to := range p.length() + 1 {
		for from := max(to-heights.longest, 0); from <= to-heights.shortest; from++ {
			score := p.scoreAs(k, from, to, heights)
			if cutBonus != nil {
				score += (cutBonus[from] + cutBonus[to]) / 2
			}
			table[to*choices+to-from-heights.shortest] = score
		}
	}
	return table
}

// allowGaps gives for each row the best score with which a character may begin there, and where the one before it ends.
func allowGaps(ready []float64, previous []int32, ended []float64, spaces int, pitch float64) {
	opening, eachRow := gapCost, 0.1/pitch
	if spaces > 0 {
		opening, eachRow = 0, 0.02/pitch
	}
	hinted := int(math.Round(float64(spaces) * pitch))

	afterGap, gapStart := impossible, 0
	for row, score := range ended {
		afterGap -= eachRow
		if score-opening > afterGap {
			afterGap, gapStart = score-opening, row
		}
		ready[row], previous[row] = score, int32(row)
		if afterGap > score {
			ready[row], previous[row] = afterGap, int32(gapStart)
		}
		// A gap of just the length that the text shows is the likeliest.
		if spaces > 0 && row >= hinted && ended[row-hinted]+0.2 > ready[row] {
			ready[row], previous[row] = ended[row-hinted]+0.2, int32(row-hinted)
		}
	}
}

// score is that of the first n characters.
func (p placement) score(n int) float64 {
	if n < 0 || n >= len(p.scores) {
		return impossible
	}
	return p.scores[n]
}

// bestCount is the number of characters that the column seems to hold.
func (p placement) bestCount() int {
	best := 0
	for n, score := range p.scores {
		if score > p.scores[best] {
			best = n
		}
	}
	return best
}

// spans gives the rows of each of the first n characters.
func (p placement) spans(n int) []span {
	spans := make([]span, n)
	to := p.ends[n]
	for i := n - 1; i >= 0; i-- {
		from := int(p.starts[i][to])
		spans[i] = span{from, to}
		to = int(p.previous[i][from])
	}
	return spans
}
