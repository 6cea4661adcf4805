package derivatives

import (
	"bytes"
	"context"
	"image"
	"math"

	"tapian/derivatives/internal/pyramid"
	"tapian/derivatives/internal/raster"
	"tapian/metadata"
)

// A reduced picture has a pyramid of its own, whose tiles are made from the stored ones as they are asked for.
// Every other view of it is made from those tiles alone, so no number of views tells more than they do.

// reducingMemory is an upper estimate for making as many tiles together as one view does, in bytes.
const reducingMemory = 32 << 20

func isReduced(p metadata.Picture) bool { return p.ReducedFrom != image.Point{} }

// storedGeometry is that of the pyramid in the object store.
func storedGeometry(p metadata.Picture) pyramid.Geometry {
	if isReduced(p) {
		return pyramid.Geometry(p.ReducedFrom)
	}
	return geometry(p)
}

// inStore finds an entry of a picture in the stored pyramid. A reduced picture's tiles are there
// only if it has the very size of a level, and its previews never are.
func inStore(p metadata.Picture, entry pyramid.Entry) (pyramid.Entry, bool) {
	if !isReduced(p) {
		return entry, true
	}
	if entry.IsPreview {
		return entry, false
	}

	stored := storedGeometry(p)
	for level := range stored.Levels() {
		if stored.Size(level) == geometry(p).Size(0) {
			entry.Tile.Level += level
			return stored.Entry(entry.Tile), true
		}
	}
	return entry, false
}

// reducedTile gives the JPEG of a reduced picture's tile that is not in the store.
func (r *Renderer) reducedTile(ctx context.Context, p metadata.Picture, index pyramid.Index, entry pyramid.Entry) ([]byte, error) {
	key := tileKey{pyramid: p.Pyramid, geometry: geometry(p), entry: entry.Number}
	if data, ok := r.tiles.Get(key); ok {
		return data, nil
	}

	source, window := planReducedTile(p, index.Channels(), entry)
	pixels, releasePixels := borrow(source.area.Size(), source.channels)
	defer releasePixels()
	err := source.compose(ctx, pixels, func(ctx context.Context, stored pyramid.Entry, buffer *bytes.Buffer) error {
		return r.readEntry(ctx, p, index, stored, buffer)
	})
	if err != nil {
		return nil, err
	}

	scaled, releaseScaled := borrow(entry.Size, source.channels)
	defer releaseScaled()
	raster.Resample(scaled, pixels, window)
	data, err := encodeJPEG(r.codec, scaled)
	if err != nil {
		return nil, err
	}
	r.tiles.Add(key, data)
	return data, nil
}

// planReducedTile gives the stored pixels that a reduced picture's tile is made from, and where it lies among them.
func planReducedTile(p metadata.Picture, channels int, entry pyramid.Entry) (plan, raster.Window) {
	source := plan{geometry: storedGeometry(p), channels: channels}
	side := longer(geometry(p).Size(entry.Tile.Level))
	for source.level < source.geometry.Levels()-1 && longer(source.geometry.Size(source.level+1)) >= side {
		source.level++
	}

	// These are the source level's pixels for each of the reduced picture's.
	across := float64(p.ReducedFrom.X) / float64(p.Width<<source.level)
	down := float64(p.ReducedFrom.Y) / float64(p.Height<<source.level)
	window := raster.Window{
		X:      float64(entry.Region.Min.X) * across,
		Y:      float64(entry.Region.Min.Y) * down,
		Width:  float64(entry.Region.Dx()) * across,
		Height: float64(entry.Region.Dy()) * down,
	}

	// The filter reaches beyond the window, and would leave seams between tiles without these pixels.
	const margin = 2
	touched := image.Rect(
		int(window.X), int(window.Y), int(math.Ceil(window.X+window.Width)), int(math.Ceil(window.Y+window.Height)))
	source.area = touched.Inset(-margin).Intersect(image.Rectangle{Max: source.geometry.Size(source.level)})
	window.X -= float64(source.area.Min.X)
	window.Y -= float64(source.area.Min.Y)
	return source, window
}
