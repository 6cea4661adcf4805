package art

import (
	"image"
	"runtime"
	"sync"
)

type rgb [3]float32

var (
	soot      = rgb{19, 18, 18}
	vermilion = rgb{176, 48, 30}
	newPaper  = rgb{233, 223, 200}
	oldPaper  = rgb{224, 208, 176}
	backing   = rgb{243, 239, 229}
)

// An impression is how one rubbing was taken.
type impression struct {
	ink, paper rgb
	load       float32 // ink on the pad: about 1 is glossy 烏金拓, 0.7 is thin 蟬翼拓
	wear       float32 // 0 for a crisp stone, 1 for a weathered one
	offset     float64 // moves the dabbing, so that no two sheets share it
}

// rub takes the impression. A pixel depends only on its position, so the result
// is the same however the rows are shared out.
func (m impression) rub(s *stone) *image.RGBA {
	img := image.NewRGBA(image.Rect(0, 0, s.w, s.h))
	workers := runtime.GOMAXPROCS(0)
	var wg sync.WaitGroup
	for i := range workers {
		wg.Go(func() { m.rubRows(img, s, s.h*i/workers, s.h*(i+1)/workers) })
	}
	wg.Wait()
	return img
}

func (m impression) rubRows(img *image.RGBA, s *stone, y0, y1 int) {
	t := textures()
	chips, weather, dabs := make([]float32, s.w), make([]float32, s.w), make([]float32, s.w)
	for y := y0; y < y1; y++ {
		// Chips and weathering belong to the stone, so they are laid in its units.
		// The odd divisors keep the tiles from repeating in step.
		unitsY, step := float64(y)/s.scale, 1/s.scale
		t.grit.sample(chips, 0, unitsY/2.7, step/2.7)
		t.cloud.sample(weather, 90, 40+unitsY/13.1, step/13.1)
		t.cloud.sample(dabs, m.offset, m.offset+unitsY/4.3, step/4.9)
		grains, strands := t.grain.row(y), t.fibre.row(y)
		pix := img.Pix[y*img.Stride:]
		for x, d := range s.depth[y*s.w:][:s.w] {
			grain, fibre := grains[x&(len(grains)-1)], strands[x&(len(strands)-1)]
			chip, worn, dab := chips[x], weather[x], dabs[x]
			depth := float32(d) * (1.0 / 255)

			// Where the face has weathered, its grit stands out and then flakes away.
			rough := unit(.25 + .3*m.wear + .22*worn)
			contact := unit(.5 + 4*(.5-depth*(1+.3*depth*depth)-.07*m.wear-chip*(.1+.12*rough*rough)-.05*grain))
			thin := 1 - m.load + .05*dab + .025*worn
			if thin < .03 {
				thin = .03
			}
			// A lightly inked patch shows the paper's tooth; a full one drowns it.
			cover := contact * unit(1-thin*(.8+.55*grain+.5*rough*chip+.16*fibre)-.012*grain)
			// The pad grazes the paper even where it has sunk into a hollow.
			cover += (1 - contact) * .3 * unit(.22*(grain+dab*.6-chip*.7)-.38+.9*(1-depth))

			tone := 1 + .011*grain + .013*fibre - .006*dab - .007*chip
			stain := .012 * worn
			p := pix[4*x:][:4]
			p[0] = blend(m.paper[0]*(tone-stain*.5), m.ink[0], cover)
			p[1] = blend(m.paper[1]*(tone-stain), m.ink[1], cover)
			p[2] = blend(m.paper[2]*(tone-stain*1.8), m.ink[2], cover)
			p[3] = 255
		}
	}
}

func blend(under, over, share float32) uint8 {
	return uint8(min(int32(under+(over-under)*share), 255))
}
