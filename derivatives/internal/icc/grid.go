package icc

import (
	"math"

	prism "github.com/kovidgoyal/imaging/prism/meta/icc"
)

const gridSide = 49

// gridTransform serves a profile made of tables, as a scanner's own often is. It
// interpolates in a cube of sampled colours. The samples lie closer together
// towards black, where a linear device's sRGB values change fastest.
func gridTransform(pipeline *prism.Pipeline) Transform {
	const spacing = 1.8
	node := func(i int) float64 { return math.Pow(float64(i)/(gridSide-1), spacing) }
	var nodes [gridSide]float64
	for i := range nodes {
		nodes[i] = node(i)
	}
	// Each entry holds three 12-bit values in lanes, with room for an 8-bit weight.
	grid := make([]uint64, 0, gridSide*gridSide*gridSide)
	for _, r := range nodes {
		for _, g := range nodes {
			for _, b := range nodes {
				r, g, b := pipeline.Transform(r, g, b)
				grid = append(grid, uint64(unit(r)*4080+0.5)|uint64(unit(g)*4080+0.5)<<laneBits|uint64(unit(b)*4080+0.5)<<(2*laneBits))
			}
		}
	}
	// place gives a sample's cell, and how far into the cell it lies, in 256ths.
	var place [tableSize]struct{ cell, along uint16 }
	for i := range place {
		at := math.Pow(float64(i)/(tableSize-1), 1/spacing) * (gridSide - 1)
		cell := min(int(at), gridSide-2)
		place[i].cell, place[i].along = uint16(cell), uint16((at-float64(cell))*256+0.5)
	}

	type axis struct{ along, step uint64 }
	return func(dst []byte, src []uint16) {
		for i := 0; i+2 < len(src); i += 3 {
			r, g, b := place[src[i]>>tableDrop], place[src[i+1]>>tableDrop], place[src[i+2]>>tableDrop]
			at := (uint64(r.cell)*gridSide+uint64(g.cell))*gridSide + uint64(b.cell)
			// Tetrahedral interpolation: walk to the far corner, the longest way first.
			x, y, z := axis{uint64(r.along), gridSide * gridSide}, axis{uint64(g.along), gridSide}, axis{uint64(b.along), 1}
			if x.along < y.along {
				x, y = y, x
			}
			if y.along < z.along {
				y, z = z, y
			}
			if x.along < y.along {
				x, y = y, x
			}
			sum := grid[at]*(256-x.along) + grid[at+x.step]*(x.along-y.along) +
				grid[at+x.step+y.step]*(y.along-z.along) + grid[at+x.step+y.step+z.step]*z.along +
				(1<<11 | 1<<(11+laneBits) | 1<<(11+2*laneBits))
			dst[i], dst[i+1], dst[i+2] = byte(sum>>12), byte(sum>>(12+laneBits)), byte(sum>>(12+2*laneBits))
		}
	}
}
