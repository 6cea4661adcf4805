package collation

import (
	"cmp"
	"slices"
)

// A run is a stretch in which two texts do not contradict each other. It begins and ends where they agree.
type run struct {
	// from and to are positions in the later text. Adding the shift gives those in the earlier one.
	from, to, shift int
}

// comparison is of an earlier text with a later one.
type comparison struct {
	*alphabet
	earlier, later []letter
}

const (
	// fewestAgreeing is how many characters must agree, and how many more for each shift between the texts.
	fewestAgreeing = 3
	// agreeingPerContradiction allows a scholar's other reading here and there, but not a formula with other names and dates.
	agreeingPerContradiction = 8
	// A text of up to longestHeading characters is not looked for in one that is over headingRatio times as long.
	longestHeading, headingRatio = 16, 4
)

// match gives, for each character of the later text, its position in the earlier one or none.
// It gives nil if they are not texts of the same inscription.
func (a *alphabet) match(earlier, later reading) []int {
	c := comparison{alphabet: a, earlier: earlier.letters, later: later.letters}
	shorter, longer := min(len(c.earlier), len(c.later)), max(len(c.earlier), len(c.later))
	if shorter <= longestHeading && longer > headingRatio*shorter {
		return nil
	}
	runs, disputed := chain(c.runsFrom(seeds(earlier, later)))
	if len(runs) == 0 || !c.isSameInscription(runs) {
		return nil
	}
	return c.partners(runs, disputed)
}

// seeds are where runs may be: at each pair that both texts have just once, and anywhere in texts of one length.
func seeds(earlier, later reading) []run {
	var found []run
	for position := range later.letters {
		if len(earlier.letters) == len(later.letters) {
			found = append(found, run{from: position, to: position + 1})
		}
		if position+1 == len(later.letters) {
			break
		}
		p := pair(later.letters[position:])
		if there, isShared := earlier.starts[p]; isShared && there != none && later.starts[p] == position {
			found = append(found, run{from: position, to: position + 2, shift: there - position})
		}
	}
	return found
}

// runsFrom extends each seed as far as it goes.
func (c comparison) runsFrom(seeds []run) []run {
	var runs []run
	reached := map[int]int{}
	for _, r := range seeds {
		if r.from < reached[r.shift] || !c.agree(c.later[r.from], c.earlier[r.from+r.shift]) {
			continue
		}
		r.from = c.lastAgreeing(r.from, -1, r.shift)
		r.to = c.lastAgreeing(r.from, 1, r.shift) + 1
		reached[r.shift] = r.to
		runs = append(runs, r)
	}
	return runs
}

// lastAgreeing walks from a position that agrees, up to a contradiction or the end of a text.
func (c comparison) lastAgreeing(position, step, shift int) int {
	last := position
	for ; c.isInBoth(position, shift) && !c.contradict(c.later[position], c.earlier[position+shift]); position += step {
		if c.later[position] != lost && c.earlier[position+shift] != lost {
			last = position
		}
	}
	return last
}

func (c comparison) isInBoth(position, shift int) bool {
	return position >= 0 && position < len(c.later) && position+shift >= 0 && position+shift < len(c.earlier)
}

// chain picks runs that are in the same order in both texts, the longest first. Where one reaches into another,
// as round a doubled character that one text has once, it is cut short and the parts that it loses are disputed.
func chain(runs []run) (picked, disputed []run) {
	slices.SortStableFunc(runs, func(a, b run) int { return cmp.Compare(b.to-b.from, a.to-a.from) })
	for _, whole := range runs {
		at, _ := slices.BinarySearchFunc(picked, whole, func(a, b run) int { return cmp.Compare(a.from+a.to, b.from+b.to) })
		r := whole
		if at > 0 {
			before := picked[at-1]
			r.from = max(r.from, before.to, before.to+before.shift-r.shift)
		}
		if at < len(picked) {
			after := picked[at]
			r.to = min(r.to, after.from, after.from+after.shift-r.shift)
		}
		if r.to-r.from >= min(2, whole.to-whole.from) {
			picked = slices.Insert(picked, at, r)
			disputed = append(disputed, run{from: whole.from, to: r.from, shift: r.shift}, run{from: r.to, to: whole.to, shift: r.shift})
		}
	}
	return picked, disputed
}

