package vector

// Every arm64 processor has NEON.
var available = true

//go:noescape
func halveRGBVector(dst, top, bottom []byte)

//go:noescape
func halveGreyVector(dst, top, bottom []byte)

//go:noescape
func blendRowsVector(dst, src []byte, offsets []int, weights []int16)

//go:noescape
func blendRGBVector(dst, src []byte, first []int, weights []int16, taps int)

//go:noescape
func blendGreyVector(dst, src []byte, first []int, weights []int16, taps int)

//go:noescape
func narrowVector(dst, src []byte, littleEndian bool)

//go:noescape
func yCbCrToRGBVector(dst, luma, cb, cr []byte)

//go:noescape
func doubleChromaVector(dst, near, far []byte)
