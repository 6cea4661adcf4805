package reader

import (
	"cmp"
	"image"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"tapian/internal/pages/render"
	"tapian/internal/placed"
	"tapian/metadata"
)

// lighting ties the transcriptions on a rubbing's page to the stone. A page without accepted boxes has none.
type lighting struct {
	texts []*boxedReading
	// matches are the places that the search found and that have boxes, in the order of the texts.
	matches []stretch
	// chosen is the character or the match that the page opens at, or is nil.
	chosen *stretch

	// Script is what the page's script needs.
	Script lightingScript
	// Character is the first of what is chosen, and ConcordanceURL its page. A lost character has none.
	Character, ConcordanceURL string
	// MatchNumber counts from 1, and is 0 unless a match is chosen.
	MatchNumber, MatchCount int
	PreviousURL, NextURL    string
	// Found and Chosen are the outlines that are drawn on the still.
	Found, Chosen []image.Rectangle
}

// boxedReading is a transcription on the page, with its boxes.
type boxedReading struct {
	*placed.Text
	reading *reading
	// number is its place among the page's boxed readings.
	number          int
	inChosenPassage bool
}

// stretch is a match or a single character. It has at least one piece.
type stretch struct {
	text *boxedReading
	// start is the byte at which it begins.
	start  int
	pieces []placed.Piece
}

// from is the position of its first boxed character.
func (s stretch) from() int { return s.pieces[0].From }

// name is the value of the parameter at that leads to it.
func (s stretch) name() string { return s.text.reading.ID + "." + strconv.Itoa(s.from()) }

func (s stretch) compare(other stretch) int {
	return cmp.Or(s.text.number-other.text.number, s.from()-other.from())
}

