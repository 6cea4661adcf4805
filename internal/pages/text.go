package pages

import (
	"context"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"tapian/metadata"
)

// piece is part of a text: plain, marked as a search hit, or a missing character that has a glyph.
type piece struct {
	Text, Glyph string
	Marked      bool
}

func (p *pages) rich(text string, marks []string) []piece {
	var pieces []piece
	plain := 0 // where the plain text began
	for at := 0; at < len(text); {
		rest, special := text[at:], piece{}
		if length := metadata.DescriptionLength(rest); length > 0 && slices.Contains(p.Catalogue.Glyphs(context.Background()), rest[:length]) {
			special = piece{Text: rest[:length], Glyph: p.Prefix + "/api/v1/glyphs/" + url.PathEscape(rest[:length])}
		} else if i := slices.IndexFunc(marks, func(mark string) bool { return mark != "" && strings.HasPrefix(rest, mark) }); i >= 0 {
			special = piece{Text: marks[i], Marked: true}
		} else {
			_, size := utf8.DecodeRuneInString(rest)
			at += size
			continue
		}
		pieces = append(pieces, piece{Text: text[plain:at]}, special)
		at += len(special.Text)
		plain = at
	}
	return append(pieces, piece{Text: text[plain:]})
}
