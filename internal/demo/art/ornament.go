package art

import "math"

// A motif carves one repeat of a border. The function at maps u along the repeat
// (0 to 1) and v across the band (-1 to 1) onto the stone; pen is the line width.
type motif func(s *stone, at func(...point) []point, pen float64)

// band repeats a motif between two rules along the line from a to b.
func (s *stone) band(m motif, a, b point, width, aspect float64) {
	d := a.distance(b)
	n := math.Round(d / (width * aspect))
	nx, ny := (a.y-b.y)/d*width/2, (b.x-a.x)/d*width/2
	pen := max(width*.055, 9)
	for _, v := range []float64{-1, 1} {
		s.line(cut, s.roughen([]point{{a.x + nx*v, a.y + ny*v}, {b.x + nx*v, b.y + ny*v}}, .01, 3), pen)
	}
	for i := range int(n) {
		m(s, func(path ...point) []point {
			out := make([]point, len(path))
			for j, p := range path {
				q := a.toward(b, (float64(i)+p.x)/n)
				out[j] = point{q.x + nx*p.y, q.y + ny*p.y}
			}
			return out
		}, pen*s.between(.85, 1.15))
	}
}

// frame runs a band round a rectangle, with a coin in each corner.
func (s *stone) frame(m motif, x0, y0, x1, y1, width, aspect float64) {
	corners, half := box(x0, y0, x1, y1), width/2
	for i, a := range corners[:4] {
		b := corners[i+1]
		t := half / a.distance(b)
		s.band(m, a.toward(b, t), b.toward(a, t), width, aspect)
		s.line(cut, place(box(-1, -1, 1, 1), a, half, half), width*.06)
		s.line(cut, circle(a, half*.68), width*.06)
		s.line(cut, place(box(-1, -1, 1, 1), a, half*.24, half*.24), width*.05)
	}
}

// lozenges is the nested diamond border (菱形紋).
func lozenges(s *stone, at func(...point) []point, pen float64) {
	diamond := []point{{-.5, 0}, {0, -.9}, {.5, 0}, {0, .9}, {-.5, 0}}
	for _, k := range []float64{1, .58} {
		s.line(cut, at(place(diamond, point{.5, 0}, k, k)...), pen)
	}
	s.fill(cut, at(place(diamond, point{.5, 0}, .14, .14)...))
	for _, v := range []float64{-1, 1} {
		s.line(cut, at(point{0, v * .5}, point{.2, v * .92}), pen*.8)
		s.line(cut, at(point{.8, v * .92}, point{1, v * .5}), pen*.8)
	}
}

// arcs is the linked-arc border (連弧紋).
func arcs(s *stone, at func(...point) []point, pen float64) {
	half := spiral(point{}, 100, 100, 0, math.Pi)
	for _, k := range []float64{1, .7} {
		s.line(cut, at(place(half, point{.5, -1}, k*.005, k*.017)...), pen)
	}
	s.fill(cut, at(place(half, point{.5, -1}, .0017, .006)...))
}

// clouds is a running cloud scroll (卷雲紋).
func clouds(s *stone, at func(...point) []point, pen float64) {
	curl := spiral(point{}, 100, 14, -math.Pi/2, 2.6*math.Pi)
	for i, v := range []float64{1, -1} {
		c := point{.3 + .5*float64(i), v * .06}
		stem := smooth([]point{{c.x - .3, v * .6}, {c.x - .21, v * .05}, {c.x - .12, -v * .55}, {c.x, -v * .72}})
		s.line(cut, at(append(stem, place(curl, c, .0019, v*.0078)...)...), pen*.4, pen*1.9, pen*1.2, pen, pen*1.5)
	}
}

// bi is a jade disc (璧) with its grain pattern.
func (s *stone) bi(c point, r float64) {
	s.disc(raise, c, r)
	s.disc(cut, c, r*.26)
	s.line(cut, circle(c, r*.92), r*.035)
	s.line(cut, circle(c, r*.36), r*.035)
	for _, k := range []float64{.49, .64, .79} {
		n := math.Round(k * 36)
		for i := range int(n) {
			s.disc(cut, c.polar(r*k, 2*math.Pi*float64(i)/n), r*.038)
		}
	}
}

// recess lowers the ground of a relief, leaving the upright ridges of the chisel
// to catch a little ink.
func (s *stone) recess(x0, y0, x1, y1 float64) {
	s.fill(cut, s.roughen(box(x0, y0, x1, y1), .02, 4))
	for x := x0; x < x1; x += s.between(13, 22) {
		for y := y0; y < y1; {
			end := min(y+s.between(90, 420), y1)
			s.segment(raise, point{x + s.between(-3, 3), y}, point{x + s.between(-3, 3), end}, s.between(-2, 1.2), s.between(-2, 1.2))
			y = end
		}
	}
}
