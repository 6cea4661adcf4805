package layout

import (
	"math"
	"slices"

	"tapian/internal/propose/ink"
)

// survey is what a picture shows if its strokes have one tone and its columns one width. It knows nothing of the text.
type survey struct {
	tone    ink.Tone
	frame   ink.Frame
	columns []*Column
	// ink is the sum of the columns' profiles.
	ink float64
	// area is that of the picture, in the frame's pixels.
	area float64
	// levels has those of each column, for each run of levelsStep rows.
	levels [][]levels
}

// levels are the brightness of the ground, and how far strokes stand out from it, up to 255.
type levels struct{ ground, contrast float64 }

const levelsStep = Unit / 2

func newSurvey(scaled ink.Scaled, axes ink.Axes) *survey {
	m := scaled.Straightened(axes, Unit)
	s := &survey{tone: scaled.Tone, frame: m.Frame, columns: findColumns(m), area: float64(scaled.Area())}
	for _, column := range s.columns {
		down := make([]levels, m.Frame.Size.Y/levelsStep+1)
		for i := range down {
			centre := m.Frame.At(float64(column.strip.from+column.strip.to)/2, (float64(i)+0.5)*levelsStep)
			down[i].ground, down[i].contrast = scaled.Levels(centre, Unit)
		}
		s.levels = append(s.levels, down)
	}

	s.fadeOffTheSheet()
	for _, column := range s.columns {
		s.ink += column.rows.mass(0, column.rows.length())
	}
	return s
}

// fadeOffTheSheet lets ink count for little where it lies on another ground than most does, as that of a label or a colour bar may.
func (s *survey) fadeOffTheSheet() {
	var grounds, contrasts []weighted
	for c, column := range s.columns {
		for i, at := range s.levels[c] {
			rows := column.rows
			weight := rows.mass(min(i*levelsStep, rows.length()), min((i+1)*levelsStep, rows.length()))
			if at.contrast > 0 && weight > 0 {
				grounds = append(grounds, weighted{at.ground, min(weight, levelsStep)})
				contrasts = append(contrasts, weighted{at.contrast, min(weight, levelsStep)})
			}
		}
	}
	ground, contrast := weightedMedian(grounds), max(weightedMedian(contrasts), 20)

	for c, column := range s.columns {
		faded := slices.Clone(column.rows.ink)
		for y := range faded {
			belonging := 0.0
			for _, at := range s.levels[c][max(y/levelsStep-1, 0):min(y/levelsStep+2, len(s.levels[c]))] {
				sameGround := 2.5 - 2.5*math.Abs(at.ground-ground)/contrast
				standsOut := 0.5 + 2*at.contrast/contrast
				belonging = max(belonging, min(sameGround, standsOut, 1))
			}
			faded[y] *= max(belonging, 0.1)
		}
		column.rows = column.rows.withInk(faded)
	}
}

// grid is a survey with a guess at the pitch of the characters down a column.
type grid struct {
	*survey
	heights spacing
	// seen has what each column seems to hold, without regard to the text.
	seen []tally
	// cells has the rows of each of those characters.
	cells [][]span
	// usualLength is that of the strokes of one.
	usualLength float64
}

// grids tries each likely pitch.
func (s *survey) grids() []*grid {
	var grids []*grid
	for pitch := 0.54 * Unit; pitch < 2.1*Unit; pitch *= 1.17 {
		g := &grid{survey: s, heights: newSpacing(pitch, heightSpread), seen: make([]tally, len(s.columns))}
		g.cells = make([][]span, len(s.columns))
		var lengths []weighted
		for i, column := range s.columns {
			rows := column.rows
			if rows.mass(0, rows.length()) < 0.1*Unit {
				continue
			}
			g.cells[i] = divide(rows.cuts(int(pitch/9)+1), g.heights, gapCost/2, func(from, to int) float64 {
				return rows.cellScore(from, to, &g.heights)
			})
			for _, cell := range g.cells[i] {
				t := g.tallyCell(i, cell, look{})
				g.seen[i].add(t, 1)
				lengths = append(lengths, weighted{rows.strokeLength(cell.from, cell.to), max(t.quality, 0.05)})
			}
		}
		g.usualLength = max(weightedMedian(lengths), 0.5)
		grids = append(grids, g)
	}
	return grids
}

// complexity compares the length of the strokes in a cell with the usual, as a logarithm.
func (g *grid) complexity(rows *profile, cell span) float64 {
	return math.Log(rows.strokeLength(cell.from, cell.to) / g.usualLength)
}

// tally adds up the evidence of some cells.
type tally struct {
	count, quality, ink, contrast float64
	// ground and its squares show whether the cells lie on one sheet.
	ground, groundSquares float64
	// place adds up the cells' centres, from -1 to 1 across and down the frame.
	place ink.Point
}

func (t *tally) add(other tally, share float64) {
	t.count += share * other.count
	t.quality += share * other.quality
	t.ink += share * other.ink
	t.contrast += share * other.contrast
	t.place = t.place.Plus(other.place, share)
	t.ground += share * other.ground
	t.groundSquares += share * other.groundSquares
}

func (g *grid) tallyCell(column int, cell span, l look) tally {
	c := g.columns[column]
	mass := c.rows.mass(cell.from, cell.to)
	at := g.levels[column][(cell.from+cell.to)/2/levelsStep]
	quality := c.rows.scoreAs(l.kind, cell.from, cell.to, &g.heights) - inkReward*mass/Unit + c.quality
	if l.isCounted {
		quality += l.match(g.complexity(c.rows, cell))
	}
	if l.kind != lost {
		quality += 0.6 * math.Log(max(at.contrast, 6)/128)
	}
	if l.kind == ordinary {
		quality -= 1.3 * c.rows.hollowness(cell.from, cell.to)
	}
	return tally{
		count:         1,
		quality:       quality,
		ink:           mass,
		contrast:      at.contrast,
		ground:        at.ground,
		groundSquares: at.ground * at.ground,
		place: ink.Point{
			X: float64(c.strip.from+c.strip.to)/float64(g.frame.Size.X) - 1,
			Y: float64(cell.from+cell.to)/float64(g.frame.Size.Y) - 1,
		},
	}
}

// explainedReward is earned by a layout whose cells hold all the ink.
const explainedReward = 2

// rate scores a whole reading of the picture, so that those of other tones and scales can be compared.
// Its cells should each look like a character, stand out, be roughly square, and leave little ink unexplained.
func (g *grid) rate(t tally) float64 {
	if t.count == 0 {
		return impossible
	}
	aspect := math.Log(g.heights.pitch / Unit)
	score := t.quality/t.count + explainedReward*t.ink/g.ink - 0.6*aspect*aspect
	// Writing fills much of a picture of it, unlike a label or the marks of a ruler.
	score += 0.4 * math.Log(min(4*t.count*Unit*g.heights.pitch/g.area, 1))
	// Those lie at the picture's edge, too.
	score -= 3 * max(math.Abs(t.place.X)/t.count-0.55, math.Abs(t.place.Y)/t.count-0.55, 0)
	// A few cells look good by chance more easily than many.
	score -= 1 / math.Sqrt(t.count)
	ground := t.ground / t.count
	unevenness := math.Sqrt(max(t.groundSquares/t.count-ground*ground, 0)) / max(t.contrast/t.count, 20)
	score -= min(2*max(unevenness-0.15, 0), 1)
	if g.tone.IsColoured() {
		score -= 0.25
	}
	return score
}
