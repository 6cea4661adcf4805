package concordance

import (
	"cmp"
	"strings"

	"tapian/internal/cutout"
	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

// card is one character of a stone, on one impression or on several side by side.
type card struct {
	// Occurrence is the first that was found, whose source and context the card gives.
	metadata.Occurrence
	When    string
	Figures []figure
}

// IsShared reports whether the card has several impressions.
func (c card) IsShared() bool { return len(c.Figures) > 1 }

// Span is how many tiles of the wall the card would take. No wall has more columns than this gives.
func (c card) Span() int { return min(len(c.Figures), 6) }

// figure is a cut-out.
type figure struct {
	metadata.Occurrence
	Img render.Img
	URL string
	// Label tells it from the other impressions on its card.
	Label string
}

// cardsOf makes one card of the occurrences that belong together. One that a page's end divides is whole on both pages.
func cardsOf(r *render.Request, occurrences []metadata.Occurrence) []card {
	var cards []card
	for i, o := range occurrences {
		if i > 0 && cutout.Group(o) == cutout.Group(occurrences[i-1]) {
			continue
		}
		impressions := o.Impressions
		if len(impressions) == 0 {
			impressions = []metadata.Occurrence{o}
		}
		added := card{Occurrence: o, When: when(r, o)}
		for _, impression := range impressions {
			added.Figures = append(added.Figures, newFigure(r, impression))
		}
		tellApart(added.Figures)
		cards = append(cards, added)
	}
	return cards
}

func newFigure(r *render.Request, o metadata.Occurrence) figure {
	address, size := cutout.Image(r.Prefix, o)
	place := cutout.PlaceURL(r.Prefix, o)
	if r.Here.Query.Get("as") == "public" {
		place += "&as=public"
	}
	return figure{Occurrence: o, Img: render.Img{URL: address, Size: size}, URL: place, Label: cmp.Or(o.Impression, o.AccessionNo)}
}

// tellApart adds the accession number to the labels of impressions that have the same edition.
func tellApart(figures []figure) {
	counts := map[string]int{}
	for _, f := range figures {
		counts[f.Impression]++
	}
	for i, f := range figures {
		if f.Impression != "" && counts[f.Impression] > 1 {
			figures[i].Label += " " + f.AccessionNo
		}
	}
}

// when words a date briefly, as its dynasty and years.
func when(r *render.Request, o metadata.Occurrence) string {
	var parts []string
	if o.Dynasty != "" {
		parts = append(parts, r.CodeLabel("dynasty", o.Dynasty))
	}
	// The years of a bare dynasty would only repeat it.
	if o.Date != "" || o.Dynasty == "" {
		years := metadata.Record{element.YearFrom: int64(o.YearFrom), element.YearTo: int64(o.YearTo)}
		parts = append(parts, cmp.Or(r.WorkedOutYears("", years), o.Date))
	}
	return cmp.Or(strings.TrimSpace(strings.Join(parts, " ")), r.Language.T("Undated"))
}
