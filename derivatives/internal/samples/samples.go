// Package samples turns rows as a file stores them into 8-bit sRGB or grey.
package samples

import (
	"tapian/derivatives/internal/icc"
	"tapian/derivatives/internal/raster"
	"tapian/derivatives/internal/vector"
)

// Model is what a pixel's first samples mean.
type Model int

// The models.
const (
	Grey Model = iota
	InvertedGrey
	RGB
	Palette
	Lab
	YCC
)

// Layout describes stored rows.
type Layout struct {
	Model Model
	// Bits is the depth of a sample, from 1 to 16, or 24, 32 or 64. Each row starts on a byte.
	Bits int
	// Padding is how many of the lowest bits are unused.
	Padding int
	// Float samples run from 0 to 1, except those of Lab.
	Float bool
	// SignedChroma is set for whole-numbered Lab whose a* and b* have a sign.
	SignedChroma bool
	// LittleEndian applies to samples of 16 bits or more. Others are packed from the top bit down.
	LittleEndian bool
	Signed       bool
	// PerPixel counts all samples, with alpha and extra bands.
	PerPixel int
	// Planar rows come one for each sample. Only the first Planes() are needed.
	Planar bool
	// AlphaAt is the index of the alpha sample, or 0 for none.
	AlphaAt       int
	Premultiplied bool
	// Colours is the palette, as 16-bit red, green, blue and alpha.
	Colours [][4]uint16
	// Transparent, if set, is the stored colour that is see-through.
	Transparent []uint16
}

func (l Layout) colourSamples() int {
	if l.Model == RGB || l.Model == Lab || l.Model == YCC {
		return 3
	}
	return 1
}

// Planes is the number of rows that Convert takes.
func (l Layout) Planes() int {
	if !l.Planar {
		return 1
	}
	return max(l.colourSamples(), l.AlphaAt+1)
}

// RowBytes is the length of one stored row, or of one plane's.
func (l Layout) RowBytes(width int) int {
	if !l.Planar {
		width *= l.PerPixel
	}
	return (width*l.Bits + 7) / 8
}

// Profiles gives the colour transform for an image of one or three channels, or nil for none.
type Profiles func(channels int) icc.Transform

// Converter converts rows of one layout. It is safe for concurrent use.
type Converter struct {
	Layout
	// Channels is that of the result.
	Channels  int
	transform icc.Transform
	// lookup has the finished pixel for each value of a lone sample, if that is all a pixel has.
	lookup [][3]byte
	seen   wideRange
}

// NewConverter prepares the conversion.
func NewConverter(layout Layout, profiles Profiles) *Converter {
	c := &Converter{Layout: layout, Channels: layout.colourSamples()}
	if layout.Model == Palette {
		c.preparePalette(profiles(3))
		return c
	}
	if layout.Model == Lab {
		c.transform = layout.labTransform()
		return c
	}
	c.transform = profiles(c.Channels)
	if c.Channels == 1 && c.Bits <= 8 && c.AlphaAt == 0 && !c.Unchanged() {
		values := make([]uint16, 1<<c.Bits)
		for i := range values {
			values[i] = uint16(i)
		}
		grey := make([]byte, len(values))
		c.finish(grey, values, c.keyedAlpha(values, new(Scratch)))
		for _, value := range grey {
			c.lookup = append(c.lookup, [3]byte{value})
		}
	}
	return c
}

func (c *Converter) preparePalette(transform icc.Transform) {
	c.lookup = make([][3]byte, 1<<c.Bits) // an index beyond the palette is black
	if transform == nil {
		transform = narrow
	}
	for i, colour := range c.Colours[:min(len(c.Colours), len(c.lookup))] {
		pixel := c.lookup[i][:]
		transform(pixel, colour[:3])
		for s := range pixel {
			pixel[s] = raster.OnWhite(pixel[s], byte(colour[3]>>8))
		}
		if colour[0] != colour[1] || colour[1] != colour[2] {
			c.Channels = 3
		}
	}
}

// Unchanged reports whether stored rows are finished rows already.
func (c *Converter) Unchanged() bool { return c.Bits == 8 && c.isPlain() }

