// This is the NEON half of the package. The plain Go says what each function does.

#include "textflag.h"

// Go's assembler lacks these instructions. They take the numbers of vector registers, with the result last.
#define ENCODE(code, m, n, d) WORD $(code | (m)<<16 | (n)<<5 | (d))
#define UADDLP_8H(n, d) ENCODE(0x6e202800, 0, n, d)
#define UADALP_8H(n, d) ENCODE(0x6e206800, 0, n, d)
#define UQADD_8H(m, n, d) ENCODE(0x6e600c00, m, n, d)
#define SMLAL_4S(m, n, d) ENCODE(0x0e608000, m, n, d)
#define SMLAL2_4S(m, n, d) ENCODE(0x4e608000, m, n, d)
#define SQRDMULH_8H(m, n, d) ENCODE(0x6e60b400, m, n, d)
#define SQXTUN_8B(n, d) ENCODE(0x2e212800, 0, n, d)
#define RSHRN_8B(shift, n, d) ENCODE(0x0f008c00, 16-shift, n, d)
#define SQRSHRUN_8B(shift, n, d) ENCODE(0x2f008c00, 16-shift, n, d)
#define SQRSHRN_4H(shift, n, d) ENCODE(0x0f009c00, 32-shift, n, d)
#define SQRSHRN2_8H(shift, n, d) ENCODE(0x4f009c00, 32-shift, n, d)

#define WEIGHT_BITS 14

// SET_WORDS gives each 16-bit word of a register a value.
#define SET_WORDS(value, register) MOVD $value, R9; VDUP R9, register.H8

// MEAN_OF_PAIRS leaves in top the rounded mean of each two neighbouring bytes of both rows.
#define MEAN_OF_PAIRS(top, bottom) UADDLP_8H(top, top); UADALP_8H(bottom, top); RSHRN_8B(2, top, top)

