package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// rows is a block of 8 × 8 floats.
type rows [8]VecVirtual

const (
	rowBytes   = 8 * 4
	blockBytes = 8 * rowBytes
)

func add(a, b VecVirtual) VecVirtual                     { return apply(VADDPS, a, b) }
func subtract(a, b VecVirtual) VecVirtual                { return apply(VSUBPS, a, b) }
func times(a VecVirtual, factor float32) VecVirtual      { return apply(VMULPS, a, floats(factor)) }
func sumAndDifference(a, b VecVirtual) (_, _ VecVirtual) { return add(a, b), subtract(a, b) }

func asFloats(whole VecVirtual) VecVirtual {
	VCVTDQ2PS(whole, whole)
	return whole
}

func rounded(value VecVirtual) VecVirtual {
	VCVTPS2DQ(value, value)
	return value
}

func loadGrey() {
	function("loadGreyVector", "func(b *[64]float32, pixels *byte, stride int)")
	block, pixels, stride := pointer("b"), pointer("pixels"), Load(Param("stride"), GP64())
	for y := range 8 {
		row := YMM()
		VPMOVZXBD(pixels, row)
		VMOVDQU(asFloats(apply(VPSUBD, row, doubleWords(128))), block.Offset(y*rowBytes))
		ADDQ(stride, pixels.Base)
	}
	finish()
}

// eightPixels has a pair of words for each pixel: its red and green in one register, and its blue and a zero in the other.
type eightPixels struct{ redGreen, blue VecVirtual }

func loadPixels(from Mem) eightPixels {
	// The second lane is loaded four bytes early, so as to end with the last pixel.
	bytes := loadLanes(from, from.Offset(8))
	pick := func(pair [4]int) VecVirtual {
		return apply(VPSHUFB, bytes, shuffle(func(lane, i int) int { return pair[i%4] + 4*lane + i/4*3 }))
	}
	return eightPixels{pick([4]int{0, none, 1, none}), pick([4]int{2, none, none, none})}
}

func (p eightPixels) weigh(red, green, blue int) VecVirtual {
	return apply(VPADDD, apply(VPMADDWD, p.redGreen, words(red, green)), apply(VPMADDWD, p.blue, words(blue, 0)))
}

func loadRGB() {
	function("loadRGBVector", "func(blocks *[64]float32, pixels *byte, stride int)")
	luma, chroma, pixels, stride := pointer("blocks"), pointer("blocks"), pointer("pixels"), Load(Param("stride"), GP64())
	twoRows := func() {
		// The pixels of a wide band are seldom in the cache, and the next call wants those to the right.
		PREFETCHT0(pixels.Offset(192))
		PREFETCHT0(pixels.Idx(stride, 1).Offset(192))
		var cb, cr [2]VecVirtual
		for side := range 2 {
			top, bottom := loadPixels(pixels.Offset(24*side)), loadPixels(pixels.Idx(stride, 1).Offset(24*side))
			for y, row := range []eightPixels{top, bottom} {
				grey := apply(VPSUBD, row.weigh(9798, 19235, 3735), doubleWords(128<<15))
				VMOVDQU(times(asFloats(grey), 1.0/(1<<15)), luma.Offset(side*blockBytes+y*rowBytes))
			}
			both := eightPixels{apply(VPADDW, top.redGreen, bottom.redGreen), apply(VPADDW, top.blue, bottom.blue)}
			cb[side], cr[side] = both.weigh(-5529, -10855, 16384), both.weigh(16384, -13720, -2664)
		}
		for i, sides := range [][2]VecVirtual{cb, cr} {
			sums := joinLanes(apply(VPHADDD, sides[0], sides[1]))
			VMOVDQU(times(asFloats(sums), 1.0/(4<<15)), chroma.Offset((4+i)*blockBytes))
		}
		LEAQ(pixels.Idx(stride, 2), pixels.Base)
		advance(luma, 2*rowBytes)
		advance(chroma, rowBytes)
	}
	halves, left := GP64(), GP64()
	MOVQ(U32(2), halves)
	loop("halves", halves, 1, func() {
		MOVQ(U32(8), left)
		loop("rows", left, 2, twoRows)
		advance(luma, blockBytes)
	})
	finish()
}

func transpose(in rows) (out rows) {
	var pairs, quarters rows
	for i := 0; i < 8; i += 2 {
		pairs[i], pairs[i+1] = apply(VUNPCKLPS, in[i], in[i+1]), apply(VUNPCKHPS, in[i], in[i+1])
	}
	for _, i := range []int{0, 1, 4, 5} {
		to := i/4*4 + i%4*2
		quarters[to], quarters[to+1] = apply(VUNPCKLPD, pairs[i], pairs[i+2]), apply(VUNPCKHPD, pairs[i], pairs[i+2])
	}
	for i := range 4 {
		out[i], out[i+4] = YMM(), YMM()
		VPERM2F128(Imm(0x20), quarters[i+4], quarters[i], out[i])
		VPERM2F128(Imm(0x31), quarters[i+4], quarters[i], out[i+4])
	}
	return out
}

