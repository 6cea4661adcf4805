package art

import (
	"bytes"
	"image"
	"runtime"
	"testing"
)

func TestEveryCharacterHasASkeleton(t *testing.T) {
	check := func(name, text string, forms skeletons) {
		for _, r := range text {
			if r != '\n' && len(forms[string(r)]) == 0 {
				t.Errorf("%s: no skeleton for %c", name, r)
			}
		}
	}
	check("seal", sealText, clericalForms())
	for _, s := range Sheets() {
		forms := clericalForms()
		if s.Name == "oracle" {
			forms = oracleForms()
		}
		check(s.Name, s.Text, forms)
	}
}

func TestDraw(t *testing.T) {
	sheet := Sheets()[6]
	img := sheet.Draw()
	if want := image.Rect(0, 0, sheet.Width, sheet.Height); img.Rect != want || !img.Opaque() {
		t.Fatalf("bounds %v, opaque %v; want %v and opaque", img.Rect, img.Opaque(), want)
	}

	dark := func(r, _ uint8) bool { return r < 100 }
	pale := func(r, g uint8) bool { return r > 170 && g > 160 }
	red := func(r, g uint8) bool { return r > 160 && g < 100 }
	inscription := image.Rect(400, 620, 1200, 1200)
	for _, c := range []struct {
		name   string
		area   image.Rectangle
		match  func(r, g uint8) bool
		lo, hi float64
	}{
		{"ink", inscription, dark, .7, .96},
		{"strokes", inscription, pale, .04, .2},
		{"margin", image.Rect(60, 60, 1540, 150), pale, .99, 1},
		{"seal", image.Rect(0, 0, 120, 120).Add(sheet.seal), red, .3, .8},
		{"caption", image.Rect(640, 2092, 960, 2120), func(r, _ uint8) bool { return r < 150 }, .05, .4},
	} {
		n := 0
		for y := c.area.Min.Y; y < c.area.Max.Y; y++ {
			for x := c.area.Min.X; x < c.area.Max.X; x++ {
				if p := img.RGBAAt(x, y); c.match(p.R, p.G) {
					n++
				}
			}
		}
		if share := float64(n) / float64(c.area.Dx()*c.area.Dy()); share < c.lo || share > c.hi {
			t.Errorf("%s: share of pixels is %.3f, want %v to %v", c.name, share, c.lo, c.hi)
		}
	}

	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + 1))
	if !bytes.Equal(img.Pix, sheet.Draw().Pix) {
		t.Error("a second drawing, shared among more workers, has different pixels")
	}
}