TEXT ·halveRGBVector(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R3
	MOVD top_base+24(FP), R1
	MOVD bottom_base+48(FP), R2
	CBZ  R3, done

pixels:
	VLD3.P 48(R1), [V0.B16, V1.B16, V2.B16]
	VLD3.P 48(R2), [V3.B16, V4.B16, V5.B16]
	MEAN_OF_PAIRS(0, 3)
	MEAN_OF_PAIRS(1, 4)
	MEAN_OF_PAIRS(2, 5)
	VST3.P [V0.B8, V1.B8, V2.B8], 24(R0)
	SUBS   $24, R3
	BGT    pixels

done:
	RET

TEXT ·halveGreyVector(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R3
	MOVD top_base+24(FP), R1
	MOVD bottom_base+48(FP), R2
	CBZ  R3, done

pixels:
	VLD1.P 16(R1), [V0.B16]
	VLD1.P 16(R2), [V1.B16]
	MEAN_OF_PAIRS(0, 1)
	VST1.P [V0.B8], 8(R0)
	SUBS   $8, R3
	BGT    pixels

done:
	RET

TEXT ·blendRowsVector(SB), NOSPLIT, $0-96
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R2
	MOVD src_base+24(FP), R1
	CBZ  R2, done

samples:
	MOVD  offsets_base+48(FP), R3
	MOVD  offsets_len+56(FP), R4
	MOVD  weights_base+72(FP), R5
	VMOVI $0, V2.B16
	VMOVI $0, V3.B16

rows:
	MOVD.P  8(R3), R6
	ADD     R1, R6
	VLD1    (R6), [V0.B8]
	VUXTL   V0.B8, V0.H8
	VLD1R.P 2(R5), [V1.H8]
	SMLAL_4S(1, 0, 2)
	SMLAL2_4S(1, 0, 3)
	SUBS    $1, R4
	BGT     rows

	SQRSHRN_4H(WEIGHT_BITS, 2, 0)
	SQRSHRN2_8H(WEIGHT_BITS, 3, 0)
	SQXTUN_8B(0, 0)
	VST1.P [V0.B8], 8(R0)
	ADD    $8, R1
	SUBS   $8, R2
	BGT    samples

done:
	RET

TEXT ·blendRGBVector(SB), NOSPLIT, $0-104
	MOVD dst_base+0(FP), R0
	MOVD src_base+24(FP), R1
	MOVD first_base+48(FP), R2
	MOVD first_len+56(FP), R3
	MOVD weights_base+72(FP), R4
	CBZ  R3, done

pixels:
	MOVD.P 8(R2), R5
	ADD    R5<<1, R5, R5
	ADD    R1, R5
	MOVD   taps+96(FP), R6
	VMOVI  $0, V2.B16

sources:
	FMOVS.P 3(R5), F0
	VUXTL   V0.B8, V0.H8
	VLD1R.P 2(R4), [V1.H4]
	SMLAL_4S(1, 0, 2)
	SUBS    $1, R6
	BGT     sources

	SQRSHRN_4H(WEIGHT_BITS, 2, 0)
	SQXTUN_8B(0, 0)
	FMOVS.P F0, 3(R0)
	SUBS    $1, R3
	BGT     pixels

done:
	RET

// Two neighbouring samples are weighed at a time, and their two sums are added at the end.
TEXT ·blendGreyVector(SB), NOSPLIT, $0-104
	MOVD dst_base+0(FP), R0
	MOVD src_base+24(FP), R1
	MOVD first_base+48(FP), R2
	MOVD first_len+56(FP), R3
	MOVD weights_base+72(FP), R4
	CBZ  R3, done

pixels:
	MOVD.P 8(R2), R5
	ADD    R1, R5
	MOVD   taps+96(FP), R6
	VMOVI  $0, V2.B16

sources:
	FMOVS.P 2(R5), F0
	VUXTL   V0.B8, V0.H8
	FMOVS.P 4(R4), F1
	SMLAL_4S(1, 0, 2)
	SUBS    $2, R6
	BGT     sources

	VADDP  V2.S4, V2.S4, V2.S4
	SQRSHRN_4H(WEIGHT_BITS, 2, 0)
	SQXTUN_8B(0, 0)
	VST1.P V0.B[0], 1(R0)
	SUBS   $1, R3
	BGT    pixels

done:
	RET

TEXT ·narrowVector(SB), NOSPLIT, $0-49
	MOVD  dst_base+0(FP), R0
	MOVD  dst_len+8(FP), R2
	MOVD  src_base+24(FP), R1
	MOVBU littleEndian+48(FP), R3
	CBZ   R2, done
	SET_WORDS(128, V2)

samples:
	VLD1.P 16(R1), [V0.B16]
	CBNZ   R3, ordered
	VREV16 V0.B16, V0.B16

ordered:
	// For 16 bits, n / 257 is (n - n/256) / 256.
	UQADD_8H(2, 0, 0)
	VUSHR  $8, V0.H8, V1.H8
	VSUB   V1.H8, V0.H8, V0.H8
	VUZP2  V0.B16, V0.B16, V0.B16
	VST1.P [V0.B8], 8(R0)
	SUBS   $8, R2
	BGT    samples

done:
	RET

TEXT ·yCbCrToRGBVector(SB), NOSPLIT, $0-96
	MOVD dst_base+0(FP), R0
	MOVD luma_base+24(FP), R1
	MOVD luma_len+32(FP), R4
	MOVD cb_base+48(FP), R2
	MOVD cr_base+72(FP), R3
	CBZ  R4, done
	SET_WORDS(16384, V16)
	SET_WORDS(22970, V17)
	SET_WORDS(-11700, V18)
	SET_WORDS(-5638, V19)
	SET_WORDS(29032, V20)

pixels:
	VLD1.P 8(R1), [V3.B8]
	VLD1.P 8(R2), [V4.B8]
	VLD1.P 8(R3), [V5.B8]
	VUSHLL $6, V3.B8, V3.H8
	VUSHLL $7, V4.B8, V4.H8
	VUSHLL $7, V5.B8, V5.H8
	VSUB   V16.H8, V4.H8, V4.H8
	VSUB   V16.H8, V5.H8, V5.H8
	SQRDMULH_8H(17, 5, 0)
	SQRDMULH_8H(18, 5, 1)
	SQRDMULH_8H(19, 4, 6)
	SQRDMULH_8H(20, 4, 2)
	VADD   V6.H8, V1.H8, V1.H8
	VADD   V3.H8, V0.H8, V0.H8
	VADD   V3.H8, V1.H8, V1.H8
	VADD   V3.H8, V2.H8, V2.H8
	SQRSHRUN_8B(6, 0, 0)
	SQRSHRUN_8B(6, 1, 1)
	SQRSHRUN_8B(6, 2, 2)
	VST3.P [V0.B8, V1.B8, V2.B8], 24(R0)
	SUBS   $8, R4
	BGT    pixels

done:
	RET

// COLUMN loads three times the near row and once the far one, from a byte on.
#define COLUMN(at, register) \
	FMOVD  at(R1), F4;                 \
	FMOVD  at(R2), F5;                 \
	VUSHLL $1, V4.B8, register.H8;     \
	VUADDW V4.B8, register.H8, register.H8; \
	VUADDW V5.B8, register.H8, register.H8

// The rows begin one sample before the first that is doubled.
TEXT ·doubleChromaVector(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R3
	MOVD near_base+24(FP), R1
	MOVD far_base+48(FP), R2
	CBZ  R3, done
	SET_WORDS(1, V16)

samples:
	COLUMN(0, V0)
	COLUMN(1, V2)
	COLUMN(2, V1)
	VSHL   $1, V2.H8, V3.H8
	VADD   V3.H8, V2.H8, V2.H8
	VADD   V2.H8, V0.H8, V0.H8
	VADD   V2.H8, V1.H8, V1.H8
	VSUB   V16.H8, V1.H8, V1.H8
	RSHRN_8B(4, 0, 0)
	RSHRN_8B(4, 1, 1)
	VST2.P [V0.B8, V1.B8], 16(R0)
	ADD    $8, R1
	ADD    $8, R2
	SUBS   $16, R3
	BGT    samples

done:
	RET
