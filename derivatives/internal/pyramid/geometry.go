// Package pyramid lays out, builds and indexes an image's tiles.
package pyramid

import (
	"image"
	"math"
)

// TileSize is the side of a whole tile.
const TileSize = 512

// The sides of the boxes that the previews fit in.
const (
	smallThumbnail = 200
	Thumbnail      = 400
	Display        = 1600
)

// Geometry is the pyramid of an image of this size. Level 0 is the image, and
// each further level is half of the one before, rounded up.
type Geometry image.Point

// Tile is a place in the pyramid.
type Tile struct{ Level, Column, Row int }

func ceilShift(n, bits int) int { return (n + 1<<bits - 1) >> bits }

// Bounds is the whole image.
func (g Geometry) Bounds() image.Rectangle { return image.Rectangle{Max: image.Point(g)} }

// Size is the size of a level.
func (g Geometry) Size(level int) image.Point {
	return image.Pt(ceilShift(g.X, level), ceilShift(g.Y, level))
}

// Levels counts the levels. The last is a single tile.
func (g Geometry) Levels() int {
	levels := 1
	for max(g.X, g.Y) > TileSize<<(levels-1) {
		levels++
	}
	return levels
}

// Grid is the number of columns and rows of a level.
func (g Geometry) Grid(level int) image.Point {
	return g.Size(level).Add(image.Pt(TileSize-1, TileSize-1)).Div(TileSize)
}

// Pixels is a tile's rectangle within its level.
func (g Geometry) Pixels(t Tile) image.Rectangle {
	return square(t, TileSize).Intersect(image.Rectangle{Max: g.Size(t.Level)})
}

// Region is the rectangle of the full image that a tile shows.
func (g Geometry) Region(t Tile) image.Rectangle {
	return square(t, TileSize<<t.Level).Intersect(g.Bounds())
}

func square(t Tile, side int) image.Rectangle {
	return image.Rect(t.Column*side, t.Row*side, (t.Column+1)*side, (t.Row+1)*side)
}

// Fit is the image's size when scaled down, if need be, to fit in a square box.
func (g Geometry) Fit(box int) image.Point {
	scale := min(float64(box)/float64(max(g.X, g.Y)), 1)
	side := func(n int) int { return max(int(math.Round(float64(n)*scale)), 1) }
	return image.Pt(side(g.X), side(g.Y))
}

// Entry is one stored JPEG: a tile or a preview.
type Entry struct {
	Number int
	Region image.Rectangle
	Size   image.Point
	// Tile is the place of an entry that is not a preview.
	Tile      Tile
	IsPreview bool
}

// tilesBelow counts the tiles of the levels before this one.
func (g Geometry) tilesBelow(level int) (n int) {
	for l := range level {
		n += g.Grid(l).X * g.Grid(l).Y
	}
	return n
}

// Entry is the entry of a tile. Tiles are numbered by level, row and column.
func (g Geometry) Entry(t Tile) Entry {
	number := g.tilesBelow(t.Level) + t.Row*g.Grid(t.Level).X + t.Column
	return Entry{Number: number, Region: g.Region(t), Size: g.Pixels(t).Size(), Tile: t}
}

// Previews are the whole image in each box, largest first, numbered after the
// tiles. One that a tile or a larger box gives already is left out.
func (g Geometry) Previews() []Entry {
	var previews []Entry
	top := g.Levels() - 1
	for _, box := range []int{Display, Thumbnail, smallThumbnail} {
		if size := g.Fit(box); size != g.Size(top) && (previews == nil || size != previews[len(previews)-1].Size) {
			number := g.tilesBelow(top+1) + len(previews)
			previews = append(previews, Entry{Number: number, Region: g.Bounds(), Size: size, IsPreview: true})
		}
	}
	return previews
}

func (g Geometry) entries() int { return g.tilesBelow(g.Levels()) + len(g.Previews()) }

// Stored lists the entries that show exactly this region. A corner of the image
// can be a tile of several levels.
func (g Geometry) Stored(region image.Rectangle) []Entry {
	var found []Entry
	for level := range g.Levels() {
		side := TileSize << level
		if t := (Tile{level, region.Min.X / side, region.Min.Y / side}); g.Region(t) == region {
			found = append(found, g.Entry(t))
		}
	}
	if region == g.Bounds() {
		found = append(found, g.Previews()...)
	}
	return found
}
