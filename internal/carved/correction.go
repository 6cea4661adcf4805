package carved

import "slices"

// This file says which character of a corrected text is which of the old one. Libraries for diffs know only insertions and
// deletions, and would read □□□ becoming □之□ as a shift. On a stone the places stay, so a replacement must come first.

// NoPosition stands for a character that the other text lacks.
const NoPosition = -1

const (
	// mostCells bounds the table of distances, and so the time and memory of a comparison.
	mostCells = 8 << 20
	// fewReplaced is how many characters of even a short text may be replaced, and still be taken for corrections.
	fewReplaced = 4
)

// FormerPositions gives, for each character of a text, its position in the old text or NoPosition.
//
// A replaced character keeps its place, unless characters beside it were added or removed, which leaves its place in
// doubt, or most of the text was replaced, which makes it another text.
func FormerPositions(old, now []string) []int {
	former := slices.Repeat([]int{NoPosition}, len(now))
	start := 0
	for start < min(len(old), len(now)) && old[start] == now[start] {
		former[start] = start
		start++
	}
	oldEnd, nowEnd := len(old), len(now)
	for min(oldEnd, nowEnd) > start && old[oldEnd-1] == now[nowEnd-1] {
		oldEnd--
		nowEnd--
		former[nowEnd] = oldEnd
	}
	for i, position := range equalPositions(old[start:oldEnd], now[start:nowEnd]) {
		if position != NoPosition {
			former[start+i] = start + position
		}
	}

	corrected := withReplacements(former, len(old))
	replaced := 0
	for i, position := range corrected {
		if position != former[i] && !isLost(old[position]) && !isLost(now[i]) {
			replaced++
		}
	}
	if replaced > max(fewReplaced, min(len(old), len(now))/2) {
		return former
	}
	return corrected
}

func isLost(character string) bool { return Character{Text: character}.IsLost() }

// withReplacements fills each run without positions, if the old text has just as many characters between its neighbours.
func withReplacements(former []int, oldLength int) []int {
	filled := slices.Clone(former)
	lastKnown, itsPosition := -1, -1
	for i, position := range append(slices.Clone(former), oldLength) {
		if position == NoPosition {
			continue
		}
		if position-itsPosition == i-lastKnown {
			for between := lastKnown + 1; between < i; between++ {
				filled[between] = itsPosition + between - lastKnown
			}
		}
		lastKnown, itsPosition = i, position
	}
	return filled
}

// step is the last edit on the cheapest way to a cell of the table.
type step byte

const (
	keepOrReplace step = iota
	insert
	remove
)

// equalPositions gives the old position of each character that the fewest edits leave as it is.
// It works out only a band of the table, and finds nothing in texts so unlike that the band would be too large.
func equalPositions(old, now []string) []int {
	positions := slices.Repeat([]int{NoPosition}, len(now))
	if len(old) == 0 || len(now) == 0 {
		return positions
	}
	growth := len(old) - len(now)
	slack := min((mostCells/(len(now)+1)-max(growth, -growth))/2, len(now), len(old))
	if slack < 0 {
		return positions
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
				positions[i] = j
			}
		}
	}
	return positions
}

// cheapestSteps fills a band of the table of edit distances.
func cheapestSteps(old, now []string, lowest, width int) [][]step {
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
