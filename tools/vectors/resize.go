package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// meanOfPairs gives, as words, the rounded mean of each two neighbouring bytes of both rows.
func meanOfPairs(top, bottom VecVirtual) VecVirtual {
	sum := apply(VPADDW, apply(VPMADDUBSW, top, constant(1)), apply(VPMADDUBSW, bottom, constant(1)))
	return apply(VPMULHRSW, sum, words(1<<13))
}

func halveRGB() {
	function("halveRGBVector", "func(dst, top, bottom []byte)")
	dst, top, bottom, left := start("dst"), start("top"), start("bottom"), length("dst")
	returnIfZero(left)
	// A lane holds four pixels, which begin at its byte skip, and gives two.
	half := func(at, skip int) VecVirtual {
		pairs := shuffle(func(_, i int) int {
			if i >= 12 {
				return none
			}
			return skip + i/6*6 + i%6/2 + i%2*3
		})
		row := func(from Mem) VecVirtual {
			return apply(VPSHUFB, loadLanes(from.Offset(at), from.Offset(at+24)), pairs)
		}
		return meanOfPairs(row(top), row(bottom))
	}
	loop("pixels", left, 24, func() {
		packed := apply(VPACKUSWB, half(0, 0), half(8, 4))
		packed = apply(VPSHUFB, packed, constant(0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13, none, none, none, none))
		VPERMD(packed, load(doubleWords(0, 1, 2, 4, 5, 6, 7, 7)), packed)
		VMOVDQU(packed.AsX(), dst)
		VEXTRACTI128(Imm(1), packed, packed.AsX())
		VMOVQ(packed.AsX(), dst.Offset(16))
		advance(dst, 24)
		advance(top, 48)
		advance(bottom, 48)
	})
	finish()
}

func halveGrey() {
	function("halveGreyVector", "func(dst, top, bottom []byte)")
	dst, top, bottom, left := start("dst"), start("top"), start("bottom"), length("dst")
	returnIfZero(left)
	loop("pixels", left, 16, func() {
		means := meanOfPairs(load(top), load(bottom))
		VMOVDQU(joinLanes(apply(VPACKUSWB, means, means)).AsX(), dst)
		advance(dst, 16)
		advance(top, 32)
		advance(bottom, 32)
	})
	finish()
}

const weightBits = 14

func blendRows() {
	function("blendRowsVector", "func(dst, src []byte, offsets []int, weights []int16)")
	dst, src, left := start("dst"), start("src"), length("dst")
	offsets, weights, taps := start("offsets"), start("weights"), length("offsets")
	returnIfZero(left)
	zero := load(constant(0))
	loop("samples", left, 32, func() {
		var sums [4]VecVirtual
		for i := range sums {
			sums[i] = load(doubleWords(1 << (weightBits - 1)))
		}
		tap := GP64()
		MOVQ(taps, tap)
		loop("pairs", tap, 2, func() {
			row := func(at int) VecVirtual {
				offset := GP64()
				MOVQ(offsets.Idx(tap, 8).Offset(at), offset)
				return load(src.Idx(offset, 1))
			}
			first, second, weight := row(-16), row(-8), YMM()
			VPBROADCASTD(weights.Idx(tap, 2).Offset(-4), weight)
			for i, pairs := range []VecVirtual{apply(VPUNPCKLBW, first, second), apply(VPUNPCKHBW, first, second)} {
				VPADDD(apply(VPMADDWD, apply(VPUNPCKLBW, pairs, zero), weight), sums[2*i], sums[2*i])
				VPADDD(apply(VPMADDWD, apply(VPUNPCKHBW, pairs, zero), weight), sums[2*i+1], sums[2*i+1])
			}
		})
		for _, sum := range sums {
			VPSRAD(Imm(weightBits), sum, sum)
		}
		VMOVDQU(apply(VPACKUSWB, apply(VPACKSSDW, sums[0], sums[1]), apply(VPACKSSDW, sums[2], sums[3])), dst)
		advance(dst, 32)
		advance(src, 32)
	})
	finish()
}

// blendPixels makes one pixel at a time, with a sum for each channel, from two source pixels at a time.
func blendPixels(name string, channels int) {
	function(name, "func(dst, src []byte, first []int, weights []int16, taps int)")
	dst, src, first, left := start("dst"), start("src"), start("first"), length("first")
	weights, taps := start("weights"), Load(Param("taps"), GP64())
	returnIfZero(left)
	half := load(doubleWords(1 << (weightBits - 1))).AsX()
	pairs := load(shuffle(func(_, i int) int {
		if i%2 == 1 || i/4 >= channels {
			return none
		}
		return i/4 + i%4/2*channels
	})).AsX()
	loop("pixels", left, 1, func() {
		from, tap, sum := Mem{Base: GP64()}, GP64(), XMM()
		MOVQ(first, from.Base)
		if channels == 3 {
			LEAQ(from.Idx(from.Base, 2), from.Base)
		}
		ADDQ(src.Base, from.Base)
		MOVQ(taps, tap)
		VMOVDQA(half, sum)
		loop("pairs", tap, 2, func() {
			samples, weight := XMM(), XMM()
			VMOVQ(from, samples)
			VPSHUFB(pairs, samples, samples)
			VPBROADCASTD(weights, weight)
			VPMADDWD(weight, samples, samples)
			VPADDD(samples, sum, sum)
			advance(from, 2*channels)
			advance(weights, 4)
		})
		VPSRAD(Imm(weightBits), sum, sum)
		VPACKSSDW(sum, sum, sum)
		VPACKUSWB(sum, sum, sum)
		if channels == 3 {
			VMOVD(sum, dst)
		} else {
			VPEXTRB(Imm(0), sum, dst)
		}
		advance(dst, channels)
		advance(first, 8)
	})
	finish()
}
