// Package layout gives each character of a text a cell in a picture.
//
// It tries every likely tone of the strokes, width of the columns and pitch of the characters. Each such grid is rated quickly,
// the text is placed in the best few by dynamic programming, and the best whole wins. No single threshold decides anything.
package layout

import (
	"cmp"
	"context"
	"image"
	"math"
	"slices"

	"tapian/internal/carved"
	"tapian/internal/propose/ink"
)

// Unit is the width of a column in the pixels of a layout's frame.
const Unit = 24

const (
	// widthStep is the ratio of one width that is tried to the next.
	widthStep = 1.22
	// NarrowestColumn is the least width that is tried, in the picture's pixels.
	NarrowestColumn = 7
	// largestFrame limits the pixels of a survey, and so the picture to about 5,000 characters' places.
	largestFrame = 3_000_000
	// sparsest is the most places that a picture is taken to have for each character of its text.
	sparsest = 60
	// followedWrappings is how many ways to wrap a flowing text are followed in a small grid, or in the best.
	followedWrappings = 6
	// finalists is the number of grids in which a text is placed.
	finalists = 6
)

// Cell is the place of one character, between two rows of a column.
type Cell struct {
	Character   carved.Character
	Column      *Column
	Top, Bottom int
	// Quality is about 2 for a clear character that stands alone, and below 0 for what does not look like one.
	Quality float64
	// Unsure says that the character could nearly as well be elsewhere, or that its column holds another number of characters.
	Unsure bool
}

// Bounds is the rectangle of the frame that holds the cell.
func (c Cell) Bounds() image.Rectangle {
	return image.Rect(int(slices.Min(c.Column.Left[c.Top:c.Bottom])), c.Top, int(slices.Max(c.Column.Right[c.Top:c.Bottom])), c.Bottom)
}

// Layout is one reading of a picture. It has no cells if the text does not fit.
type Layout struct {
	Tone  ink.Tone
	Frame ink.Frame
	// Cells are in the text's order.
	Cells []Cell
	// Score compares it with other layouts. A clear leaf has about 4.
	Score float64
	// Contrast is that of the strokes, up to 255.
	Contrast float64

	grid *grid
	runs []run
	// rivals are the layouts of the same text in other grids.
	rivals []Layout
	// explained is the share of the picture's ink that is in the cells.
	explained float64
}

// Bounds is the rectangle of the frame that holds all the cells.
func (l Layout) Bounds() image.Rectangle {
	var bounds image.Rectangle
	for _, cell := range l.Cells {
		bounds = bounds.Union(cell.Bounds())
	}
	return bounds
}

// Finished lets the columns guide each other, and marks the unsure cells. It is for the layout that has been chosen.
func (l Layout) Finished() Layout {
	finished := l.withRowsAligned()
	finished.Frame = l.Frame
	finished.markUnsure(l.rivals)
	return finished
}

// Top is the place in the picture, in the middle of the columns, at which most of them begin.
func (l Layout) Top() ink.Point {
	bounds := l.Bounds()
	return l.Frame.At(float64(bounds.Min.X+bounds.Max.X)/2, float64(l.topRow()))
}

func (l Layout) topRow() int {
	var tops []int
	for i, cell := range l.Cells {
		if i == 0 || cell.Column != l.Cells[i-1].Column {
			tops = append(tops, cell.Top)
		}
	}
	slices.Sort(tops)
	return tops[len(tops)/2]
}

// InkAbove is the ink above the top, in characters' worths.
func (l Layout) InkAbove() float64 {
	top := l.topRow()
	above := 0.0
	for _, column := range l.grid.columns {
		above += column.rows.mass(0, top)
	}
	return above / Unit
}

// JointScore rates a body of text together with a heading, which was found in the part of the same picture that is above it.
func JointScore(heading, body Layout) float64 {
	explained := min(body.explained+heading.explained*body.InkAbove()*Unit/body.grid.ink, 1)

	share := float64(len(heading.Cells)) / float64(len(heading.Cells)+len(body.Cells))
	headingAlone := heading.Score - explainedReward*heading.explained
	bodyAlone := body.Score - explainedReward*body.explained
	return share*headingAlone + (1-share)*bodyAlone + explainedReward*explained
}

// candidate is a grid with its estimate for one text.
type candidate struct {
	grid     *grid
	estimate float64
}

// Find gives the best layout of each text, which are other ways to read one transcription.
// A text with a handicap gets none if it could not beat the first.
func Find(ctx context.Context, picture *ink.Picture, axes ink.Axes, texts ...Text) ([]Layout, error) {
	candidates, err := shortlist(ctx, picture, axes, texts)
	if err != nil {
		return nil, err
	}

	layouts := make([]Layout, len(texts))
	for i, text := range texts {
		layouts[i].Score = impossible
		if len(candidates[i]) == 0 || text.Handicap > 0 && candidates[i][0].estimate+0.25-text.Handicap < layouts[0].Score {
			continue
		}
		layouts[i] = bestFit(ctx, text, candidates[i])
		layouts[i].Score -= text.Handicap
	}
	return layouts, ctx.Err()
}

