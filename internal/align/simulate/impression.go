package simulate

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"math"
	"math/rand/v2"

	"github.com/disintegration/imaging"
)

// Conditions say how a second impression differs from the first. Lengths are shares of the first one's diagonal.
type Conditions struct {
	Seed uint64
	// Scale and Turn, in radians, are the photograph's. Perspective is how much larger one side of it is than the middle.
	Scale, Turn, Perspective float64
	// Stretch is how much longer the paper has become one way. Cockle is how far it strays from that here and there.
	Stretch, Cockle float64
	// Cut is the share of the width and of the height that is missing.
	CutX, CutY float64
	// Fatten is added to the strokes on every side. It may be negative.
	Fatten float64
	// Wear is about the share of the face that is lost.
	Wear   float64
	Cracks int
	// Ink and Paper are the colours of the ground and of the strokes. Uneven is how much the ink and the light vary.
	Ink, Paper color.NRGBA
	Uneven     float64
	// Noise is in grey values.
	Noise float64
	// Margin surrounds it. If there is one, it has a ruler and a colour bar.
	Margin float64
}

// Colours of ink and paper.
var (
	Black     = color.NRGBA{R: 22, G: 22, B: 26, A: 255}
	Grey      = color.NRGBA{R: 135, G: 132, B: 125, A: 255}
	Vermilion = color.NRGBA{R: 200, G: 60, B: 40, A: 255}
	White     = color.NRGBA{R: 232, G: 224, B: 205, A: 255}
)

// Random picks conditions. A severity of 1 is a poor impression, badly photographed.
func Random(seed uint64, severity float64) Conditions {
	random := rand.New(rand.NewPCG(seed, 4))
	upTo := func(most float64) float64 { return most * severity * random.Float64() }
	either := func(most float64) float64 { return most * severity * (2*random.Float64() - 1) }
	colours := [][2]color.NRGBA{{Black, White}, {Black, White}, {Grey, White}, {Vermilion, White}, {White, Black}}[random.IntN(5)]
	return Conditions{
		Seed: seed, Scale: math.Pow(3, min(max(either(1), -1), 1)), Turn: 2 * math.Pi * random.Float64(),
		Perspective: upTo(0.05) * float64(random.IntN(2)), Stretch: upTo(0.08), Cockle: upTo(0.003),
		CutX: upTo(0.4), CutY: upTo(0.4), Fatten: either(0.002), Wear: upTo(0.3), Cracks: int(upTo(5)),
		Ink: colours[0], Paper: colours[1], Uneven: upTo(0.5), Noise: upTo(20), Margin: upTo(0.1) * float64(random.IntN(2)),
	}
}

// Impression is a simulated second impression, with the truth about it.
type Impression struct {
	Image *image.NRGBA
	// Truth has points all over the part that both impressions show: x and y on this one, and then on the first.
	Truth [][4]float64
}

// Impress makes a second impression from the picture of a first, which is pale on dark.
func Impress(first image.Image, c Conditions) Impression {
	random := rand.New(rand.NewPCG(c.Seed, 5))
	face := wornFace(first, c, random)
	size := face.Rect.Size()
	cut := image.Pt(int(c.CutX*float64(size.X)), int(c.CutY*float64(size.Y)))
	shown := image.Rectangle{Max: size.Sub(cut)}.Add(image.Pt(random.IntN(cut.X+1), random.IntN(cut.Y+1)))
	photoSize, source := geometry(size, shown, c, random)

	soft := imaging.Blur(face, max(0.45/c.Scale-0.45, 0))
	ink, light := newField(random, 0.3*diagonal(size)), newField(random, diagonal(size))
	photo := image.NewNRGBA(image.Rectangle{Max: photoSize})
	for y := range photoSize.Y {
		for x := range photoSize.X {
			u, v := source(float64(x)+0.5, float64(y)+0.5)
			pale := 0.9
			if holds(shown, u, v) {
				pale = 1 - (1-sample(soft, u, v))*(1-c.Uneven*ink.at(u, v))
			}
			lit, noise := 1-0.6*c.Uneven*light.at(u, v), c.Noise*random.NormFloat64()
			mix := func(ink, paper uint8) uint8 {
				return uint8(255 * unit((lit*(float64(ink)+pale*(float64(paper)-float64(ink)))+noise)/255))
			}
			photo.SetNRGBA(x, y, color.NRGBA{mix(c.Ink.R, c.Paper.R), mix(c.Ink.G, c.Paper.G), mix(c.Ink.B, c.Paper.B), 255})
		}
	}
	if c.Margin > 0 {
		drawBar(photo, int(c.Margin*c.Scale*diagonal(size)))
	}
	return Impression{Image: throughJPEG(photo), Truth: truth(photoSize, shown, source)}
}

