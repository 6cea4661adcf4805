package art

import (
	"math"
	"math/rand/v2"
	"slices"
)

// bevel is how far either side of an edge its slope reaches, in stone units.
// Noise added to a slope moves the edge, and that is what chips a stroke.
const bevel = 6

// A tool either lowers the surface, which prints pale, or leaves it standing.
type tool bool

const (
	cut   tool = true
	raise tool = false
)

// A stone is the carved surface. Callers work in stone units, so that the same
// carving can be rubbed at any size.
type stone struct {
	w, h  int
	scale float64 // pixels to a stone unit
	depth []uint8 // 0 meets the ink, 255 is out of its reach
	rng   *rand.Rand
}

// newStone starts with nothing under the paper; a carving raises its own face.
func newStone(w, h int, scale float64, seed uint64) *stone {
	return &stone{w, h, scale, slices.Repeat([]uint8{255}, w*h), rand.New(rand.NewPCG(seed, 1))}
}

func (s *stone) between(lo, hi float64) float64 { return lo + (hi-lo)*s.rng.Float64() }

// segment works a round-ended groove or ridge whose radius runs from ra to rb.
func (s *stone) segment(t tool, a, b point, ra, rb float64) {
	k, reach := s.scale, max(ra, rb)+bevel
	x0, x1 := max(int((min(a.x, b.x)-reach)*k), 0), min(int((max(a.x, b.x)+reach)*k), s.w-1)
	y0, y1 := max(int((min(a.y, b.y)-reach)*k), 0), min(int((max(a.y, b.y)+reach)*k), s.h-1)
	dx, dy, step := b.x-a.x, b.y-a.y, 1/k
	inverse := 1 / (dx*dx + dy*dy + 1e-9)
	for y := y0; y <= y1; y++ {
		row, py := s.depth[y*s.w:], float64(y)*step-a.y
		for x := x0; x <= x1; x++ {
			if t == cut && row[x] == 255 || t == raise && row[x] == 0 {
				continue
			}
			px := float64(x)*step - a.x
			u := float64(unit(float32((px*dx + py*dy) * inverse)))
			ex, ey := px-u*dx, py-u*dy
			inside := ra + (rb-ra)*u - math.Sqrt(ex*ex+ey*ey)
			v := uint8(255 * unit(float32(.5+inside*(.5/bevel))))
			if t == cut {
				row[x] = max(row[x], v)
			} else {
				row[x] = min(row[x], 255-v)
			}
		}
	}
}

func (s *stone) disc(t tool, c point, r float64) { s.segment(t, c, c, r, r) }

// line follows a path, its width passing through the given values.
func (s *stone) line(t tool, path []point, widths ...float64) {
	total, done := length(path)+1e-9, 0.0
	from, r0 := path[0], widths[0]/2
	for i := 1; i < len(path); i++ {
		d := path[i].distance(path[i-1])
		// Short pieces keep the bounding box of a diagonal small.
		n := 1 + int(d/24)
		for j := 1; j <= n; j++ {
			u := float64(j) / float64(n)
			to, r1 := path[i-1].toward(path[i], u), profile(widths, (done+d*u)/total)/2
			s.segment(t, from, to, r0, r1)
			from, r0 = to, r1
		}
		done += d
	}
}

// fill works the whole inside of an outline.
func (s *stone) fill(t tool, outline []point) {
	var level uint8
	if t == cut {
		level = 255
	}
	closed := append(slices.Clone(outline), outline[0])
	pixels := place(closed, point{}, s.scale, s.scale)
	crossings := make([][]int, s.h)
	for i, b := range pixels[1:] {
		a := pixels[i]
		for y := max(int(math.Ceil(min(a.y, b.y))), 0); y < s.h && float64(y) < max(a.y, b.y); y++ {
			x := a.toward(b, (float64(y)-a.y)/(b.y-a.y)).x
			crossings[y] = append(crossings[y], min(max(int(x), 0), s.w))
		}
	}
	for y, xs := range crossings {
		slices.Sort(xs)
		for ; len(xs) > 1; xs = xs[2:] {
			for x := xs[0]; x < xs[1]; x++ {
				s.depth[y*s.w+x] = level
			}
		}
	}
	s.line(t, closed, 2*bevel)
}

// roughen breaks a path into a jagged one that strays by about the given share
// of each piece's length, and by no more than limit.
func (s *stone) roughen(path []point, share, limit float64) []point {
	out := []point{path[0]}
	var split func(a, b point)
	split = func(a, b point) {
		d := a.distance(b)
		if d < 16 {
			out = append(out, b)
			return
		}
		m := a.toward(b, .5).polar(s.between(0, min(d*share, limit)), s.between(0, 2*math.Pi))
		split(a, m)
		split(m, b)
	}
	for i := 1; i < len(path); i++ {
		split(path[i-1], path[i])
	}
	return out
}

// crack opens and closes along its length, with flakes lost beside it.
func (s *stone) crack(width float64, path ...point) {
	path = s.roughen(path, .2, 70)
	widths := make([]float64, 3+len(path)/5)
	for i := range len(widths) - 1 {
		widths[i] = width * (.15 + 1.3*math.Pow(s.rng.Float64(), 3))
	}
	s.line(cut, path, widths...)
	for range len(path) / 30 {
		s.flake(path[s.rng.IntN(len(path))], width*s.between(.5, 1.6))
	}
}

// flake knocks out an irregular piece of about radius r.
func (s *stone) flake(c point, r float64) {
	var outline []point
	for a := 0.0; a < 6; a += s.between(.6, 1.3) {
		outline = append(outline, c.polar(r*s.between(.4, 1.4), a))
	}
	s.fill(cut, s.roughen(append(outline, outline[0]), .3, r))
}

// pit scatters n clusters of pits and scratches (石花), most of them tiny.
func (s *stone) pit(n int) {
	for range n {
		c := point{s.between(0, float64(s.w)/s.scale), s.between(0, float64(s.h)/s.scale)}
		for range 1 + s.rng.IntN(9) {
			p, r := c.polar(s.between(0, 70), s.between(0, 7)), 8*math.Pow(s.rng.Float64(), 6)
			s.segment(cut, p, p.polar(s.between(0, 14), s.between(0, 7)), r, r/3)
		}
		if s.rng.IntN(14) == 0 {
			s.line(cut, s.roughen([]point{c, c.polar(s.between(60, 260), s.between(.6, 1.4))}, .08, 9), -2, 2, -2)
		}
	}
}
