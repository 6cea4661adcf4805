package layout

import (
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
}

func newProfile(ink []float64, usual float64) *profile {
	p := &profile{
		ink:        make([]float64, len(ink)),
		sums:       make([]float64, len(ink)+1),
		sumsOfSums: make([]float64, len(ink)+2),
		crossing:   make([]float64, len(ink)+1),
	}
	for i, value := range ink {
		p.ink[i] = value / usual
		p.sums[i+1] = p.sums[i] + p.ink[i]
		p.sumsOfSums[i+2] = p.sumsOfSums[i+1] + p.sums[i+1]
	}
	for i := 1; i < len(ink); i++ {
		before, after := p.ink[i-1], p.ink[i]
		p.crossing[i] = min(0.75*min(before, after)+0.25*max(before, after), 1.5)
	}
	return p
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
	return min((2*weighted-mass)/(mass+0.05*Unit), 0.45)
}

// usualInk is the ink to a row where there is writing: the median, by weight, of its means over one character's length.
func usualInk(profiles ...[]float64) float64 {
	var means []float64
	total := 0.0
	for _, ink := range profiles {
		for start := 0; start < len(ink); start += Unit / 3 {
			sum := 0.0
			for _, value := range ink[start:min(start+Unit, len(ink))] {
				sum += value
			}
			means = append(means, sum/Unit)
			total += sum / Unit
		}
	}

	slices.Sort(means)
	below := 0.0
	for _, mean := range means {
		below += mean
		if below > total/2 {
			return mean
		}
	}
	return 1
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
	s := spacing{pitch: pitch, shortest: max(int(pitch*math.Exp(-2.6*spread)), 2), longest: int(pitch*math.Exp(2.1*spread)) + 1}
	s.cost = make([]float64, s.longest+1)
	for length := s.shortest; length <= s.longest; length++ {
		deviation := math.Log(float64(length)/pitch) / spread
		s.cost[length] = deviation * deviation / 2
	}
	return s
}

// impossible is the score of what cannot be.
var impossible = math.Inf(-1)

// divide chooses the spans, as many as pay, whose scores have the greatest sum. A gap before a span costs gapCost.
func divide(length int, s spacing, gapCost float64, score func(from, to int) float64) []span {
	// ended[i] is the best sum with a span that ends at i, which begins at start[i].
	// ready[i] is the best with which one may begin at i, and previous[i] is where the last ended, or 0.
	ended, ready := make([]float64, length+1), make([]float64, length+1)
	start, previous := make([]int, length+1), make([]int, length+1)
	bestEnd := 0
	for to := 1; to <= length; to++ {
		ended[to] = impossible
		for from := max(to-s.longest, 0); from <= to-s.shortest; from++ {
			sum := ready[from] + score(from, to)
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
		spans = append(spans, span{start[to], to})
	}
	slices.Reverse(spans)
	return spans
}
