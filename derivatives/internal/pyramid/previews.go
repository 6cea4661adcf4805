package pyramid

import (
	"golang.org/x/sync/errgroup"

	"tapian/derivatives/internal/codec"
	"tapian/derivatives/internal/raster"
)

// previews gathers the smallest level that is at least the display size, before
// it is encoded, and makes the previews from that.
type previews struct {
	geometry Geometry
	level    int
	pixels   raster.Raster
}

func newPreviews(g Geometry, channels int) *previews {
	p := &previews{geometry: g}
	for size := g.Size(1); max(size.X, size.Y) >= Display; size = g.Size(p.level + 1) {
		p.level++
	}
	p.pixels = raster.New(g.Size(p.level).X, g.Size(p.level).Y, channels)
	return p
}

func (p *previews) collect(t Tile, pixels raster.Raster) {
	if t.Level == p.level {
		raster.Copy(p.pixels.Sub(p.geometry.Pixels(t)), pixels)
	}
}

// write makes each preview from the one before, while that is being encoded.
func (p *previews) write(encoder codec.Codec, to *archive) error {
	var encoding errgroup.Group
	pixels := p.pixels
	for _, entry := range p.geometry.Previews() {
		switch {
		case entry.Size == pixels.Size():
		case max(entry.Size.X, entry.Size.Y) > Thumbnail:
			scale := float64(int(1) << p.level)
			display := raster.New(entry.Size.X, entry.Size.Y, pixels.Channels)
			raster.Resample(display, pixels, raster.Window{Width: float64(p.geometry.X) / scale, Height: float64(p.geometry.Y) / scale})
			pixels = display
		default:
			pixels = raster.Thumbnail(pixels, entry.Size)
		}
		preview := pixels
		encoding.Go(func() (err error) {
			defer raster.Recover(&err)
			jpeg, err := encoder.Encode(make([]byte, 0, len(preview.Pix)/4), preview)
			if err != nil {
				return err
			}
			return to.add(entry, jpeg)
		})
	}
	return encoding.Wait()
}
