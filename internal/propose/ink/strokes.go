package ink

import (
	"image"
	"math"
)

// Map shows the strokes of a picture in a frame.
type Map struct {
	Frame Frame
	// Strokes is 255 where there surely is one, and 0 on the ground.
	Strokes Plane
	// Blots is not 0 where the stone is cracked or flaked more widely than any stroke.
	Blots Plane
	// StrokeWidth is the usual one, in the frame's pixels.
	StrokeWidth float64
}

// Straightened finds the strokes of characters that are about unit pixels wide, in a frame that is tilted as their lines are.
func (s Scaled) Straightened(axes Axes, unit int) Map {
	relief := s.relief(unit)
	axes = straighten(clumps(normalized(relief, unit), unit), axes, unit/2)
	size := Point{float64(s.plane.Width), float64(s.plane.Height)}.Times(1 / s.factor)
	frame := newFrame(size, axes, s.factor, float64(unit)/2)
	return s.newMap(relief, frame, unit, []image.Rectangle{{Max: frame.Size}})
}

// Framed finds the strokes of characters that are about unit pixels wide, in a frame of the same scale.
// Their width is measured in the written places, because ornaments and specks have another.
func (s Scaled) Framed(frame Frame, unit int, written []image.Rectangle) Map {
	return s.newMap(s.relief(unit), frame, unit, written)
}

// relief is how much paler each pixel is than its surroundings. A margin or a patch of a colour bar is too wide to have any.
func (s Scaled) relief(unit int) Plane {
	relief := s.plane.opened(max(unit/6, 1))
	for i, value := range s.plane.Pix {
		relief.Pix[i] = value - min(relief.Pix[i], value)
	}
	removeRules(relief, unit)
	return relief
}

func (s Scaled) newMap(relief Plane, frame Frame, unit int, written []image.Rectangle) Map {
	relief = frame.sample(relief, s.factor)
	if frame.isTilted() {
		removeRules(relief, unit)
	}
	strokes := normalized(relief, unit)

	width := strokeWidth(strokes, written)
	blots := strokes.opened(int(1.3*width + 0.7))
	for i, value := range blots.Pix {
		blots.Pix[i] = value >> 7 * 255
	}
	blots = blots.dilated(max(unit/32, 1))
	strokes.subtract(blots)
	return Map{Frame: frame, Strokes: strokes, Blots: blots, StrokeWidth: width}
}

// removeRules takes away straight lines that are longer than any stroke: a grid, a fold, or the edge of the paper.
func removeRules(relief Plane, unit int) {
	reach := unit * 11 / 10
	turned := relief.transposed()
	// Widening a line first lets it be a little crooked.
	upright := turned.dilatedDown(1).transposed().openedDown(reach)
	level := relief.dilatedDown(1).transposed().openedDown(reach).transposed()
	for i, value := range relief.Pix {
		relief.Pix[i] = value - min(value, max(upright.Pix[i], level.Pix[i]))
	}
}

// clumps gives the ink at half size, without what runs on evenly for several characters' length, as a ruler does.
func clumps(strokes Plane, unit int) Plane {
	half := strokes.halved()
	spread := half.dilated(max(unit/24, 1))
	upright, level := spread.openedDown(unit), spread.transposed().openedDown(unit).transposed()
	for i, value := range half.Pix {
		// Closely written columns run on too, so some is kept.
		even := int(max(upright.Pix[i], level.Pix[i]))
		half.Pix[i] = uint8(int(value) * (280 - even) / 280)
	}
	return half
}

// normalized turns relief into the certainty of a stroke. Where all strokes are fainter, as in poor light, it asks for less.
func normalized(relief Plane, unit int) Plane {
	counts := relief.histogram(relief.Bounds())
	ground, stroke := counts.classes()
	out := newPlane(relief.Width, relief.Height)
	// Less than this is the grain of blank paper, or of a JPEG.
	const faintest = 5
	if stroke-ground < faintest {
		return out
	}

	peaks := localPeaks(relief, unit)
	var ramps [256]*[256]uint8
	for i, value := range relief.Pix {
		peak := peaks.Pix[i]
		if ramps[peak] == nil {
			local := min(max(0.8*float64(peak), ground+0.6*(stroke-ground)), 1.3*stroke)
			ramps[peak] = ramp(ground+0.25*(local-ground), ground+0.75*(local-ground))
		}
		out.Pix[i] = ramps[peak][value]
	}
	return out
}

// localPeaks gives for each pixel the relief of the strongest strokes within about one character of it.
func localPeaks(relief Plane, unit int) Plane {
	side := max(unit*2/3, 1)
	peaks := newPlane((relief.Width+side-1)/side, (relief.Height+side-1)/side)
	for y := range peaks.Height {
		for x := range peaks.Width {
			square := image.Rect(x*side, y*side, (x+1)*side, (y+1)*side)
			peaks.Row(y)[x] = uint8(relief.histogram(square).quantile(0.96))
		}
	}
	return peaks.dilated(1).resized(relief.Width, relief.Height, float64(side))
}

// ramp maps values below low to 0, those above high to 255, and the rest evenly between.
func ramp(low, high float64) *[256]uint8 {
	var table [256]uint8
	for value := range table {
		table[value] = uint8(255 * min(max((float64(value)-low)/(high-low), 0), 1))
	}
	return &table
}

// strokeWidth estimates it from the area of the ink in some places and the length of its edges.
func strokeWidth(strokes Plane, places []image.Rectangle) float64 {
	area, edges := 0, 0
	for _, place := range places {
		place = place.Intersect(image.Rect(1, 1, strokes.Width, strokes.Height))
		for y := place.Min.Y; y < place.Max.Y; y++ {
			row, above := strokes.Row(y), strokes.Row(y-1)
			for x := place.Min.X; x < place.Max.X; x++ {
				inked := row[x] >> 7
				area += int(inked)
				edges += int(inked^row[x-1]>>7) + int(inked^above[x]>>7)
			}
		}
	}
	// Steps along the rows and columns overstate a curved edge by 4/π.
	return 2 * float64(area) / max(float64(edges)*math.Pi/4, 1)
}
