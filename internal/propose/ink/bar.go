package ink

import (
	"image"
	"image/color"
)

// The hues are sixths of the colour wheel. Paper, seals and red ink have only the warm ones.
const (
	redHue = iota
	yellowHue
	greenHue
	cyanHue
	blueHue
	magentaHue
	noHue
)

func hueOf(c color.Color) int {
	r, g, b, _ := c.RGBA()
	high, low := max(r, g, b), min(r, g, b)
	if high-low < 70<<8 {
		return noHue
	}
	hues := [8]int{noHue, blueHue, greenHue, cyanHue, redHue, magentaHue, yellowHue, noHue}
	middle := (high + low) / 2
	return hues[4*min(r/middle, 1)+2*min(g/middle, 1)+min(b/middle, 1)]
}

// findColourBar gives the rectangle of a strip of patches in several cold colours, or an empty one.
func findColourBar(source image.Image) image.Rectangle {
	bounds := source.Bounds()
	step := max(max(bounds.Dx(), bounds.Dy())/150, 2)
	var places [noHue][]image.Rectangle
	for y := bounds.Min.Y; y+step < bounds.Max.Y; y += step {
		for x := bounds.Min.X; x+step < bounds.Max.X; x += step {
			// A patch has one hue over a whole square, unlike noise or the fringe of a stroke.
			hue := hueOf(source.At(x, y))
			if hue != noHue && hue == hueOf(source.At(x+step, y)) && hue == hueOf(source.At(x, y+step)) {
				places[hue] = append(places[hue], image.Rect(x, y, x+step, y+step))
			}
		}
	}

	var bar image.Rectangle
	coldHues := 0
	for _, squares := range places[greenHue:] {
		if len(squares) >= 4 {
			coldHues++
		}
		for _, square := range squares {
			bar = bar.Union(square)
		}
	}
	thickness := min(bar.Dx(), bar.Dy())
	if coldHues < 2 || max(bar.Dx(), bar.Dy()) < 3*thickness || thickness > min(bounds.Dx(), bounds.Dy())/3 {
		return image.Rectangle{}
	}

	// Its warm and grey patches may lie beyond the cold ones.
	beyond := image.Pt(3*thickness, 2*step)
	if bar.Dy() > bar.Dx() {
		beyond = image.Pt(2*step, 3*thickness)
	}
	bar = image.Rectangle{Min: bar.Min.Sub(beyond), Max: bar.Max.Add(beyond)}.Intersect(bounds).Sub(bounds.Min)
	return toNearEdges(bar, bounds.Size(), 3*thickness/2)
}

// toNearEdges widens a bar to each edge of the picture that is within a reach. What lies between is a ruler or a grey scale.
func toNearEdges(bar image.Rectangle, size image.Point, reach int) image.Rectangle {
	if bar.Min.X < reach {
		bar.Min.X = 0
	}
	if bar.Min.Y < reach {
		bar.Min.Y = 0
	}
	if bar.Max.X > size.X-reach {
		bar.Max.X = size.X
	}
	if bar.Max.Y > size.Y-reach {
		bar.Max.Y = size.Y
	}
	return bar
}

// paintOut fills an area with the usual value round it.
func (p Plane) paintOut(area image.Rectangle) {
	round := p.histogram(area.Inset(-4))
	for value, count := range p.histogram(area) {
		round[value] -= count
	}
	usual := uint8(round.quantile(0.5))
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			p.Row(y)[x] = usual
		}
	}
}
