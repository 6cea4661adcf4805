package layout

import (
	"math"
	"strings"

	"tapian/internal/carved"
)

const (
	// heightSpread is the standard deviation of the logarithm of a cell's height.
	heightSpread = 0.25
	// gapCost is paid for empty places within a column that the text does not show.
	gapCost = 0.8
	// inkReward is earned by a cell for each character's worth of ink that it accounts for.
	inkReward = 0.5
)

// flatCharacters have little ink, and in a free hand take little of a column's height.
const flatCharacters = "一丶乀乁"

// presence runs from -1 for a blank span to 1 for one with ink enough for a character. Mass is in characters' worths.
func presence(mass float64) float64 {
	if mass < 0.15 {
		return mass/0.15 - 1
	}
	return min((mass-0.15)/0.25, 1)
}

// shape says how much some rows look like one character, whatever their number.
func (p *profile) shape(from, to int) float64 {
	return 2*p.centredness(from, to) - (p.crossing[from]+p.crossing[to])*0.75
}

// cellScore says how well some rows serve as the place of an ordinary character.
func (p *profile) cellScore(from, to int, heights *spacing) float64 {
	mass := p.mass(from, to) / Unit
	share := min(float64(to-from)/heights.pitch, 1)
	return presence(mass)*share + inkReward*mass + p.shape(from, to) - heights.cost[to-from]
}

// kind sorts characters by what their places look like.
type kind int

const (
	ordinary kind = iota
	flat
	lost
	kinds
)

func kindOf(character carved.Character) kind {
	if character.IsLost() {
		return lost
	}
	if character.Text != "" && strings.Contains(flatCharacters, character.Text) {
		return flat
	}
	return ordinary
}

// scoreAs is cellScore for any kind of character.
func (p *profile) scoreAs(k kind, from, to int, heights *spacing) float64 {
	mass := p.mass(from, to) / Unit
	cost := heights.cost[to-from]
	switch k {
	case lost:
		// The place may be blank or scarred, so only its size tells.
		return 0.3 + inkReward*mass/2 + p.shape(from, to)/3 - 2*cost
	case flat:
		if float64(to-from) < heights.pitch {
			cost /= 4
		}
		return presence(2.5*mass) + inkReward*mass - max(mass-0.5, 0)*2 + p.shape(from, to) - cost
	default:
		return p.cellScore(from, to, heights)
	}
}

// placement has the best places in one column for each number of a text's first characters.
type placement struct {
	// scores[n] is that of the first n characters, the last of which ends at ends[n].
	scores []float64
	ends   []int
	// starts[i][to] is where character i begins if it ends at to. previous[i][from] is where the one before it then ends.
	starts, previous [][]int32
}

// place finds the placement by dynamic programming. cutBonus, which may be nil, is earned for ending or beginning at a row.
func (p *profile) place(characters []carved.Character, heights spacing, cutBonus []float64) placement {
	length := p.length()
	result := placement{scores: []float64{0}, ends: []int{0}}
	var tables [kinds][]float64
	ready, ended := make([]float64, length+1), make([]float64, length+1)
	choices := heights.longest - heights.shortest + 1

	for i, character := range characters {
		previous := make([]int32, length+1)
		if i > 0 {
			allowGaps(ready, previous, ended, character.SpacesBefore, heights.pitch)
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
