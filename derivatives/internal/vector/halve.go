package vector

import "encoding/binary"

// evenBytes selects every other byte of a word, leaving each room to be summed.
const evenBytes = 0x00ff00ff00ff00ff

// Halve fills dst with the mean of each 2 × 2 block of two rows, which have one or three channels.
func Halve(dst, top, bottom []byte, channels int) {
	top, bottom = top[:2*len(dst)], bottom[:2*len(dst)]
	done := vectorPart(len(dst), 48)
	if channels == 3 {
		halveRGBVector(dst[:done], top, bottom)
		halveRGB(dst[done:], top[2*done:], bottom[2*done:])
		return
	}
	halveGreyVector(dst[:done], top, bottom)
	halveGrey(dst[done:], top[2*done:], bottom[2*done:])
}

func halveRGB(dst, top, bottom []byte) {
	le := binary.LittleEndian
	// A pixel is read as eight bytes and written as four, so the last one is done by itself.
	for ; len(dst) >= 6; dst, top, bottom = dst[3:], top[6:], bottom[6:] {
		a, b := le.Uint64(top), le.Uint64(bottom)
		even := a&evenBytes + b&evenBytes      // r0 b0 g1 ·
		odd := a>>8&evenBytes + b>>8&evenBytes // g0 r1 b1 ·
		redAndBlue := (uint32(even) + uint32(odd>>16) + 0x20002) >> 2 & 0xff00ff
		green := (uint32(odd) + uint32(even>>32) + 2) << 6 & 0xff00
		le.PutUint32(dst, redAndBlue|green)
	}
	for c := range dst {
		dst[c] = mean(top[c], top[c+3], bottom[c], bottom[c+3])
	}
}

func halveGrey(dst, top, bottom []byte) {
	for x := range dst {
		dst[x] = mean(top[2*x], top[2*x+1], bottom[2*x], bottom[2*x+1])
	}
}

func mean(a, b, c, d byte) byte { return byte((int(a) + int(b) + int(c) + int(d) + 2) >> 2) }
