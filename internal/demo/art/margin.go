package art

import (
	"image"
	"image/color"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

const (
	caption  = "SYNTHETIC SAMPLE"
	sealText = "子孫\n永寶"
)

// tearEdges shows the backing sheet beyond the rubbing's ragged edge.
func tearEdges(img *image.RGBA) {
	t, w, h := textures(), img.Rect.Dx(), img.Rect.Dy()
	mean := float32(w+h) / 180
	edge := func(n int, row float64) []float32 {
		inset, fray := make([]float32, n), make([]float32, n)
		t.cloud.sample(inset, 0, row, .13)
		t.grit.sample(fray, 0, row, .5)
		for i, v := range inset {
			inset[i] = mean*(1+.15*v) + fray[i]
		}
		return inset
	}
	top, bottom, left, right := edge(w, 0), edge(w, 100), edge(h, 200), edge(h, 300)
	band := int(2 * mean)
	for y := range h {
		for x := 0; x < w; x++ {
			if x == band && y > band && y < h-band {
				x = w - band // no tear reaches the middle of the sheet
			}
			gap := max(top[x]-float32(y), bottom[x]-float32(h-y), left[y]-float32(x), right[y]-float32(w-x))
			tone := .84 + .16*unit(gap/7) + .006*t.grain.row(y)[x%t.grain.size]
			p := img.Pix[img.PixOffset(x, y):]
			for c, v := range backing {
				p[c] = blend(float32(p[c]), v*tone, unit(gap))
			}
		}
	}
}

// stampSeal prints a collector's seal, white characters on red (白文), with its
// top left corner at the given pixel.
func stampSeal(img *image.RGBA, at image.Point, size int) {
	s := newStone(size, size, float64(size)/600, 3)
	s.fill(raise, s.roughen(box(25, 25, 575, 575), .08, 7))
	s.columns(hand{clericalForms, cut, 215, 215, 25, castPressure, false, 0}, sealText, point{425, 175}, 250, 250)
	t := textures()
	for y := range size {
		for x := range size {
			grain := t.grain.row(y)[x] + t.grit.row(y)[x]
			cover := unit(2.2-float32(s.depth[y*size+x])/75) * unit(.86+.07*grain)
			p := img.Pix[img.PixOffset(at.X+x, at.Y+y):]
			for c, v := range (rgb{190, 38, 30}) {
				p[c] = blend(float32(p[c]), v, cover)
			}
		}
	}
}

// writeCaption marks the sheet as synthetic, so that a copy that strays from
// the demo is not taken for a record of a real object.
func writeCaption(img *image.RGBA, baseline int, size float64) {
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		panic(err) // the font is compiled in
	}
	face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: size, DPI: 72})
	if err != nil {
		panic(err)
	}
	d := font.Drawer{Dst: img, Src: image.NewUniform(color.RGBA{112, 100, 84, 255}), Face: face}
	spacing := fixed.I(int(size / 5))
	width := d.MeasureString(caption) + spacing*fixed.Int26_6(len(caption)-1)
	d.Dot = fixed.P((img.Rect.Dx()-width.Round())/2, baseline)
	for _, r := range caption {
		d.DrawString(string(r))
		d.Dot.X += spacing
	}
}
