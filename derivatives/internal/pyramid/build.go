package pyramid

import (
	"context"
	"image"
	"io"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"tapian/derivatives/internal/codec"
	"tapian/derivatives/internal/raster"
)

// A master is read in bands one tile high. Each tile is turned upright, encoded,
// and halved into its quarter of the tile above; whoever fills the last quarter
// goes on with that tile. As tiles may come in any order, a master that is stored
// sideways or upside down streams like any other.

// bandBudget is the memory up to which a second band is read while the first is encoded.
const bandBudget = 256 << 20

// Options says how to build a pyramid.
type Options struct {
	// Name is the folder in the ZIP.
	Name        string
	Orientation raster.Orientation
	Codec       codec.Codec
	// Progress is told what fraction of the rows has been read.
	Progress func(float64)
}

type builder struct {
	Options
	Geometry
	stored   image.Point
	channels int
	archive  *archive
	previews *previews

	mutex sync.Mutex
	above map[Tile]*partial
	spare [][]byte
}

// partial is a tile that waits for some of its quarters.
type partial struct {
	raster.Raster
	missing atomic.Int32
}

type band struct {
	raster.Raster
	unfinished atomic.Int32 // tiles
}

type cut struct {
	band *band
	tile Tile
	area image.Rectangle // in the band
}

// Build writes the pyramid of a source as a ZIP.
func Build(ctx context.Context, out io.Writer, source raster.Source, options Options) (Geometry, Index, error) {
	width, height, channels := source.Shape()
	b := &builder{Options: options, stored: image.Pt(width, height), channels: channels, above: map[Tile]*partial{}}
	b.Geometry = Geometry(options.Orientation.Size(b.stored))
	b.archive = newArchive(out, options.Name, b.Geometry, channels)
	b.previews = newPreviews(b.Geometry, channels)

	free := make(chan *band, 2)
	free <- new(band)
	if 2*width*TileSize*channels <= bandBudget {
		free <- new(band)
	}
	cuts := make(chan cut, 2*(width/TileSize+1))
	group, groupCtx := errgroup.WithContext(ctx)
	group.Go(func() (err error) {
		defer close(cuts)
		defer raster.Recover(&err)
		return b.readBands(groupCtx, source, free, cuts)
	})
	for range runtime.GOMAXPROCS(0) {
		group.Go(func() (err error) {
			defer raster.Recover(&err)
			return b.encodeCuts(groupCtx, cuts, free)
		})
	}
	err := group.Wait()
	if err == nil {
		err = b.previews.write(b.Codec, b.archive)
	}
	if err == nil {
		err = b.archive.close()
	}
	return b.Geometry, b.archive.index, err
}

// step is the nth of the tile columns or rows along a stored axis: its pixels,
// and its number in the upright image. On a mirrored axis the short one comes first.
func step(n, length int, mirrored bool) (from, to, number int) {
	if !mirrored {
		return n * TileSize, min((n+1)*TileSize, length), n
	}
	number = (length-1)/TileSize - n
	return max(length-(number+1)*TileSize, 0), length - number*TileSize, number
}

func (b *builder) readBands(ctx context.Context, source raster.Source, free chan *band, cuts chan<- cut) error {
	mirrorX, mirrorY, transpose := b.Orientation.Steps()
	grid := Geometry(b.stored).Grid(0)
	for y := range grid.Y {
		var next *band
		select {
		case next = <-free:
		case <-ctx.Done():
			return ctx.Err()
		}
		top, bottom, row := step(y, b.stored.Y, mirrorY)
		next.Raster = raster.In(next.Pix, b.stored.X, min(TileSize, b.stored.Y), b.channels).Rows(0, bottom-top)
		if err := source.ReadRows(ctx, next.Raster); err != nil {
			return err
		}
		next.unfinished.Store(int32(grid.X))
		for x := range grid.X {
			left, right, column := step(x, b.stored.X, mirrorX)
			tile := Tile{Column: column, Row: row}
			if transpose {
				tile = Tile{Column: row, Row: column}
			}
			cuts <- cut{next, tile, image.Rect(left, 0, right, bottom-top)}
		}
		b.Progress(float64(bottom) / float64(b.stored.Y))
	}
	return nil
}

func (b *builder) encodeCuts(ctx context.Context, cuts <-chan cut, free chan<- *band) (err error) {
	var jpeg []byte
	var upright raster.Raster
	for c := range cuts {
		if err := ctx.Err(); err != nil {
			return err
		}
		pixels := c.band.Sub(c.area)
		if b.Orientation > 1 {
			size := b.Pixels(c.tile).Size()
			upright = raster.In(upright.Pix, size.X, size.Y, b.channels)
			b.Orientation.Apply(upright, pixels)
			pixels = upright
		}
		if err := b.add(c.tile, pixels, &jpeg); err != nil {
			return err
		}
		if c.band.unfinished.Add(-1) == 0 {
			free <- c.band
		}
		// Without this, the reader and any request for a tile would wait out a whole time slice.
		runtime.Gosched()
	}
	return nil
}

func (b *builder) add(t Tile, pixels raster.Raster, jpeg *[]byte) (err error) {
	if *jpeg, err = b.Codec.Encode(*jpeg, pixels); err != nil {
		return err
	}
	if err := b.archive.add(b.Entry(t), *jpeg); err != nil {
		return err
	}
	b.previews.collect(t, pixels)
	if t.Level == b.Levels()-1 {
		return nil
	}
	parent := Tile{t.Level + 1, t.Column / 2, t.Row / 2}
	whole := b.partial(parent)
	corner := image.Pt(t.Column%2, t.Row%2).Mul(TileSize / 2)
	raster.Halve(whole.Sub(image.Rectangle{Max: Geometry(pixels.Size()).Size(1)}.Add(corner)), pixels)
	if whole.missing.Add(-1) > 0 {
		return nil
	}
	err = b.add(parent, whole.Raster, jpeg)
	b.mutex.Lock()
	defer b.mutex.Unlock()
	delete(b.above, parent)
	b.spare = append(b.spare, whole.Pix)
	return err
}

func (b *builder) partial(t Tile) *partial {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.above[t] == nil {
		size, below := b.Pixels(t).Size(), b.Grid(t.Level-1)
		b.above[t] = &partial{Raster: raster.In(b.takeSpare(), size.X, size.Y, b.channels)}
		b.above[t].missing.Store(int32(min(below.X-2*t.Column, 2) * min(below.Y-2*t.Row, 2)))
	}
	return b.above[t]
}

// takeSpare returns room for a tile. Room is made for a row of tiles at once, since one large buffer costs less than many.
func (b *builder) takeSpare() []byte {
	if len(b.spare) == 0 {
		const mostAtOnce = 16
		count := min(Geometry(b.stored).Grid(1).X, mostAtOnce)
		room := raster.New(TileSize, count*TileSize, b.channels)
		b.spare = slices.Collect(slices.Chunk(room.Pix, TileSize*room.Stride))
	}
	last := len(b.spare) - 1
	buffer := b.spare[last]
	b.spare = b.spare[:last]
	return buffer
}
