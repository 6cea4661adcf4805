package codec

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"tapian/derivatives/internal/raster"
)

// This file writes baseline JPEG with the standard's example tables, as libjpeg
// does. image/jpeg writes the same, but takes three times as long, and encoding
// is nearly all of the work on a machine without libjpeg-turbo.

// block is 8 × 8 samples less 128, or their coefficients.
type block [64]float32

type encoder struct {
	out []byte
	// pending holds the last count bits that are not in out yet.
	pending uint64
	count   uint
}

// worstMacroblock bounds the bytes of six blocks, should every byte need stuffing.
const worstMacroblock = 6 * 64 * 27 / 8 * 2

func encodeJPEG(buffer []byte, src raster.Raster) []byte {
	t := tables()
	e := encoder{out: t.appendHeaders(buffer[:0], src)}
	side := 8
	if src.Channels == 3 {
		side = 16
	}
	var blocks [6]block
	var previous [3]int32
	var padded [16 * 16 * 3]byte
	for y := 0; y < src.Height; y += side {
		for x := 0; x < src.Width; x += side {
			pixels, stride := src.Pix[y*src.Stride+x*src.Channels:], src.Stride
			if x+side > src.Width || y+side > src.Height {
				pixels, stride = padded[:], side*src.Channels
				repeatEdges(pixels, src, x, y, side)
			}
			e.out = slices.Grow(e.out, worstMacroblock+16)
			if src.Channels == 1 {
				loadGrey(&blocks[0], pixels, stride)
				e.write(&blocks[0], &t[0], &previous[0])
				continue
			}
			loadColour(&blocks, pixels, stride)
			for i := range blocks {
				component := max(i-3, 0)
				e.write(&blocks[i], &t[min(component, 1)], &previous[component])
			}
		}
	}
	for e.pending, e.count = e.pending<<7|0x7f, e.count+7; e.count >= 8; e.count -= 8 {
		e.out = appendStuffed(e.out, byte(e.pending>>(e.count-8)))
	}
	return append(e.out, 0xff, 0xd9)
}

func repeatEdges(dst []byte, src raster.Raster, left, top, side int) {
	for i := range side * side {
		x, y := min(left+i%side, src.Width-1), min(top+i/side, src.Height-1)
		copy(dst[i*src.Channels:], src.Row(y)[x*src.Channels:][:src.Channels])
	}
}

func loadGrey(b *block, pixels []byte, stride int) {
	for y := range 8 {
		for x, sample := range (*[8]byte)(pixels[y*stride:]) {
			b[8*y+x] = asFloat[sample] - 128
		}
	}
}

// loadColour fills four blocks of luma, and one of each chroma at half the resolution.
func loadColour(blocks *[6]block, pixels []byte, stride int) {
	for y := range 8 {
		top, bottom := (*[48]byte)(pixels[2*y*stride:]), (*[48]byte)(pixels[(2*y+1)*stride:])
		for x := range 8 {
			a, b := (*[6]byte)(top[6*x:]), (*[6]byte)(bottom[6*x:])
			luma := (*[10]float32)(blocks[y/4*2+x/4][y%4*16+x%4*2:])
			y0 := lumaOf[0][a[0]] + lumaOf[1][a[1]] + lumaOf[2][a[2]]
			y1 := lumaOf[0][a[3]] + lumaOf[1][a[4]] + lumaOf[2][a[5]]
			y2 := lumaOf[0][b[0]] + lumaOf[1][b[1]] + lumaOf[2][b[2]]
			y3 := lumaOf[0][b[3]] + lumaOf[1][b[4]] + lumaOf[2][b[5]]
			luma[0], luma[1], luma[8], luma[9] = y0, y1, y2, y3
			sum := y0 + y1 + y2 + y3 + 4*128
			blocks[4][8*y+x] = (asFloat[int(a[2])+int(a[5])+int(b[2])+int(b[5])] - sum) * (0.25 / 1.772)
			blocks[5][8*y+x] = (asFloat[int(a[0])+int(a[3])+int(b[0])+int(b[3])] - sum) * (0.25 / 1.402)
		}
	}
}

