package raster

import "encoding/binary"

// evenBytes selects every other byte of a word, leaving each room to be summed.
const evenBytes = 0x00ff00ff00ff00ff

// Halve writes the mean of each 2 × 2 block of src. An odd last row or column
// is averaged with itself, so dst is half of src rounded up.
func Halve(dst, src Raster) {
	for y := range dst.Height {
		out, top, bottom := dst.Row(y), src.Row(2*y), src.Row(min(2*y+1, src.Height-1))
		var x int
		if src.Channels == 3 {
			x = halveRGB(out, top, bottom)
		} else {
			x = halveGrey(out, top, bottom)
		}
		for n := src.Channels; x < dst.Width; x++ {
			left, right := 2*x*n, min(2*x+1, src.Width-1)*n
			for c := range n {
				out[x*n+c] = byte((int(top[left+c]) + int(top[right+c]) + int(bottom[left+c]) + int(bottom[right+c]) + 2) >> 2)
			}
		}
	}
}

// halveRGB sums a word at a time, and returns how many pixels it got through.
func halveRGB(out, top, bottom []byte) (x int) {
	le := binary.LittleEndian
	for ; 6*x+26 <= len(top); x += 4 {
		a, b, to := (*[26]byte)(top[6*x:]), (*[26]byte)(bottom[6*x:]), (*[13]byte)(out[3*x:])
		le.PutUint32(to[0:], meanRGB(le.Uint64(a[0:]), le.Uint64(b[0:])))
		le.PutUint32(to[3:], meanRGB(le.Uint64(a[6:]), le.Uint64(b[6:])))
		le.PutUint32(to[6:], meanRGB(le.Uint64(a[12:]), le.Uint64(b[12:])))
		le.PutUint32(to[9:], meanRGB(le.Uint64(a[18:]), le.Uint64(b[18:])))
	}
	return x
}

// meanRGB takes the first two pixels of each word.
func meanRGB(a, b uint64) uint32 {
	even := a&evenBytes + b&evenBytes      // r0 b0 g1 ·
	odd := a>>8&evenBytes + b>>8&evenBytes // g0 r1 b1 ·
	return (uint32(even)+uint32(odd>>16)+0x20002)>>2&0xff00ff | (uint32(odd)+uint32(even>>32)+2)<<6&0xff00
}

func halveGrey(out, top, bottom []byte) (x int) {
	for ; 2*x+8 <= len(top); x += 4 {
		a, b := binary.LittleEndian.Uint64(top[2*x:]), binary.LittleEndian.Uint64(bottom[2*x:])
		mean := (a&evenBytes + a>>8&evenBytes + b&evenBytes + b>>8&evenBytes + 0x0002000200020002) >> 2 & evenBytes
		mean = (mean | mean>>8) & 0x0000ffff0000ffff
		binary.LittleEndian.PutUint32(out[x:], uint32(mean|mean>>16))
	}
	return x
}
