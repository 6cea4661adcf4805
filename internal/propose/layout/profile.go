package layout

import (
	"cmp"
	"math"
	"slices"
)

// profile is the amount of ink in each row of a column, or at each place across the columns.
// It is scaled so that 1 is usual where there is writing.
type profile struct {
	ink []float64
	// sums[i] is the ink before i, and sumsOfSums[i] adds up the sums before i.
	sums, sumsOfSums []float64
	// crossing[i] is the ink that a cut before i goes through.
	crossing []float64
	// uprights[i] and levels[i] add up the length of a column's upright and level strokes above row i, in columns' widths.
	uprights, levels []float64
}

func newProfile(ink []float64) *profile {
	p := &profile{
		ink:        ink,
		sums:       make([]float64, len(ink)+1),
		sumsOfSums: make([]float64, len(ink)+2),
		crossing:   make([]float64, len(ink)+1),
	}
	for i, value := range ink {
		p.sums[i+1] = p.sums[i] + value
		p.sumsOfSums[i+2] = p.sumsOfSums[i+1] + p.sums[i+1]
	}
	for i := 1; i < len(ink); i++ {
		before, after := p.ink[i-1], p.ink[i]
		p.crossing[i] = min(0.75*min(before, after)+0.25*max(before, after), 1.5)
	}
	return p
}

// withInk is the same column with other amounts of ink.
func (p *profile) withInk(ink []float64) *profile {
	changed := newProfile(ink)
	changed.uprights, changed.levels = p.uprights, p.levels
	return changed
}

// upsideDown is the same column from its foot.
func (p *profile) upsideDown() *profile {
	turned := newProfile(reversed(p.ink))
	turned.uprights, turned.levels = reversed(p.uprights), reversed(p.levels)
	for i := range turned.uprights {
		turned.uprights[i], turned.levels[i] = -turned.uprights[i], -turned.levels[i]
	}
	return turned
}

func divided(values []float64, by float64) []float64 {
	for i := range values {
		values[i] /= by
	}
	return values
}

func reversed[T any](values []T) []T {
	values = slices.Clone(values)
	slices.Reverse(values)
	return values
}

func (p *profile) length() int { return len(p.ink) }

func (p *profile) mass(from, to int) float64 { return p.sums[to] - p.sums[from] }

// centredness is 0 if the ink of a span is spread evenly or is two characters, and about 0.3 for one character in its middle.
func (p *profile) centredness(from, to int) float64 {
	half := (to - from + 1) / 2
	// This is the ink weighted by a triangle, which is 1 at the middle.
	upper := p.sumsOfSums[to+1] - p.sumsOfSums[to+1-half]
	lower := p.sumsOfSums[from+half] - p.sumsOfSums[from]
	mass := p.mass(from, to)
	weighted := (upper - lower - mass/2) * 2 / float64(to-from)
	centredness := (2*weighted - mass) / (mass + 0.05*Unit)
	// Ink that is all in the very middle means that the span is too long for it.
	return min(centredness, 0.45, 1.5-2*centredness)
}

// hollowness is 1 if a blank band divides the ink of some rows in two, as it does that of two characters, and 0 if none does.
func (p *profile) hollowness(from, to int) float64 {
	const band = Unit / 4
	mass := p.mass(from, to)
	hollowness := 0.0
	for top := from; top+band <= to; top++ {
		if min(p.mass(from, top), p.mass(top+band, to)) > 0.25*mass {
			hollowness = max(hollowness, 1-p.mass(top, top+band)/(0.08*mass))
		}
	}
	return hollowness
}

// strokeLength is that of all the strokes in some rows, in columns' widths. It is never 0.
func (p *profile) strokeLength(from, to int) float64 {
	return p.uprights[to] - p.uprights[from] + p.levels[to] - p.levels[from] + 0.1
}

// oddness is 0 if the strokes in some rows are as long as a character's. A speck or an edge has too little of one kind or the other.
func (p *profile) oddness(from, to int) float64 {
	upright, level := p.uprights[to]-p.uprights[from], p.levels[to]-p.levels[from]
	return 1.5*max(0.6-min(upright, level), 0) + 0.6*max(1.6-upright-level, 0) + 0.3*max(upright+level-7, 0)
}

