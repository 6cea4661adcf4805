package derivatives

import (
	"image"

	"tapian/derivatives/internal/pyramid"
	"tapian/metadata"
)

// WithinMaxSide reports whether a view keeps to the picture's MaxSide. Render refuses any other.
//
// The view must be no finer in scale than the whole would be at that side, and so must the pixels that it is made from.
// Otherwise many shifted or tiny regions, each coarse enough, could be pieced into the finer level that they came from.
func WithinMaxSide(p metadata.Picture, view View) bool {
	if p.MaxSide == 0 {
		return true
	}

	side := longer(geometry(p).Size(0))
	if isReduced(p) {
		// Copies at other sides would be such shifted samples too.
		return side == p.MaxSide && view.Size.X <= view.Region.Dx() && view.Size.Y <= view.Region.Dy()
	}
	limit := func(length int) int { return (length*p.MaxSide + side - 1) / side }
	if view.Size.X > limit(view.Region.Dx()) || view.Size.Y > limit(view.Region.Dy()) {
		return false
	}
	return sourceSide(geometry(p), view) <= p.MaxSide
}

// sourceSide is the longer side of the level or the preview that a view's pixels are taken from.
func sourceSide(g pyramid.Geometry, view View) int {
	if entry, isStored := storedEntry(g, view); isStored {
		if entry.IsPreview {
			return longer(entry.Size)
		}
		return longer(g.Size(entry.Tile.Level))
	}

	side := longer(g.Size(newPlan(g, 1, view).level))
	if view.Quality == "gray" {
		// A grey master's stored tiles serve for this quality as well.
		view.Quality = "color"
		return max(side, sourceSide(g, view))
	}
	return side
}

func longer(size image.Point) int { return max(size.X, size.Y) }

// fitWithinMaxSide is the size of the whole picture in a square box, or at its MaxSide if that is smaller.
func fitWithinMaxSide(p metadata.Picture, box int) image.Point {
	if p.MaxSide != 0 {
		box = min(box, p.MaxSide)
	}
	return geometry(p).Fit(box)
}
