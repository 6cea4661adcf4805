package art

import (
	"math"
	"math/rand/v2"
	"sync"
)

// A texture is a square of noise that tiles, with mean 0 and deviation 1.
// Looking noise up costs far less than computing it for every pixel.
type texture struct {
	size   int // a power of two
	values []float32
}

type textureSet struct{ cloud, grit, grain, fibre texture }

var textures = sync.OnceValue(func() textureSet {
	rng := rand.New(rand.NewPCG(7, 7))
	return textureSet{
		cloud: fractal(rng, 512, 64, .68),
		grit:  fractal(rng, 512, 16, .85),
		grain: fractal(rng, 1024, 4, 1.1),
		fibre: fibres(rng, 1024),
	}
})

// fractal sums octaves of value noise from the given cell size down to one texel.
func fractal(rng *rand.Rand, size, cell int, gain float32) texture {
	t := texture{size, make([]float32, size*size)}
	row := make([]float32, size)
	for amount := float32(1); cell >= 1; cell, amount = cell/2, amount*gain {
		n := size / cell
		lattice := texture{n, make([]float32, n*n)}
		for i := range lattice.values {
			lattice.values[i] = float32(rng.NormFloat64())
		}
		// Octaves are shifted apart so that their grids do not reinforce each other.
		shift := rng.Float64() * float64(n)
		for y := range size {
			lattice.sample(row, shift, shift+float64(y)/float64(cell), 1/float64(cell))
			for x, v := range row {
				t.values[y*size+x] += amount * v
			}
		}
	}
	return t.normalised()
}

// fibres lays curling strands of bark, some pale and some dark, as in xuan paper.
func fibres(rng *rand.Rand, size int) texture {
	t := texture{size, make([]float32, size*size)}
	for range size * size / 260 {
		p := point{float64(size + rng.IntN(size)), float64(size + rng.IntN(size))}
		angle, turn, tone := rng.Float64()*2*math.Pi, rng.NormFloat64()*.015, rng.NormFloat64()
		for range 15 + rng.IntN(90) {
			angle += turn + rng.NormFloat64()*.05
			p = p.polar(1, angle)
			for i := range 4 {
				x, y := int(p.x)+i%2, int(p.y)+i/2
				share := (1 - math.Abs(p.x-float64(x))) * (1 - math.Abs(p.y-float64(y)))
				t.values[y%size*size+x%size] += float32(tone * share)
			}
		}
	}
	return t.normalised()
}

func (t texture) normalised() texture {
	var sum, squares float64
	for _, v := range t.values {
		sum, squares = sum+float64(v), squares+float64(v*v)
	}
	n := float64(len(t.values))
	mean, deviation := sum/n, math.Sqrt(squares/n-sum*sum/n/n)
	for i, v := range t.values {
		t.values[i] = float32((float64(v) - mean) / deviation)
	}
	return t
}

func (t texture) row(y int) []float32 { return t.values[y&(t.size-1)*t.size:][:t.size] }

// sample fills out with interpolated values from (x, y) rightwards, step apart.
func (t texture) sample(out []float32, x, y, step float64) {
	above, below, fy := t.row(int(y)), t.row(int(y)+1), float32(y-math.Floor(y))
	mask := t.size - 1
	column := func(i int) float32 { return above[i&mask] + (below[i&mask]-above[i&mask])*fy }
	cell, fx, dx := int(x), float32(x-math.Floor(x)), float32(step)
	left, right := column(cell), column(cell+1)
	for i := range out {
		out[i] = left + (right-left)*fx
		for fx += dx; fx >= 1; fx-- {
			cell++
			left, right = right, column(cell+1)
		}
	}
}
