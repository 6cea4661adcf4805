//go:build !amd64 && !arm64

package vector

// Other processors do all of the work in plain Go, so these functions are given nothing to do.
var available = false

func halveRGBVector(_, _, _ []byte)                          {}
func halveGreyVector(_, _, _ []byte)                         {}
func blendRowsVector(_, _ []byte, _ []int, _ []int16)        {}
func blendRGBVector(_, _ []byte, _ []int, _ []int16, _ int)  {}
func blendGreyVector(_, _ []byte, _ []int, _ []int16, _ int) {}
func narrowVector(_, _ []byte, _ bool)                       {}
func yCbCrToRGBVector(_, _, _, _ []byte)                     {}
func doubleChromaVector(_, _, _ []byte)                      {}
