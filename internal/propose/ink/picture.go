package ink

import (
	"image"
	"image/draw"
	"math"
	"slices"
)

// Tone is a guess at how strokes differ from their ground.
type Tone int

// The tones. Pale and Dark do not see a red seal, and the coloured ones do.
const (
	Pale Tone = iota
	Dark
	ColouredOnDark
	ColouredOnPale
)

// IsColoured reports whether strokes of this tone are red, or of some other strong colour.
func (t Tone) IsColoured() bool { return t == ColouredOnDark || t == ColouredOnPale }

// Picture gives a picture's tones at any scale.
type Picture struct {
	Size image.Point
	// In weakest a strong colour is dark, and in strongest it is pale. Each plane is half the size of the one before.
	weakest, strongest []Plane
}

// NewPicture takes the tones out of an image, without its colour bar.
func NewPicture(source image.Image) *Picture {
	size := source.Bounds().Size()
	weakest, strongest := newPlane(size.X, size.Y), newPlane(size.X, size.Y)
	line := image.NewRGBA(image.Rect(0, 0, size.X, 1))
	for y := range size.Y {
		draw.Draw(line, line.Rect, source, source.Bounds().Min.Add(image.Pt(0, y)), draw.Src)
		weak, strong := weakest.Row(y), strongest.Row(y)
		for x := range weak {
			red, green, blue := int(line.Pix[4*x]), int(line.Pix[4*x+1]), int(line.Pix[4*x+2])
			// Green is added because old paper is yellow, and has little blue.
			weak[x] = uint8((min(red, green, blue) + min(red, green)) / 2)
			strong[x] = uint8(max(red, green, blue))
		}
	}
	bar := findColourBar(source)
	weakest.paintOut(bar)
	strongest.paintOut(bar)
	return &Picture{Size: size, weakest: halvings(weakest), strongest: halvings(strongest)}
}

func halvings(p Plane) []Plane {
	planes := []Plane{p}
	for min(p.Width, p.Height) >= 16 {
		p = p.halved()
		planes = append(planes, p)
	}
	return planes
}

// Scaled is a picture at some scale, in which strokes of one tone are pale.
type Scaled struct {
	Tone  Tone
	plane Plane
	// factor is the number of its pixels to one of the picture's.
	factor float64
}

// Area is the number of its pixels.
func (s Scaled) Area() int { return len(s.plane.Pix) }

// Scale gives one tone of the picture, scaled by a factor.
func (p *Picture) Scale(tone Tone, factor float64) Scaled {
	levels := p.weakest
	if tone == Dark || tone == ColouredOnDark {
		levels = p.strongest
	}
	remaining := factor
	for len(levels) > 1 && remaining <= 0.5 {
		levels = levels[1:]
		remaining *= 2
	}

	width, height := math.Round(float64(p.Size.X)*factor), math.Round(float64(p.Size.Y)*factor)
	plane := levels[0].resized(max(int(width), 1), max(int(height), 1), remaining)
	if tone == Dark || tone == ColouredOnPale {
		plane = plane.inverted()
	}
	return Scaled{Tone: tone, plane: plane, factor: factor}
}

// Likely gives the picture in each tone that its strokes may have, if a character is unit pixels wide after scaling.
func (p *Picture) Likely(factor float64, unit int) []Scaled {
	pale, dark := p.Scale(Pale, factor), p.Scale(Dark, factor)
	paleSkews, darkSkews := pale.plane.skews(unit), dark.plane.skews(unit)

	// Each square in which a tone stands out is a vote for it. A coloured tone must stand out more than its plain twin.
	var votes [4]float64
	for i := range paleSkews {
		votes[Pale] += min(max(paleSkews[i], 0), 100)
		votes[Dark] += min(max(darkSkews[i], 0), 100)
		if onDark := -darkSkews[i]; onDark > 1.5*max(paleSkews[i], 0)+15 {
			votes[ColouredOnDark] += min(onDark, 100)
		}
		if onPale := -paleSkews[i]; onPale > 1.5*max(darkSkews[i], 0)+15 {
			votes[ColouredOnPale] += min(onPale, 100)
		}
	}

	enough := 0.17 * slices.Max(votes[:])
	var likely []Scaled
	if votes[Pale] > enough {
		likely = append(likely, pale)
	}
	if votes[Dark] > enough {
		likely = append(likely, dark)
	}
	if votes[ColouredOnDark] > enough {
		likely = append(likely, Scaled{Tone: ColouredOnDark, plane: dark.plane.inverted(), factor: factor})
	}
	if votes[ColouredOnPale] > enough {
		likely = append(likely, Scaled{Tone: ColouredOnPale, plane: pale.plane.inverted(), factor: factor})
	}
	return likely
}

// skew is positive where a few pixels are paler than the rest, and negative where a few are darker.
// Strokes cover less of a character's place than its ground does.
func (h *histogram) skew() float64 { return h.quantile(0.97) + h.quantile(0.03) - 2*h.quantile(0.5) }

// skews gives the skew of each square of one size.
func (p Plane) skews(side int) []float64 {
	var skews []float64
	for y := 0; y < p.Height; y += side {
		for x := 0; x < p.Width; x += side {
			skews = append(skews, p.histogram(image.Rect(x, y, x+side, y+side)).skew())
		}
	}
	return skews
}

// Levels gives the ground of a square of the scaled picture's pixels, and how far strokes of this tone stand out from it.
// The contrast is negative if strokes of the opposite tone do. The centre is in the pixels of the picture itself.
func (s Scaled) Levels(centre Point, side int) (ground, contrast float64) {
	corner := image.Pt(int(centre.X*s.factor)-side/2, int(centre.Y*s.factor)-side/2)
	counts := s.plane.histogram(image.Rect(0, 0, side, side).Add(corner))
	return counts.quantile(0.5), counts.skew()
}
