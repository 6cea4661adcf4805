package reader

import (
	"image"
	"strings"
	"unicode/utf16"

	"tapian/internal/placed"
	"tapian/metadata"
)

// lightingScript is what js/lighting.js is told. It has the boxes of the shown picture alone, so an album's page stays small.
type lightingScript struct {
	Texts []scriptText `json:"texts"`
	// Matches has the number of its text, its first position and its last, for each match on any picture.
	Matches [][3]int `json:"matches"`
	// Found has those that are on the shown picture, by their place in Matches.
	Found map[int]scriptMatch `json:"found"`
	// Chosen has the number of a text and a position, and View the region to open at. Both are empty if nothing is chosen.
	Chosen []int  `json:"chosen"`
	View   string `json:"view"`
	// HitIsMatch is false if the chosen character is marked in the text only for readers without scripts.
	HitIsMatch bool `json:"hitIsMatch"`
}

type scriptText struct {
	ID string `json:"id"`
	// Units has one of the unit letters for each UTF-16 unit of the text, by which a browser counts.
	Units string `json:"units"`
	// Boxes has the position, x, y, width and height of each.
	Boxes [][5]int `json:"boxes"`
}

type scriptMatch struct {
	Pieces [][4]int `json:"pieces"`
	View   [4]int   `json:"view"`
}

// These are the unit letters. The first three begin a character.
const (
	boxedUnit     = "b"
	boxedLostUnit = "l"
	unboxedUnit   = "u"
	furtherUnit   = "-"
	editorsUnit   = "."
)

func (l *lighting) script(picture metadata.Picture, xywh string) lightingScript {
	script := lightingScript{Matches: [][3]int{}, Found: map[int]scriptMatch{}}
	for _, text := range l.texts {
		script.Texts = append(script.Texts, scriptText{ID: text.reading.ID, Units: text.units(), Boxes: text.boxesOn(picture)})
	}
	for i, match := range l.matches {
		last := match.from()
		for _, piece := range match.pieces {
			last = max(last, piece.To-1)
		}
		script.Matches = append(script.Matches, [3]int{match.text.number, match.from(), last})
		if pieces := match.piecesOn(picture); pieces != nil {
			script.Found[i] = newScriptMatch(pieces)
		}
	}
	if l.chosen != nil {
		script.Chosen = []int{l.chosen.text.number, l.chosen.from()}
		script.View = xywh
	}
	return script
}

func newScriptMatch(pieces []placed.Piece) scriptMatch {
	match := scriptMatch{View: numbersOf(placed.View(pieces))}
	for _, piece := range pieces {
		match.Pieces = append(match.Pieces, numbersOf(piece.Region))
	}
	return match
}

func numbersOf(r image.Rectangle) [4]int { return [4]int{r.Min.X, r.Min.Y, r.Dx(), r.Dy()} }

func (text *boxedReading) boxesOn(picture metadata.Picture) [][5]int {
	boxes := [][5]int{}
	for _, leaf := range text.Leaves {
		if !isSamePage(leaf.Picture, picture) {
			continue
		}
		for _, box := range leaf.Boxes {
			boxes = append(boxes, [5]int{box.Position, box.X, box.Y, box.Width, box.Height})
		}
	}
	return boxes
}

func (text *boxedReading) units() string {
	isBoxed := make([]bool, len(text.Characters))
	for _, leaf := range text.Leaves {
		for _, box := range leaf.Boxes {
			isBoxed[box.Position] = true
		}
	}

	var units strings.Builder
	end := 0
	for position, character := range text.Characters {
		units.WriteString(strings.Repeat(editorsUnit, countUnits(text.Typed[end:character.Start])))
		switch {
		case !isBoxed[position]:
			units.WriteString(unboxedUnit)
		case character.IsLost():
			units.WriteString(boxedLostUnit)
		default:
			units.WriteString(boxedUnit)
		}
		units.WriteString(strings.Repeat(furtherUnit, countUnits(character.Text)-1))
		end = character.End
	}
	return units.String()
}

// countUnits gives the length of a text in a page, where a browser reads CR LF as one line break.
func countUnits(text string) int {
	count := -strings.Count(text, "\r\n")
	for _, r := range text {
		count += utf16.RuneLen(r)
	}
	return count
}
