package jp2

import (
	"cmp"
	"encoding/binary"
	"image"
	"math"
	"slices"

	"tapian/derivatives/internal/header"
	"tapian/derivatives/internal/raster"
	"tapian/derivatives/internal/samples"
)

// The colour spaces that a colr box may name.
const (
	spaceBlackIsOne = 0
	spaceCMYK       = 12
	spaceLab        = 14
	spaceWhiteIsOne = 15
	spaceSRGB       = 16
	spaceGrey       = 17
	spaceSYCC       = 18
)

// File is a JPEG 2000 file, with what its decoder is known to get wrong.
type File struct {
	header.Header
	// Feature names something of a sound file that some versions of libvips cannot decode, or is "".
	Feature string

	// start and length are those of the codestream, and complete says that it has its end mark.
	start, length int64
	complete      bool

	components                            int
	tile                                  image.Point
	subsampling                           subsampling
	signed, mixedDepths, isHighThroughput bool
	// defeatsVips is set for the features on which libvips 8.14 crashes, fails or gives wrong colours.
	defeatsVips bool
	// spaces are those that the colr boxes name.
	spaces  []uint32
	palette [][4]uint16
	// hasPalette is set even if the palette is of a kind that is not read.
	hasPalette bool
	// channels is the content of the cdef box, which says what each component is.
	channels []channel
}

type channel struct{ Index, Type, Colour uint16 }

// takePalette reads a pclr box of one, three or four columns of up to 16 bits.
func (f *File) takePalette(data []byte) {
	f.hasPalette = true
	if len(data) < 3 {
		return
	}
	entries, columns := int(binary.BigEndian.Uint16(data)), int(data[2])
	if !slices.Contains([]int{1, 3, 4}, columns) || len(data) < 3+columns {
		return
	}
	depths, values := data[3:3+columns], data[3+columns:]
	palette := make([][4]uint16, entries)
	for i := range palette {
		colour := [4]uint16{3: 0xffff}
		for column, depth := range depths {
			size := int(depth)/8 + 1
			if size > 2 || len(values) < size {
				return
			}
			colour[column] = uint16(samples.ReadWord(values[:size], false) * 0xffff / (2<<depth - 1))
			values = values[size:]
		}
		if columns == 1 {
			colour[1], colour[2] = colour[0], colour[0]
		}
		palette[i] = colour
	}
	f.palette = palette
}

func (f *File) takeChannels(data []byte) {
	if len(data) < 2 {
		return
	}
	f.channels = make([]channel, (len(data)-2)/6)
	_, _ = binary.Decode(data[2:], binary.BigEndian, f.channels) // The data is long enough.
}

func (f *File) names(space uint32) bool { return slices.Contains(f.spaces, space) }

// Refusal says why the file is not given to libvips, which would make a wrong picture of it. It is nil for most.
func (f *File) Refusal() error {
	isKnown := len(f.spaces) == 0 || len(f.ICC) > 0 ||
		slices.ContainsFunc([]uint32{spaceBlackIsOne, spaceCMYK, spaceWhiteIsOne, spaceSRGB, spaceGrey, spaceSYCC}, f.names)
	isReordered := f.ChannelOrder() != nil
	switch {
	case !isKnown:
		return Unreadable("a rare colour space")
	case f.Bits > 16:
		return Unreadable("more than 16 bits")
	case f.hasPalette && (len(f.palette) == 0 || f.components > 1 || f.Model == header.CMYK):
		return Unreadable("a rare kind of palette")
	case f.subsampling == rareSubsampling,
		isReordered && (f.hasPalette || f.subsampling != noSubsampling),
		f.Model == header.CMYK && (f.NeedsBareCodestream() || f.NeedsOpenJPEG()):
		return Unreadable("a rare arrangement of channels")
	}
	return nil
}

// Unreadable is the error for a sound file with a feature that cannot be decoded here.
func Unreadable(feature string) error {
	return raster.Unreadable("it is a JPEG 2000 file with %s; convert it to TIFF with OpenJPEG's opj_decompress", feature)
}

// IsComplete reports whether the codestream has its end. One that lacks it is damaged, whatever its features.
func (f *File) IsComplete() bool { return f.complete }

// MayBeBlank reports whether the codestream could hold a picture of one flat colour, which takes very few bytes.
func (f *File) MayBeBlank() bool { return f.length < 4096+int64(f.Width*f.Height/50) }

// isFullYCC is true of sYCC that is not subsampled, which libvips 8.14 leaves unconverted.
func (f *File) isFullYCC() bool {
	return f.names(spaceSYCC) && f.subsampling == noSubsampling && f.components >= 3
}

// NeedsBareCodestream reports whether libvips must be kept from seeing the boxes, which its versions treat differently.
func (f *File) NeedsBareCodestream() bool {
	return f.hasPalette || f.isFullYCC() || f.signed || f.names(spaceBlackIsOne) || f.names(spaceWhiteIsOne) ||
		f.isUntiledHT() || f.ChannelOrder() != nil
}

// NeedsOpenJPEG reports whether libvips cannot be trusted with the codestream, because of its Feature.
func (f *File) NeedsOpenJPEG() bool {
	return f.defeatsVips || f.isUntiledHT() && f.ChannelOrder() != nil
}

// ChannelOrder lists the components with the colours first and in their usual order, or is nil if they are stored so.
// OpenJPEG would put only the first tile that libvips asks for in order.
func (f *File) ChannelOrder() []int {
	const maxComponents = 16
	if f.components > maxComponents {
		return nil
	}
	order := make([]int, f.components)
	for i := range order {
		order[i] = i
	}
	place := func(component int) int {
		for _, c := range f.channels {
			if int(c.Index) == component && c.Type == 0 && c.Colour > 0 {
				return int(c.Colour)
			}
		}
		return math.MaxInt
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(place(a), place(b)) })
	if slices.IsSorted(order) {
		return nil
	}
	return order
}

// HasSpareChannel reports whether the file says that its extra channel is not alpha.
func (f *File) HasSpareChannel() bool {
	const colour, alpha, premultiplied = 0, 1, 2
	return slices.ContainsFunc(f.channels, func(c channel) bool { return c.Type != colour }) &&
		!slices.ContainsFunc(f.channels, func(c channel) bool { return c.Type == alpha || c.Type == premultiplied })
}

// Interpret says what the samples mean that libvips has decoded. It shifts them to the top of 8 or 16 bits.
func (f *File) Interpret(l *samples.Layout) {
	if f.HasSpareChannel() {
		l.AlphaAt = 0
	}
	if f.Model == header.CMYK {
		return
	}
	padding := max(l.Bits-f.Bits, 0)
	if f.hasPalette {
		l.Model = samples.Palette
		l.Colours = make([][4]uint16, 1<<l.Bits)
		for i := range l.Colours {
			l.Colours[i] = f.palette[min(i>>padding, len(f.palette)-1)]
		}
		return
	}

	if !f.mixedDepths {
		l.Padding = padding
	}
	if f.isFullYCC() && l.Model == samples.RGB {
		l.Model = samples.YCC
	}
	if f.names(spaceBlackIsOne) && l.Model == samples.Grey {
		l.Model = samples.InvertedGrey
	}
}
