package placed

import (
	"image"
	"slices"
	"strings"
	"unicode"

	"tapian/metadata"
)

// Piece is a stretch of a transcription that lies in one rectangle.
type Piece struct {
	Picture metadata.Picture
	Region  image.Rectangle
	// From is the position of its first boxed character, and To the one after its last.
	From, To int
	// Start and End are its bytes in the text.
	Start, End int
}

func (t *Text) piece(picture metadata.Picture, boxes []metadata.CharacterBox) Piece {
	p := Piece{Picture: picture, From: boxes[0].Position, To: boxes[len(boxes)-1].Position + 1}
	p.Start = t.Characters[p.From].Start
	p.End = t.Characters[p.To-1].End
	for _, box := range boxes {
		p.Region = p.Region.Union(box.Rectangle())
	}
	return p
}

// Pieces says where some bytes of the text lie: in a piece for each column that they run through, in the text's order.
// There is none if none of their characters has a box, or if the Text is nil.
func (t *Text) Pieces(start, end int) []Piece {
	if t == nil {
		return nil
	}
	from, to := t.positions(start, end)
	var pieces []Piece
	for i := range t.Leaves {
		for boxes := t.Leaves[i].between(from, to); len(boxes) > 0; {
			length := t.lengthInLine(boxes)
			pieces = append(pieces, t.piece(t.Leaves[i].Picture, boxes[:length]))
			boxes = boxes[length:]
		}
	}
	slices.SortStableFunc(pieces, func(a, b Piece) int { return a.From - b.From })
	return pieces
}

// direction is the way from one character to the next. A heading, or a picture on its side, does not run down.
type direction int

const (
	elsewhere direction = iota
	down
	up
	left
	right
)

// lengthInLine counts the boxes that stand in line with the first.
func (t *Text) lengthInLine(boxes []metadata.CharacterBox) int {
	way := elsewhere
	for i := 1; i < len(boxes); i++ {
		step := t.step(boxes[i-1], boxes[i])
		if step == elsewhere || i > 1 && step != way {
			return i
		}
		way = step
	}
	return len(boxes)
}

// step goes by the boxes more than by the text, whose lines need not be the columns: an album is cut from a stele's.
func (t *Text) step(from, to metadata.CharacterBox) direction {
	// A column may leave some places empty, as a mark of respect.
	const mostPlacesInStep = 4
	side := max(from.Width, from.Height, to.Width, to.Height)
	move := centre(to.Rectangle()).Sub(centre(from.Rectangle()))
	across, along := max(move.X, -move.X), max(move.Y, -move.Y)
	isInColumn := 2*across <= side && along > across
	isInRow := 2*along <= side && across > along

	before, after := t.Characters[from.Position], t.Characters[to.Position]
	isNear := max(across, along) <= mostPlacesInStep*side*(to.Position-from.Position)
	switch {
	case isInColumn && move.Y > 0 && (isNear || before.Line == after.Line):
		return down
	case !isNear || before.Line != after.Line:
		return elsewhere
	case isInColumn:
		return up
	case isInRow && move.X < 0:
		return left
	case isInRow:
		return right
	}
	return elsewhere
}

func centre(r image.Rectangle) image.Point { return r.Min.Add(r.Max).Div(2) }

// mostUnboxed is how many characters without boxes may be taken to stand on the leaf beside them, as lost ones do.
const mostUnboxed = 8

// Parts gives each leaf its part of the text, in the text's order, and reports whether they leave none of it out.
func (t *Text) Parts() (parts []Piece, isWhole bool) {
	for _, leaf := range t.Leaves {
		parts = append(parts, t.piece(leaf.Picture, leaf.Boxes))
	}
	slices.SortStableFunc(parts, func(a, b Piece) int { return a.From - b.From })

	isWhole = parts[0].From <= mostUnboxed
	if isWhole {
		parts[0].Start = 0
	}
	// Where pictures overlap, what lies between two parts follows the one that reaches furthest.
	furthest := &parts[0]
	for i := 1; i < len(parts); i++ {
		next := &parts[i]
		if next.From > furthest.To+mostUnboxed {
			isWhole = false
		} else if next.From >= furthest.To {
			furthest.End, next.Start = t.divide(furthest.End, next.Start)
		}
		if next.To > furthest.To {
			furthest = next
		}
	}
	if len(t.Characters) > furthest.To+mostUnboxed {
		return parts, false
	}
	furthest.End = len(t.Typed)
	return parts, isWhole
}

// divide shares out the bytes between two parts. The second gets what is on its first line, or else its opening brackets.
func (t *Text) divide(end, start int) (newEnd, newStart int) {
	between := t.Typed[end:start]
	if lineBreak := strings.LastIndexByte(between, '\n'); lineBreak >= 0 {
		return end + len(strings.TrimRightFunc(between[:lineBreak], unicode.IsSpace)), end + lineBreak + 1
	}
	end += len(strings.TrimRightFunc(between, func(r rune) bool { return unicode.In(r, unicode.Ps, unicode.Pi) }))
	return end, end
}

// View is a square that shows the pieces of one picture with the characters round them.
// It shows only the first piece if the others are far off, as the head of a stele's next column is.
func View(pieces []Piece) image.Rectangle {
	const marginInCharacters, mostCharacters = 2, 10
	first := pieces[0]
	character := max(longerSide(first.Region)/(first.To-first.From), min(first.Region.Dx(), first.Region.Dy()))
	region := first.Region
	for _, piece := range pieces[1:] {
		if both := region.Union(piece.Region); longerSide(both) <= mostCharacters*character {
			region = both
		}
	}

	middle := centre(region)
	return image.Rectangle{Min: middle, Max: middle}.Inset(-longerSide(region)/2 - marginInCharacters*character)
}

func longerSide(r image.Rectangle) int { return max(r.Dx(), r.Dy()) }
