// Package cutout gives the addresses of an occurrence of a character: its picture, and its place on the rubbing's page.
package cutout

import (
	"fmt"
	"image"
	"net/url"

	"tapian/iiif"
	"tapian/metadata"
)

// longestSide fills a tile of the wall on a screen of double density.
const longestSide = 256

// Image is the IIIF address and the size of a square round a character. It keeps to the cap, and is never enlarged.
func Image(base string, o metadata.Occurrence) (string, image.Point) {
	p := o.Picture.Reduced(o.Picture.MaxSide)
	scale := func(length int) int { return length * max(p.Width, p.Height) / max(o.Picture.Width, o.Picture.Height) }
	// A tenth on each side keeps the strokes off the edge.
	side := max(scale(max(o.Width, o.Height)*12/10), 1)
	size := image.Pt(min(side, p.Width), min(side, p.Height))
	x := min(max(scale(o.X+o.Width/2)-size.X/2, 0), p.Width-size.X)
	y := min(max(scale(o.Y+o.Height/2)-size.Y/2, 0), p.Height-size.Y)

	shown := size
	if longer := max(size.X, size.Y); longer > longestSide {
		shown = image.Pt(max(size.X*longestSide/longer, 1), max(size.Y*longestSide/longer, 1))
	}
	return fmt.Sprintf("%s/%d,%d,%d,%d/%d,%d/0/default.jpg", iiif.ServiceURL(base, p), x, y, size.X, size.Y, shown.X, shown.Y), shown
}

// PlaceURL is the rubbing's page, opened at the character.
func PlaceURL(base string, o metadata.Occurrence) string {
	return fmt.Sprintf("%s/%s/%s?at=%s.%d", base, metadata.Rubbings.Plural, o.Rubbing, url.QueryEscape(o.Transcription), o.Position)
}

// Group is the same for the occurrences of one character of a stone on its several impressions. It names the first of them.
func Group(o metadata.Occurrence) string {
	if len(o.Impressions) > 0 {
		o = o.Impressions[0]
	}
	return fmt.Sprintf("%s.%s.%d", o.Rubbing, o.Transcription, o.Position)
}
