//go:build !amd64

package vector

// HasDCT reports whether this processor has vector instructions for all steps of writing a JPEG.
func HasDCT() bool { return false }

// These are never called, since HasDCT is false.
func loadGreyVector(*Block, *byte, int)                      {}
func loadRGBVector(*Block, *byte, int)                       {}
func forwardDCTVector(*Coefficients, *Block, *Scales) uint64 { return 0 }
func inverseDCTVector(*byte, int, *Coefficients, *Scales)    {}