// isSameInscription weighs what agrees against what does not. What only one text has, such as a missing leaf, counts for neither.
func (c comparison) isSameInscription(runs []run) bool {
	head, tail := c.ends(runs)
	against := weigh(c.count(head, c.contradict)) + weigh(c.count(tail, c.contradict))
	agreeing, needed := 0, fewestAgreeing
	for i, r := range runs {
		agreeing += c.count(r, c.agree)
		if i == 0 {
			continue
		}
		before := runs[i-1]
		if before.shift == r.shift {
			against += weigh(c.count(run{from: before.to, to: r.from, shift: r.shift}, c.contradict))
			continue
		}
		needed += fewestAgreeing
		against += weigh(min(legible(c.later[before.to:r.from]), legible(c.earlier[before.to+before.shift:r.from+r.shift])))
	}

	// A name or a mark is too short for that, and must be the whole of both texts.
	isWholeOfBoth := len(c.earlier) == len(c.later) && len(runs) == 1 && runs[0].shift == 0
	if isWholeOfBoth {
		needed = min(2, len(c.later))
	}
	return agreeing >= max(needed, against*agreeingPerContradiction)
}

// weigh counts contradictions that stand together for more than scattered ones, since they are likely another name or date.
func weigh(contradictions int) int { return contradictions + 2*min(max(contradictions-1, 0), 2) }

// ends continues the first run back, and the last one on, until a text ends.
func (c comparison) ends(runs []run) (head, tail run) {
	first, last := runs[0], runs[len(runs)-1]
	head = run{from: max(0, -first.shift), to: first.from, shift: first.shift}
	tail = run{from: last.to, to: min(len(c.later), len(c.earlier)-last.shift), shift: last.shift}
	return head, tail
}

func (c comparison) count(r run, holds func(x, y letter) bool) int {
	count := 0
	for position := r.from; position < r.to; position++ {
		if holds(c.later[position], c.earlier[position+r.shift]) {
			count++
		}
	}
	return count
}

func legible(letters []letter) int {
	count := 0
	for _, l := range letters {
		if l != lost {
			count++
		}
	}
	return count
}

// partners pairs the runs, and what is lost or read otherwise beside them if nothing there puts its place in doubt.
func (c comparison) partners(runs, disputed []run) []int {
	var paired []run
	head, tail := c.ends(runs)
	headIsSure, tailIsSure := c.count(head, c.contradict) == 0, c.count(tail, c.contradict) == 0
	for i, r := range runs {
		before, isSureBefore := head, headIsSure
		after, isSureAfter := tail, tailIsSure
		if i > 0 {
			before, isSureBefore = c.between(runs[i-1], r)
		}
		if i+1 < len(runs) {
			after, isSureAfter = c.between(r, runs[i+1])
		}
		// Where the texts part, a single character that agrees beyond some lost ones may do so by chance.
		for !isSureBefore && r.from < r.to && !c.pairAgrees(r.from, r.shift) {
			r.from++
		}
		for !isSureAfter && r.from < r.to && !c.pairAgrees(r.to-2, r.shift) {
			r.to--
		}
		paired = append(paired, r)
		if isSureBefore {
			paired = append(paired, before)
		}
		if isSureAfter {
			paired = append(paired, after)
		}
	}

	laterIsDisputed, earlierIsDisputed := make([]bool, len(c.later)), make([]bool, len(c.earlier))
	for _, r := range disputed {
		for position := r.from; position < r.to; position++ {
			laterIsDisputed[position] = true
			earlierIsDisputed[position+r.shift] = true
		}
	}
	partners := slices.Repeat([]int{none}, len(c.later))
	for _, r := range paired {
		for position := r.from; position < r.to; position++ {
			if !laterIsDisputed[position] && !earlierIsDisputed[position+r.shift] {
				partners[position] = position + r.shift
			}
		}
	}
	return partners
}

// between gives the stretch between two runs, and whether they fix the places in it. They do if it has one other reading at most.
func (c comparison) between(first, second run) (stretch run, isSure bool) {
	stretch = run{from: first.to, to: second.from, shift: first.shift}
	return stretch, first.shift == second.shift && c.count(stretch, c.contradict) <= 1
}

// pairAgrees reports whether the texts agree at a position and the next.
func (c comparison) pairAgrees(position, shift int) bool {
	isInBoth := c.isInBoth(position, shift) && c.isInBoth(position+1, shift)
	return isInBoth && c.count(run{from: position, to: position + 2, shift: shift}, c.agree) == 2
}
