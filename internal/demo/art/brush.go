package art

import (
	"math"
	"strings"
)

// A hand is a way of writing skeletons.
type hand struct {
	forms    func() skeletons
	tool     tool
	w, h     float64 // of one character
	weight   float64 // width of an ordinary stroke
	pressure map[byte][]float64
	waves    bool
	unsteady float64 // how far points stray, as a share of the character
}

// Pressure along each kind of stroke; kind 0 serves for those not listed.
var (
	// The clerical brush enters blunt (蠶頭) and swells before it lifts (雁尾).
	brushPressure = map[byte][]float64{
		0:   {1.16, .98, .92, .98, .9},
		'z': {1.1, .92, 1.05, .92, 1.05, .95},
		'd': {.75, 1.3, 1.05},
		'p': {.9, .85, .9, 1.05, 1.25, 1.3, .6},
		'n': {.7, .75, .85, 1, 1.25, 1.6, 1.95, 1.5, .15},
		'w': {1.4, 1.2, .95, .88, .92, 1.1, 1.45, 1.85, 1.45, .15},
	}
	castPressure  = map[byte][]float64{0: {.85, 1.1, .95, 1.1, .75}}
	knifePressure = map[byte][]float64{0: {.35, 1, 1.1, .9, .25}}
)

func clerical(w float64) hand {
	return hand{clericalForms, cut, w, w * .76, w * .066, brushPressure, true, .005}
}

// columns writes text downwards from first, each new column to the left.
func (s *stone) columns(h hand, text string, first point, across, down float64) {
	for i, column := range strings.Split(text, "\n") {
		for j, r := range []rune(column) {
			s.character(h, r, point{first.x - float64(i)*across, first.y + float64(j)*down})
		}
	}
}

func (s *stone) character(h hand, r rune, c point) {
	strokes := h.forms()[string(r)]
	// A crowded character takes a finer line, or its counters would close.
	var total float64
	for _, st := range strokes {
		total += length(st.path)
	}
	weight := h.weight * min(1.12, math.Pow(4/total, .55))
	for _, st := range strokes {
		path := place(st.path, c, h.w, h.h)
		for i, p := range path {
			path[i] = p.polar(h.w*h.unsteady, 37*st.path[i].x+53*st.path[i].y+c.x+c.y)
		}
		if h.waves {
			path = flourish(st.kind, path, weight)
		}
		if st.kind != 'z' {
			path = smooth(path)
		}
		pressure, ok := h.pressure[st.kind]
		if !ok {
			pressure = h.pressure[0]
		}
		widths := make([]float64, len(pressure))
		for i, p := range pressure {
			widths[i] = weight * p * s.between(.94, 1.06)
		}
		s.line(h.tool, path, widths...)
	}
}

// flourish bends a stroke so that its swelling hangs below the line and its tip
// flicks upwards.
func flourish(kind byte, path []point, weight float64) []point {
	last := len(path) - 1
	along := func(from point, t, drop float64) point {
		p := from.toward(path[last], t)
		return point{p.x, p.y + drop*weight}
	}
	switch kind {
	case 'w':
		a := path[0]
		return []point{along(a, .02, .35), along(a, .14, 0), along(a, .42, -.2), along(a, .68, 0), along(a, .86, .3), along(a, 1.05, -.45)}
	case 'n':
		return append(path[:last:last], along(path[last-1], .62, .4), along(path[last-1], 1.14, -.6))
	}
	return path
}

// figure works the named motif into a square of the given size. A negative size
// turns it to face right.
func (s *stone) figure(t tool, name string, c point, size float64) {
	side := math.Abs(size)
	for _, st := range figures()[name] {
		with, kind := t, st.kind
		if kind < 'a' {
			with, kind = !t, kind+'a'-'A'
		}
		path := place(st.path, c, size, side)
		sizes := make([]float64, len(st.sizes))
		for i, v := range st.sizes {
			sizes[i] = v * side
		}
		switch kind {
		case 'f':
			s.fill(with, smooth(append(path, path[0])))
		case 'l':
			s.line(with, smooth(path), sizes...)
		case 'o':
			s.disc(with, path[0], max(sizes[0]/2, bevel))
		case 'r':
			s.line(with, circle(path[0], sizes[0]/2), sizes[1])
		}
	}
}
