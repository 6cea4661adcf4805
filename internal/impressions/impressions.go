// Package impressions aligns the catalogue's pictures for a viewer, within the renderer's budget and through its cache.
package impressions

import (
	"context"
	"encoding/json"
	"image"

	"tapian/derivatives"
	"tapian/internal/align"
	"tapian/metadata"
)

// readMemory is what a read of the renderer's may take for each pixel, in bytes.
const readMemory = 20

// Find says how the pixels of one picture lie on those of another, or gives false if they do not show the same strokes.
//
// The pictures are as the catalogue gave them to the viewer. Nothing beyond their MaxSide is read, but the matrix is
// always in the full pictures' pixels. While the renderer is busy, the error has the reason Unavailable.
func Find(ctx context.Context, renderer *derivatives.Renderer, a, b metadata.Picture) (align.Result, bool, error) {
	if a.ID() == b.ID() {
		return align.Result{Matrix: align.Identity()}, true, nil
	}
	// A pair is aligned one way only, so that the two ways agree and share their work.
	if a.ID() > b.ID() {
		result, ok, err := Find(ctx, renderer, b, a)
		return result.Reversed(), ok, err
	}

	seenA, seenB := a.Reduced(a.MaxSide), b.Reduced(b.MaxSide)
	sizeA, sizeB := align.WorkingSize(sizeOf(seenA)), align.WorkingSize(sizeOf(seenB))
	answer, err := renderer.Examine(ctx, derivatives.Examination{
		Question: "alignment",
		Pictures: []metadata.Picture{seenA, seenB},
		Memory:   align.Memory(sizeA, sizeB) + readMemory*int64(max(sizeA.X*sizeA.Y, sizeB.X*sizeB.Y)),
		Lengthy:  true,
		Run: func(ctx context.Context, read derivatives.PixelReader) ([]byte, error) {
			return examine(ctx, read, seenA, seenB)
		},
	})
	if err != nil {
		return align.Result{}, false, err
	}

	var result *align.Result
	if err := json.Unmarshal(answer, &result); err != nil || result == nil {
		return align.Result{}, false, err
	}
	return result.Resized(align.Resize(sizeA, sizeOf(a)), align.Resize(sizeB, sizeOf(b))), true, nil
}

// examine aligns two pictures at their working sizes. It gives the result as JSON, which is null if there is none.
func examine(ctx context.Context, read derivatives.PixelReader, a, b metadata.Picture) ([]byte, error) {
	var images [2]image.Image
	for i, p := range [...]metadata.Picture{a, b} {
		var err error
		images[i], err = read(p, image.Rectangle{Max: sizeOf(p)}, align.WorkingSize(sizeOf(p)))
		if err != nil {
			return nil, err
		}
	}

	result, ok := align.Find(ctx, images[0], images[1])
	if !ok {
		// Work that was cut short must not be cached as a failure.
		return []byte("null"), ctx.Err()
	}
	return json.Marshal(result)
}

func sizeOf(p metadata.Picture) image.Point { return image.Pt(p.Width, p.Height) }