func forwardColumns(in rows) (out rows) {
	var s, d [4]VecVirtual
	for i := range 4 {
		s[i], d[i] = sumAndDifference(in[i], in[7-i])
	}
	outer, far := sumAndDifference(s[0], s[3])
	inner, near := sumAndDifference(s[1], s[2])
	out[0], out[4] = sumAndDifference(outer, inner)
	out[2], out[6] = sumAndDifference(far, times(add(near, far), 0.707106781))

	low, middle, high := add(d[3], d[2]), times(add(d[2], d[1]), 0.707106781), add(d[1], d[0])
	turn := times(subtract(low, high), 0.382683433)
	above, below := sumAndDifference(d[0], middle)
	out[5], out[3] = sumAndDifference(below, add(times(low, 0.541196100), turn))
	out[1], out[7] = sumAndDifference(above, add(times(high, 1.306562965), turn))
	return out
}

// zigzag is vector.Zigzag. That package cannot be imported while its assembly is being written.
func zigzag() (order []int) {
	for diagonal := range 15 {
		for x := max(diagonal-7, 0); x <= min(diagonal, 7); x++ {
			if diagonal%2 == 0 {
				order = append(order, 8*x+diagonal-x)
			} else {
				order = append(order, 8*(diagonal-x)+x)
			}
		}
	}
	return order
}

func forwardDCT() {
	function("forwardDCTVector", "func(dst *[64]int16, b, scales *[64]float32) uint64")
	dst, block, scales := pointer("dst"), pointer("b"), pointer("scales")
	var values rows
	for y := range values {
		values[y] = load(block.Offset(y * rowBytes))
	}
	values = forwardColumns(transpose(forwardColumns(values)))

	// Each quarter has a byte for each of 16 coefficients, in both lanes.
	var quarters [4]VecVirtual
	for i := range quarters {
		quantized := func(y int) VecVirtual { return rounded(apply(VMULPS, values[y], scales.Offset(y*rowBytes))) }
		packed := joinLanes(apply(VPACKSSDW, quantized(2*i), quantized(2*i+1)))
		VMOVDQU(packed, dst.Offset(32*i))
		quarters[i] = apply(VPACKSSWB, packed, packed)
		VPERMQ(Imm(0b10_00_10_00), quarters[i], quarters[i])
	}
	order := zigzag()
	zerosFrom := func(first int) GPVirtual {
		pick := func(quarter int) VecVirtual {
			return apply(VPSHUFB, quarters[quarter], shuffle(func(lane, i int) int {
				if place := order[first+16*lane+i]; place/16 == quarter {
					return place % 16
				}
				return none
			}))
		}
		sorted := apply(VPOR, apply(VPOR, pick(0), pick(1)), apply(VPOR, pick(2), pick(3)))
		zeros := GP64()
		VPMOVMSKB(apply(VPCMPEQB, sorted, constant(0)), zeros.As32())
		return zeros
	}
	low, high := zerosFrom(0), zerosFrom(32)
	SHLQ(Imm(32), high)
	ORQ(high, low)
	NOTQ(low)
	Store(low, ReturnIndex(0))
	finish()
}

func inverseColumns(in rows) (out rows) {
	var even, odd [4]VecVirtual
	sum, difference := sumAndDifference(in[0], in[4])
	far, near := sumAndDifference(in[2], in[6])
	even[1], even[2] = sumAndDifference(difference, subtract(times(near, 1.414213562), far))
	even[0], even[3] = sumAndDifference(sum, far)

	innerSum, innerDifference := sumAndDifference(in[5], in[3])
	outerSum, outerDifference := sumAndDifference(in[1], in[7])
	turn := times(add(innerDifference, outerDifference), 1.847759065)
	odd[0] = add(outerSum, innerSum)
	odd[1] = subtract(subtract(turn, times(innerDifference, 2.613125930)), odd[0])
	odd[2] = subtract(times(subtract(outerSum, innerSum), 1.414213562), odd[1])
	odd[3] = subtract(subtract(turn, times(outerDifference, 1.082392200)), odd[2])
	for i := range 4 {
		out[i], out[7-i] = sumAndDifference(even[i], odd[i])
	}
	return out
}

func inverseDCT() {
	function("inverseDCTVector", "func(dst *byte, stride int, c *[64]int16, scales *[64]float32)")
	dst, stride, coefficients, scales := pointer("dst"), Load(Param("stride"), GP64()), pointer("c"), pointer("scales")
	var values rows
	for x := range values {
		column := YMM()
		VPMOVSXWD(coefficients.Offset(16*x), column)
		values[x] = apply(VMULPS, asFloats(column), scales.Offset(x*rowBytes))
	}
	values = inverseColumns(transpose(inverseColumns(values)))
	for y := 0; y < 8; y += 4 {
		two := func(y int) VecVirtual { return apply(VPACKSSDW, rounded(values[y]), rounded(values[y+1])) }
		four := apply(VPXOR, apply(VPACKSSWB, two(y), two(y+2)), constant(128))
		VPERMD(four, load(doubleWords(0, 4, 1, 5, 2, 6, 3, 7)), four)
		second := XMM()
		VEXTRACTI128(Imm(1), four, second)
		for _, pair := range []Register{four.AsX(), second} {
			VMOVQ(pair, dst)
			VMOVHPS(pair, dst.Idx(stride, 1))
			LEAQ(dst.Idx(stride, 2), dst.Base)
		}
	}
	finish()
}
