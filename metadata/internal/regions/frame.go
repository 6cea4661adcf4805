package regions

import (
	"image"

	"tapian/metadata/internal/store"
)

// Frame is one page of an image as it was shown at some time. Characters' boxes are kept in the frame that they
// were drawn in, and carried over as they are read. A turn or a re-scan then rewrites none, and loses nothing by rounding.
type Frame struct {
	Image  string `json:"image"`
	Width  int    `json:"width"`
	Height int    `json:"height"`
	// Shown and ToFirstScan are as in orientation.
	Shown       int `json:"shown"`
	ToFirstScan int `json:"to_first_scan"`
}

// Bounds is the whole of the frame.
func (f Frame) Bounds() image.Rectangle { return image.Rect(0, 0, f.Width, f.Height) }

// Carry says where a box of this frame lies in another. It is right for a re-scan if the two are framed alike.
func (f Frame) Carry(box image.Rectangle, to Frame) image.Rectangle {
	degrees := to.Shown - f.Shown
	if f.Image != to.Image {
		degrees += f.ToFirstScan - to.ToFirstScan
	}
	size := f.Bounds().Size()
	return ScaleRectangle(TurnRectangle(box, size, degrees), TurnSize(size, degrees), to.Bounds().Size())
}

// MoveBoxSets hands the characters' boxes of one scan to the one that has taken its place.
func MoveBoxSets(s *store.Session, source, target string) error {
	return s.Exec(`UPDATE box_sets SET image = ?, version = version + 1 WHERE image = ? AND NOT EXISTS (
			SELECT 1 FROM box_sets there WHERE there.image = ? AND there.rubbing = box_sets.rubbing
			AND there.transcription = box_sets.transcription AND there.page = box_sets.page)`, target, source, target)
}
