package metadata

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Variants lists the sets of characters that staff have declared the same to a searcher.
func (c *Catalogue) Variants(ctx context.Context) []string {
	return slices.Clone(c.vocabulary(ctx).variants)
}

// AddVariants declares two or more characters the same, and returns them as they are listed.
func (c *Catalogue) AddVariants(ctx context.Context, viewer Viewer, typed string) (set string, err error) {
	if err := viewer.MayEditCodes(""); err != nil {
		return "", err
	}
	err = c.write(ctx, viewer, func(s *session) error {
		set, err = s.addVariants(typed)
		return err
	})
	return set, err
}

func (s *session) addVariants(typed string) (string, error) {
	var characters []rune
	for _, r := range typed {
		if (unicode.IsLetter(r) || unicode.In(r, unicode.Han, unicode.Co)) && !slices.Contains(characters, r) {
			characters = append(characters, r)
		}
	}
	set := string(characters)
	if len(characters) < 2 || len(characters) > 30 || slices.Min(characters) < 0x2e80 || strings.ContainsFunc(typed, isDescriptor) {
		return "", Errorf(Invalid, "characters", "Give from 2 to 30 single Chinese characters, such as 嵩崧.")
	}
	added, err := s.exec("INSERT INTO variants (characters) VALUES (?) ON CONFLICT DO NOTHING", set)
	if err != nil || added == 0 {
		return set, err
	}
	return set, s.revise("variants:"+set, nil, Record{"characters": set}, true)
}

// DeleteVariants takes back one of the sets that Variants lists.
func (c *Catalogue) DeleteVariants(ctx context.Context, viewer Viewer, set string) error {
	return c.deleteWord(ctx, viewer, "variants", "characters", set, func(w *vocabulary) []string { return w.variants })
}

func (c *Catalogue) deleteWord(ctx context.Context, viewer Viewer, table, column, word string, listed func(*vocabulary) []string) error {
	if err := viewer.MayEditCodes(""); err != nil {
		return err
	}
	return c.write(ctx, viewer, func(s *session) error {
		if !slices.Contains(listed(s.words), word) {
			return notFound()
		}
		if _, err := s.exec("DELETE FROM "+table+" WHERE "+column+" = ?", word); err != nil {
			return err
		}
		return s.revise(table+":"+word, Record{column: word}, nil, table == "variants")
	})
}

func isDescriptor(r rune) bool { return r >= '⿰' && r <= 0x2fff || r == 0x31ef }

// DescriptionLength is the length in bytes of the ideographic description
// sequence, such as ⿰金會, that a text begins with, or 0.
func DescriptionLength(text string) int {
	wanted := 1
	for at, r := range text {
		switch {
		case unicode.Is(unicode.Variation_Selector, r):
			continue
		case wanted == 0:
			return at
		case r == '⿲' || r == '⿳':
			wanted += 2
		case r == 0x2ffe || r == 0x2fff: // these take one part
		case isDescriptor(r):
			wanted++
		case at == 0 || r < 0x2500 || unicode.IsSpace(r):
			return 0
		default:
			wanted--
		}
	}
	if wanted > 0 {
		return 0
	}
	return len(text)
}

// MaxGlyphSize is the limit on a glyph's image, in bytes.
const MaxGlyphSize = 256 << 10

// Glyphs lists the description sequences that have an image.
func (c *Catalogue) Glyphs(ctx context.Context) []string {
	return slices.Clone(c.vocabulary(ctx).glyphs)
}

// Glyph returns the PNG of a description sequence.
func (c *Catalogue) Glyph(ctx context.Context, sequence string) (png []byte, err error) {
	if !slices.Contains(c.vocabulary(ctx).glyphs, sequence) {
		return nil, notFound()
	}
	if err = c.read(ctx, system).one(&png, "SELECT png FROM glyphs WHERE sequence = ?", sequence); errors.Is(err, sql.ErrNoRows) {
		return nil, notFound()
	}
	return png, err
}

// SetGlyph registers a PNG to be shown for a description sequence.
func (c *Catalogue) SetGlyph(ctx context.Context, viewer Viewer, sequence string, png []byte) error {
	if err := viewer.MayEditCodes(""); err != nil {
		return err
	}
	return c.write(ctx, viewer, func(s *session) error { return s.setGlyph(sequence, png) })
}

func (s *session) setGlyph(sequence string, png []byte) error {
	if sequence == "" || DescriptionLength(sequence) != len(sequence) || !utf8.ValidString(sequence) || len(sequence) > 200 {
		return Errorf(Invalid, "sequence", "%.40q is not one whole description sequence, such as ⿰金會.", sequence)
	}
	if !strings.HasPrefix(string(png), "\x89PNG") || len(png) > MaxGlyphSize {
		return Errorf(Invalid, "file", "A glyph is a small PNG or JPEG image.")
	}
	changed, err := s.exec(`INSERT INTO glyphs (sequence, png) VALUES (?, ?)
		ON CONFLICT (sequence) DO UPDATE SET png = excluded.png WHERE glyphs.png <> excluded.png`, sequence, png)
	if err != nil || changed == 0 {
		return err
	}
	return s.revise("glyphs:"+sequence, nil, Record{"sequence": sequence, "bytes": len(png)}, false)
}

// DeleteGlyph removes a sequence's image. The sequence is then shown as it is written.
func (c *Catalogue) DeleteGlyph(ctx context.Context, viewer Viewer, sequence string) error {
	return c.deleteWord(ctx, viewer, "glyphs", "sequence", sequence, func(w *vocabulary) []string { return w.glyphs })
}
