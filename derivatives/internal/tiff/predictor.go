package tiff

import (
	"encoding/binary"

	"tapian/derivatives/internal/samples"
)

// The values of tagPredictor.
const (
	noPredictor         = 1
	horizontalPredictor = 2
	floatPredictor      = 3
)

// undoPredictor turns the differences in a row back into samples, for pixels of n samples.
func undoPredictor(row []byte, n int, l samples.Layout) {
	switch {
	case l.Bits == 8:
		samples.AddLeft(row, n)
	case l.Bits > 16:
		undoWidePredictor(row, n, l)
	case n == 3 && l.LittleEndian:
		var r, g, b uint16
		for ; len(row) >= 6; row = row[6:] {
			r += binary.LittleEndian.Uint16(row)
			g += binary.LittleEndian.Uint16(row[2:])
			b += binary.LittleEndian.Uint16(row[4:])
			binary.LittleEndian.PutUint32(row, uint32(r)|uint32(g)<<16)
			binary.LittleEndian.PutUint16(row[4:], b)
		}
	case l.LittleEndian:
		for i := 2 * n; i+1 < len(row); i += 2 {
			binary.LittleEndian.PutUint16(row[i:], binary.LittleEndian.Uint16(row[i:])+binary.LittleEndian.Uint16(row[i-2*n:]))
		}
	default:
		for i := 2 * n; i+1 < len(row); i += 2 {
			binary.BigEndian.PutUint16(row[i:], binary.BigEndian.Uint16(row[i:])+binary.BigEndian.Uint16(row[i-2*n:]))
		}
	}
}

// undoWidePredictor is undoPredictor for samples of more than 16 bits.
func undoWidePredictor(row []byte, n int, l samples.Layout) {
	size := l.Bits / 8
	for at := n * size; at+size <= len(row); at += size {
		sample := row[at : at+size]
		sum := samples.ReadWord(sample, l.LittleEndian) + samples.ReadWord(row[at-n*size:][:size], l.LittleEndian)
		for i := range sample {
			if l.LittleEndian {
				sample[i] = byte(sum >> (8 * i))
			} else {
				sample[size-1-i] = byte(sum >> (8 * i))
			}
		}
	}
}

// undoFloatPredictor restores a row that is stored as differences of bytes, with the most significant
// byte of every sample first, then the second, and so on. Spare is as long as the row.
func undoFloatPredictor(row, spare []byte, n int, l samples.Layout) {
	samples.AddLeft(row, n)
	copy(spare, row)
	size := l.Bits / 8
	count := len(row) / size
	for rank := range size {
		place := rank
		if l.LittleEndian {
			place = size - 1 - rank
		}
		for i, b := range spare[rank*count:][:count] {
			row[i*size+place] = b
		}
	}
}
