package regions

import (
	"image"
	"math"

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

// FrameOf returns a page as it is shown now. That has no size if the image lacks the page, or has no tiles yet.
func FrameOf(s *store.Session, imageID string, page int) (Frame, error) {
	size, err := sizeOfPage(s, imageID, int64(page))
	if err != nil {
		return Frame{}, err
	}
	lies, err := orientationOf(s, imageID)
	return Frame{Image: imageID, Width: size.X, Height: size.Y, Shown: lies.Shown, ToFirstScan: lies.ToFirstScan}, err
}

// HasSize reports whether the page's size is known.
func (f Frame) HasSize() bool { return f.Width > 0 && f.Height > 0 }

// Bounds is the whole of the frame.
func (f Frame) Bounds() image.Rectangle { return image.Rect(0, 0, f.Width, f.Height) }

func (f Frame) turnTo(other Frame) int {
	degrees := other.Shown - f.Shown
	if f.Image != other.Image {
		degrees += f.ToFirstScan - other.ToFirstScan
	}
	return degrees
}

// scale says where a box of this frame lies in another. It is right for a re-scan if the two are framed alike.
func (f Frame) scale(box image.Rectangle, to Frame) image.Rectangle {
	degrees := f.turnTo(to)
	size := f.Bounds().Size()
	return ScaleRectangle(TurnRectangle(box, size, degrees), TurnSize(size, degrees), to.Bounds().Size())
}

// hasProportionsOf reports whether two frames have the same shape, once they lie alike.
func (f Frame) hasProportionsOf(other Frame) bool {
	const tolerance = 0.02
	size := TurnSize(f.Bounds().Size(), f.turnTo(other))
	return math.Abs(math.Log(float64(size.X)/float64(size.Y)*float64(other.Height)/float64(other.Width))) <= tolerance
}
