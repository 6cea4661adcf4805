package testenv

import (
	"encoding/binary"
	"maps"
	"slices"
)

// Tags are a TIFF directory's. A value is a []uint32, a string or a []byte.
type Tags map[uint16]any

// TIFF writes a little-endian TIFF whose data starts at byte 8, followed by one directory for each set of tags.
func TIFF(data []byte, directories ...Tags) []byte {
	le := binary.LittleEndian
	out, pointer := append([]byte("II*\x00\x00\x00\x00\x00"), data...), 4
	for _, tags := range directories {
		table := le.AppendUint16(nil, uint16(len(tags)))
		for _, tag := range slices.Sorted(maps.Keys(tags)) {
			var value []byte
			kind, size := uint16(7), 1
			switch given := tags[tag].(type) {
			case []uint32:
				value, _ = binary.Append(nil, le, given)
				kind, size = 4, 4
			case string:
				value, kind = append([]byte(given), 0), 2
			case []byte:
				value = given
			}
			table = le.AppendUint32(le.AppendUint16(le.AppendUint16(table, tag), kind), uint32(len(value)/size))
			if len(value) > 4 {
				table, out = le.AppendUint32(table, uint32(len(out))), append(out, value...)
			} else {
				table = append(append(table, value...), make([]byte, 4-len(value))...)
			}
		}
		le.PutUint32(out[pointer:], uint32(len(out)))
		out = append(append(out, table...), 0, 0, 0, 0)
		pointer = len(out) - 4
	}
	return out
}

// PlainTags describe 8-bit grey or RGB pixels in one strip at the start of the data.
func PlainTags(width, height, channels uint32) Tags {
	return Tags{256: []uint32{width}, 257: []uint32{height}, 258: []uint32{8}, 262: []uint32{1 + channels/3},
		273: []uint32{8}, 277: []uint32{channels}, 279: []uint32{width * height * channels}}
}

// With returns the tags with some added or changed.
func (t Tags) With(more Tags) Tags {
	all := maps.Clone(t)
	maps.Copy(all, more)
	return all
}

// The pattern's value at a pixel is WaveX(x) + WaveY(y). It is smooth enough for
// JPEG at every level, and its periods share no factor with the tile size, so
// that no two tiles look alike.
const wavePeak = 100

func wave(at, period int) int {
	at %= period
	return 2 * wavePeak * min(at, period-at) / period
}

// WaveX is the part of the pattern that varies across.
func WaveX(x int) int { return 25 + wave(x, 1531) }

// WaveY is the part of the pattern that varies down.
func WaveY(y int) int { return wave(y, 1777) }

// Waves is a grey TIFF of the pattern. Equal rows share their bytes, so the file is small at any size.
func Waves(width, height int) []byte {
	rows := make([]byte, 0, width*(wavePeak+1))
	for add := range wavePeak + 1 {
		for x := range width {
			rows = append(rows, byte(WaveX(x)+add))
		}
	}
	offsets, lengths := make([]uint32, height), make([]uint32, height)
	for y := range height {
		offsets[y], lengths[y] = uint32(8+WaveY(y)*width), uint32(width)
	}
	return TIFF(rows, PlainTags(uint32(width), uint32(height), 1).With(Tags{273: offsets, 278: []uint32{1}, 279: lengths}))
}
