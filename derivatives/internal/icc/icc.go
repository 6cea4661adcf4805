// Package icc converts colours from an embedded ICC profile to sRGB.
//
// The prism library reads the profile. Its pipeline is exact but slow, so it is
// sampled once into tables, which then convert the pixels.
package icc

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	prism "github.com/kovidgoyal/imaging/prism/meta/icc"
)

// MaxSize is the largest profile that is read. Printers' profiles, the largest, have a few megabytes.
const MaxSize = 16 << 20

// The intent is libvips's default, and Photoshop's on a screen.
const intent = prism.RelativeColorimetricRenderingIntent

// ErrImpossible refuses a profile that no device could have.
var ErrImpossible = errors.New("its colours are impossible")

// Transform converts interleaved 16-bit samples to as many 8-bit sRGB ones.
type Transform func(dst []byte, src []uint16)

// Name is a profile's own description, or "".
func Name(data []byte) (name string) {
	defer func() { _ = recover() }()
	if profile, err := parse(data); err == nil {
		name, _ = profile.Description()
	}
	return name
}

// New makes the transform for an image of one or three channels. It is nil for
// a profile that changes nothing.
func New(data []byte, channels int) (transform Transform, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			transform, err = nil, errors.New("its tables are damaged")
		}
	}()
	profile, err := parse(data)
	if err != nil {
		return nil, err
	}
	space := profile.Header.DataColorSpace
	if channels == 1 && space != prism.ColorSpaceGray || channels == 3 && space != prism.ColorSpaceRGB {
		return nil, fmt.Errorf("it is for %s, which the image is not", space)
	}
	pipeline, err := profile.CreateTransformerToSRGB(intent, false, channels, true, false, true)
	if err != nil {
		return nil, err
	}
	switch tags := &profile.TagTable; {
	case channels == 1:
		transform = greyTransform(pipeline)
	case tags.Has(prism.AToB0TagSignature) || tags.Has(prism.AToB1TagSignature):
		transform = gridTransform(pipeline)
	default:
		if pipeline, err = profile.CreateTransformerToPCS(intent, 3, true); err != nil {
			return nil, err
		}
		transform = matrixTransform(pipeline.Transform)
	}
	return judge(transform, channels)
}

// parse first checks the counts by which prism would allocate.
func parse(data []byte) (*prism.Profile, error) {
	size := uint64(len(data))
	number := func(at int) uint64 { return uint64(binary.BigEndian.Uint32(data[at:])) }
	if size < 132 || size > MaxSize || string(data[36:40]) != "acsp" {
		return nil, errors.New("it is not an ICC profile")
	}
	tagsEnd := 132 + 12*number(128)
	if tagsEnd > size {
		return nil, errors.New("it is cut short")
	}
	for at := 132; uint64(at) < tagsEnd; at += 12 {
		if number(at+4) < tagsEnd || number(at+4)+number(at+8) > size {
			return nil, errors.New("one of its tags lies outside it")
		}
		if !curvesFit(data[number(at+4):][:number(at+8)], size) {
			return nil, errors.New("one of its curves is cut short")
		}
	}
	return prism.DecodeProfile(bytes.NewReader(data))
}

// curvesFit checks the length of each curve in a tag. Tags of other types, such as texts, may hold the letters "curv" too.
func curvesFit(tag []byte, limit uint64) bool {
	if len(tag) < 12 || !slices.Contains([]string{"curv", "mAB ", "mBA "}, string(tag[:4])) {
		return true
	}
	for {
		_, rest, found := bytes.Cut(tag, []byte("curv"))
		if !found || len(rest) < 8 {
			return true
		}
		if uint64(binary.BigEndian.Uint32(rest[4:])) > limit {
			return false
		}
		tag = rest
	}
}

// IsLinear reports whether a transform takes its samples for linear light, by what it makes of a dark grey.
func IsLinear(transform Transform, channels int) bool {
	if transform == nil {
		return false
	}
	out := make([]byte, channels)
	transform(out, slices.Repeat([]uint16{0x4000}, channels))
	return out[channels/2] > 125
}

// judge drops a transform that is sRGB already, and refuses one that would
// blot the picture out.
func judge(transform Transform, channels int) (Transform, error) {
	var probe []uint16
	for i := range 16 * 16 * 16 {
		pixel := []uint16{uint16(i%256) * 257, 0, 0}
		if channels == 3 {
			pixel = []uint16{uint16(i%16) * 0x1111, uint16(i/16%16) * 0x1111, uint16(i/256) * 0x1111}
		}
		probe = append(probe, pixel[:channels]...)
	}
	out := make([]byte, len(probe))
	transform(out, probe)
	if black, white := out[channels/2], out[len(out)-1-channels/2]; math.Abs(float64(white)-float64(black)) < 32 {
		return nil, errors.New("it makes black and white alike")
	}
	if white := out[len(out)-channels:]; slices.Max(white)-slices.Min(white) > 160 {
		return nil, ErrImpossible
	}
	drift := 0.0
	for i, sample := range probe {
		drift += math.Abs(float64(out[i]) - float64(sample>>8))
	}
	if drift/float64(len(probe)) < 0.2 {
		return nil, nil
	}
	return transform, nil
}

// unit clamps to the range from 0 to 1, NaN included.
func unit(v float64) float64 {
	if v > 0 {
		return min(v, 1)
	}
	return 0
}

// The one-dimensional tables are indexed by a sample's top bits. Fourteen keep
// the shadows of a linear scan within a quarter of an sRGB step.
const (
	tableBits = 14
	tableSize = 1 << tableBits
	tableDrop = 16 - tableBits
)

func greyTransform(pipeline *prism.Pipeline) Transform {
	var table [tableSize]byte
	for i := range table {
		in, out := [4]float64{float64(i) / (tableSize - 1)}, [4]float64{}
		pipeline.TransformGeneral(out[:], in[:])
		table[i] = byte(unit(out[1])*255 + 0.5)
	}
	return tableTransform(&table)
}

func tableTransform(table *[tableSize]byte) Transform {
	return func(dst []byte, src []uint16) {
		for i, sample := range src {
			dst[i] = table[sample>>tableDrop]
		}
	}
}
