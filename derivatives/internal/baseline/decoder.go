package baseline

import (
	"bufio"
	"image"
	"io"
	"slices"

	"tapian/derivatives/internal/vector"
)

// A JPEG is a grid of units. A unit has one block of 8 × 8 samples of each chroma, and up to four of luma.

// Decoder reads one JPEG after another. The zero value is ready.
type Decoder struct {
	header
	codes [2][4]*codeTable
	bits  bitReader

	// unit is the size of one in pixels, and units is the part of the grid that the area needs.
	unit  image.Point
	units image.Rectangle
	area  image.Rectangle
	// y is the next row of pixels to give, and unitRow the next row of units to read.
	y, unitRow int

	memory     []byte
	fullChroma [2][]byte
}

// plane holds a component's samples for the last two rows of units that were read.
type plane struct {
	samples      []byte
	stride, rows int
}

// from gives the samples from the start of a row on. Rows are numbered as in the whole image.
func (p plane) from(y int) []byte { return p.samples[p.offset(y):] }

func (p plane) offset(y int) int { return y % p.rows * p.stride }

// Open reads a JPEG's header. ReadRow then gives the whole image, unless Crop is called first.
func (d *Decoder) Open(file io.Reader) error {
	if d.bits.source == nil {
		d.bits.source = bufio.NewReaderSize(nil, sourceBuffer)
	}
	d.bits.source.Reset(file)
	d.bits.begin()
	if err := d.readHeader(); err != nil {
		return err
	}
	d.unit, d.unitRow = d.components[0].blocks.Mul(8), 0
	d.Crop(image.Rectangle{Max: d.size})
	return nil
}

// Size is that of the whole image.
func (d *Decoder) Size() image.Point { return d.size }

// Channels is 1 for grey and 3 for colour.
func (d *Decoder) Channels() int { return len(d.components) }

// Crop limits the rows to an area, which lies within the image and is not empty. The pixels are those of the whole.
func (d *Decoder) Crop(area image.Rectangle) {
	d.area, d.y = area, area.Min.Y
	// A pixel's chroma is interpolated from its neighbours'.
	needed := area.Inset(-1).Intersect(image.Rectangle{Max: d.size})
	d.units = image.Rect(
		needed.Min.X/d.unit.X, needed.Min.Y/d.unit.Y,
		(needed.Max.X-1)/d.unit.X+1, (needed.Max.Y-1)/d.unit.Y+1,
	)

	width := d.units.Dx() * d.unit.X
	total := len(d.components)*width*2*d.unit.Y + 2*width
	d.memory = slices.Grow(d.memory[:0], total)[:total]
	rest := d.memory
	for i := range d.components {
		c := &d.components[i]
		c.stride, c.rows = d.units.Dx()*8*c.blocks.X, 2*8*c.blocks.Y
		c.samples, rest = rest[:c.stride*c.rows], rest[c.stride*c.rows:]
	}
	d.fullChroma = [2][]byte{rest[:width], rest[width : 2*width]}
}

// ReadRow fills dst with the next row of the area, as grey or interleaved RGB.
func (d *Decoder) ReadRow(dst []byte) error {
	if d.y >= d.area.Max.Y {
		return io.EOF
	}
	for d.unitRow <= min(d.y+1, d.size.Y-1)/d.unit.Y {
		if err := d.readUnitRow(); err != nil {
			return err
		}
	}
	left := d.area.Min.X - d.units.Min.X*d.unit.X
	luma := d.components[0].from(d.y)[left:][:d.area.Dx()]
	if len(d.components) == 1 {
		copy(dst, luma)
	} else {
		vector.YCbCrToRGB(dst, luma, d.chromaRow(0)[left:], d.chromaRow(1)[left:])
	}
	d.y++
	return nil
}

// chromaRow gives the blue (0) or red (1) chroma with a sample for each pixel.
func (d *Decoder) chromaRow(which int) []byte {
	chroma, full, reduction := &d.components[1+which], d.fullChroma[which], d.components[0].blocks
	near, far := d.y, d.y
	if reduction.Y == 2 {
		near = d.y / 2
		far = min(max(near+d.y%2*2-1, 0), (d.size.Y-1)/2)
	}
	switch {
	case reduction.X == 2:
		width := min(chroma.stride, (d.size.X+1)/2-8*d.units.Min.X)
		vector.DoubleChroma(full, chroma.from(near)[:width], chroma.from(far))
	case reduction.Y == 2:
		const quarter = 1 << vector.WeightBits / 4
		vector.BlendRows(full, chroma.samples, []int{chroma.offset(near), chroma.offset(far)}, []int16{3 * quarter, quarter})
	default:
		return chroma.from(near)
	}
	return full
}

func (d *Decoder) readUnitRow() error {
	across := (d.size.X-1)/d.unit.X + 1
	for column := range across {
		if err := d.beginUnit(d.unitRow*across + column); err != nil {
			return err
		}
		if err := d.bits.check(d.readUnit(column)); err != nil {
			return err
		}
	}
	d.unitRow++
	return nil
}

func (d *Decoder) beginUnit(number int) error {
	if d.restartInterval > 0 && number > 0 && number%d.restartInterval == 0 {
		if err := d.bits.restart(number/d.restartInterval - 1); err != nil {
			return err
		}
		for i := range d.components {
			d.components[i].mean = 0
		}
	}
	return d.bits.prepare()
}

// readUnit reports whether the unit's codes were valid. One that is not needed is still read, to find where the next begins.
func (d *Decoder) readUnit(column int) bool {
	isNeeded := image.Pt(column, d.unitRow).In(d.units)
	for i := range d.components {
		c := &d.components[i]
		for y := range c.blocks.Y {
			for x := range c.blocks.X {
				var block vector.Coefficients
				if !d.bits.readBlock(&block, c) {
					return false
				}
				if isNeeded {
					left, top := 8*((column-d.units.Min.X)*c.blocks.X+x), 8*(d.unitRow%2*c.blocks.Y+y)
					vector.InverseDCT(c.samples[top*c.stride+left:], c.stride, &block, &c.scales)
				}
			}
		}
	}
	return true
}
