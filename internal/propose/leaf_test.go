package propose

import (
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/disintegration/imaging"
)

// leaf is a picture whose characters' places are known.
type leaf struct {
	name    string
	picture *image.NRGBA
	lines   []string
	// known has each character's box, or a rectangle of one pixel at its centre.
	known []image.Rectangle
}

func (l leaf) text() string { return strings.Join(l.lines, "\n") }

func (l leaf) read(region image.Rectangle, size image.Point) (image.Image, error) {
	part := l.picture.SubImage(region)
	if size == region.Size() {
		return part, nil
	}
	return imaging.Resize(part, size.X, size.Y, imaging.Linear), nil
}

// propose gives the boxes for a request, whose text and region are the leaf's unless it has its own.
func (l leaf) propose(t testing.TB, request Request) ([]Box, error) {
	if request.Text == "" {
		request.Text = l.text()
	}
	if request.Region.Empty() {
		request.Region = l.picture.Rect
	}
	return Boxes(t.Context(), l.read, request)
}

func areaOf(r image.Rectangle) float64 { return float64(r.Dx() * r.Dy()) }

// holdsOwnCentre reports whether a box holds the centre of character i, and no other.
func (l leaf) holdsOwnCentre(i int, box Box) bool {
	for j, known := range l.known {
		if centreOf(known).In(box.Rectangle) != (i == j) {
			return false
		}
	}
	return true
}

// overlap is the intersection over union of a box and the known one of character i.
func (l leaf) overlap(i int, box Box) float64 {
	shared := areaOf(box.Intersect(l.known[i]))
	return shared / (areaOf(box.Rectangle) + areaOf(l.known[i]) - shared)
}

// results counts characters.
type results struct {
	all, centred          int
	withBox, overlapping  int
	doubtful              int
	wrong, wrongAndMarked int
}

// add judges the boxes of a leaf. A character without a box is wrong.
func (r *results) add(l leaf, boxes []Box) {
	for i, known := range l.known {
		var box Box
		if i < len(boxes) {
			box = boxes[i]
		}
		isRight := l.holdsOwnCentre(i, box)
		r.all++
		r.centred += count(isRight)
		if areaOf(known) > 1 {
			overlaps := l.overlap(i, box) >= 0.6
			r.withBox++
			r.overlapping += count(overlaps)
			isRight = isRight && overlaps
		}
		r.doubtful += count(box.Doubtful)
		r.wrong += count(!isRight)
		r.wrongAndMarked += count(!isRight && box.Doubtful)
	}
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

func percent(part, whole int) float64 { return 100 * float64(part) / float64(max(whole, 1)) }

// moved gives the leaf with another picture, to which its known places are mapped.
func (l leaf) moved(picture *image.NRGBA, move func(x, y float64) (float64, float64), scale float64) leaf {
	l.picture = picture
	l.known = slices.Clone(l.known)
	for i, known := range l.known {
		x, y := move(float64(known.Min.X+known.Max.X)/2, float64(known.Min.Y+known.Max.Y)/2)
		width, height := float64(known.Dx())*scale, float64(known.Dy())*scale
		if areaOf(known) == 1 {
			width, height = 1, 1
		}
		l.known[i] = image.Rect(0, 0, int(width+0.5), int(height+0.5)).Add(image.Pt(int(x-width/2+0.5), int(y-height/2+0.5)))
	}
	return l
}

func (l leaf) scaled(factor float64) leaf {
	picture := imaging.Resize(l.picture, int(float64(l.picture.Rect.Dx())*factor), 0, imaging.Linear)
	return l.moved(picture, func(x, y float64) (float64, float64) { return x * factor, y * factor }, factor)
}

// tilted turns the leaf anticlockwise. The known boxes keep their sizes.
func (l leaf) tilted(degrees float64, ground color.NRGBA) leaf {
	picture := imaging.Rotate(l.picture, degrees, ground)
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	before, after := centreOf(l.picture.Rect), centreOf(picture.Rect)
	return l.moved(picture, func(x, y float64) (float64, float64) {
		x, y = x-float64(before.X), y-float64(before.Y)
		return float64(after.X) + x*cos + y*sin, float64(after.Y) - x*sin + y*cos
	}, 1)
}

func (l leaf) mounted(left, top, right, bottom int, ground color.NRGBA) leaf {
	size := l.picture.Rect.Size()
	picture := imaging.Paste(imaging.New(left+size.X+right, top+size.Y+bottom, ground), l.picture, image.Pt(left, top))
	return l.moved(picture, func(x, y float64) (float64, float64) { return x + float64(left), y + float64(top) }, 1)
}

func fill(picture *image.NRGBA, area image.Rectangle, c color.NRGBA) {
	area = area.Intersect(picture.Rect)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			picture.SetNRGBA(x, y, c)
		}
	}
}

func rgb(red, green, blue uint8) color.NRGBA { return color.NRGBA{R: red, G: green, B: blue, A: 255} }

var (
	white = rgb(250, 250, 250)
	black = rgb(15, 15, 18)
	silk  = rgb(205, 190, 150)
	grey  = rgb(120, 120, 120)
	red   = rgb(200, 45, 35)
)