func bestFit(ctx context.Context, text Text, candidates []candidate) Layout {
	best := Layout{Score: impossible}
	var rivals []Layout
	for _, c := range candidates {
		// The more characters there are, the surer the estimates, and the more a fit costs.
		allowance := 0.1 + 4/math.Sqrt(float64(len(best.Cells)))
		if c.estimate < candidates[0].estimate-allowance || ctx.Err() != nil {
			break
		}
		layout := c.grid.fit(text)
		rivals = append(rivals, layout)
		if layout.Score > best.Score {
			best = layout
		}
	}

	if text.Flows && best.grid != nil && !best.grid.isSmall() {
		best = best.grid.lay(best.grid.fitFlowing(text, followedWrappings))
	}
	best.rivals = slices.DeleteFunc(rivals, func(rival Layout) bool {
		return rival.Score < best.Score-min(closeRival/float64(len(best.Cells)), 0.1)
	})
	return best
}

// shortlist gives the best few grids for each text. It goes from wide columns to narrow ones, until they have long grown no better.
func shortlist(ctx context.Context, picture *ink.Picture, axes ink.Axes, texts []Text) ([][]candidate, error) {
	size := ink.Point{X: float64(picture.Size.X), Y: float64(picture.Size.Y)}
	across := math.Abs(axes.Across.X*size.X + axes.Across.Y*size.Y)
	along := size.X * size.Y / across
	widest, most := 0.0, 0
	for _, text := range texts {
		widest = max(widest, text.widestColumn(across, along))
		most = max(most, len(text.all))
	}
	narrowest := narrowestColumn(across, along, most)

	candidates := make([][]candidate, len(texts))
	// So coarse a survey costs little, and a leaf seen from afar can look like one or two characters.
	alwaysTried := math.Sqrt(size.X * size.Y / 100)
	best, giveUp := impossible, 0.0
	for width := max(widest, narrowest); width >= narrowest; width /= widthStep {
		if width < min(giveUp, alwaysTried) {
			break
		}
		for _, scaled := range picture.Likely(Unit/width, Unit) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			for _, g := range newSurvey(scaled, axes).grids() {
				for i, text := range texts {
					c := candidate{grid: g, estimate: g.estimate(text)}
					candidates[i] = keepBest(candidates[i], c)
					if c.estimate-text.Handicap > best {
						best, giveUp = c.estimate-text.Handicap, width/c.patience(text)
					}
				}
			}
		}
	}
	return candidates, nil
}

// patience is how many times narrower than the best so far the columns may get before the search ends.
// Neither a high estimate nor a fair one over many characters comes by chance.
func (c candidate) patience(text Text) float64 {
	seen := 0
	for _, cells := range c.grid.cells {
		seen += len(cells)
	}
	isMany := min(seen, len(text.all)) >= 150

	switch {
	case text.RunsOn && seen < 6:
		// From afar, a whole sheet in its margins looks like 口.
		return math.Inf(1)
	case c.estimate > 3.6 && !text.RunsOn, c.estimate > 2.2 && isMany && !text.RunsOn, c.estimate > 3.9:
		return 1.4
	case c.estimate > 3, c.estimate > 1.8 && (isMany || !text.RunsOn):
		// Two columns may so far have been taken for one.
		return 2.6
	default:
		return math.Inf(1)
	}
}

func keepBest(candidates []candidate, c candidate) []candidate {
	if c.estimate == impossible {
		return candidates
	}
	candidates = append(candidates, c)
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.estimate, a.estimate) })

	// Other pitches of one survey must not crowd out every other survey.
	ofSurvey := 0
	candidates = slices.DeleteFunc(candidates, func(other candidate) bool {
		if other.grid.survey != c.grid.survey {
			return false
		}
		ofSurvey++
		return ofSurvey > finalists/2
	})
	return slices.Delete(candidates, min(len(candidates), finalists), len(candidates))
}

// narrowestColumn is the least width that is tried for some number of characters. It bounds the work.
func narrowestColumn(across, along float64, characters int) float64 {
	places := min(max(characters*sparsest, 400), largestFrame/Unit/Unit)
	return max(NarrowestColumn, math.Sqrt(across*along/float64(places)), along/mostInColumn, across/(2*mostInColumn))
}

// widestColumn is the greatest width at which the text could fit in a picture, with some to spare.
func (t Text) widestColumn(across, along float64) float64 {
	widest := 1.3 * min(across, 1.5*along)
	if t.RunsOn {
		return widest
	}
	if t.Flows {
		return min(widest, 1.5*math.Sqrt(across*along/float64(len(t.all))))
	}
	for _, line := range t.lines {
		widest = min(widest, 2*along/float64(len(line)))
	}
	return min(widest, 1.3*across/float64(len(t.lines)))
}
