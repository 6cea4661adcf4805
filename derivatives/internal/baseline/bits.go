package baseline

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"

	"tapian/derivatives/internal/vector"
)

const (
	sourceBuffer = 32 << 10
	// worstUnit bounds the bytes of six blocks, and what is read ahead of them.
	worstUnit = 6*64*4 + 16
	// window is how much data is made ready at a time.
	window = 16 << 10
)

var errCorrupt = errors.New("the JPEG data is corrupt")

// bitReader reads the data between two markers.
type bitReader struct {
	source *bufio.Reader
	// data has the bytes up to end, without the zero that the file has after each 0xff. What lies beyond end is stale.
	data [window + sourceBuffer + worstUnit]byte
	end  int
	// ended is set once all of the data has been taken from the source. It ended at marker, or else with the file.
	ended  bool
	marker byte

	// next is the place in data of the first bit that has not been used.
	next int
}

func (r *bitReader) begin() { r.end, r.next, r.ended, r.marker = 0, 0, false, 0 }

// prepare makes sure that data holds the whole of the next unit, if the file does.
func (r *bitReader) prepare() error {
	if r.ended || r.end-r.next/8 >= worstUnit {
		return nil
	}
	r.end = copy(r.data[:], r.data[r.next/8:r.end])
	r.next %= 8
	for !r.ended && r.end < window {
		err := r.takeRun()
		if errors.Is(err, io.EOF) {
			r.ended = true
		} else if err != nil {
			return err
		}
	}
	return nil
}

// takeRun copies the source up to its next 0xff.
func (r *bitReader) takeRun() error {
	run, err := r.source.ReadSlice(0xff)
	r.end += copy(r.data[r.end:], run)
	if errors.Is(err, bufio.ErrBufferFull) {
		return nil
	}
	following := byte(0xff)
	for err == nil && following == 0xff {
		following, err = r.source.ReadByte()
	}
	if err == nil && following != 0 {
		r.end, r.ended, r.marker = r.end-1, true, following
	}
	return err
}

// restart passes the restart marker with this number, and any stray bytes before it.
func (r *bitReader) restart(number int) error {
	for !r.ended {
		r.next = 8 * r.end
		if err := r.prepare(); err != nil {
			return err
		}
	}
	if r.marker == 0 {
		return io.ErrUnexpectedEOF
	}
	if int(r.marker) != markerFirstRestart+number%8 {
		return errCorrupt
	}
	r.begin()
	return nil
}

// check is called after a unit, with whether its codes were valid.
func (r *bitReader) check(valid bool) error {
	const longestCode = 16
	switch {
	case r.next > 8*r.end, !valid && r.next+longestCode > 8*r.end:
		return io.ErrUnexpectedEOF
	case !valid:
		return errCorrupt
	}
	return nil
}

// readBlock writes a block's coefficients, except those that are zero. It reports whether their codes were valid.
func (r *bitReader) readBlock(block *vector.Coefficients, c *component) bool {
	// At the top of bits are count unused ones, which end where the byte at begins.
	at, count := uint(r.next)/8+7, 56-uint(r.next)%8
	bits := binary.BigEndian.Uint64(r.data[at-7:]) << (uint(r.next) % 8)

	t := c.dc.quick[bits>>(64-quickBits)]
	if t == 0 {
		t = c.dc.slow(bits)
	}
	c.mean += int16(t >> 16)
	block[0] = c.mean
	bits, count = bits<<(t%64), count-uint(t%64)

	// Each turn looks up the next token before it stores its own value. Where the processor
	// does not let a load pass a store, as on many virtual machines, the two would otherwise wait for each other.
	ac := c.ac
	following := ac.quick[bits>>(64-quickBits)]
	for k := uint(0); k < 63 && t != 0; {
		bits |= binary.BigEndian.Uint64(r.data[at:at+8]) >> (count % 64)
		at, count = at+(63-count)/8, count|56
		if t = following; t == 0 {
			t = ac.slow(bits)
		}
		bits, count = bits<<(t%64), count-uint(t%64)
		following = ac.quick[bits>>(64-quickBits)]
		k += uint(uint8(t >> 8))
		if k > 63 {
			if t>>16 != 0 {
				t = 0
			}
			break
		}
		block[vector.Zigzag[k]%64] = int16(t >> 16)
	}
	r.next = int(8*at - count)
	return t != 0
}
