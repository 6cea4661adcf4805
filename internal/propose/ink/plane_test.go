package ink

import (
	"math/rand/v2"
	"testing"

	"tapian/internal/testenv"
)

func TestDilationGivesTheGreatestOfEachSquare(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		p, reach := newPlane(1+random.IntN(30), 1+random.IntN(30)), random.IntN(7)
		for i := range p.Pix {
			p.Pix[i] = uint8(random.IntN(1 + random.IntN(256)))
		}

		want := newPlane(p.Width, p.Height)
		for i := range want.Pix {
			x, y := i%p.Width, i/p.Width
			for row := max(y-reach, 0); row <= min(y+reach, p.Height-1); row++ {
				for _, value := range p.Row(row)[max(x-reach, 0):min(x+reach+1, p.Width)] {
					want.Pix[i] = max(want.Pix[i], value)
				}
			}
		}
		testenv.Equal(t, "the dilated plane", p.dilated(reach), want)
	}
}
