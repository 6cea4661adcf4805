package raster

import "tapian/derivatives/internal/vector"

// Halve writes the mean of each 2 × 2 block of src. An odd last row or column
// is averaged with itself, so dst is half of src rounded up.
func Halve(dst, src Raster) {
	paired := src.Width / 2 * src.Channels
	for y := range dst.Height {
		out, top, bottom := dst.Row(y), src.Row(2*y), src.Row(min(2*y+1, src.Height-1))
		vector.Halve(out[:paired], top, bottom, src.Channels)
		for c := range len(out) - paired {
			out[paired+c] = byte((int(top[2*paired+c]) + int(bottom[2*paired+c]) + 1) >> 1)
		}
	}
}
