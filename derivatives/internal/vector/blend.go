package vector

// WeightBits is the precision of a filter. The weights of one result add up to 1 << WeightBits.
const WeightBits = 14

const halfWeight = 1 << (WeightBits - 1)

// BlendRows fills dst with the weighted sum of an even number of rows. Each begins in src at its offset.
func BlendRows(dst, src []byte, offsets []int, weights []int16) {
	if len(offsets) == 0 || len(offsets)%2 != 0 || len(weights) != len(offsets) {
		panic("vector: rows are blended in pairs, with a weight for each")
	}
	for _, offset := range offsets {
		_ = src[offset:][:len(dst)]
	}
	done := vectorPart(len(dst), 32)
	blendRowsVector(dst[:done], src, offsets, weights)
	blendRows(dst[done:], src[done:], offsets, weights)
}

func blendRows(dst, src []byte, offsets []int, weights []int16) {
	var buffer [256]int32
	for x := 0; x < len(dst); x += len(buffer) {
		sums := buffer[:min(len(buffer), len(dst)-x)]
		clear(sums)
		for t, offset := range offsets {
			weight := int32(weights[t])
			for i, sample := range src[offset+x:][:len(sums)] {
				sums[i] += int32(sample) * weight
			}
		}
		for i, sum := range sums {
			dst[x+i] = clampToByte((sum + halfWeight) >> WeightBits)
		}
	}
}

// Filter says how each pixel of a row is made from those of another row.
type Filter struct {
	// First has the first source pixel of each result. It never decreases.
	First []int
	// Weights has, for each result, the weights of Taps source pixels in a row. Taps is even.
	Weights []int16
	Taps    int
}

// Padding is how many bytes BlendPixels may read after the last pixel that its filter names.
const Padding = 8

// BlendPixels fills the row dst from the row src. Both have one or three channels.
func BlendPixels(dst, src []byte, f Filter, channels int) {
	last := len(f.First) - 1
	if f.Taps == 0 || f.Taps%2 != 0 || len(f.Weights) != len(f.First)*f.Taps || len(dst) != len(f.First)*channels {
		panic("vector: the filter does not fit the row")
	}
	_ = src[f.First[0] : (f.First[last]+f.Taps)*channels+Padding : len(src)]

	// The vector version writes four bytes for a pixel, so it leaves the last pixel.
	done := vectorPart(last, 1)
	if channels == 3 {
		blendRGBVector(dst, src, f.First[:done], f.Weights, f.Taps)
	} else {
		blendGreyVector(dst, src, f.First[:done], f.Weights, f.Taps)
	}
	rest := Filter{First: f.First[done:], Weights: f.Weights[done*f.Taps:], Taps: f.Taps}
	blendPixels(dst[done*channels:], src, rest, channels)
}

func blendPixels(dst, src []byte, f Filter, channels int) {
	for i, first := range f.First {
		weights := f.Weights[i*f.Taps:][:f.Taps]
		for c := range channels {
			sum := int32(halfWeight)
			for t, weight := range weights {
				sum += int32(src[(first+t)*channels+c]) * int32(weight)
			}
			dst[i*channels+c] = clampToByte(sum >> WeightBits)
		}
	}
}
