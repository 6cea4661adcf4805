package vector

// Narrow rounds 16-bit samples, given as bytes, to 8 bits.
func Narrow(dst, src []byte, littleEndian bool) {
	src = src[:2*len(dst)]
	done := vectorPart(len(dst), 32)
	narrowVector(dst[:done], src, littleEndian)
	narrow(dst[done:], src[2*done:], littleEndian)
}

func narrow(dst, src []byte, littleEndian bool) {
	for i := range dst {
		high, low := uint32(src[2*i]), uint32(src[2*i+1])
		if littleEndian {
			high, low = low, high
		}
		dst[i] = byte((high<<8 | low + 128) / 257)
	}
}

// These are half of JPEG's factors from chroma to colour, in units of 1/32768.
const (
	crToRed   = 22970
	crToGreen = -11700
	cbToGreen = -5638
	cbToBlue  = 29032
)

// YCbCrToRGB fills dst with the interleaved colours of three planes' rows.
func YCbCrToRGB(dst, luma, cb, cr []byte) {
	dst, cb, cr = dst[:3*len(luma)], cb[:len(luma)], cr[:len(luma)]
	done := vectorPart(len(luma), 32)
	yCbCrToRGBVector(dst, luma[:done], cb, cr)
	yCbCrToRGB(dst[3*done:], luma[done:], cb[done:], cr[done:])
}

func yCbCrToRGB(dst, luma, cb, cr []byte) {
	// Colours are worked out in 64ths, so that they fit in 16 bits.
	part := func(chroma byte, factor int32) int32 { return ((int32(chroma)-128)<<7*factor + 1<<14) >> 15 }
	for x, sample := range luma {
		grey := int32(sample)<<6 + 32
		dst[3*x] = clampToByte((grey + part(cr[x], crToRed)) >> 6)
		dst[3*x+1] = clampToByte((grey + part(cr[x], crToGreen) + part(cb[x], cbToGreen)) >> 6)
		dst[3*x+2] = clampToByte((grey + part(cb[x], cbToBlue)) >> 6)
	}
}

// DoubleChroma fills dst with a row of chroma at twice the width. It lies a quarter of the way from the near row to the far one.
// Samples are interpolated, as libjpeg and Photoshop do, since repeating them would give a red seal jagged edges.
func DoubleChroma(dst, near, far []byte) {
	dst, far = dst[:2*len(near)], far[:len(near)]
	// The first and the last sample lack a neighbour.
	done := vectorPart(max(len(near)-2, 0), 16)
	doubleChroma(dst, near, far, 0, 1)
	doubleChromaVector(dst[2:][:2*done], near, far)
	doubleChroma(dst, near, far, 1+done, len(near))
}

func doubleChroma(dst, near, far []byte, from, to int) {
	column := func(x int) int { return 3*int(near[x]) + int(far[x]) }
	for x := from; x < to; x++ {
		here := 3 * column(x)
		dst[2*x] = byte((here + column(max(x-1, 0)) + 8) >> 4)
		dst[2*x+1] = byte((here + column(min(x+1, len(near)-1)) + 7) >> 4)
	}
}
