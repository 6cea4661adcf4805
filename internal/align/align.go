// Package align finds how one impression of a stone lies on another.
//
// Features that look alike on both suggest candidates. Each candidate is then fitted to the strokes, cell by cell,
// and is taken only if they agree all over the overlap. Features alone would not do: the leaves of one album
// have the same characters, grid, mount and colour bar.
package align

import (
	"context"
	"image"
	"math"
	"slices"
)

const (
	// workingPixels leaves 50 × 50 pixels for each character of a sheet that has 1,000.
	workingPixels = 2_500_000
	// quickPixels is the size at which features are looked for first. It is enough unless one picture is a small detail.
	quickPixels = 700_000
	// mostCandidates bounds the work on pictures that do not align.
	mostCandidates = 8
)

// Result is how two pictures align.
type Result struct {
	// Matrix leads from the first picture's pixels to the second's, each counted from the corner of its bounds.
	Matrix Matrix
	// Inverted is set if the strokes are pale on one picture and dark on the other.
	Inverted bool
	// Ties are up to about a thousand places where the same strokes were found. They show how the paper strays from the matrix.
	Ties []Tie
}

// Tie is one place on both pictures: x and y on the first, and then on the second.
type Tie [4]float64

// Resized gives the result for other pixels of the same pictures. The two matrices lead to those from its own.
func (r Result) Resized(first, second Matrix) Result {
	r.Matrix = first.Inverse().Then(r.Matrix).Then(second)
	r.Ties = slices.Clone(r.Ties)
	for i := range r.Ties {
		tie := &r.Ties[i]
		tie[0], tie[1] = first.Apply(tie[0], tie[1])
		tie[2], tie[3] = second.Apply(tie[2], tie[3])
	}
	return r
}

// Reversed gives the result for the pictures in the other order.
func (r Result) Reversed() Result {
	r.Matrix = r.Matrix.Inverse()
	r.Ties = slices.Clone(r.Ties)
	for i, tie := range r.Ties {
		r.Ties[i] = Tie{tie[2], tie[3], tie[0], tie[1]}
	}
	return r
}

// WorkingSize is the size at which Find looks at a picture. A caller that has a pyramid need read no more.
func WorkingSize(size image.Point) image.Point {
	scale := math.Sqrt(workingPixels / (float64(size.X) * float64(size.Y)))
	if scale >= 1 {
		return size
	}
	return image.Pt(max(int(float64(size.X)*scale), 1), max(int(float64(size.Y)*scale), 1))
}

// Memory is about the most that Find holds at one time for pictures of two sizes, in bytes.
func Memory(a, b image.Point) int64 {
	a, b = WorkingSize(a), WorkingSize(b)
	return 40<<20 + 44*int64(max(a.X*a.Y, b.X*b.Y))
}

// Find aligns two pictures. It reports false if they do not show the same strokes, or if the context has ended.
func Find(ctx context.Context, a, b image.Image) (Result, bool) {
	sizeA, sizeB := a.Bounds().Size(), b.Bounds().Size()
	if isTooSmall(sizeA) || isTooSmall(sizeB) {
		return Result{}, false
	}
	greyA, greyB := greyPlane(a), greyPlane(b)
	if sizeA == sizeB && slices.Equal(greyA.values, greyB.values) {
		return Result{Matrix: Identity()}, true
	}

	first, second := newSheet(greyA), newSheet(greyB)
	for _, pixels := range [...]float64{quickPixels, workingPixels} {
		moreOfFirst := first.addFeatures(ctx, pixels)
		moreOfSecond := second.addFeatures(ctx, pixels)
		if !moreOfFirst && !moreOfSecond {
			continue
		}
		if result, ok := alignSheets(ctx, first, second); ok {
			return result.Resized(Resize(first.size(), sizeA), Resize(second.size(), sizeB)), true
		}
	}
	return Result{}, false
}

func isTooSmall(size image.Point) bool {
	size = WorkingSize(size)
	return min(size.X, size.Y) < smallestSide
}

func alignSheets(ctx context.Context, a, b *sheet) (Result, bool) {
	candidates := findCandidates(matchFeatures(ctx, a.features, b.features))
	for _, c := range candidates[:min(len(candidates), mostCandidates)] {
		if !c.isWorthVerifying(a, b) {
			continue
		}
		if result, ok := verify(ctx, a, b, c); ok {
			return result, true
		}
	}
	return Result{}, false
}
