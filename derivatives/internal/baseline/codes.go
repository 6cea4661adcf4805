package baseline

import "bytes"

// quickBits is how many bits of the data are looked up at once.
const quickBits = 11

// token is a Huffman code with the value that follows it. Its low byte is the length of both in bits, its next byte
// is how many coefficients it moves on, and its top half is the value. Zero stands for no valid code.
type token uint32

// endOfBlock moves on past any block's last coefficient.
const endOfBlock = 64

// codeTable is one Huffman table.
type codeTable struct {
	// quick has the token that some bits begin with, if all of it lies in them.
	quick [1 << quickBits]token
	// short has the length of the code that they begin with, if that lies in them.
	short [1 << quickBits]uint8
	// For each length, end is the first code beyond those of that length, and a code plus offset is its place among the symbols.
	end, offset [17]int
	// stored is the table as the file has it: 16 counts, and then the symbols.
	stored []byte
}

// set reports whether the table is sound. All tiles have the same tables, so one that is already set is kept.
func (t *codeTable) set(stored []byte, isDC bool) bool {
	if bytes.Equal(stored, t.stored) {
		return true
	}
	*t = codeTable{}
	counts, symbols := stored[:16], stored[16:]
	code, place := 0, 0
	for length := 1; length <= 16; length++ {
		count := int(counts[length-1])
		t.offset[length], t.end[length] = place-code, code+count
		if t.end[length] > 1<<length {
			return false
		}
		for _, symbol := range symbols[place:][:count] {
			if isDC && symbol > 15 {
				return false
			}
			t.setQuick(code, length, symbol)
			code++
		}
		code, place = code<<1, place+count
	}
	t.stored = stored
	return true
}

func (t *codeTable) setQuick(code, length int, symbol byte) {
	if length > quickBits {
		return
	}
	spare := quickBits - length
	for i := code << spare; i < (code+1)<<spare; i++ {
		t.short[i] = uint8(length)
		if int(symbol&15) <= spare {
			t.quick[i] = newToken(uint64(i)<<(64-quickBits), length, symbol)
		}
	}
}

// slow gives the token at the top of bits, where the quick table has none.
func (t *codeTable) slow(bits uint64) token {
	length := int(t.short[bits>>(64-quickBits)])
	if length == 0 {
		length = quickBits + 1
	}
	for ; length <= 16; length++ {
		if code := int(bits >> (64 - length)); code < t.end[length] {
			return newToken(bits, length, t.stored[16+code+t.offset[length]])
		}
	}
	return 0
}

// newToken reads the value after a code. The symbol gives a run of zeros, and the value's size.
func newToken(bits uint64, length int, symbol byte) token {
	zeros, size := int(symbol>>4), int(symbol&15)
	if size == 0 && zeros < 15 {
		return token(endOfBlock<<8 | length)
	}
	value := int(bits << length >> (64 - size))
	if 2*value < 1<<size {
		value -= 1<<size - 1
	}
	return token(value<<16 | (zeros+1)<<8 | (length + size))
}
