package web

import (
	"bytes"
	"context"
	"image"
	"image/png"
	"io"

	"github.com/disintegration/imaging"
	"golang.org/x/image/draw"

	"tapian/metadata"
)

const glyphSide = 160

// SetGlyph registers an image for a description sequence. It is redrawn as a
// small PNG, so that nothing else in the file is ever served.
func (s *Site) SetGlyph(ctx context.Context, viewer metadata.Viewer, sequence string, file io.Reader) error {
	if err := viewer.MayEditCodes(""); err != nil {
		return err
	}
	data, err := readLimited(file)
	if err != nil {
		return err
	}
	var decoded image.Image
	if config, format, _ := image.DecodeConfig(bytes.NewReader(data)); (format == "png" || format == "jpeg") && max(config.Width, config.Height) <= 4000 {
		decoded, _, _ = image.Decode(bytes.NewReader(data))
	}
	if decoded == nil {
		return metadata.Errorf(metadata.Invalid, "file", "A glyph is a small PNG or JPEG image.")
	}
	// imaging is given plain pixels: on a bad palette it would panic in a goroutine of its own.
	plain := image.NewNRGBA(decoded.Bounds())
	draw.Draw(plain, plain.Rect, decoded, plain.Rect.Min, draw.Src)
	var redrawn bytes.Buffer
	if err := png.Encode(&redrawn, imaging.Fit(plain, glyphSide, glyphSide, imaging.CatmullRom)); err != nil {
		return err
	}
	return s.Catalogue.SetGlyph(ctx, viewer, sequence, redrawn.Bytes())
}
