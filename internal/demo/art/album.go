package art

import (
	"math/rand/v2"
	"strings"
)

// This file has a stone that was cut into columns and mounted as an album. Its two impressions show the concordance side by side.

// carveLeaf seeds its own flaws, since the leaves' texts have one length.
func carveLeaf(s *stone, text string) {
	s.rng = rand.New(rand.NewPCG(uint64([]rune(text)[0]), 3))
	s.fill(raise, s.roughen(box(130, 130, 1370, 1890), .05, 5))
	for i, column := range strings.Split(text, "\n") {
		x := 1140 - 390*float64(i)
		for j, r := range []rune(column) {
			// No character is written twice alike.
			h := clerical(s.between(290, 330))
			h.h *= s.between(.92, 1.15)
			h.weight *= s.between(.9, 1.2)
			h.unsteady = .016
			s.character(h, r, point{x + s.between(-10, 10), 380 + 420*float64(j)})
		}
	}
	s.pit(260)
}

// carveLateLeaf adds a crack, and a loss that takes the last character of the second column.
func carveLateLeaf(s *stone, text string) {
	carveLeaf(s, text)
	s.crack(12, point{1380, 700}, point{1120, 820}, point{800, 1010}, point{380, 800}, point{120, 900})
	s.flake(point{750, 1650}, 170)
	s.pit(700)
}
