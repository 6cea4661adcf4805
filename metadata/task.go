package metadata

import (
	"strings"
	"sync/atomic"
	"unicode"
)

// Task is one image that a worker is to process.
type Task struct {
	Image  string
	SHA256 string
	Format string

	job     int64
	slots   int64
	percent atomic.Int32
}

// Progress reports how much is done, from 0 to 1. It is cheap, and safe for concurrent use.
func (t *Task) Progress(fraction float64) { t.percent.Store(int32(min(max(fraction, 0), 0.99) * 100)) }

// Processed is what a worker made of a master, and read from it.
type Processed struct {
	Pages    []Page
	Warnings []string
	// Discard, if set, is called soon afterwards with the pyramids that are not needed: those
	// that these pages replaced, or their own if the image has passed to another worker.
	Discard func(pyramids []string)

	BitDepth     int
	ColorModel   string
	ColorProfile string
	Software     string
	// Staff may correct these three, and what staff have entered is kept.
	Device      string
	CaptureDate string
	Resolution  float64 // pixels per inch
}

// Page is the derivatives of one page of a master.
type Page struct {
	Width, Height int
	Pyramid       string
	TileIndex     []byte
}

func (s *session) markReady(image Record, result Processed) error {
	// The old image leaves first: the two may share a name only while the re-scan is not ready.
	if err := s.takeOver(image, result.Pages[0]); err != nil {
		return err
	}
	if _, err := s.exec("DELETE FROM image_pages WHERE image = ?", image.ID()); err != nil {
		return err
	}
	for i, page := range result.Pages {
		err := s.insertRow("image_pages", map[string]any{
			"image": image.ID(), "page": i + 1, "width": page.Width, "height": page.Height,
			"pyramid": page.Pyramid, "tile_index": page.TileIndex,
		})
		if err != nil {
			return err
		}
	}
	cells := map[string]any{
		"status": "ready", "progress": 100, "job": nil, "warnings": nil,
		"width": result.Pages[0].Width, "height": result.Pages[0].Height, "bit_depth": result.BitDepth,
		"color_model": foreignText(result.ColorModel), "color_profile": foreignText(result.ColorProfile), "software": foreignText(result.Software),
	}
	var warnings []any
	for _, warning := range result.Warnings {
		warnings = append(warnings, foreignText(warning))
	}
	if warnings != nil {
		cells["warnings"] = encodeJSON(warnings)
	}
	for key, value := range map[string]string{"device": result.Device, "capture_date": result.CaptureDate} {
		if image[key] == nil {
			cells[key] = foreignText(value)
		}
	}
	if image["resolution"] == nil && result.Resolution > 0 {
		cells["resolution"] = result.Resolution
	}
	return s.amend(Images, image.ID(), "process", cells)
}

// foreignText makes text that came out of a file fit to store, or NULL if there is none.
func foreignText(found string) any {
	words := strings.FieldsFunc(strings.ToValidUTF8(found, "\uFFFD"), func(r rune) bool { return unicode.IsControl(r) || r == ' ' })
	if runes := []rune(strings.Join(words, " ")); len(runes) > 0 {
		return string(runes[:min(len(runes), maxText)])
	}
	return nil
}