// withColourBar adds a margin that has a colour bar and a ruler, at the right or at the foot.
func (l leaf) withColourBar(atFoot bool, ground color.NRGBA) leaf {
	size := l.picture.Rect.Size()
	side := max(size.X, size.Y) / 14
	length, start := size.Y, size.X
	place := func(across, along, width, height int) image.Rectangle {
		if atFoot {
			return image.Rect(along, across, along+height, across+width)
		}
		return image.Rect(across, along, across+width, along+height)
	}
	if atFoot {
		length, start = size.X, size.Y
		l = l.mounted(0, 0, 0, 5*side/2, ground)
	} else {
		l = l.mounted(0, 0, 5*side/2, 0, ground)
	}

	patches := []color.NRGBA{rgb(0, 160, 220), white, rgb(250, 230, 0), red, black, rgb(0, 150, 70), grey, rgb(220, 0, 130)}
	for i := range length / side {
		fill(l.picture, place(start+side/3, i*side, side, side*9/10), patches[i%len(patches)])
	}
	fill(l.picture, place(start+3*side/2, 0, 2*side/3, length), white)
	for i, step := 0, max(side/6, 4); i*step < length; i++ {
		fill(l.picture, place(start+3*side/2, i*step, side/4*(1+count(i%5 == 0)), step/3), black)
	}
	return l
}

// recoloured changes each pixel, given its place as shares of the width and height.
func (l leaf) recoloured(change func(c [3]float64, x, y float64) [3]float64) leaf {
	l.picture = imaging.Clone(l.picture)
	size := l.picture.Rect.Size()
	for i := range size.X * size.Y {
		pixel := l.picture.Pix[4*i : 4*i+3]
		before := [3]float64{float64(pixel[0]), float64(pixel[1]), float64(pixel[2])}
		for channel, value := range change(before, float64(i%size.X)/float64(size.X), float64(i/size.X)/float64(size.Y)) {
			pixel[channel] = uint8(min(max(value, 0), 255))
		}
	}
	return l
}

// inked maps the leaf's darkest green to one colour, and its palest to another.
func (l leaf) inked(darkest, palest color.NRGBA) leaf {
	return l.recoloured(func(c [3]float64, _, _ float64) [3]float64 {
		mix := func(from, to uint8) float64 { return float64(from) + (float64(to)-float64(from))*c[1]/255 }
		return [3]float64{mix(darkest.R, palest.R), mix(darkest.G, palest.G), mix(darkest.B, palest.B)}
	})
}

func (l leaf) inverted() leaf {
	l.picture = imaging.Invert(l.picture)
	return l
}

func (l leaf) unevenlyLit() leaf {
	return l.recoloured(func(c [3]float64, x, y float64) [3]float64 {
		light, glare := 1-0.35*x-0.25*y, 40*(1-y)
		return [3]float64{c[0]*light + glare, c[1]*light + glare, c[2]*light + glare}
	})
}

func (l leaf) noisy(random *rand.Rand, deviation float64) leaf {
	return l.recoloured(func(c [3]float64, _, _ float64) [3]float64 {
		noise := random.NormFloat64() * deviation
		return [3]float64{c[0] + noise, c[1] + noise, c[2] + noise}
	})
}

// cracked draws a crooked pale line, about as wide as a stroke, across the leaf or down it.
func (l leaf) cracked(seed uint64) leaf {
	random := rand.New(rand.NewPCG(seed, uint64(l.known[0].Min.X)))
	l.picture = imaging.Clone(l.picture)
	width, height := float64(l.picture.Rect.Dx()), float64(l.picture.Rect.Dy())
	from, to := 0.1+0.8*random.Float64(), 0.1+0.8*random.Float64()
	isDown := random.IntN(3) == 0
	const bends, steps = 8, 400
	before := 0.0
	for bend := range bends {
		after := 0.018 * random.NormFloat64()
		for step := range steps {
			share := float64(step) / steps
			x := (float64(bend) + share) / bends
			y := from + (to-from)*x + before + (after-before)*share
			if isDown {
				x, y = y, x
			}
			fill(l.picture, square(int(x*width), int(y*height), 4), rgb(235, 225, 200))
		}
		before = after
	}
	return l
}

// varied changes the leaf's ink, size, tilt, margins, light and noise, all at random.
func (l leaf) varied(seed uint64) leaf {
	random := rand.New(rand.NewPCG(seed, uint64(len(l.text()))+uint64(l.known[0].Min.X)))
	switch random.IntN(6) {
	case 0:
		l = l.inverted()
	case 1:
		l = l.inked(red, rgb(245, 235, 215))
	case 2:
		l = l.inked(rgb(240, 230, 205), red)
	}
	l = l.scaled(0.45 * math.Pow(4, random.Float64()))

	ground := []color.NRGBA{white, black, silk, grey}[random.IntN(4)]
	l = l.tilted(12*random.Float64()-6, ground)
	margin := func() int { return random.IntN(l.picture.Rect.Dx() / 4) }
	l = l.mounted(margin(), margin(), margin(), margin(), ground)
	if random.IntN(2) == 0 {
		l = l.withColourBar(random.IntN(2) == 0, ground)
	}
	if random.IntN(3) == 0 {
		l = l.unevenlyLit()
	}
	return l.noisy(random, 18*random.Float64())
}
