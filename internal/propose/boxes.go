package propose

import (
	"image"
	"math"
	"slices"

	"tapian/internal/propose/ink"
	"tapian/internal/propose/layout"
	"tapian/internal/propose/strokes"
)

// outlineUnit is the width of a column, in pixels, at which boxes are drawn if the image and the memory allow.
const outlineUnit = 96

// drawBoxes reads the written part of the image again, more finely, and gives the box of each cell.
// The layout's frame is over the image itself.
func drawBoxes(read Reader, region image.Rectangle, l layout.Layout) ([]Box, error) {
	part := l.Bounds().Inset(-layout.Unit / 2)
	area := l.Frame.Cover(part).Intersect(region)
	if area.Empty() {
		return nil, ErrNoWriting
	}
	zoom := min(max(l.Frame.Step(), 2), outlineUnit/layout.Unit, math.Sqrt(mostPixels/float64(part.Dx()*part.Dy())))
	frame := l.Frame.Zoomed(part, zoom)

	size := sizeWithin(area, float64(area.Dx())*float64(area.Dy())/(frame.Step()*frame.Step()))
	pixels, err := read(area, size)
	if err != nil {
		return nil, err
	}
	scale := ink.Point{X: float64(size.X) / float64(area.Dx()), Y: float64(size.Y) / float64(area.Dy())}
	overPixels := frame.Moved(scale, ink.Point{X: -float64(area.Min.X) * scale.X, Y: -float64(area.Min.Y) * scale.Y})
	o := outliner{part: part, zoom: zoom}
	o.findStrokes(ink.NewPicture(pixels).Scale(l.Tone, 1/overPixels.Step()), overPixels, l.Cells)
	o.Frame = frame

	outlines := make([]outline, len(l.Cells))
	for i, cell := range l.Cells {
		outlines[i] = o.outline(cell)
	}
	usual := usualOf(outlines, l.Cells, o.unit())

	boxes := make([]Box, len(l.Cells))
	for i, cell := range l.Cells {
		found := outlines[i]
		isBlank := float64(found.area) < 0.06*usual.area
		expected := centred(o.toMap(cell.Bounds()), usual.size)
		if isBlank || cell.Character.IsLost() {
			found.box = frame.Cover(expected)
		} else if hidden := found.blots.bounds.Intersect(expected); found.isDamaged(usual) && !hidden.Empty() {
			// Strokes were there before the stone broke.
			found.box = found.box.Union(frame.Cover(hidden))
		}
		boxes[i] = Box{
			Character: cell.Character,
			Rectangle: keepWithin(found.box, region),
			Doubtful:  isBlank || cell.Character.IsLost() || isDoubtful(cell, found, usual),
		}
	}
	return boxes, nil
}

// usualCharacter has the medians of a layout's characters, in the pixels of the map.
type usualCharacter struct {
	size          image.Point
	area, quality float64
	// strokes is their number, which is 0 if most characters are not listed.
	strokes float64
}

func usualOf(outlines []outline, cells []layout.Cell, unit float64) usualCharacter {
	var widths, heights, areas, qualities, counts []float64
	for i, found := range outlines {
		if found.area > 0 && !cells[i].Character.IsLost() {
			widths = append(widths, float64(found.bounds.Dx()))
			heights = append(heights, float64(found.bounds.Dy()))
			areas = append(areas, float64(found.area))
			qualities = append(qualities, cells[i].Quality)
			counts = append(counts, float64(strokes.Count(cells[i].Character.Text)))
		}
	}
	if len(areas) == 0 {
		return usualCharacter{size: image.Pt(int(0.8*unit), int(0.8*unit)), area: unit * unit}
	}
	return usualCharacter{
		size:    image.Pt(int(median(widths)), int(median(heights))),
		area:    median(areas),
		quality: median(qualities),
		strokes: median(counts),
	}
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

func (o outline) isDamaged(usual usualCharacter) bool { return float64(o.blots.area) > 0.3*usual.area }

// isDoubtful reports whether a cell or its strokes are unlike a clear character.
func isDoubtful(cell layout.Cell, found outline, usual usualCharacter) bool {
	isPoor := cell.Quality < max(usual.quality-1.1, 0.4) || found.isCut && cell.Quality < 1.2
	isDamaged := found.isDamaged(usual)
	isOversize := found.bounds.Dx() > usual.size.X*3/2 || found.bounds.Dy() > usual.size.Y*7/4
	count := strokes.Count(cell.Character.Text)
	isSliver := count != 1 && count != 2 && (found.bounds.Dx() < usual.size.X/3 || found.bounds.Dy() < usual.size.Y/3)
	return isPoor || isDamaged || isOversize || isSliver || found.isLoose(count, usual) || cell.Unsure
}

// isLoose reports whether a box is much larger than its neighbours and its number of strokes suggest, or larger and much emptier.
func (o outline) isLoose(count int, usual usualCharacter) bool {
	size := float64(o.bounds.Dx()*o.bounds.Dy()) / float64(usual.size.X*usual.size.Y)
	fullness := float64(o.area) / usual.area / size
	if count > 0 && usual.strokes > 0 {
		complexity := float64(count) / usual.strokes
		// A simple character is no smaller than the rest in every script, but it is emptier.
		size /= math.Pow(max(complexity, 1), 0.3)
		fullness /= math.Pow(min(complexity, 1), 0.25)
	}
	return size > 1.6 || size > 1.25 && fullness < 0.78
}

// centred gives a rectangle of at most some size in the middle of another.
func centred(r image.Rectangle, size image.Point) image.Rectangle {
	size = image.Pt(max(min(size.X, r.Dx()), 1), max(min(size.Y, r.Dy()), 1))
	return image.Rectangle{Max: size}.Add(r.Min.Add(r.Size().Sub(size).Div(2)))
}

// keepWithin cuts a box to the region. One that is wholly outside is moved to its edge.
func keepWithin(box, region image.Rectangle) image.Rectangle {
	if !box.Overlaps(region) {
		box = box.Add(image.Pt(
			max(region.Min.X-box.Min.X, 0)+min(region.Max.X-box.Max.X, 0),
			max(region.Min.Y-box.Min.Y, 0)+min(region.Max.Y-box.Max.Y, 0),
		))
	}
	return box.Intersect(region)
}
