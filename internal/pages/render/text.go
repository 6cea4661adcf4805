package render

import (
	"context"
	"net/url"
	"slices"
	"strconv"
	"unicode/utf8"

	"tapian/metadata"
)

// Mark is a range of a text's bytes that a search found.
type Mark struct {
	Start, End int
	// IsTarget is set for the one mark of a page that its address leads to.
	IsTarget bool
}

// PlaceName names an occurrence in an address, by the path of its text and its first byte.
func PlaceName(path string, start int) string { return path + "-" + strconv.Itoa(start) }

// span is a stretch of a text, which is plain or marked as a search hit.
type span struct {
	Parts            []spanPart
	Marked, IsTarget bool
}

// spanPart is plain text, or a missing character that has a glyph.
type spanPart struct {
	Text, GlyphURL string
}

// spans splits a text at its marks, which must be in order and apart. A mark that begins or ends
// within the description of a glyph takes in all of it.
func (r *Renderer) spans(ctx context.Context, text string, marks []Mark) []span {
	var spans []span
	var current span
	plainStart := 0
	endPlainText := func(at int) {
		if at > plainStart {
			current.Parts = append(current.Parts, spanPart{Text: text[plainStart:at]})
		}
		plainStart = at
	}

	currentMark := Mark{}
	for at := 0; at < len(text); {
		glyph := r.leadingGlyph(ctx, text[at:])
		_, size := utf8.DecodeRuneInString(text[at:])
		size = max(size, len(glyph))
		for len(marks) > 0 && marks[0].End <= at {
			marks = marks[1:]
		}
		mark := Mark{}
		if len(marks) > 0 && marks[0].Start < at+size {
			mark = marks[0]
		}

		if mark != currentMark {
			endPlainText(at)
			spans = append(spans, current)
			current = span{Marked: mark != Mark{}, IsTarget: mark.IsTarget}
			currentMark = mark
		}
		if glyph != "" {
			endPlainText(at)
			address := r.site.Prefix + "/api/v1/glyphs/" + url.PathEscape(glyph)
			current.Parts = append(current.Parts, spanPart{Text: glyph, GlyphURL: address})
			plainStart = at + size
		}
		at += size
	}
	endPlainText(len(text))
	return append(spans, current)
}

// leadingGlyph is the description sequence with which a text begins, if staff have registered a glyph for it.
func (r *Renderer) leadingGlyph(ctx context.Context, text string) string {
	sequence := text[:metadata.DescriptionLength(text)]
	if sequence != "" && slices.Contains(r.site.Catalogue.Glyphs(ctx), sequence) {
		return sequence
	}
	return ""
}
