package samples

// AddLeft restores a row in which each byte is stored as its difference from the one that lies step bytes to its left.
func AddLeft(row []byte, step int) {
	// The usual steps keep their sums in registers, which is several times as fast.
	switch step {
	case 1:
		var sum byte
		for i := range row {
			sum += row[i]
			row[i] = sum
		}
	case 3:
		var r, g, b byte
		for i := 0; i < len(row)-2; i += 3 {
			r, g, b = r+row[i], g+row[i+1], b+row[i+2]
			row[i], row[i+1], row[i+2] = r, g, b
		}
	default:
		for i := step; i < len(row); i++ {
			row[i] += row[i-step]
		}
	}
}
