package vector

import "math"

// Block is 8 × 8 samples less 128, row by row.
type Block = [64]float32

// Coefficients are a block's quantized frequencies, column by column. Zigzag gives their order in a JPEG.
type Coefficients = [64]int16

// Scales has a factor for each of the Coefficients.
type Scales = [64]float32

// Zigzag gives the place among the Coefficients of each one in a JPEG's order.
var Zigzag = func() (order [64]uint8) {
	k := 0
	for diagonal := range 15 {
		for i := range diagonal + 1 {
			x, y := i, diagonal-i
			if diagonal%2 == 1 {
				x, y = y, x
			}
			if x < 8 && y < 8 {
				order[k] = uint8(8*x + y)
				k++
			}
		}
	}
	return order
}()

// gain is the factor by which the transforms below leave a coefficient too large.
func gain(place uint8) float64 {
	along := func(frequency uint8) float64 {
		if frequency == 0 {
			return 1
		}
		return math.Sqrt2 * math.Cos(float64(frequency)*math.Pi/16)
	}
	return along(place/8) * along(place%8)
}

var gains = func() (all [64]float64) {
	for place := range all {
		all[place] = gain(uint8(place))
	}
	return all
}()

// ForwardScales prepares a JPEG's quantization steps for ForwardDCT.
func ForwardScales(steps *[64]uint16) (scales Scales) {
	for k, place := range Zigzag {
		scales[place] = float32(1 / (8 * gains[place] * float64(steps[k])))
	}
	return scales
}

// InverseScales prepares a JPEG's quantization steps for InverseDCT.
func InverseScales(steps *[64]uint16) (scales Scales) {
	for k, place := range Zigzag {
		scales[place] = float32(gains[place] * float64(steps[k]) / 8)
	}
	return scales
}

// LoadGrey fills a block from 8 × 8 pixels.
func LoadGrey(b *Block, pixels []byte, stride int) {
	_ = pixels[7*stride+7]
	if HasDCT() {
		loadGreyVector(b, &pixels[0], stride)
		return
	}
	loadGrey(b, pixels, stride)
}

func loadGrey(b *Block, pixels []byte, stride int) {
	for y := range 8 {
		for x, sample := range (*[8]byte)(pixels[y*stride:]) {
			b[8*y+x] = float32(int(sample) - 128)
		}
	}
}

// LoadRGB fills four blocks of luma, and one of each chroma at half the resolution, from 16 × 16 pixels.
func LoadRGB(blocks *[6]Block, pixels []byte, stride int) {
	_ = pixels[15*stride+47]
	if HasDCT() {
		loadRGBVector(&blocks[0], &pixels[0], stride)
		return
	}
	loadRGB(blocks, pixels, stride)
}

func loadRGB(blocks *[6]Block, pixels []byte, stride int) {
	// The factors are JPEG's, in units of 1/32768.
	luma := func(pixel []byte) float32 {
		return float32(9798*int32(pixel[0])+19235*int32(pixel[1])+3735*int32(pixel[2])-128<<15) / (1 << 15)
	}
	for y := range 8 {
		top, bottom := (*[48]byte)(pixels[2*y*stride:]), (*[48]byte)(pixels[(2*y+1)*stride:])
		for x := range 8 {
			a, b := (*[6]byte)(top[6*x:]), (*[6]byte)(bottom[6*x:])
			out := (*[10]float32)(blocks[y/4*2+x/4][y%4*16+x%4*2:])
			out[0], out[1], out[8], out[9] = luma(a[:3]), luma(a[3:]), luma(b[:3]), luma(b[3:])

			red := int32(a[0]) + int32(a[3]) + int32(b[0]) + int32(b[3])
			green := int32(a[1]) + int32(a[4]) + int32(b[1]) + int32(b[4])
			blue := int32(a[2]) + int32(a[5]) + int32(b[2]) + int32(b[5])
			blocks[4][8*y+x] = float32(16384*blue-5529*red-10855*green) / (4 << 15)
			blocks[5][8*y+x] = float32(16384*red-13720*green-2664*blue) / (4 << 15)
		}
	}
}

// ForwardDCT transforms and quantizes a block. Bit k of the result is set if the coefficient at Zigzag[k] is not zero.
func ForwardDCT(dst *Coefficients, b *Block, scales *Scales) uint64 {
	if HasDCT() {
		return forwardDCTVector(dst, b, scales)
	}
	return forwardDCT(dst, b, scales)
}

func forwardDCT(dst *Coefficients, b *Block, scales *Scales) (present uint64) {
	var half, whole Block
	forwardRows(&half, b)
	forwardRows(&whole, &half)
	// Adding 1.5 × 2^23 leaves a float's rounded value in its low bits.
	const rounder, rounderBits = 12582912, 0x4b400000
	for k := 63; k >= 0; k-- {
		place := Zigzag[k] % 64
		value := int32(math.Float32bits(whole[place%8*8+place/8]*scales[place]+rounder)) - rounderBits
		dst[place] = int16(value)
		present = present<<1 | uint64(uint32(value|-value)>>31)
	}
	return present
}

// forwardRows is Arai, Agui and Nakajima's DCT of each row, written out as a column.
func forwardRows(dst, src *Block) {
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

// InverseDCT writes the 8 × 8 samples that the coefficients stand for.
func InverseDCT(dst []byte, stride int, c *Coefficients, scales *Scales) {
	_ = dst[7*stride+7]
	if HasDCT() {
		inverseDCTVector(&dst[0], stride, c, scales)
		return
	}
	inverseDCT(dst, stride, c, scales)
}

func inverseDCT(dst []byte, stride int, c *Coefficients, scales *Scales) {
	var columns, half Block
	for place, value := range c {
		columns[place] = float32(value) * scales[place]
	}
	inverseRows(&half, &columns)
	inverseRows(&columns, &half)
	for y := range 8 {
		row := (*[8]byte)(dst[y*stride:])
		for x := range row {
			row[x] = clampToByte(int32(columns[8*x+y] + 128.5))
		}
	}
}

// inverseRows undoes forwardRows, and likewise writes each row out as a column.
func inverseRows(dst, src *Block) {
	for i := range 8 {
		in, out := (*[8]float32)(src[8*i:]), (*[57]float32)(dst[i:])
		sum, difference, far := in[0]+in[4], in[0]-in[4], in[2]+in[6]
		near := (in[2]-in[6])*1.414213562 - far
		even0, even1, even2, even3 := sum+far, difference+near, difference-near, sum-far

		innerSum, innerDifference := in[5]+in[3], in[5]-in[3]
		outerSum, outerDifference := in[1]+in[7], in[1]-in[7]
		turn := (innerDifference + outerDifference) * 1.847759065
		odd0 := outerSum + innerSum
		odd1 := turn - innerDifference*2.613125930 - odd0
		odd2 := (outerSum-innerSum)*1.414213562 - odd1
		odd3 := turn - outerDifference*1.082392200 - odd2

		out[0], out[8], out[16], out[24] = even0+odd0, even1+odd1, even2+odd2, even3+odd3
		out[56], out[48], out[40], out[32] = even0-odd0, even1-odd1, even2-odd2, even3-odd3
	}
}
