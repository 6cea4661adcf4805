package codec

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/jpeg"
	"math/bits"
	"sync"

	"tapian/derivatives/internal/raster"
	"tapian/derivatives/internal/vector"
)

// code is a word of up to 27 bits, above five bits of its length.
type code uint32

func newCode(word uint32, length uint) code { return code(word<<5) | code(length) }

func (c code) word() uint64 { return uint64(c >> 5) }
func (c code) length() uint { return uint(c % 32) }

// The two symbols that no value follows.
const (
	endOfBlock   = 0x00
	sixteenZeros = 0xf0
)

// withValue is the code for a run of zeros, and then a value.
func withValue(codes *[256]code, zeros uint, value int16) code {
	size := uint(bits.Len16(uint16(max(value, -value))))
	c := codes[uint8(zeros<<4|size)]
	// A negative value is written as its ones' complement.
	digits := uint32(value+value>>15) & (1<<size - 1)
	return newCode(uint32(c.word())<<size|digits, c.length()+size)
}

// smallLimit bounds the values whose whole codes are kept in a table.
const smallLimit = 64

// table is what a block of luma, or of chroma, is coded with.
type table struct {
	scales vector.Scales
	// dc and ac have the code of each symbol.
	dc, ac [256]code
	// small has the result of withValue for each run of zeros, and each value plus smallLimit.
	small [16][2 * smallLimit]code
	// segments are the DQT and DHT segments that describe the table.
	segments []byte
}

type tableSet [2]table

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
				t.setScales(data[1:])
			case data[0]>>4 == 0:
				length = setCodes(&t.dc, data)
			default:
				length = setCodes(&t.ac, data)
				t.setSmall()
			}
			t.segments, data = appendSegment(t.segments, marker, data[:length]...), data[length:]
		}
		rest = rest[end:]
	}
	return &set
})

func (t *table) setScales(data []byte) {
	var steps [64]uint16
	for k := range steps {
		steps[k] = uint16(data[k])
	}
	t.scales = vector.ForwardScales(&steps)
}

// setCodes reads one Huffman table, and returns its length.
func setCodes(codes *[256]code, data []byte) int {
	word, at := uint32(0), 17
	for length := uint(1); length <= 16; length, word = length+1, word<<1 {
		for range data[length] {
			codes[data[at]] = newCode(word, length)
			word, at = word+1, at+1
		}
	}
	return at
}

func (t *table) setSmall() {
	for zeros := range t.small {
		for i := range t.small[zeros] {
			t.small[zeros][i] = withValue(&t.ac, uint(zeros), int16(i-smallLimit))
		}
	}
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
