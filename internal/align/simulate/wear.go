package simulate

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/disintegration/imaging"
)

// field is smooth noise from 0 to 1.
type field struct {
	values [64][64]float64
	period float64
}

func newField(random *rand.Rand, period float64) *field {
	f := &field{period: period}
	for i := range 64 * 64 {
		f.values[i/64][i%64] = random.Float64()
	}
	return f
}

func (f *field) at(x, y float64) float64 {
	x, y = x/f.period+640, y/f.period+640
	column, row := int(x), int(y)
	ease := func(t float64) float64 { return t * t * (3 - 2*t) }
	upper, lower := &f.values[row&63], &f.values[(row+1)&63]
	return between(upper[column&63], upper[(column+1)&63], lower[column&63], lower[(column+1)&63],
		ease(x-float64(column)), ease(y-float64(row)))
}

// wornFace gives the stone as the second impression found it: 255 where the paper takes no ink.
// The first impression's own grain is taken away, and another is put in its place.
func wornFace(first image.Image, c Conditions, random *rand.Rand) *image.Gray {
	size := first.Bounds().Size()
	fatten := c.Fatten * diagonal(size)
	soft := imaging.Blur(imaging.Grayscale(first), 0.6+math.Abs(fatten))
	dark, pale := tones(soft)
	// The edge of a blurred stroke moves outwards with a lower threshold.
	threshold := 0.45 - 0.25*fatten/(0.6+math.Abs(fatten))

	patches, ragged := newField(random, 0.09*diagonal(size)), newField(random, 0.012*diagonal(size))
	flaking, grain := newField(random, 0.2*diagonal(size)), newField(random, 0.0031*diagonal(size))
	face := image.NewGray(image.Rectangle{Max: size})
	for i := range face.Pix {
		x, y := float64(i%size.X), float64(i/size.X)
		value := unit(0.5 + 2.5*((float64(soft.Pix[4*i])-dark)/(pale-dark)-threshold))
		// A worn patch has either flaked away and stays pale, or is rubbed smooth and takes ink all over.
		lost := unit(20 * (0.8*patches.at(x, y) + 0.2*ragged.at(x, y) - 0.86 + 0.9*c.Wear))
		if flaking.at(x, y) > 0.55 {
			value += lost * (1 - value)
		} else {
			value -= lost * value
		}
		pit := unit(8 * (grain.at(x, y) - 1 + 0.6*c.Wear*ragged.at(y, x)))
		face.Pix[i] = uint8(255 * max(value, pit))
	}
	for range c.Cracks {
		drawCrack(face, random)
	}
	return face
}

// tones gives the usual grey of the ground and that of the strokes.
func tones(picture *image.NRGBA) (dark, pale float64) {
	var greys []uint8
	for i := 0; i < len(picture.Pix); i += 4 * 7 {
		greys = append(greys, picture.Pix[i])
	}
	slices.Sort(greys)
	dark = float64(greys[len(greys)*3/10])
	return dark, max(float64(greys[len(greys)*96/100]), dark+1)
}

func drawCrack(face *image.Gray, random *rand.Rand) {
	step := 0.012 * diagonal(face.Rect.Size())
	x, y := random.Float64()*float64(face.Rect.Dx()), random.Float64()*float64(face.Rect.Dy())
	heading, radius := 2*math.Pi*random.Float64(), step*(0.08+0.4*random.Float64())
	for range 60 {
		sin, cos := math.Sincos(heading + 0.5*random.NormFloat64())
		drawLine(face, x, y, x+step*cos, y+step*sin, radius*(0.5+random.Float64()), 255)
		x, y = x+step*cos, y+step*sin
	}
}
