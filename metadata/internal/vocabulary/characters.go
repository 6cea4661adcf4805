package vocabulary

import (
	"bytes"
	"database/sql"
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"tapian/internal/carved"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/schema"
)

// These are the fields by which the history describes variants and glyphs.
const (
	charactersField = "characters"
	sequenceField   = "sequence"
	bytesField      = "bytes"
)

// firstRadical is where Unicode's Chinese characters begin.
const firstRadical = 0x2e80

// AddVariants declares two or more characters the same, and returns them as they are listed.
func (ed *Editor) AddVariants(typed string) (string, error) {
	var characters []rune
	for _, r := range typed {
		isCharacter := unicode.IsLetter(r) || unicode.In(r, unicode.Han, unicode.Co)
		if isCharacter && !slices.Contains(characters, r) {
			characters = append(characters, r)
		}
	}
	rightCount := len(characters) >= 2 && len(characters) <= 30
	if !rightCount || slices.Min(characters) < firstRadical || strings.ContainsFunc(typed, carved.IsDescriber) {
		return "", fault.Errorf(fault.Invalid, charactersField, "Give from 2 to 30 single Chinese characters, such as 嵩崧.")
	}

	set := string(characters)
	added, err := ed.Conn.ExecCount("INSERT INTO variants (characters) VALUES (?) ON CONFLICT DO NOTHING", set)
	if err != nil {
		return "", err
	}
	if added == 0 {
		return set, nil
	}
	if err := ed.outdateSearch(); err != nil {
		return "", err
	}
	return set, ed.logChange("variants:"+set, nil, schema.Record{charactersField: set})
}

// DeleteVariants takes back one of the listed sets.
func (ed *Editor) DeleteVariants(set string) error {
	if !slices.Contains(ed.Vocabulary.Variants, set) {
		return fault.NoSuchRecord()
	}
	if err := ed.Conn.Exec("DELETE FROM variants WHERE characters = ?", set); err != nil {
		return err
	}
	if err := ed.outdateSearch(); err != nil {
		return err
	}
	return ed.logChange("variants:"+set, schema.Record{charactersField: set}, nil)
}

// DescriptionLength is the length in bytes of the ideographic description sequence that a text begins with, or 0.
func DescriptionLength(text string) int {
	partsWanted := 1
	for at, r := range text {
		switch {
		case unicode.Is(unicode.Variation_Selector, r):
			continue
		case partsWanted == 0:
			return at
		case carved.IsDescriber(r):
			partsWanted += carved.PartsOf(r) - 1
		case at == 0 || r < 0x2500 || unicode.IsSpace(r):
			return 0
		default:
			partsWanted--
		}
	}
	if partsWanted > 0 {
		return 0
	}
	return len(text)
}

// MaxGlyphSize is the limit on a glyph's image, in bytes.
const MaxGlyphSize = 256 << 10

// Glyph returns the PNG of a description sequence.
func (s *Snapshot) Glyph(conn database.Conn, sequence string) ([]byte, error) {
	if !slices.Contains(s.Glyphs, sequence) {
		return nil, fault.NoSuchRecord()
	}
	var png []byte
	err := conn.Get(&png, "SELECT png FROM glyphs WHERE sequence = ?", sequence)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, fault.NoSuchRecord()
	}
	return png, err
}

// SetGlyph registers a PNG to be shown for a description sequence.
func (ed *Editor) SetGlyph(sequence string, png []byte) error {
	isWhole := sequence != "" && DescriptionLength(sequence) == len(sequence)
	if !isWhole || !utf8.ValidString(sequence) || len(sequence) > 200 {
		return fault.Errorf(fault.Invalid, sequenceField, "%.40q is not one whole description sequence, such as ⿰金會.", sequence)
	}
	if !bytes.HasPrefix(png, []byte("\x89PNG")) || len(png) > MaxGlyphSize {
		return fault.Errorf(fault.Invalid, "file", "A glyph is a small PNG or JPEG image.")
	}

	changed, err := ed.Conn.ExecCount(`INSERT INTO glyphs (sequence, png) VALUES (?, ?)
		ON CONFLICT (sequence) DO UPDATE SET png = excluded.png WHERE glyphs.png <> excluded.png`, sequence, png)
	if err != nil {
		return err
	}
	if changed == 0 {
		return nil
	}
	return ed.logChange("glyphs:"+sequence, nil, schema.Record{sequenceField: sequence, bytesField: len(png)})
}

// DeleteGlyph removes a sequence's image.
func (ed *Editor) DeleteGlyph(sequence string) error {
	if !slices.Contains(ed.Vocabulary.Glyphs, sequence) {
		return fault.NoSuchRecord()
	}
	if err := ed.Conn.Exec("DELETE FROM glyphs WHERE sequence = ?", sequence); err != nil {
		return err
	}
	return ed.logChange("glyphs:"+sequence, schema.Record{sequenceField: sequence}, nil)
}
