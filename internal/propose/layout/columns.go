package layout

import (
	"math"

	"tapian/internal/propose/ink"
)

// Column is a strip of a frame that may hold a line of text.
type Column struct {
	// Left and Right are its edges in each row. They wind between the strokes of neighbouring columns.
	Left, Right []int32
	strip       span
	rows        *profile
	// quality says how well it is set off from its neighbours.
	quality float64
}

// findColumns divides the whole width of a frame into columns, with or without ink.
func findColumns(m ink.Map) []*Column {
	across := make([]float64, m.Strokes.Width)
	for y := range m.Strokes.Height {
		for x, value := range m.Strokes.Row(y) {
			across[x] += float64(value)
		}
	}
	p := newProfile(divided(across, usualInk(across)))
	strips := withBlankStrips(findStrips(p), p.length())

	columns := make([]*Column, len(strips))
	inkByRow := make([][]float64, len(strips))
	for i, strip := range strips {
		column := &Column{strip: strip}
		if i > 0 && strips[i-1].to == strip.from {
			column.Left = columns[i-1].Right
		} else {
			column.Left = findSeam(m.Strokes, strip.from)
		}
		column.Right = findSeam(m.Strokes, strip.to)
		column.measure(m.Strokes)
		inkByRow[i] = column.rows.ink
		column.quality += 2*p.centredness(strip.from, strip.to) - 1.5*p.hollowness(strip.from, strip.to)
		columns[i] = column
	}

	usual := usualInk(inkByRow...)
	for _, column := range columns {
		column.rows = column.rows.withInk(divided(column.rows.ink, usual))
	}
	return columns
}

// findStrips finds the straight strips that have ink in the middle and little at their edges.
func findStrips(p *profile) []span {
	widths := newSpacing(Unit, 0.18)
	return divide(p.cuts(1), widths, 0.15, func(from, to int) float64 {
		mass := p.mass(from, to) / Unit
		// A short column counts for less than a full one, but not in proportion.
		weight := math.Sqrt(min(mass, 1))
		edges := (p.crossing[from] + p.crossing[to]) / 2 / (mass + 0.02)
		return mass + weight*(0.3+2*p.centredness(from, to)-edges-0.6*widths.cost[to-from]) - 0.02*(1+widths.cost[to-from])
	})
}

// withBlankStrips fills the room between strips and beside them, where a line may be that is wholly lost.
func withBlankStrips(strips []span, width int) []span {
	if len(strips) == 0 {
		return nil
	}
	var all []span
	for from := strips[0].from % Unit; from < strips[0].from; from += Unit {
		all = append(all, span{from, from + Unit})
	}
	for i, strip := range strips {
		all = append(all, strip)
		if i == len(strips)-1 {
			break
		}
		room := strips[i+1].from - strip.to
		count := (room + Unit/4) / Unit
		for n := range count {
			all = append(all, span{strip.to + room*n/count, strip.to + room*(n+1)/count})
		}
	}
	for from := strips[len(strips)-1].to; from+Unit <= width; from += Unit {
		all = append(all, span{from, from + Unit})
	}
	return all
}

// findSeam gives the path from top to bottom, near x, that crosses the least ink.
func findSeam(strokes ink.Plane, x int) []int32 {
	const (
		reach     = Unit / 4
		strayCost = 3
		bendCost  = 40
	)
	first, last := max(x-reach, 1), min(x+reach, strokes.Width-1)
	width := last - first + 1
	costs, next := make([]int, width), make([]int, width)
	bends := make([]int8, width*strokes.Height)
	for y := range strokes.Height {
		row := strokes.Row(y)
		for i := range width {
			cost, bend := costs[i], 0
			if i > 0 && costs[i-1]+bendCost < cost {
				cost, bend = costs[i-1]+bendCost, -1
			}
			if i < width-1 && costs[i+1]+bendCost < cost {
				cost, bend = costs[i+1]+bendCost, 1
			}
			at := first + i
			next[i] = cost + int(row[at-1]) + int(row[at]) + strayCost*max(at-x, x-at)
			bends[y*width+i] = int8(bend)
		}
		costs, next = next, costs
	}

	at := 0
	for i, cost := range costs {
		if cost < costs[at] {
			at = i
		}
	}
	seam := make([]int32, strokes.Height)
	for y := strokes.Height - 1; y >= 0; y-- {
		seam[y] = int32(first + at)
		at += int(bends[y*width+at])
	}
	return seam
}

// measure sums the ink and the strokes of each row, and lowers the column's quality by the ink that its edges cross.
func (c *Column) measure(strokes ink.Plane) {
	inkByRow := make([]float64, strokes.Height)
	uprights, levels := make([]float64, strokes.Height+1), make([]float64, strokes.Height+1)
	total, crossed := 0, 0
	for y := range inkByRow {
		row, left, right := strokes.Row(y), c.Left[y], max(c.Left[y], c.Right[y])
		above := strokes.Row(max(y-1, 0))
		sum, upright, level := 0, 0, 0
		for x := left; x < right; x++ {
			sum += int(row[x])
			upright += max(int(row[x])-int(row[x-1]), 0)
			level += max(int(row[x])-int(above[x]), 0)
		}
		uprights[y+1] = uprights[y] + float64(upright)/255/Unit
		levels[y+1] = levels[y] + float64(level)/255/Unit
		inkByRow[y] = float64(sum)
		total += sum
		crossed += int(min(row[left-1], row[left])) + int(min(row[right-1], row[right]))
	}

	c.quality -= min(float64(crossed*Unit)/float64(total+255), 1.5)
	c.rows = &profile{ink: inkByRow, uprights: uprights, levels: levels}
}
