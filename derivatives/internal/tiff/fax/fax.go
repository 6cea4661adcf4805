// Package fax decodes the CCITT codings of black and white images (ITU-T T.4 and
// T.6). x/image's decoder lacks two of the four that TIFF allows.
package fax

import (
	"errors"
	"io"

	"tapian/derivatives/internal/samples"
)

// Scheme is a coding.
type Scheme int

// The codings.
const (
	Huffman     Scheme = iota // runs, with each row starting on a byte
	Group3                    // runs, with an end-of-line code before each row
	Group3Mixed               // the same, and a bit that says whether the row refers to the one above
	Group4                    // every row refers to the one above
)

var errCode = errors.New("the fax data is corrupt")

type decoder struct {
	source io.ByteReader
	scheme Scheme
	width  int

	window    uint64 // unread bits, from the top
	available int    // below zero once more were used than there were
	err       error
	// A row is held as the places where its colour changes, starting from white.
	changes, above []int
	row            []byte
}

// NewReader gives rows of one bit a pixel, in which black is 1.
func NewReader(source io.ByteReader, scheme Scheme, width int) io.Reader {
	d := &decoder{source: source, scheme: scheme, width: width, row: make([]byte, (width+7)/8)}
	return &samples.RowReader{Next: d.nextRow}
}

func (d *decoder) peek(n int) int {
	for d.available < n && d.err == nil {
		var b byte
		if b, d.err = d.source.ReadByte(); d.err == nil {
			d.window |= uint64(b) << (56 - d.available)
			d.available += 8
		}
	}
	return int(d.window >> (64 - n))
}

func (d *decoder) skip(n int) { d.window, d.available = d.window<<n, d.available-n }

func (d *decoder) nextRow() ([]byte, error) {
	d.above, d.changes = d.changes, d.above[:0]
	d.above = append(d.above, d.width, d.width, d.width)
	relative := d.scheme == Group4
	switch d.scheme {
	case Huffman:
		d.skip(max(d.available, 0) % 8)
	case Group3, Group3Mixed:
		// An end of line is eleven or more zeros and a one.
		if d.peek(11) == 0 {
			for d.peek(1) == 0 && d.available > 0 {
				d.skip(1)
			}
			d.skip(1)
		}
		if d.scheme == Group3Mixed {
			relative = d.peek(1) == 0
			d.skip(1)
		}
	}
	var ok bool
	if relative {
		ok = d.readRelative()
	} else {
		ok = d.readRuns()
	}
	switch {
	case d.available < 0 || !ok && d.err != nil:
		return nil, d.err
	case !ok:
		return nil, errCode
	}

	clear(d.row)
	for i := 0; i < len(d.changes); i += 2 {
		end := d.width
		if i+1 < len(d.changes) {
			end = d.changes[i+1]
		}
		for x := d.changes[i]; x < end; x++ {
			if x%8 == 0 && x+8 <= end {
				d.row[x/8], x = 0xff, x+7
			} else {
				d.row[x/8] |= 0x80 >> (x % 8)
			}
		}
	}
	return d.row, nil
}

// addRun reads a run of the current colour from x, and returns where it ends, or -1.
func (d *decoder) addRun(x int) int {
	table := &runTables()[len(d.changes)%2]
	for {
		code := table[d.peek(longestCode)]
		d.skip(int(code.bits))
		if x += int(code.run); code.bits == 0 || x > d.width || len(d.changes) > d.width+2 {
			return -1
		}
		if code.run < 64 {
			d.changes = append(d.changes, x)
			return x
		}
	}
}

func (d *decoder) readRuns() bool {
	for x := 0; x < d.width; {
		if x = d.addRun(x); x < 0 {
			return false
		}
	}
	return true
}

func (d *decoder) readRelative() bool {
	b := 0 // indexes the next change above that is to the other colour
	for x := -1; x < d.width; {
		for b > 0 && d.above[b-1] > x {
			b--
		}
		for d.above[b] <= x || b%2 != len(d.changes)%2 {
			b++
		}
		var shift int
		switch mode := d.peek(7); {
		case mode >= 0b1000000:
			d.skip(1)
		case mode >= 0b0100000:
			d.skip(3)
			shift = mode>>4&1*2 - 1
		case mode >= 0b0010000: // two runs
			d.skip(3)
			if x = d.addRun(max(x, 0)); x >= 0 {
				x = d.addRun(x)
			}
			if x < 0 {
				return false
			}
			continue
		case mode >= 0b0001000: // pass below a run of the row above
			d.skip(4)
			x = d.above[b+1]
			continue
		case mode >= 0b0000100:
			d.skip(6)
			shift = (mode>>1&1*2 - 1) * 2
		case mode >= 0b0000010:
			d.skip(7)
			shift = (mode&1*2 - 1) * 3
		default:
			return false
		}
		at := d.above[b] + shift
		if at < max(x, 0) || at > d.width || len(d.changes) > d.width+2 {
			return false
		}
		x, d.changes = at, append(d.changes, at)
	}
	return true
}
