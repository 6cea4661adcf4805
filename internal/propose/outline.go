package propose

import (
	"cmp"
	"image"
	"math"
	"slices"

	"tapian/internal/propose/ink"
	"tapian/internal/propose/layout"
)

// outliner draws boxes round the strokes of cells, on a finer map than the layout was found on.
type outliner struct {
	ink.Map
	// part is the rectangle of the layout's frame that the map shows, at zoom pixels to each of its own.
	part image.Rectangle
	zoom float64
	// nearStrokes is low on hairlines and specks. Those count only in the middle of a cell.
	nearStrokes ink.Plane
}

// mark is some ink that hangs together.
type mark struct {
	// central is the part of its area that is well within the cell.
	area, central int
	// bounds are in the map, and box is in the image.
	bounds, box image.Rectangle
}

func (m *mark) add(other mark) {
	m.area += other.area
	m.central += other.central
	m.bounds = m.bounds.Union(other.bounds)
	m.box = m.box.Union(other.box)
}

// isAtEdge reports whether hardly any of it is well within the cell.
func (m *mark) isAtEdge() bool { return m.central*10 < m.area }

// outline is what was found in a cell.
type outline struct {
	mark
	// blots are the cracks and flakes in the cell.
	blots mark
	// isCut says that ink all over the cell runs on out of it, as that of a ring does, or of characters that touch.
	isCut bool
}

func (o outliner) unit() float64 { return o.zoom * layout.Unit }

// toMap gives the map's rectangle for one of the layout's frame.
func (o outliner) toMap(r image.Rectangle) image.Rectangle {
	r = r.Sub(o.part.Min)
	scale := func(n int) int { return int(math.Round(float64(n) * o.zoom)) }
	return image.Rect(scale(r.Min.X), scale(r.Min.Y), scale(r.Max.X), scale(r.Max.Y))
}

// findStrokes makes the map, without cracks.
func (o *outliner) findStrokes(scaled ink.Scaled, frame ink.Frame, cells []layout.Cell) {
	unit := int(o.unit())
	middles, heights := make([]image.Rectangle, len(cells)), make([]float64, len(cells))
	for i, cell := range cells {
		bounds := o.toMap(cell.Bounds())
		middles[i], heights[i] = centred(bounds, bounds.Size().Mul(2).Div(3)), float64(bounds.Dy())
	}
	o.Map = scaled.Framed(frame, unit, middles)

	place := image.Pt(unit, max(int(median(heights)), unit))
	// No stroke is nearly two places long, even with a neighbour's that it touches.
	o.RemoveCracks(place.Mul(19).Div(10), unit)
	o.nearStrokes = o.NearStrokes(unit / 12)
}

// holds reports whether a pixel of the map is in a cell.
func (o outliner) holds(cell layout.Cell, at image.Point) bool {
	x, y := int32(float64(at.X)/o.zoom)+int32(o.part.Min.X), int(float64(at.Y)/o.zoom)+o.part.Min.Y
	return y >= cell.Top && y < cell.Bottom && x >= cell.Column.Left[y] && x < cell.Column.Right[y]
}

// outline finds the strokes of a cell. One that reaches a little way out of it is followed, and a neighbour's that reaches in is not.
func (o outliner) outline(cell layout.Cell) outline {
	bounds := o.toMap(cell.Bounds()).Intersect(o.Strokes.Bounds())
	window := bounds.Inset(-int(0.4 * o.unit())).Intersect(o.Strokes.Bounds())
	visited := make([]bool, window.Dx()*window.Dy())

	var result outline
	var marks []mark
	var cut image.Rectangle
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			if o.Blots.Row(y)[x] > 0 {
				result.blots.add(mark{area: 1, bounds: image.Rect(x, y, x+1, y+1)})
			}
			whole, inside := o.flood(image.Pt(x, y), window, bounds, visited, cell)
			if inside.area == 0 {
				continue
			}

			share := float64(inside.area) / float64(whole.area)
			isContained := whole.bounds.In(window.Inset(1))
			switch {
			case inside.isAtEdge() && o.isHairline(whole), isFrame(whole, inside, bounds, window):
				// It is a piece of a ruled line or a frame.
			case share > 0.75 && isContained:
				marks = append(marks, whole)
			case share > 0.25 || float64(inside.area) > 0.6*o.unit()*o.StrokeWidth:
				marks = append(marks, inside)
				cut = cut.Union(inside.bounds)
			}
		}
	}
	result.mark = o.withoutSpecks(marks)
	result.isCut = min(cut.Dx(), cut.Dy()) > int(0.8*o.unit())
	return result
}

