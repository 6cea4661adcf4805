package tiff

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"tapian/derivatives/internal/header"
	"tapian/derivatives/internal/raster"
	"tapian/derivatives/internal/samples"
)

const maxSamples = 64

// layout reads how the page's samples are stored.
func (p *Page) layout() (samples.Layout, error) {
	perPixel, format := p.tags.Number(tagSamples, 1), p.tags.Number(tagSampleFormat, 1)
	if perPixel == 0 || perPixel > maxSamples || p.Bits == 0 {
		return samples.Layout{}, fmt.Errorf("the tags give %d samples of %d bits for a pixel", perPixel, p.Bits)
	}
	l := samples.Layout{
		Bits: p.Bits, PerPixel: int(perPixel), Signed: format == 2, Float: p.Float,
		LittleEndian: p.tags.Order == binary.LittleEndian,
		Planar:       perPixel > 1 && p.tags.Number(tagPlanar, 1) == 2,
	}
	depths, err := p.tags.Numbers(tagBitsPerSample, perPixel)
	switch {
	case err != nil:
		return l, err
	case p.photometric() == logLuv:
		return l, raster.Unsupported("its colours are stored as LogLuv")
	case format > 4 || len(slices.Compact(depths)) > 1 || !p.hasKnownDepth():
		return l, raster.Unreadable("its samples are of a rare kind; save it with 8 or 16 bits")
	}

	colours := 1
	switch photometric := p.photometric(); {
	case photometric == blackIsZero:
		l.Model = samples.Grey
	case photometric == whiteIsZero:
		l.Model = samples.InvertedGrey
	case photometric == rgb, photometric == yCbCr && p.compression() == compressionJPEG && !l.Planar:
		l.Model, colours = samples.RGB, 3
	case p.Model == header.Lab && l.PerPixel >= 3 && (p.Bits == 8 || p.Bits == 16 || p.Float):
		l.Model, colours = samples.Lab, 3
		l.Signed, l.SignedChroma = false, photometric == cieLab && !p.Float
	case photometric == palette && p.Bits <= 16 && !p.Float:
		l.Model, l.Signed = samples.Palette, false
		if l.Colours, err = p.palette(); err != nil {
			return l, err
		}
	case photometric == yCbCr:
		return l, raster.Unsupported("its colours are stored as YCbCr")
	case photometric == separated && p.isPlainCMYK():
		return l, raster.Unsupported("its colour model is %s", p.Model)
	default:
		return l, raster.Unreadable("its colour model is a rare one (photometric interpretation %d); save it as RGB", photometric)
	}
	if l.PerPixel < colours {
		return l, errors.New("the tags give RGB colour but fewer than three samples")
	}

	l.AlphaAt, l.Premultiplied = p.alpha(colours)
	return l, nil
}

func (p *Page) hasKnownDepth() bool {
	return slices.Contains([]int{16, 24, 32, 64}, p.Bits) || p.Bits < 16 && !p.Float
}

// isPlainCMYK reports whether libvips reads the page's inks rightly. It takes the fifth sample for alpha.
func (p *Page) isPlainCMYK() bool {
	const tagInkSet, inks = 332, 4
	alphaAt, _ := p.alpha(inks)
	return p.tags.Number(tagInkSet, 1) == 1 && p.tags.Number(tagSamples, 1) >= inks &&
		(p.Bits == 8 || p.Bits == 16) && !p.Float && alphaAt <= inks
}

// alpha finds the alpha sample after so many of colour, or gives 0. An extra sample of no stated meaning
// is a spare channel, as in Photoshop. Without the tag, though, a lone extra sample is taken for alpha.
func (p *Page) alpha(colours int) (at int, premultiplied bool) {
	const associated, unassociated = 1, 2
	perPixel := int(min(p.tags.Number(tagSamples, 1), maxSamples))
	extras, _ := p.tags.Numbers(tagExtraSamples, uint64(max(perPixel-colours, 0)))
	if i := slices.IndexFunc(extras, func(e uint64) bool { return e == associated || e == unassociated }); i >= 0 {
		return perPixel - len(extras) + i, extras[i] == associated
	}
	if len(extras) == 0 && perPixel == colours+1 {
		return colours, false
	}
	return 0, false
}

// HasSpareChannel reports whether the first sample after the colours is there, and is not alpha.
func (p *Page) HasSpareChannel() bool {
	colours := cmp.Or(map[string]int{header.RGB: 3, header.Lab: 3, header.CMYK: 4}[p.Model], 1)
	alphaAt, _ := p.alpha(colours)
	return p.tags.Number(tagSamples, 1) > uint64(colours) && alphaAt != colours
}

func (p *Page) palette() ([][4]uint16, error) {
	n := 1 << p.Bits
	values, err := p.tags.Numbers(tagColourMap, uint64(3*n))
	if err != nil {
		return nil, err
	}
	if len(values) < 3*n {
		return nil, errors.New("the palette is missing or too short")
	}
	scale := uint64(1)
	if slices.Max(values) < 256 {
		scale = 257 // old programs wrote 8-bit palettes
	}
	colours := make([][4]uint16, n)
	for i := range colours {
		colours[i] = [4]uint16{uint16(values[i] * scale), uint16(values[n+i] * scale), uint16(values[2*n+i] * scale), 0xffff}
	}
	return colours, nil
}
