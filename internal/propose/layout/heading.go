package layout

import (
	"context"
	"math"

	"tapian/internal/carved"
	"tapian/internal/propose/ink"
)

// FindHeading gives the best layout of one line among ornaments. It has no cells if none fits.
// Middle is a place in the picture on the axis of the text below, and width is that of its columns.
func FindHeading(
	ctx context.Context, picture *ink.Picture, axes ink.Axes, line []carved.Character, middle ink.Point, width float64,
) (Layout, error) {
	text := NewText(line)
	best, bestMerit := Layout{Score: impossible}, impossible
	widest := min(text.widestColumn(float64(picture.Size.Y), float64(picture.Size.X)), 6*width)
	narrowest := max(narrowestColumn(float64(picture.Size.Y), float64(picture.Size.X), len(line)), 0.55*width)
	for size := widest; size >= narrowest; size /= math.Sqrt(widthStep) {
		for _, scaled := range picture.Likely(Unit/size, Unit) {
			if err := ctx.Err(); err != nil {
				return Layout{}, err
			}
			for _, g := range newSurvey(scaled, axes).grids() {
				layout, merit := g.fitHeading(text.all, g.frame.Row(middle))
				if merit > bestMerit {
					best, bestMerit = layout, merit
				}
			}
		}
	}
	return best, nil
}

// fitHeading places a line in the column that suits it best, near a middle row if it can.
func (g *grid) fitHeading(line []glyph, middle float64) (Layout, float64) {
	pitch := g.heights.pitch
	nearness := make([]float64, g.frame.Size.Y+1)
	for y := range nearness {
		outside := math.Abs(float64(y)-middle)/pitch - float64(len(line))/2
		nearness[y] = -min(2*max(outside, 0), 1)
	}

	best, bestMerit := Layout{Score: impossible}, impossible
	for column, cells := range g.cells {
		if 2*len(cells) < len(line)-countLost(line) {
			continue
		}
		layout := g.lay([]run{{column: column, characters: line, cutBonus: nearness}})
		if len(layout.Cells) == 0 {
			continue
		}
		if merit := layout.meritAsHeading(middle); merit > bestMerit {
			best, bestMerit = layout, merit
		}
	}
	return best, bestMerit
}

// meritAsHeading is the score with little regard to the ink that is left over, and with more to evenness and symmetry.
func (l Layout) meritAsHeading(middle float64) float64 {
	top, bottom := l.Cells[0].Top, l.Cells[len(l.Cells)-1].Bottom
	count := float64(len(l.Cells))
	pitch := float64(bottom-top) / count
	unevenness := 0.0
	for i, cell := range l.Cells {
		unevenness += math.Abs(float64(cell.Top+cell.Bottom)/2-float64(top)-(float64(i)+0.5)*pitch) / pitch / count
	}
	offCentre := min(math.Abs(float64(top+bottom)/2-middle)/pitch, 1)
	return l.Score - 0.75*explainedReward*l.explained - 3*unevenness - offCentre
}