func (s stretch) piecesOn(picture metadata.Picture) []placed.Piece {
	var pieces []placed.Piece
	for _, piece := range s.pieces {
		if isSamePage(piece.Picture, picture) {
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

func isSamePage(a, b metadata.Picture) bool { return a.Image == b.Image && a.Page == b.Page }

// newLighting returns nil unless the viewer may see accepted boxes of the passages on the pictures.
func newLighting(r *render.Request, page *recordPage, pictures []metadata.Picture, marks *marker) (*lighting, error) {
	// The text of a preview is not the one that the boxes are fitted to.
	if len(page.Passages) == 0 || page.IsPreview {
		return nil, nil
	}
	sets, err := r.Catalogue.BoxSets(r.Ctx, r.Viewer, page.Record.ID())
	if err != nil {
		return nil, err
	}

	l := &lighting{}
	boxes := placed.On(pictures, sets)
	for _, p := range page.Passages {
		for i := range p.Readings {
			reading := &p.Readings[i]
			if text := boxes.Text(reading.ID, reading.Text); text != nil {
				l.add(&boxedReading{Text: text, reading: reading, number: len(l.texts), inChosenPassage: p.Chosen}, marks)
			}
		}
	}
	if len(l.texts) == 0 {
		return nil, nil
	}
	l.chosen = l.findChosen(r, marks)
	return l, nil
}

func (l *lighting) add(text *boxedReading, marks *marker) {
	text.reading.IsBoxed = true
	l.texts = append(l.texts, text)
	for _, at := range marks.matches[text.reading.path].Ranges {
		match := stretch{text: text, start: at[0], pieces: text.Pieces(at[0], at[1])}
		// Several matches within one description sequence are one place on the stone.
		if len(match.pieces) > 0 && (len(l.matches) == 0 || l.matches[len(l.matches)-1].compare(match) != 0) {
			l.matches = append(l.matches, match)
		}
	}
}

// findChosen takes what the address names, or else the first match, unless the address asks for another view.
func (l *lighting) findChosen(r *render.Request, marks *marker) *stretch {
	at := r.Query("at")
	for i, match := range l.matches {
		if at == match.name() || at == render.PlaceName(match.text.reading.path, match.start) {
			return &l.matches[i]
		}
	}
	if character := l.characterNamed(at); character != nil {
		return character
	}

	namesUnboxedMatch := at != "" && marks.target == ""
	if namesUnboxedMatch || r.Query("image") != "" || r.Query("xywh") != "" {
		return nil
	}
	for i, match := range l.matches {
		if match.text.inChosenPassage || r.Query("passage") == "" {
			return &l.matches[i]
		}
	}
	return nil
}

// characterNamed reads an entry's id, a dot and a position. It returns nil unless that character has a box here.
func (l *lighting) characterNamed(at string) *stretch {
	id, digits, _ := strings.Cut(at, ".")
	position, err := strconv.Atoi(digits)
	i := slices.IndexFunc(l.texts, func(text *boxedReading) bool { return text.reading.ID == id })
	if err != nil || i < 0 || position < 0 || position >= len(l.texts[i].Characters) {
		return nil
	}

	text := l.texts[i]
	character := text.Characters[position]
	pieces := text.Pieces(character.Start, character.End)
	if len(pieces) == 0 {
		return nil
	}
	return &stretch{text: text, start: character.Start, pieces: pieces}
}

// chosenView gives the picture and the region that show what is chosen. Those of the address hold if it is on that picture.
func (l *lighting) chosenView(r *render.Request, pictures []metadata.Picture) (metadata.Picture, string) {
	wanted := presentID(pictures, r.Query("image"))
	picture := l.chosen.pieces[0].Picture
	for _, piece := range l.chosen.pieces {
		if piece.Picture.ID() == wanted {
			picture = piece.Picture
		}
	}

	if xywh := r.Query("xywh"); xywh != "" && (wanted == "" || wanted == picture.ID()) {
		return picture, xywh
	}
	view := placed.View(l.chosen.piecesOn(picture))
	return picture, squareAround(centreOf(view), view.Dx(), image.Rect(0, 0, picture.Width, picture.Height))
}

// show fills in what the page shows with a picture, and keeps what is chosen in the page's links.
func (l *lighting) show(r *render.Request, picture metadata.Picture, xywh string) {
	l.Script = l.script(picture, xywh)
	l.addSteps(r, picture)
	for _, match := range l.matches {
		l.Found = append(l.Found, outlinesOf(match.piecesOn(picture))...)
	}
	if l.chosen == nil {
		return
	}

	r.Here.Query.Set("at", l.chosen.name())
	l.Chosen = outlinesOf(l.chosen.piecesOn(picture))
	character := l.chosen.text.Characters[l.chosen.from()]
	l.Character = character.Text
	if !character.IsLost() {
		l.ConcordanceURL = r.Prefix + "/characters/" + url.PathEscape(character.Text)
	}
	l.Script.HitIsMatch = l.chosen.text.reading.markAsTarget(character.Start, character.End)
}

// addSteps links to the matches before and after what is chosen, or else to those about the picture. They go round.
func (l *lighting) addSteps(r *render.Request, picture metadata.Picture) {
	l.MatchCount = len(l.matches)
	if l.MatchCount == 0 {
		return
	}
	next := max(slices.IndexFunc(l.matches, func(match stretch) bool { return match.piecesOn(picture) != nil }), 0)
	isOnMatch := false
	if l.chosen != nil {
		next, isOnMatch = slices.BinarySearchFunc(l.matches, *l.chosen, stretch.compare)
	}
	previous := next - 1
	if isOnMatch {
		next++
		l.MatchNumber = next
	}

	link := func(i int) string {
		match := l.matches[(i+l.MatchCount)%l.MatchCount]
		return r.Here.With("at", match.name(), "image", "", "xywh", "", "passage", "")
	}
	l.PreviousURL = link(previous)
	l.NextURL = link(next)
}

// outlinesOf stand a little off the pieces, so that they hide no stroke.
func outlinesOf(pieces []placed.Piece) []image.Rectangle {
	var outlines []image.Rectangle
	for _, piece := range pieces {
		character := longerSide(piece.Region) / (piece.To - piece.From)
		outlines = append(outlines, piece.Region.Inset(-character/12-1))
	}
	return outlines
}

// markAsTarget makes the mark round some bytes the one that the address leads to, and adds one if there is none.
// It reports whether there was one.
func (text *reading) markAsTarget(start, end int) bool {
	i := slices.IndexFunc(text.Marks, func(mark render.Mark) bool { return mark.End > start })
	if i < 0 {
		i = len(text.Marks)
	}
	wasMarked := i < len(text.Marks) && text.Marks[i].Start < end
	if !wasMarked {
		text.Marks = slices.Insert(text.Marks, i, render.Mark{Start: start, End: end})
	}
	for j := range text.Marks {
		text.Marks[j].IsTarget = j == i
	}
	return wasMarked
}