// usualInk is the ink to a row where there is writing: the median, by weight, of its means over one character's length.
func usualInk(profiles ...[]float64) float64 {
	var means []weighted
	for _, ink := range profiles {
		for start := 0; start < len(ink); start += Unit / 3 {
			sum := 0.0
			for _, value := range ink[start:min(start+Unit, len(ink))] {
				sum += value
			}
			if sum > 0 {
				means = append(means, weighted{value: sum / Unit, weight: sum})
			}
		}
	}
	return max(weightedMedian(means), 1)
}

type weighted struct{ value, weight float64 }

// weightedMedian is 0 for no values. It sorts them.
func weightedMedian(values []weighted) float64 {
	slices.SortFunc(values, func(a, b weighted) int { return cmp.Compare(a.value, b.value) })
	half := 0.0
	for _, v := range values {
		half += v.weight / 2
	}
	for _, v := range values {
		half -= v.weight
		if half < 0 {
			return v.value
		}
	}
	return 0
}

// span is a run of rows, or of places across the columns. It ends before to.
type span struct{ from, to int }

func (s span) length() int { return s.to - s.from }

// spacing says which lengths a span may have, and what each costs.
type spacing struct {
	pitch             float64
	shortest, longest int
	cost              []float64
}

// newSpacing allows lengths round a pitch. Spread is the standard deviation of their logarithm.
func newSpacing(pitch, spread float64) spacing {
	s := spacing{pitch: pitch, shortest: max(int(pitch*math.Exp(-3.2*spread)), 2), longest: int(pitch*math.Exp(2.1*spread)) + 1}
	s.cost = make([]float64, s.longest+1)
	for length := s.shortest; length <= s.longest; length++ {
		deviation := math.Log(float64(length)/pitch) / spread
		// Beyond one deviation the cost grows evenly, because a writer does now and then squeeze a character in.
		s.cost[length] = deviation * deviation / 2
		if math.Abs(deviation) > 1 {
			s.cost[length] = math.Abs(deviation) - 0.5
		}
	}
	return s
}

// impossible is the score of what cannot be.
var impossible = math.Inf(-1)

// cuts gives the place with the least ink in each run of some rows, so that a quick search need try no others.
func (p *profile) cuts(every int) []int {
	cuts := []int{0}
	for start := 1; start <= p.length(); start += every {
		best := start
		for at := start + 1; at < min(start+every, p.length()+1); at++ {
			if p.crossing[at] < p.crossing[best] {
				best = at
			}
		}
		cuts = append(cuts, best)
	}
	return cuts
}

// divide chooses the spans between cuts, as many as pay, whose scores have the greatest sum. A gap between two costs gapCost.
func divide(cuts []int, s spacing, gapCost float64, score func(from, to int) float64) []span {
	// ended[i] is the best sum with a span that ends at cut i, which begins at cut start[i].
	// ready[i] is the best with which one may begin at cut i, and previous[i] is where the last ended, or 0.
	ended, ready := make([]float64, len(cuts)), make([]float64, len(cuts))
	start, previous := make([]int, len(cuts)), make([]int, len(cuts))
	bestEnd, first := 0, 0
	for to := 1; to < len(cuts); to++ {
		for cuts[to]-cuts[first] > s.longest {
			first++
		}
		ended[to] = impossible
		for from := first; cuts[to]-cuts[from] >= s.shortest; from++ {
			sum := ready[from] + score(cuts[from], cuts[to])
			if sum > ended[to] {
				ended[to], start[to] = sum, from
			}
		}

		if ended[to] > ended[bestEnd] {
			bestEnd = to
		}
		if ended[bestEnd] > gapCost {
			ready[to], previous[to] = ended[bestEnd]-gapCost, bestEnd
		}
		if ended[to] > ready[to] {
			ready[to], previous[to] = ended[to], to
		}
	}

	var spans []span
	for to := bestEnd; to > 0; to = previous[start[to]] {
		spans = append(spans, span{cuts[start[to]], cuts[to]})
	}
	slices.Reverse(spans)
	return spans
}
