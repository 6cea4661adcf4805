package layout

import (
	"math"
	"slices"
	"strings"

	"tapian/internal/carved"
	"tapian/internal/propose/strokes"
)

// Text is what is to be placed.
type Text struct {
	// Flows says that the line breaks mean nothing, and that each column takes as many characters as it holds.
	Flows bool
	// RunsOn says that the picture may hold only the text's beginning.
	RunsOn bool
	// Handicap is taken from its score, if this is an unlikely way to read the transcription.
	Handicap float64

	all   []glyph
	lines [][]glyph
}

// glyph is a character, and what its place should look like. The zero glyph is any character.
type glyph struct {
	carved.Character
	look
}

// look is what the place of a character should look like.
type look struct {
	kind kind
	// complexity is the logarithm of the length of its strokes, less that of the text's usual character. It is 0 unless isCounted.
	complexity float64
	isCounted  bool
}

// kind sorts characters by what their places look like.
type kind int

const (
	ordinary kind = iota
	// A sparse character has few strokes, or strokes that all run one way, and often blank bands between them.
	sparse
	// A flat one has little ink, and in a free hand takes little of a column's height.
	flat
	lost
)

func kindOf(character carved.Character, count int) kind {
	switch {
	case character.IsLost():
		return lost
	case count == 1 && strings.ContainsAny(character.Text, "一丶乀乁"):
		return flat
	case count > 0 && count <= 3:
		return sparse
	default:
		return ordinary
	}
}

// NewText makes a text that has a line for each column. There must be a character.
func NewText(characters []carved.Character) Text {
	// On leaves in four scripts, the length of a character's strokes grows with their number to this power.
	const power = 0.4
	t := Text{all: make([]glyph, len(characters))}
	var sum, counted float64
	for i, character := range characters {
		count := strokes.Count(character.Text)
		t.all[i] = glyph{Character: character, look: look{kind: kindOf(character, count), isCounted: count > 0}}
		if count > 0 {
			// Rounding lets characters share their tables of scores.
			t.all[i].complexity = power * math.Round(4*math.Log(float64(count))) / 4
			sum += t.all[i].complexity
			counted++
		}
	}

	lineStart := 0
	for i := range t.all {
		if t.all[i].isCounted {
			t.all[i].complexity -= sum / counted
		}
		if i == len(t.all)-1 || t.all[i+1].Line != t.all[i].Line {
			t.lines = append(t.lines, slices.Clip(t.all[lineStart:i+1]))
			lineStart = i + 1
		}
	}
	return t
}

// match is a little above 0 if strokes of some complexity suit the character, and falls to a floor if they do not.
// The floor allows for a variant form, or a text in Simplified characters.
func (l look) match(complexity float64) float64 {
	const spread = 0.22
	if !l.isCounted {
		return 0
	}
	deviation := (complexity - l.complexity) / spread
	return 0.6 * (0.35 - min(deviation*deviation/2, 1.6))
}

func countLost(line []glyph) int {
	count := 0
	for _, g := range line {
		if g.kind == lost {
			count++
		}
	}
	return count
}
