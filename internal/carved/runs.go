package carved

import (
	"slices"
	"sort"
)

// runLength is how many characters in a row are seldom the same by chance.
const runLength = 4

// run is where so many legible characters begin that each of two texts has just once.
type run struct{ oldAt, at int }

// uniqueRuns gives those of a stretch in the text's order. They may overlap.
func (c comparison) uniqueRuns(s stretch) []run {
	inOld, inText := runStarts(c.old, s.oldFrom, s.oldTo), runStarts(c.now, s.from, s.to)
	var runs []run
	for at := s.from; at+runLength <= s.to; at++ {
		letters := [runLength]letter(c.now[at:])
		if oldAt, isShared := inOld[letters]; isShared && oldAt != NoPosition && inText[letters] == at {
			runs = append(runs, run{oldAt: oldAt, at: at})
		}
	}
	return runs
}

// runStarts has where each legible run of a part of a text begins, or NoPosition for one that comes twice.
func runStarts(text []letter, from, to int) map[[runLength]letter]int {
	starts := make(map[[runLength]letter]int, to-from)
	for at := from; at+runLength <= to; at++ {
		letters := [runLength]letter(text[at:])
		if _, isRepeated := starts[letters]; isRepeated {
			starts[letters] = NoPosition
		} else if slices.Min(letters[:]) > 0 {
			starts[letters] = at
		}
	}
	return starts
}

// longestChain picks as many of the runs as can be in the old text's order too.
func longestChain(runs []run) []run {
	// Of the chains of n+1 runs so far, ends[n] ends the one that reaches least far into the old text.
	var ends []int
	before := make([]int, len(runs))
	for i, r := range runs {
		n := sort.Search(len(ends), func(n int) bool { return runs[ends[n]].oldAt > r.oldAt })
		if n > 0 {
			before[i] = ends[n-1]
		}
		if n == len(ends) {
			ends = append(ends, i)
		}
		ends[n] = i
	}
	if len(ends) == 0 {
		return nil
	}

	chain := make([]run, len(ends))
	i := ends[len(ends)-1]
	for n := range slices.Backward(chain) {
		chain[n] = runs[i]
		i = before[i]
	}
	return chain
}

// pairMoved pairs each passage that both texts have, if most of it has no partner in either.
// Two columns or leaves that have changed places would otherwise be taken for corrections of each other.
func (c comparison) pairMoved(runs []run) {
	var passage stretch
	for _, r := range runs {
		if r.at < passage.to {
			continue
		}
		passage = c.passageAround(r, passage.to)
		shift := passage.oldFrom - passage.from
		alone := 0
		for at := passage.from; at < passage.to; at++ {
			if c.former[at] == NoPosition && c.latter[at+shift] == NoPosition {
				alone++
			}
		}
		if 2*alone <= passage.to-passage.from {
			continue
		}
		for at := passage.from; at < passage.to; at++ {
			c.pair(at+shift, at)
		}
	}
}

// passageAround extends a run for as long as the texts are the same, but not back beyond a position of the text.
func (c comparison) passageAround(r run, earliest int) stretch {
	s := stretch{oldFrom: r.oldAt, oldTo: r.oldAt, from: r.at, to: r.at}
	for s.oldFrom > 0 && s.from > earliest && c.old[s.oldFrom-1] == c.now[s.from-1] {
		s.oldFrom--
		s.from--
	}
	for s.oldTo < len(c.old) && s.to < len(c.now) && c.old[s.oldTo] == c.now[s.to] {
		s.oldTo++
		s.to++
	}
	return s
}