// geometry gives the photograph's size, and the way from its pixels to the first impression's.
func geometry(size image.Point, shown image.Rectangle, c Conditions, random *rand.Rand) (image.Point, func(x, y float64) (u, v float64)) {
	sin, cos := math.Sincos(c.Turn)
	width, height := float64(shown.Dx()), float64(shown.Dy())
	margins := 2 * c.Margin * diagonal(size)
	photo := image.Pt(
		int(c.Scale*(width*math.Abs(cos)+height*math.Abs(sin)+margins)),
		int(c.Scale*(width*math.Abs(sin)+height*math.Abs(cos)+margins)))

	grainY, grainX := math.Sincos(2 * math.Pi * random.Float64())
	tiltY, tiltX := math.Sincos(2 * math.Pi * random.Float64())
	cockleX, cockleY := newField(random, 0.3*diagonal(size)), newField(random, 0.3*diagonal(size))
	tilt, cockle := 2*c.Perspective/diagonal(size), 2*c.Cockle*diagonal(size)
	return photo, func(x, y float64) (u, v float64) {
		x, y = (x-float64(photo.X)/2)/c.Scale, (y-float64(photo.Y)/2)/c.Scale
		depth := 1 + tilt*(x*tiltX+y*tiltY)
		u, v = (x*cos+y*sin)/depth, (y*cos-x*sin)/depth
		shrink := c.Stretch / (1 + c.Stretch) * (u*grainX + v*grainY)
		u += float64(shown.Min.X) + width/2 - shrink*grainX
		v += float64(shown.Min.Y) + height/2 - shrink*grainY
		return u + cockle*(cockleX.at(u, v)-0.5), v + cockle*(cockleY.at(u, v)-0.5)
	}
}

func truth(photo image.Point, shown image.Rectangle, source func(x, y float64) (u, v float64)) [][4]float64 {
	const steps = 32
	var points [][4]float64
	for k := range steps * steps {
		x := (float64(k%steps) + 0.5) / steps * float64(photo.X)
		y := (float64(k/steps) + 0.5) / steps * float64(photo.Y)
		if u, v := source(x, y); holds(shown, u, v) {
			points = append(points, [4]float64{x, y, u, v})
		}
	}
	return points
}

func holds(r image.Rectangle, x, y float64) bool {
	return image.Pt(int(math.Floor(x)), int(math.Floor(y))).In(r)
}

// Miss is how far a mapping is from the truth, on average and at worst.
// The mapping leads from this impression's pixels to the first one's, which are also the unit.
func (i Impression) Miss(back func(x, y float64) (float64, float64)) (mean, worst float64) {
	for _, p := range i.Truth {
		u, v := back(p[0], p[1])
		miss := math.Hypot(u-p[2], v-p[3])
		mean += miss / float64(len(i.Truth))
		worst = max(worst, miss)
	}
	return mean, worst
}

// Mount lays a leaf on a patterned mount with a ruler and a colour bar, which are the same for every leaf of that size.
func Mount(leaf image.Image, margin int) *image.NRGBA {
	size := leaf.Bounds().Size()
	pattern := Stone(0, Text(0, ((size.X+2*margin)/40+1)*((size.Y+2*margin)/40+1)), (size.X+2*margin)/40+1, 40)
	mount := imaging.Invert(imaging.Crop(pattern, image.Rect(0, 0, size.X+2*margin, size.Y+2*margin)))
	drawBar(mount, margin/2)
	return imaging.Paste(mount, leaf, image.Pt(margin, margin))
}

// drawBar draws a colour bar along the bottom of a photograph, and a ruler along its left.
func drawBar(photo *image.NRGBA, margin int) {
	side := max(margin*2/3, 2)
	random := rand.New(rand.NewPCG(0, 6))
	for i := range 14 {
		colour := color.NRGBA{uint8(random.IntN(256)), uint8(random.IntN(256)), uint8(random.IntN(256)), 255}
		patch := image.Rect(0, -side, side*9/10, 0).Add(image.Pt(margin+i*side, photo.Rect.Dy()-side/4))
		draw.Draw(photo, patch, image.NewUniform(colour), image.Point{}, draw.Src)
	}
	for i := range 60 {
		tick := image.Rect(0, 0, side/2, side/16+1).Add(image.Pt(side/4, margin+i*side/4))
		if i%5 == 0 {
			tick.Max.X += side / 2
		}
		draw.Draw(photo, tick, image.Black, image.Point{}, draw.Src)
	}
}

func throughJPEG(photo *image.NRGBA) *image.NRGBA {
	var file bytes.Buffer
	if err := jpeg.Encode(&file, photo, &jpeg.Options{Quality: 75}); err != nil {
		panic(err)
	}
	decoded, err := jpeg.Decode(&file)
	if err != nil {
		panic(err)
	}
	return imaging.Clone(decoded)
}

func diagonal(size image.Point) float64 { return math.Hypot(float64(size.X), float64(size.Y)) }

// sample gives the red of a picture between its pixels, from 0 to 1.
func sample(picture *image.NRGBA, x, y float64) float64 {
	x = min(max(x-0.5, 0), float64(picture.Rect.Dx())-1.001)
	y = min(max(y-0.5, 0), float64(picture.Rect.Dy())-1.001)
	at := func(right, down int) float64 {
		return float64(picture.Pix[picture.PixOffset(int(x)+right, int(y)+down)]) / 255
	}
	return between(at(0, 0), at(1, 0), at(0, 1), at(1, 1), x-math.Floor(x), y-math.Floor(y))
}

func between(topLeft, topRight, bottomLeft, bottomRight, right, down float64) float64 {
	return (topLeft+right*(topRight-topLeft))*(1-down) + (bottomLeft+right*(bottomRight-bottomLeft))*down
}
