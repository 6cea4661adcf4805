package art

import "math"

type point struct{ x, y float64 }

func (p point) distance(q point) float64 { return math.Hypot(p.x-q.x, p.y-q.y) }

func (p point) toward(q point, t float64) point {
	return point{p.x + (q.x-p.x)*t, p.y + (q.y-p.y)*t}
}

func (p point) polar(radius, angle float64) point {
	return point{p.x + radius*math.Cos(angle), p.y + radius*math.Sin(angle)}
}

// box is a closed rectangular path.
func box(x0, y0, x1, y1 float64) []point {
	return []point{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}, {x0, y0}}
}

// spiral sweeps about c from radius r0 at angle a0 to r1 at a1.
func spiral(c point, r0, r1, a0, a1 float64) []point {
	n := 4 + int(math.Abs(a1-a0)*math.Sqrt(max(r0, r1))*.7)
	path := make([]point, n+1)
	for i := range path {
		t := float64(i) / float64(n)
		path[i] = c.polar(r0+(r1-r0)*t, a0+(a1-a0)*t)
	}
	return path
}

func circle(c point, r float64) []point { return spiral(c, r, r, 0, 2*math.Pi) }

// place scales a path by w and h and moves its origin to c.
func place(path []point, c point, w, h float64) []point {
	out := make([]point, len(path))
	for i, p := range path {
		out[i] = point{c.x + p.x*w, c.y + p.y*h}
	}
	return out
}

func length(path []point) (sum float64) {
	for i := 1; i < len(path); i++ {
		sum += path[i].distance(path[i-1])
	}
	return sum
}

// smooth runs a Catmull-Rom spline through the points.
func smooth(path []point) []point {
	const steps = 10
	last := len(path) - 1
	var out []point
	for i := range last {
		a, b, c, d := path[max(i-1, 0)], path[i], path[i+1], path[min(i+2, last)]
		for s := range steps {
			t := float64(s) / steps
			out = append(out, point{spline(a.x, b.x, c.x, d.x, t), spline(a.y, b.y, c.y, d.y, t)})
		}
	}
	return append(out, path[last])
}

func spline(a, b, c, d, t float64) float64 {
	return b + t*(c-a+t*(2*a-5*b+4*c-d+t*(3*(b-c)+d-a)))/2
}

// profile interpolates evenly spaced values, for t from 0 to 1.
func profile(values []float64, t float64) float64 {
	last := len(values) - 1
	t *= float64(last)
	i := min(int(t), last)
	return spline(values[max(i-1, 0)], values[i], values[min(i+1, last)], values[min(i+2, last)], t-float64(i))
}

// unit clamps to [0, 1]. The built-in min and max are slower, as they order NaNs.
func unit(v float32) float32 {
	if v < 0 {
		return 0
	}
	if v > 1 {
		return 1
	}
	return v
}
