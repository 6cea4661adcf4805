package carved

// step is the last edit on the cheapest way to a cell of the table.
type step byte

const (
	keepOrReplace step = iota
	insert
	remove
)

// eachKept passes on both positions of each character that the fewest edits leave as it is. It works out only
// a band of the table with about so many cells, and finds nothing in texts so unlike that the band would need more.
func eachKept(old, now []letter, cells int, use func(oldAt, at int)) {
	if len(old) == 0 || len(now) == 0 {
		return
	}
	growth := len(old) - len(now)
	slack := min((cells/(len(now)+1)-max(growth, -growth))/2, len(now), len(old))
	if slack < 0 {
		return
	}

	// The cell for now[:i] and old[:j] is in row i, at j - i - lowest.
	lowest, highest := min(growth, 0)-slack, max(growth, 0)+slack
	steps := cheapestSteps(old, now, lowest, highest-lowest+1)
	for i, j := len(now), len(old); i > 0 && j > 0; {
		switch steps[i][j-i-lowest] {
		case insert:
			i--
		case remove:
			j--
		case keepOrReplace:
			i--
			j--
			if now[i] == old[j] {
				use(j, i)
			}
		}
	}
}

// cheapestSteps fills a band of the table of edit distances.
func cheapestSteps(old, now []letter, lowest, width int) [][]step {
	// An insertion with a removal costs a little more than two replacements, so that swapped characters keep their places.
	const replacing, shifting = 4, 5
	steps := make([][]step, len(now)+1)
	above, costs := make([]int, width), make([]int, width)
	for i := range steps {
		steps[i] = make([]step, width)
		for j := max(i+lowest, 0); j <= min(i+lowest+width-1, len(old)); j++ {
			cell := j - i - lowest
			if i == 0 || j == 0 {
				costs[cell] = (i + j) * shifting
				continue
			}
			cost, last := above[cell], keepOrReplace
			if now[i-1] != old[j-1] {
				cost += replacing
			}
			if cell+1 < width && above[cell+1]+shifting < cost {
				cost, last = above[cell+1]+shifting, insert
			}
			if cell > 0 && costs[cell-1]+shifting < cost {
				cost, last = costs[cell-1]+shifting, remove
			}
			costs[cell], steps[i][cell] = cost, last
		}
		above, costs = costs, above
	}
	return steps
}
