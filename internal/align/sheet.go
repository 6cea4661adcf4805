package align

import (
	"context"
	"image"
	"math"
)

const (
	// smallestSide is that of the smallest picture, or level of one, that is looked at.
	smallestSide = 24
	// enlargedBelow is the number of pixels under which a picture is doubled, so that its finest strokes give features.
	enlargedBelow = 150_000
)

// sheet is one of the two pictures. Its coordinates are the pixels of its first level.
type sheet struct {
	plane
	// levels are the plane, and then each half the size of the last.
	levels []plane
	// features are those of the levels from searched on.
	features []feature
	searched int
}

func newSheet(grey plane) *sheet {
	if grey.area() < enlargedBelow {
		grey = grey.warped(grey.size().Mul(2), scaling(0.5, 0.5))
	}
	s := &sheet{plane: grey, levels: []plane{grey}}
	for min(grey.width, grey.height) >= 2*smallestSide {
		grey = grey.halved()
		s.levels = append(s.levels, grey)
	}
	s.searched = len(s.levels)
	return s
}

// addFeatures searches the levels that have at most so many pixels. It reports whether any of them was new.
func (s *sheet) addFeatures(ctx context.Context, pixels float64) bool {
	before := s.searched
	for s.searched > 0 && s.levels[s.searched-1].area() <= pixels && ctx.Err() == nil {
		s.searched--
		s.features = append(s.features, findFeatures(s.levels[s.searched], float64(int(1)<<s.searched))...)
	}
	return s.searched < before
}

// view resamples the sheet from the level that suits. The matrix leads from the view's pixels to the sheet's.
func (s *sheet) view(size image.Point, toSheet Matrix) plane {
	step := toSheet.zoom(point{float64(size.X) / 2, float64(size.Y) / 2})
	level := min(max(int(math.Log2(step)+0.3), 0), len(s.levels)-1)
	shrink := 1 / float64(int(1)<<level)
	return s.levels[level].warped(size, toSheet.Then(scaling(shrink, shrink)))
}
