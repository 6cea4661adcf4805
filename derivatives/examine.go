package derivatives

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"io"

	"tapian/derivatives/internal/pyramid"
	"tapian/derivatives/internal/raster"
	"tapian/derivatives/internal/shared"
	"tapian/metadata"
)

// PixelReader gives a region of a picture at a size no larger than the region's own, as an *image.Gray or an *image.NRGBA.
// It keeps to the picture's MaxSide, as Render does. A read takes up to 20 bytes for each pixel that it gives.
type PixelReader func(p metadata.Picture, region image.Rectangle, size image.Point) (image.Image, error)

// Examination is work on the pixels of some pictures, such as aligning them.
type Examination struct {
	// Question tells it from other work on the same pictures. It must hold all else that the answer depends on.
	Question string
	// Pictures are all that Run reads.
	Pictures []metadata.Picture
	// Memory is the most that Run needs, in bytes, with its reads.
	Memory int64
	// Lengthy marks work that may take a second or more. All such work together gets at most half of the
	// processors and of the memory, so that views are rendered beside it.
	Lengthy bool
	// Run gives the answer. It should stop once its context ends.
	Run func(context.Context, PixelReader) ([]byte, error)
}

// Examine gives the answer of an examination. That takes a turn among the views that are being rendered, within
// their budget, and is refused as they are. Identical examinations run once, and their answer is cached.
func (r *Renderer) Examine(ctx context.Context, e Examination) ([]byte, error) {
	key := viewKey{question: e.Question}
	for _, p := range e.Pictures {
		key.pyramid += fmt.Sprintf("%s %s %d\n", p.Pyramid, p.ID(), p.MaxSide)
	}
	if answer, ok := r.views.Get(key); ok {
		return bytes.Clone(answer), nil
	}

	examine := func(ctx context.Context) ([]byte, error) {
		return readAnswer(r.renders.Do(ctx, key, e.Memory, func(ctx context.Context) ([]byte, error) {
			answer, err := e.Run(ctx, func(p metadata.Picture, region image.Rectangle, size image.Point) (image.Image, error) {
				return r.readPixels(ctx, p, region, size)
			})
			if err == nil {
				r.views.Add(key, answer)
			}
			return answer, err
		}))
	}
	if e.Lengthy {
		return readAnswer(r.lengthy.Do(ctx, key, e.Memory, examine))
	}
	return examine(ctx)
}

func readAnswer(result shared.Result, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	defer result.Close()
	return io.ReadAll(result)
}

// readPage reads the whole of a page that the catalogue need not know yet.
func (r *Renderer) readPage(ctx context.Context, page metadata.Page, size image.Point) (image.Image, error) {
	p := metadata.Picture{Page: 1, Width: page.Width, Height: page.Height, Pyramid: page.Pyramid}
	if err := pyramid.Index(page.TileIndex).Check(storedGeometry(p)); err != nil {
		return nil, err
	}
	r.indexes.Add(page.Pyramid, page.TileIndex)
	return r.readPixels(ctx, p, image.Rect(0, 0, page.Width, page.Height), size)
}

func (r *Renderer) readPixels(ctx context.Context, p metadata.Picture, region image.Rectangle, size image.Point) (image.Image, error) {
	view := View{Region: region, Size: size}
	if err := view.check(p); err != nil {
		return nil, err
	}
	if size.X > region.Dx() || size.Y > region.Dy() {
		return nil, metadata.Errorf(metadata.Invalid, "size", "Pixels are not read at more than their own size.")
	}
	index, err := r.index(ctx, p)
	if err != nil {
		return nil, err
	}

	plan := newPlan(geometry(p), index.Channels(), view)
	pixels := raster.New(plan.area.Dx(), plan.area.Dy(), plan.channels)
	err = plan.compose(ctx, pixels, func(ctx context.Context, tile pyramid.Entry, buffer *bytes.Buffer) error {
		return r.readTile(ctx, p, index, tile, buffer)
	})
	if err != nil {
		return nil, err
	}
	if size == pixels.Size() {
		return pixels.Image(), nil
	}
	scaled := raster.New(size.X, size.Y, plan.channels)
	raster.Resample(scaled, pixels, plan.window())
	return scaled.Image(), nil
}
