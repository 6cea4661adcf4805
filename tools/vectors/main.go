// Command vectors writes the AVX2 half of derivatives/internal/vector, with avo. That package's
// plain Go says what each function does. Run it by `go generate ./derivatives/internal/vector`.
//
// As in Go's assembly, an instruction's last operand is its result. Most of AVX2 works on each
// 128-bit half of a register, called a lane, by itself.
package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func main() {
	halveRGB()
	halveGrey()
	blendRows()
	blendPixels("blendRGBVector", 3)
	blendPixels("blendGreyVector", 1)
	narrow()
	yCbCrToRGB()
	doubleChroma()
	loadGrey()
	loadRGB()
	forwardDCT()
	inverseDCT()
	Generate()
}

// function begins a function that keeps none of its pointers.
func function(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
}

// start loads the address of a slice parameter's first element.
func start(parameter string) Mem { return Mem{Base: Load(Param(parameter).Base(), GP64())} }

// length loads the length of a slice parameter.
func length(parameter string) Register { return Load(Param(parameter).Len(), GP64()) }

// pointer loads a pointer parameter.
func pointer(parameter string) Mem { return Mem{Base: Load(Param(parameter), GP64())} }

func advance(address Mem, bytes int) { ADDQ(U32(bytes), address.Base) }

// returnIfZero comes before any vector instruction, so that a processor without AVX2 can call a function with nothing to do.
func returnIfZero(count Register) {
	TESTQ(count, count)
	JNZ(LabelRef("begin"))
	RET()
	Label("begin")
}

// loop repeats body while left, which goes down by step each time, is above zero.
func loop(name string, left Register, step int, body func()) {
	Label(name)
	body()
	SUBQ(U32(step), left)
	JG(LabelRef(name))
}

func finish() {
	VZEROUPPER()
	RET()
}

// apply runs an instruction on two operands, in the order of arithmetic, and gives its result a new register.
// In avo, an instruction that has several forms takes any number of operands.
func apply[Instruction func(...Op) | func(_, _, _ Op)](instruction Instruction, first, second Op) VecVirtual {
	result := YMM()
	switch run := any(instruction).(type) {
	case func(...Op):
		run(second, first, result)
	case func(_, _, _ Op):
		run(second, first, result)
	}
	return result
}

// none makes a shuffle give a zero.
const none = 0x80

var constants = map[string]Mem{}

// constant is 32 bytes of read-only memory that repeat a pattern.
func constant(pattern ...byte) Mem {
	data := slices.Repeat(pattern, 32/len(pattern))
	if _, known := constants[string(data)]; !known {
		constants[string(data)] = GLOBL(fmt.Sprint("constant", len(constants)), RODATA|NOPTR)
		for at := 0; at < len(data); at += 8 {
			DATA(at, U64(binary.LittleEndian.Uint64(data[at:])))
		}
	}
	return constants[string(data)]
}

func words(pattern ...int) Mem {
	var data []byte
	for _, value := range pattern {
		data = binary.LittleEndian.AppendUint16(data, uint16(value))
	}
	return constant(data...)
}

func doubleWords(pattern ...int) Mem {
	var data []byte
	for _, value := range pattern {
		data = binary.LittleEndian.AppendUint32(data, uint32(value))
	}
	return constant(data...)
}

func floats(value float32) Mem { return doubleWords(int(math.Float32bits(value))) }

// shuffle is the constant for VPSHUFB that gives each of the 32 bytes the one of its lane that from names.
func shuffle(from func(lane, i int) int) Mem {
	var pattern []byte
	for i := range 32 {
		pattern = append(pattern, byte(from(i/16, i%16)))
	}
	return constant(pattern...)
}

func load(address Mem) VecVirtual {
	value := YMM()
	VMOVDQU(address, value)
	return value
}

// loadLanes loads each lane from its own address.
func loadLanes(low, high Mem) VecVirtual {
	value := YMM()
	VMOVDQU(low, value.AsX())
	VINSERTI128(Imm(1), high, value, value)
	return value
}

// loadWidened loads 16 bytes as 16-bit words.
func loadWidened(address Mem) VecVirtual {
	value := YMM()
	VPMOVZXBW(address, value)
	return value
}

// joinLanes puts the result of packing two registers in order: all of the first, then all of the second.
func joinLanes(packed VecVirtual) VecVirtual {
	VPERMQ(Imm(0b11_01_10_00), packed, packed)
	return packed
}
