package jobs

import (
	"context"
	"image"
	"sync/atomic"
)

// Task is one image that a worker is to process.
type Task struct {
	Image  string
	SHA256 string
	Format string
	// Rotation is how far each page is to be turned clockwise, after the file's own orientation: 0, 90, 180 or 270.
	Rotation int

	job     int64
	holding *holding
	percent atomic.Int32
}

// Progress reports how much is done, from 0 to 1. It is cheap, and safe for concurrent use.
func (t *Task) Progress(fraction float64) { t.percent.Store(int32(min(max(fraction, 0), 0.99) * 100)) }

// MarkSmall says that the image needs little memory, so that the next may begin beside it without counting against the workers.
// It is for the goroutine that was given the task.
func (t *Task) MarkSmall() {
	if t.holding != nil {
		t.holding.moveToSmall()
	}
}

// Processed is what a worker made of a master, and read from it.
type Processed struct {
	Pages    []Page
	Warnings []string
	// Rotation is how far the pages have been turned. A worker that obeys the task's Rotation repeats it here.
	Rotation int
	// Corrections is set for a kind of master that the releases before schema 16 showed wrongly. It has one for each page
	// that they showed. If the image's tiles are of their making, its pictures get new identifiers, and boxes on them follow.
	Corrections []Correction
	// Discard, if set, is called soon afterwards with the pyramids that are not needed: those
	// that these pages replaced, or their own if the image has passed to another worker.
	Discard func(pyramids []string)
	// ReadPixels, if set, gives the whole of a page, of this image or of another, at a size no larger than its own.
	// By it a re-scan is aligned with the image that it replaces, if that has characters' boxes.
	ReadPixels func(ctx context.Context, page Page, size image.Point) (image.Image, error)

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

// Correction says what has become of a page that an earlier release showed.
type Correction struct {
	// Page is the number of the page that shows it now, from 1.
	Page int
	// FormerSize is the size that it had, before any turn by staff.
	FormerSize image.Point
	// FormerResolution is what was read from the first page, in pixels per inch. It tells that value from one that staff entered.
	FormerResolution float64
}
