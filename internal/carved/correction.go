package carved

import "slices"

// This file says which character of a corrected text is which of the old one. Libraries for diffs know only insertions and
// deletions, and would read □□□ becoming □之□ as a shift. On a stone the places stay, so a replacement must come first.

// NoPosition stands for a character that the other text lacks.
const NoPosition = -1

const (
	// mostCells bounds the tables of distances, and so the time and memory of a comparison.
	mostCells = 8 << 20
	// fewCells is the largest table that is filled without first dividing the texts at the runs which they share.
	fewCells = 1 << 16
	// fewReplaced is how many characters of even a short text may be replaced, and still be taken for corrections.
	fewReplaced = 4
)

// FormerPositions gives, for each character of a text, its position in the old text or NoPosition. None is given twice.
//
// A replaced character keeps its place, unless characters beside it were added or removed, which leaves its place in
// doubt, or most of the text was replaced, which makes it another text. A passage that was moved keeps its positions.
func FormerPositions(oldText, text []string) []int {
	c := newComparison(oldText, text)
	changed := c.pairEnds(stretch{oldTo: len(c.old), to: len(c.now)})
	runs := c.uniqueRuns(changed)
	c.pairInOrder(changed, runs)
	c.pairMoved(runs)

	corrected := c.withReplacements()
	replaced := 0
	for i, position := range corrected {
		if position != c.former[i] && !IsLost(oldText[position]) && !IsLost(text[i]) {
			replaced++
		}
	}
	if replaced > max(fewReplaced, min(len(oldText), len(text))/2) {
		return c.former
	}
	return corrected
}

// letter numbers a character. It is negative for a lost one.
type letter int32

// comparison pairs the characters that are the same in two texts.
type comparison struct {
	old, now []letter
	// former has the partner of each character of the text, and latter that of each of the old one.
	former, latter []int
}

func newComparison(oldText, text []string) comparison {
	known := map[string]letter{}
	spell := func(characters []string) []letter {
		letters := make([]letter, len(characters))
		for i, character := range characters {
			if known[character] == 0 {
				next := letter(len(known) + 1)
				if IsLost(character) {
					next = -next
				}
				known[character] = next
			}
			letters[i] = known[character]
		}
		return letters
	}
	return comparison{old: spell(oldText), now: spell(text), former: noPositions(len(text)), latter: noPositions(len(oldText))}
}

func noPositions(count int) []int { return slices.Repeat([]int{NoPosition}, count) }

// pair takes two characters from any partners that they have.
func (c comparison) pair(oldAt, at int) {
	if other := c.latter[oldAt]; other != NoPosition {
		c.former[other] = NoPosition
	}
	if other := c.former[at]; other != NoPosition {
		c.latter[other] = NoPosition
	}
	c.former[at] = oldAt
	c.latter[oldAt] = at
}

// stretch is a part of the old text, and the part of the text that stands for it.
type stretch struct{ oldFrom, oldTo, from, to int }

// pairEnds pairs what is the same at the start and at the end of a stretch, and returns what is left.
func (c comparison) pairEnds(s stretch) stretch {
	for s.oldFrom < s.oldTo && s.from < s.to && c.old[s.oldFrom] == c.now[s.from] {
		c.pair(s.oldFrom, s.from)
		s.oldFrom++
		s.from++
	}
	for s.oldFrom < s.oldTo && s.from < s.to && c.old[s.oldTo-1] == c.now[s.to-1] {
		s.oldTo--
		s.to--
		c.pair(s.oldTo, s.to)
	}
	return s
}

// pairInOrder pairs the characters that the fewest edits leave as they are. A long stretch is first divided at its runs.
func (c comparison) pairInOrder(whole stretch, runs []run) {
	oldLength, length := whole.oldTo-whole.oldFrom, whole.to-whole.from
	if length == 0 || oldLength <= fewCells/length {
		c.pairByTable(whole, mostCells)
		return
	}

	cellsPerCharacter := mostCells / (oldLength + length)
	pairGap := func(gap stretch) {
		c.pairByTable(c.pairEnds(gap), cellsPerCharacter*(gap.oldTo-gap.oldFrom+gap.to-gap.from))
	}
	rest := whole
	for _, r := range longestChain(runs) {
		pairGap(stretch{oldFrom: rest.oldFrom, oldTo: r.oldAt, from: rest.from, to: r.at})
		c.pair(r.oldAt, r.at)
		rest.oldFrom, rest.from = r.oldAt+1, r.at+1
	}
	pairGap(rest)
}

// pairByTable gives the table a row for each character of the shorter part, which keeps it small.
func (c comparison) pairByTable(s stretch, cells int) {
	old, now := c.old[s.oldFrom:s.oldTo], c.now[s.from:s.to]
	if len(now) <= len(old) {
		eachKept(old, now, cells, func(oldAt, at int) { c.pair(s.oldFrom+oldAt, s.from+at) })
	} else {
		eachKept(now, old, cells, func(at, oldAt int) { c.pair(s.oldFrom+oldAt, s.from+at) })
	}
}

// withReplacements fills each gap without positions, if the old text has just such a gap between its neighbours.
func (c comparison) withReplacements() []int {
	filled := slices.Clone(c.former)
	isPaired := func(position int) bool { return position != NoPosition }
	lastKnown, itsPosition := -1, -1
	for i, position := range append(slices.Clone(c.former), len(c.old)) {
		if position == NoPosition {
			continue
		}
		if position-itsPosition == i-lastKnown && !slices.ContainsFunc(c.latter[itsPosition+1:position], isPaired) {
			for between := lastKnown + 1; between < i; between++ {
				filled[between] = itsPosition + between - lastKnown
			}
		}
		lastKnown, itsPosition = i, position
	}
	return filled
}