// transform is Arai, Agui and Nakajima's DCT of each row, written out as a
// column. Done twice it gives the coefficients, each still to be scaled.
func transform(dst, src *block) {
	for i := range 8 {
		in, out := (*[8]float32)(src[8*i:]), (*[57]float32)(dst[i:])
		s0, s1, s2, s3 := in[0]+in[7], in[1]+in[6], in[2]+in[5], in[3]+in[4]
		outer, inner, far := s0+s3, s1+s2, s0-s3
		near := (s1 - s2 + far) * 0.707106781
		out[0], out[32], out[16], out[48] = outer+inner, outer-inner, far+near, far-near

		d0, d1, d2, d3 := in[0]-in[7], in[1]-in[6], in[2]-in[5], in[3]-in[4]
		low, middle, high := d3+d2, (d2+d1)*0.707106781, d1+d0
		turn := (low - high) * 0.382683433
		low, high = 0.541196100*low+turn, 1.306562965*high+turn
		out[40], out[24], out[8], out[56] = d0-middle+low, d0-middle-low, d0+middle+high, d0+middle-high
	}
}

// write transforms, quantizes and codes a block. Previous is its component's last mean.
func (e *encoder) write(b *block, t *table, previous *int32) {
	var half block
	transform(&half, b)
	transform(b, &half)
	// Adding 1.5 × 2^23 leaves a float's rounded value in its low bits.
	const rounder, rounderBits = 12582912, 0x4b400000
	var values [64]int32
	var present uint64 // has a bit for each value that is not zero
	for k := 63; k >= 0; k-- {
		value := int32(math.Float32bits(b[zigzag[k]%64]*t.scale[k]+rounder)) - rounderBits
		values[k] = value
		present = present<<1 | uint64(uint32(value|-value)>>31)
	}
	values[0], *previous = values[0]-*previous, values[0]

	// The mean goes first, under its own codes, as if after a run of no zeros.
	out, pending, count := e.out, e.pending, e.count
	codes, k, run := &t.dc, 0, 0
	for present >>= 1; ; {
		value := values[k%64]
		size := uint(bits.Len32(uint32(max(value, -value))))
		code := codes[uint8(run<<4)|uint8(size)]
		length := uint(code&0xff) + size
		if run > 15 {
			code, size, length = codes[0xf0], 0, uint(codes[0xf0]&0xff)
		}
		pending = pending<<(length%64) | uint64(code>>8<<(size%32)|uint32(value+value>>31)&(1<<(size%32)-1))
		if count += length; count >= 32 {
			count -= 32
			out = appendWord(out, uint32(pending>>(count%64)))
		}
		if codes = &t.ac; run > 15 {
			run -= 16
			continue
		}
		if present == 0 {
			break
		}
		run = bits.TrailingZeros64(present)
		k, present = k+run+1, present>>(run%64)>>1
	}
	if k < 63 {
		end := t.ac[0]
		pending, count = pending<<(end%64)|uint64(end>>8), count+uint(end&0xff)
		if count >= 32 {
			count -= 32
			out = appendWord(out, uint32(pending>>count))
		}
	}
	e.out, e.pending, e.count = out, pending, count
}

func appendWord(out []byte, word uint32) []byte {
	if (^word-0x01010101)&word&0x80808080 == 0 { // no byte is 0xff
		return binary.BigEndian.AppendUint32(out, word)
	}
	for shift := 24; shift >= 0; shift -= 8 {
		out = appendStuffed(out, byte(word>>shift))
	}
	return out
}

func appendStuffed(out []byte, b byte) []byte {
	if b == 0xff {
		return append(out, b, 0)
	}
	return append(out, b)
}
