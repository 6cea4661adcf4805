package media

import (
	"image"
	"math"

	"tapian/internal/element"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/regions"
	"tapian/metadata/internal/vocabulary"
)

// withMaxSide notes the cap that holds for a viewer. A picture that fits within the cap has none.
func (p Picture) withMaxSide(viewer policy.Viewer, codes *vocabulary.Snapshot) Picture {
	collection := codes.Code(element.Collection, p.collection)
	p.MaxSide = policy.MaxSide(viewer, p.collection, collection.PublicMaxSide)
	if p.MaxSide >= max(p.Width, p.Height) {
		p.MaxSide = 0
	}
	return p
}

// Reduced returns a full picture scaled down to a longer side, with an ID and pixels of its own.
// A side of 0, or one that the picture fits in, leaves it as it is. So p.Reduced(p.MaxSide) is what a viewer zooms into.
func (p Picture) Reduced(side int) Picture {
	full := image.Pt(p.Width, p.Height)
	if side <= 0 || side >= max(full.X, full.Y) {
		return p
	}

	scale := float64(side) / float64(max(full.X, full.Y))
	p.ReducedFrom = full
	p.Width = max(int(math.Round(float64(full.X)*scale)), 1)
	p.Height = max(int(math.Round(float64(full.Y)*scale)), 1)
	p.Detail = regions.ScaleRectangle(p.Detail, full, image.Pt(p.Width, p.Height))
	return p
}
