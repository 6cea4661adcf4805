package codec

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"tapian/derivatives/internal/raster"
	"tapian/derivatives/internal/vector"
)

// This file writes baseline JPEG with the standard's example tables, as libjpeg does.

const (
	// worstUnit bounds the codes of six blocks.
	worstUnit = 6 * 65
	maxCodes  = 2048
)

// encoder gathers codes, and packs many at a time. Apart, the two loops are twice as fast as they are together.
type encoder struct {
	out   []byte
	codes [maxCodes]code
	count uint
	// The lowest spare bits of pending, which are fewer than eight, are not in out yet.
	pending uint64
	spare   uint
	packed  [maxCodes*4 + 8]byte
}

func encodeJPEG(buffer []byte, src raster.Raster) []byte {
	t := tables()
	e := encoder{out: t.appendHeaders(buffer[:0], src)}
	side := 8
	if src.Channels == 3 {
		side = 16
	}
	var blocks [6]vector.Block
	var means [3]int16
	var padded [16 * 16 * 3]byte
	for y := 0; y < src.Height; y += side {
		for x := 0; x < src.Width; x += side {
			pixels, stride := src.Pix[y*src.Stride+x*src.Channels:], src.Stride
			if x+side > src.Width || y+side > src.Height {
				pixels, stride = padded[:], side*src.Channels
				repeatEdges(pixels, src, x, y, side)
			}
			if e.count >= maxCodes-worstUnit-2 {
				e.flush()
			}
			if src.Channels == 1 {
				vector.LoadGrey(&blocks[0], pixels, stride)
				e.writeBlock(&blocks[0], &t[0], &means[0])
				continue
			}
			vector.LoadRGB(&blocks, pixels, stride)
			for i := range blocks {
				component := max(i-3, 0)
				e.writeBlock(&blocks[i], &t[min(component, 1)], &means[component])
			}
		}
	}
	e.add(newCode(0x7f, 7)) // Ones fill the last byte.
	e.flush()
	return append(e.out, 0xff, 0xd9)
}

func repeatEdges(dst []byte, src raster.Raster, left, top, side int) {
	n := src.Channels
	for y := range side {
		row := dst[y*side*n:][:side*n]
		copied := copy(row, src.Row(min(top+y, src.Height-1))[left*n:])
		for i := copied; i < len(row); i++ {
			row[i] = row[i-n]
		}
	}
}

// writeBlock transforms, quantizes and codes a block. Mean is the first coefficient of its component's last block.
func (e *encoder) writeBlock(b *vector.Block, t *table, mean *int16) {
	var values vector.Coefficients
	present := vector.ForwardDCT(&values, b, &t.scales)
	e.add(withValue(&t.dc, 0, values[0]-*mean))
	*mean = values[0]

	count, next := e.count, 1
	for rest := present &^ 1; rest != 0; rest &= rest - 1 {
		k := bits.TrailingZeros64(rest)
		zeros, value := uint(k-next), values[vector.Zigzag[k&63]%64]
		for ; zeros >= 16; zeros -= 16 {
			e.codes[count%maxCodes] = t.ac[sixteenZeros]
			count++
		}
		if small := uint(int(value) + smallLimit); small < 2*smallLimit {
			e.codes[count%maxCodes] = t.small[zeros][small]
		} else {
			e.codes[count%maxCodes] = withValue(&t.ac, zeros, value)
		}
		count, next = count+1, k+1
	}
	e.count = count
	if next < 64 {
		e.add(t.ac[endOfBlock])
	}
}

func (e *encoder) add(c code) {
	e.codes[e.count%maxCodes] = c
	e.count++
}

// pack joins the codes, two at a time. It writes eight bytes and moves on by those that are whole, which spares a branch.
func (e *encoder) pack() []byte {
	e.add(newCode(0, 0)) // An odd last code is paired with an empty one.
	pending, spare, end := e.pending, e.spare, uint(0)
	first, second := e.codes[0], e.codes[1]
	for i := uint(2); i <= e.count; i += 2 {
		both, length := first.word()<<second.length()|second.word(), first.length()+second.length()
		first, second = e.codes[i%maxCodes], e.codes[(i+1)%maxCodes]
		pending, spare = pending<<(length%64)|both, spare+length
		binary.BigEndian.PutUint64(e.packed[end%(maxCodes*4):][:8], pending<<(-spare%64))
		end, spare = end+spare/8, spare%8
	}
	e.pending, e.spare, e.count = pending, spare, 0
	return e.packed[:end]
}

// flush moves the codes to the file, where a zero follows each 0xff so that it is not taken for a marker.
func (e *encoder) flush() {
	for rest := e.pack(); ; {
		before, after, found := bytes.Cut(rest, []byte{0xff})
		e.out = append(e.out, before...)
		if !found {
			return
		}
		e.out, rest = append(e.out, 0xff, 0), after
	}
}
