package propose

import (
	"context"
	"image"

	"tapian/internal/carved"
	"tapian/internal/propose/ink"
	"tapian/internal/propose/layout"
)

const (
	// longestHeading is the most characters that a line may have to be tried as a horizontal heading.
	longestHeading = 24
	// flowCost is taken from the score of a layout that ignores the text's line breaks.
	flowCost = 0.25
	// hopeless is the score below which a layout has found only the grain of the paper.
	hopeless = -1
)

// finder chooses among the ways in which a text may lie in a picture.
type finder struct {
	read      Reader
	direction Direction
	runOn     bool
}

// find gives the layout of the text, after that of its heading if it has one. Their frames are over the image itself.
func (f finder) find(ctx context.Context, region image.Rectangle, characters []carved.Character) ([]layout.Layout, error) {
	picture, err := readPicture(f.read, region, len(characters))
	if err != nil {
		return nil, err
	}
	lines := splitLines(characters)
	mayHaveHeading := len(lines) > 1 && len(lines[0]) <= longestHeading && !f.direction.isRows()
	texts := []layout.Text{f.text(characters), f.text(characters)}
	texts[1].Flows, texts[1].Handicap = true, flowCost
	if len(lines) > 1 && !f.runOn {
		// Such line breaks were typed for this very picture.
		texts[1].Handicap = 3 * flowCost
	}
	if mayHaveHeading {
		texts = append(texts, f.text(characters[len(lines[0]):]))
	}
	found, err := findIn(ctx, picture, region, f.direction, texts...)
	if err != nil {
		return nil, err
	}

	best, flowing := found[0], found[1]
	if flowing.Score > best.Score {
		best = flowing
	}

	if f.direction == "" && len(lines) == 1 && len(characters) > 1 && len(characters) <= longestHeading {
		row, err := findIn(ctx, picture, region, RowsFromRight, layout.NewText(characters))
		if err != nil {
			return nil, err
		}
		if row[0].Score > best.Score {
			best = row[0]
		}
	}

	if mayHaveHeading && len(found[2].Cells) > 0 {
		headed, score, err := f.withHeading(ctx, region, lines[0], characters[len(lines[0]):], found[2])
		if err != nil {
			return nil, err
		}
		if headed != nil && score > best.Score {
			return headed, nil
		}
	}
	if len(best.Cells) == 0 || best.Score < hopeless {
		return nil, ErrNoWriting
	}
	return []layout.Layout{best}, nil
}

func (f finder) text(characters []carved.Character) layout.Text {
	text := layout.NewText(characters)
	text.RunsOn = f.runOn
	return text
}

// withHeading looks for a horizontal line above a body of columns. It gives both layouts and their joint score, or nil.
func (f finder) withHeading(
	ctx context.Context, region image.Rectangle, line, rest []carved.Character, body layout.Layout,
) ([]layout.Layout, float64, error) {
	above := region
	above.Max.Y = min(int(body.Top().Y), region.Max.Y)
	if float64(above.Dy()) < 0.6*layout.Unit*body.Frame.Step() || body.InkAbove() < 0.2*float64(len(line)) {
		return nil, 0, nil
	}

	picture, err := readPicture(f.read, above, len(line))
	if err != nil {
		return nil, 0, err
	}
	scale := float64(picture.Size.X) / float64(above.Dx())
	middle := ink.Point{X: (body.Top().X - float64(above.Min.X)) * scale, Y: float64(picture.Size.Y)}
	heading, err := layout.FindHeading(ctx, picture, f.direction.ofHeading().axes(), line, middle, layout.Unit*body.Frame.Step()*scale)
	if err != nil || len(heading.Cells) == 0 || heading.Contrast < 0.4*body.Contrast {
		return nil, 0, err
	}
	heading.Frame = overImage(heading.Frame, picture, above)
	score := layout.JointScore(heading, body)

	// A column may have taken a character of the heading for its first.
	headingArea := heading.Frame.Cover(heading.Bounds())
	if body.Frame.Cover(body.Bounds()).Min.Y < centreOf(headingArea).Y {
		below := region
		below.Min.Y = min(headingArea.Max.Y, above.Max.Y, region.Max.Y-1)
		body, err = f.findBody(ctx, below, rest)
		if err != nil || len(body.Cells) == 0 {
			return nil, 0, err
		}
	}
	return []layout.Layout{heading, body}, score, nil
}

func centreOf(r image.Rectangle) image.Point { return r.Min.Add(r.Max).Div(2) }

func (f finder) findBody(ctx context.Context, region image.Rectangle, characters []carved.Character) (layout.Layout, error) {
	picture, err := readPicture(f.read, region, len(characters))
	if err != nil {
		return layout.Layout{}, err
	}
	found, err := findIn(ctx, picture, region, f.direction, f.text(characters))
	if err != nil {
		return layout.Layout{}, err
	}
	return found[0], nil
}

// findIn finds layouts in the picture of a region, and moves their frames over the image itself.
func findIn(
	ctx context.Context, picture *ink.Picture, region image.Rectangle, direction Direction, texts ...layout.Text,
) ([]layout.Layout, error) {
	layouts, err := layout.Find(ctx, picture, direction.axes(), texts...)
	if err != nil {
		return nil, err
	}
	for i := range layouts {
		layouts[i].Frame = overImage(layouts[i].Frame, picture, region)
	}
	return layouts, nil
}

// overImage moves a frame from the picture of a region to the image itself.
func overImage(frame ink.Frame, picture *ink.Picture, region image.Rectangle) ink.Frame {
	scale := ink.Point{X: float64(region.Dx()) / float64(picture.Size.X), Y: float64(region.Dy()) / float64(picture.Size.Y)}
	return frame.Moved(scale, ink.Point{X: float64(region.Min.X), Y: float64(region.Min.Y)})
}

func splitLines(characters []carved.Character) [][]carved.Character {
	lines := make([][]carved.Character, characters[len(characters)-1].Line+1)
	for _, character := range characters {
		lines[character.Line] = append(lines[character.Line], character)
	}
	return lines
}