// isCentral reports whether a pixel is in the oval that takes four fifths of a rectangle's width and height.
func isCentral(at image.Point, r image.Rectangle) bool {
	offset := at.Sub(centreOf(r))
	x, y := float64(offset.X)/float64(r.Dx()), float64(offset.Y)/float64(r.Dy())
	return x*x+y*y < 0.4*0.4
}

// isHairline reports whether a mark is much thinner than a stroke.
func (o outliner) isHairline(m mark) bool {
	return float64(m.area) < 0.5*o.StrokeWidth*float64(max(m.bounds.Dx(), m.bounds.Dy()))
}

// isFrame reports whether a mark runs along a cell, mostly away from its middle, and on out of the window round it.
func isFrame(whole, inside mark, cell, window image.Rectangle) bool {
	if whole.bounds.In(window.Inset(1)) || inside.bounds.Dx() <= cell.Dx()*3/4 && inside.bounds.Dy() <= cell.Dy()*3/4 {
		return false
	}

	// The more there is of it elsewhere, the less it is like a character that touches its neighbour.
	central := float64(inside.central) / float64(inside.area)
	isMuchElsewhere := float64(inside.area) < 0.7*float64(whole.area)
	return inside.isAtEdge() || isMuchElsewhere && central < 0.33
}

// flood gives the mark that begins at a pixel, if one does, and the part of it that is in a cell.
func (o outliner) flood(start image.Point, window, bounds image.Rectangle, visited []bool, cell layout.Cell) (whole, inside mark) {
	const inked = 120
	var pending []image.Point
	visit := func(at image.Point) {
		if !at.In(window) || o.Strokes.Pix[at.Y*o.Strokes.Width+at.X] < inked {
			return
		}
		if o.nearStrokes.Row(at.Y)[at.X] < inked && !isCentral(at, bounds) {
			return
		}
		index := (at.Y-window.Min.Y)*window.Dx() + at.X - window.Min.X
		if !visited[index] {
			visited[index] = true
			pending = append(pending, at)
		}
	}

	visit(start)
	for len(pending) > 0 {
		at := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		pixel := mark{area: 1, bounds: image.Rect(at.X, at.Y, at.X+1, at.Y+1), box: o.Frame.Pixel(at.X, at.Y)}
		if isCentral(at, bounds) {
			pixel.central = 1
		}
		whole.add(pixel)
		if o.holds(cell, at) {
			inside.add(pixel)
		}
		for dy := -1; dy <= 1; dy++ {
			for dx := -1; dx <= 1; dx++ {
				visit(at.Add(image.Pt(dx, dy)))
			}
		}
	}
	return whole, inside
}

// withoutSpecks joins the marks that belong to the character. The further one lies from the rest, the larger it must be.
func (o outliner) withoutSpecks(marks []mark) mark {
	if len(marks) == 0 {
		return mark{}
	}
	slices.SortStableFunc(marks, func(a, b mark) int { return cmp.Compare(b.area, a.area) })
	character, rest := marks[0], marks[1:]
	dot := max(0.8*o.StrokeWidth*o.StrokeWidth, 0.002*o.unit()*o.unit())

	for count := -1; count != len(rest); {
		count = len(rest)
		rest = slices.DeleteFunc(rest, func(m mark) bool {
			needed := dot * (0.6 + 12*gapBetween(character.bounds, m.bounds)/o.unit())
			if float64(m.area) < needed {
				return false
			}
			character.add(m)
			return true
		})
	}
	return character
}

func gapBetween(a, b image.Rectangle) float64 {
	across := max(a.Min.X-b.Max.X, b.Min.X-a.Max.X, 0)
	down := max(a.Min.Y-b.Max.Y, b.Min.Y-a.Max.Y, 0)
	return math.Hypot(float64(across), float64(down))
}