// isPlain reports whether stored rows differ from finished ones in their depth alone.
func (c *Converter) isPlain() bool {
	return !c.Float && c.Padding == 0 && (c.Model == Grey || c.Model == RGB) && c.PerPixel == c.Channels &&
		c.Planes() == 1 && !c.Signed && c.transform == nil && c.Transparent == nil
}

// Scratch is working memory for one goroutine. The zero value is ready.
type Scratch struct{ colour, alpha []uint16 }

func sized(buffer *[]uint16, length int) []uint16 {
	if cap(*buffer) < length {
		*buffer = make([]uint16, length)
	}
	return (*buffer)[:length]
}

// Convert fills dst, a finished row, from the start of the stored rows.
func (c *Converter) Convert(dst []byte, planes [][]byte, scratch *Scratch) {
	if c.Unchanged() {
		copy(dst, planes[0])
		return
	}
	if c.Bits == 16 && c.isPlain() {
		vector.Narrow(dst, planes[0], c.LittleEndian)
		return
	}
	width, n := len(dst)/c.Channels, c.colourSamples()
	colour := sized(&scratch.colour, width*n)
	if !c.Planar && c.PerPixel == n && !c.isWide() {
		c.unpack(colour, 1, planes[0], 0, 1)
	} else {
		for s := range n {
			c.extract(colour[s:], n, planes, s)
		}
	}
	var alpha []uint16
	if c.AlphaAt > 0 {
		alpha = sized(&scratch.alpha, width)
		c.extract(alpha, 1, planes, c.AlphaAt)
		c.widen(alpha)
	}
	switch {
	case c.lookup != nil && c.Channels == 1:
		for x, value := range colour {
			dst[x] = c.lookup[value][0]
		}
		flatten(dst, alpha)
	case c.lookup != nil:
		for x, value := range colour {
			*(*[3]byte)(dst[3*x:]) = c.lookup[value]
		}
		flatten(dst, alpha)
	case alpha == nil:
		c.finish(dst, colour, c.keyedAlpha(colour, scratch))
	default:
		c.finish(dst, colour, alpha)
	}
}

func (c *Converter) extract(dst []uint16, step int, planes [][]byte, sample int) {
	switch {
	case c.isWide():
		c.extractWide(dst, step, planes, sample)
	case c.Planar:
		c.unpack(dst, step, planes[sample], 0, 1)
	default:
		c.unpack(dst, step, planes[0], sample, c.PerPixel)
	}
}

func (c *Converter) keyedAlpha(colour []uint16, scratch *Scratch) []uint16 {
	n := len(c.Transparent)
	if n == 0 {
		return nil
	}
	alpha := sized(&scratch.alpha, len(colour)/n)
	for x := range alpha {
		alpha[x] = 0
		for s, key := range c.Transparent {
			if colour[x*n+s] != key {
				alpha[x] = 0xffff
			}
		}
	}
	return alpha
}

// finish takes stored colour values, which it overwrites, and 16-bit alpha or nil.
func (c *Converter) finish(dst []byte, colour, alpha []uint16) {
	if c.SignedChroma {
		c.unsignChroma(colour)
	}
	c.widen(colour)
	if c.Model == YCC {
		c.yccToRGB(colour)
	}
	if c.Premultiplied && c.Model != Lab {
		for i, value := range colour {
			colour[i] = uint16(min(uint32(value)*0xffff/max(uint32(alpha[i/c.Channels]), 1), 0xffff))
		}
	}
	if c.Model == InvertedGrey {
		for i := range colour {
			colour[i] = ^colour[i]
		}
	}
	if c.transform != nil {
		c.transform(dst, colour)
	} else {
		narrow(dst, colour)
	}
	flatten(dst, alpha)
}

func narrow(dst []byte, src []uint16) {
	for i, value := range src {
		dst[i] = byte((uint32(value) + 128) / 257)
	}
}

func flatten(dst []byte, alpha []uint16) {
	for x, opacity := range alpha {
		if opacity < 0xff00 {
			n := len(dst) / len(alpha)
			for s := x * n; s < (x+1)*n; s++ {
				dst[s] = raster.OnWhite(dst[s], byte(opacity>>8))
			}
		}
	}
}
