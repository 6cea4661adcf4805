package codec

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/jpeg"
	"math"
	"sync"

	"tapian/derivatives/internal/raster"
)

// table is what a block of luma, or of chroma, is coded with.
type table struct {
	// scale turns the coefficients into quantized values, in zigzag order.
	scale [64]float32
	// Each symbol's code word, above a byte of its length.
	dc, ac [256]uint32
	// segments are the DQT and DHT segments that describe the table.
	segments []byte
}

type tableSet [2]table

// zigzag gives the place in a block of each coefficient in turn.
var zigzag = func() (order [64]uint8) {
	k := 0
	for diagonal := range 15 {
		for i := range diagonal + 1 {
			if x, y := i, diagonal-i; max(x, y) < 8 {
				if diagonal%2 == 1 {
					x, y = y, x
				}
				order[k], k = uint8(8*y+x), k+1
			}
		}
	}
	return order
}()

// Looking a byte up is quicker than converting it. lumaOf has each channel's part of the luma less 128.
var asFloat, lumaOf = func() (floats [1024]float32, luma [3][256]float32) {
	for i := range floats {
		floats[i] = float32(i)
	}
	for i, value := range floats[:256] {
		luma[0][i], luma[1][i], luma[2][i] = 0.299*value-128, 0.587*value, 0.114*value
	}
	return floats, luma
}()

// tables takes the standard's tables from the head of a file that image/jpeg writes.
var tables = sync.OnceValue(func() *tableSet {
	var file bytes.Buffer
	_ = jpeg.Encode(&file, image.NewRGBA(image.Rect(0, 0, 1, 1)), &jpeg.Options{Quality: quality})
	var set tableSet
	for rest := file.Bytes()[2:]; rest[1] != 0xda; {
		marker, end := rest[1], 2+int(binary.BigEndian.Uint16(rest[2:]))
		for data := rest[4:end]; len(data) > 0 && (marker == 0xdb || marker == 0xc4); {
			t, length := &set[data[0]&1], 65
			switch {
			case marker == 0xdb:
				t.setScale(data[1:])
			case data[0]>>4 == 0:
				length = setCodes(&t.dc, data)
			default:
				length = setCodes(&t.ac, data)
			}
			t.segments, data = appendSegment(t.segments, marker, data[:length]...), data[length:]
		}
		rest = rest[end:]
	}
	return &set
})

func (t *table) setScale(steps []byte) {
	gain := func(frequency uint8) float64 {
		if frequency == 0 {
			return 1
		}
		return math.Sqrt2 * math.Cos(float64(frequency)*math.Pi/16)
	}
	for k, at := range zigzag {
		t.scale[k] = float32(1 / (8 * gain(at/8) * gain(at%8) * float64(steps[k])))
	}
}

// setCodes reads one Huffman table, and returns its length.
func setCodes(codes *[256]uint32, data []byte) int {
	word, at := uint32(0), 17
	for length := uint32(1); length <= 16; length, word = length+1, word<<1 {
		for range data[length] {
			codes[data[at]], word, at = word<<8|length, word+1, at+1
		}
	}
	return at
}

func appendSegment(out []byte, marker byte, data ...byte) []byte {
	return append(binary.BigEndian.AppendUint16(append(out, 0xff, marker), uint16(2+len(data))), data...)
}

func (t *tableSet) appendHeaders(out []byte, src raster.Raster) []byte {
	out = appendSegment(append(out, 0xff, 0xd8), 0xe0, 'J', 'F', 'I', 'F', 0, 1, 1, 0, 0, 1, 0, 1, 0, 0)
	out = append(out, t[0].segments...)
	frame := []byte{8, byte(src.Height >> 8), byte(src.Height), byte(src.Width >> 8), byte(src.Width)}
	if src.Channels == 1 {
		return appendSegment(appendSegment(out, 0xc0, append(frame, 1, 1, 0x11, 0)...), 0xda, 1, 1, 0, 0, 63, 0)
	}
	out = appendSegment(append(out, t[1].segments...), 0xc0, append(frame, 3, 1, 0x22, 0, 2, 0x11, 1, 3, 0x11, 1)...)
	return appendSegment(out, 0xda, 3, 1, 0, 2, 0x11, 3, 0x11, 0, 63, 0)
}
