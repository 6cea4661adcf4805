package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func narrow() {
	function("narrowVector", "func(dst, src []byte, littleEndian bool)")
	dst, src, left := start("dst"), start("src"), length("dst")
	returnIfZero(left)
	order := load(shuffle(func(_, i int) int { return i }))
	littleEndian := Load(Param("littleEndian"), GP8())
	TESTB(littleEndian, littleEndian)
	JNZ(LabelRef("samples"))
	VMOVDQU(shuffle(func(_, i int) int { return i ^ 1 }), order)
	// For 16 bits, n / 257 is (n - n/256) / 256.
	divide := func(from Mem) VecVirtual {
		n := apply(VPADDUSW, apply(VPSHUFB, load(from), order), words(128))
		return apply(VPSRLW, apply(VPSUBW, n, apply(VPSRLW, n, Imm(8))), Imm(8))
	}
	loop("samples", left, 32, func() {
		VMOVDQU(joinLanes(apply(VPACKUSWB, divide(src), divide(src.Offset(32)))), dst)
		advance(dst, 32)
		advance(src, 64)
	})
	finish()
}

func yCbCrToRGB() {
	function("yCbCrToRGBVector", "func(dst, luma, cb, cr []byte)")
	dst, luma, cb, cr, left := start("dst"), start("luma"), start("cb"), start("cr"), length("luma")
	returnIfZero(left)
	// colours converts the half of each lane that unpack picks.
	colours := func(unpack func(...Op)) [3]VecVirtual {
		widened := func(from Mem) VecVirtual { return apply(unpack, load(from), constant(0)) }
		chroma := func(from Mem) VecVirtual { return apply(VPSLLW, apply(VPSUBW, widened(from), words(128)), Imm(7)) }
		plus := func(sum, chroma VecVirtual, factor int) VecVirtual {
			return apply(VPADDW, sum, apply(VPMULHRSW, chroma, words(factor)))
		}
		grey := apply(VPADDW, apply(VPSLLW, widened(luma), Imm(6)), words(32))
		blue, red := chroma(cb), chroma(cr)
		sums := [3]VecVirtual{plus(grey, red, 22970), plus(plus(grey, red, -11700), blue, -5638), plus(grey, blue, 29032)}
		for _, sum := range sums {
			VPSRAW(Imm(6), sum, sum)
		}
		return sums
	}
	loop("pixels", left, 32, func() {
		low, high := colours(VPUNPCKLBW), colours(VPUNPCKHBW)
		var planes [3]VecVirtual
		for c := range planes {
			planes[c] = apply(VPACKUSWB, low[c], high[c])
		}
		// The 16 pixels of a lane are written in three parts.
		for part := range 3 {
			pick := func(c int) VecVirtual {
				return apply(VPSHUFB, planes[c], shuffle(func(_, i int) int {
					if (16*part+i)%3 != c {
						return none
					}
					return (16*part + i) / 3
				}))
			}
			interleaved := apply(VPOR, apply(VPOR, pick(0), pick(1)), pick(2))
			VMOVDQU(interleaved.AsX(), dst.Offset(16*part))
			VEXTRACTI128(Imm(1), interleaved, dst.Offset(48+16*part))
		}
		advance(dst, 96)
		advance(luma, 32)
		advance(cb, 32)
		advance(cr, 32)
	})
	finish()
}

// doubleChroma is given rows that begin one sample before the first that it doubles.
func doubleChroma() {
	function("doubleChromaVector", "func(dst, near, far []byte)")
	dst, near, far, left := start("dst"), start("near"), start("far"), length("dst")
	returnIfZero(left)
	column := func(at int) VecVirtual {
		return apply(VPADDW, apply(VPMULLW, loadWidened(near.Offset(at)), words(3)), loadWidened(far.Offset(at)))
	}
	loop("samples", left, 32, func() {
		here := apply(VPMULLW, column(1), words(3))
		towards := func(at, rounding int) VecVirtual {
			return apply(VPSRLW, apply(VPADDW, apply(VPADDW, here, column(at)), words(rounding)), Imm(4))
		}
		VMOVDQU(apply(VPOR, towards(0, 8), apply(VPSLLW, towards(2, 7), Imm(8))), dst)
		advance(dst, 32)
		advance(near, 16)
		advance(far, 16)
	})
	finish()
}
