// Package vector holds the innermost loops over pixels. Each is written in plain Go, and again in
// vector instructions: AVX2 on amd64, and NEON on arm64. Tests hold the two to the same results.
//
// An exported function checks its slices, gives the vector version as much as that takes at
// a time, and leaves the rest to the plain one. The assembly checks nothing.
package vector

//go:generate go run tapian/tools/vectors -out vector_amd64.s -stubs stubs_amd64.go -pkg vector

// vectorPart is how much of a length the vector instructions take, in steps of the given size.
func vectorPart(length, step int) int {
	if !available {
		return 0
	}
	return length / step * step
}

func clampToByte(value int32) byte { return byte(min(max(value, 0), 255)) }
