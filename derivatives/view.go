package derivatives

import (
	"image"
	"math"

	"tapian/derivatives/internal/pyramid"
	"tapian/metadata"
)

// TileSize is the side of a stored tile.
const TileSize = pyramid.TileSize

// Limits on the size of a View. After rotation it may have twice the area.
const (
	MaxArea = 4096 * 4096
	MaxSide = 65_000
)

// View is a way to see a picture: a region, scaled, then mirrored and rotated.
type View struct {
	Region image.Rectangle
	Size   image.Point
	Mirror bool
	// Rotation is clockwise, in degrees from 0 up to 360.
	Rotation float64
	// Quality is "color", "gray" or "bitonal".
	Quality string
	// Format is "jpg", "png" or "tif".
	Format string
}

// turned is the size of the result.
func (v View) turned() image.Point {
	sin, cos := math.Sincos(v.Rotation * math.Pi / 180)
	w, h := float64(v.Size.X), float64(v.Size.Y)
	return image.Pt(int(math.Round(math.Abs(w*cos)+math.Abs(h*sin))), int(math.Round(math.Abs(w*sin)+math.Abs(h*cos))))
}

func (v View) check(p metadata.Picture) error {
	switch {
	case v.Region.Empty() || !v.Region.In(geometry(p).Bounds()):
		return metadata.Errorf(metadata.Invalid, "region", "The region must lie within the image.")
	case min(v.Size.X, v.Size.Y) < 1 || max(v.Size.X, v.Size.Y) > MaxSide || v.Size.X*v.Size.Y > MaxArea:
		return metadata.Errorf(metadata.Invalid, "size", "The size must be from 1 to %d pixels a side, and at most %d in all.", MaxSide, MaxArea)
	case !(v.Rotation >= 0 && v.Rotation < 360) || v.turned().X*v.turned().Y > 2*MaxArea+MaxSide:
		return metadata.Errorf(metadata.Invalid, "rotation", "At this angle the result would have more than %d pixels. Ask for a smaller size.", 2*MaxArea)
	case !WithinMaxSide(p, v):
		return metadata.Errorf(metadata.Forbidden, "size", "This view is finer than the public may have of this image.")
	}
	return nil
}

// storedEntry finds the tile or the preview that is exactly this view.
func storedEntry(g pyramid.Geometry, view View) (pyramid.Entry, bool) {
	if view.Format != "jpg" || view.Quality != "color" || view.Mirror || view.Rotation != 0 {
		return pyramid.Entry{}, false
	}
	for _, entry := range g.Stored(view.Region) {
		if entry.Size == view.Size {
			return entry, true
		}
	}
	return pyramid.Entry{}, false
}

func geometry(p metadata.Picture) pyramid.Geometry { return pyramid.Geometry{X: p.Width, Y: p.Height} }

// Levels gives the size of each level of a picture's pyramid, from the full size down.
func Levels(p metadata.Picture) []image.Point {
	sizes := make([]image.Point, geometry(p).Levels())
	for level := range sizes {
		sizes[level] = geometry(p).Size(level)
	}
	return sizes
}

// StoredSizes gives the sizes at which exactly this region is stored.
func StoredSizes(p metadata.Picture, region image.Rectangle) []image.Point {
	var sizes []image.Point
	for _, entry := range geometry(p).Stored(region) {
		sizes = append(sizes, entry.Size)
	}
	return sizes
}

// ThumbnailSize is the size of the stored thumbnail, at most 400 pixels a side, or the MaxSide if that is less.
func ThumbnailSize(p metadata.Picture) image.Point { return fitWithinMaxSide(p, pyramid.Thumbnail) }

// DisplaySize is the size of the stored display image, at most 1600 pixels a side, or the MaxSide if that is less.
func DisplaySize(p metadata.Picture) image.Point { return fitWithinMaxSide(p, pyramid.Display) }
