// Package lzw decodes TIFF's LZW, and the variant that libtiff wrote before 1992.
//
// A table entry is a place in the output so far, so a code is decoded by one
// short copy. That makes it several times faster than x/image's decoder, and LZW
// is most of the work in a compressed 16-bit master.
package lzw

import (
	"encoding/binary"
	"errors"
	"io"
	"sync"
)

const (
	clearCode = 256
	endCode   = 257
	firstFree = 258
	tableSize = 4096
	// A batch of codes fits in batchBytes, so the input is refilled only between batches.
	batchCodes = 4096
	batchBytes = batchCodes*12/8 + 8
	// literals is where the output begins, after the 256 strings of one byte.
	literals = 256
)

var errCode = errors.New("the LZW data is corrupt")

type entry struct{ at, length uint32 }

type reader struct {
	source    io.Reader
	in        [32<<10 + 4]byte
	bit, bits uint // the next code's place in in, and where in ends
	drained   bool
	started   bool
	old       bool // codes are packed from the low bit, and widen one code later

	table    [tableSize]entry
	next     uint32
	width    uint
	previous entry // empty after a clear code
	// out holds all that the table refers to. The bytes from read to written are new.
	out           []byte
	read, written uint32
	kept          uint32 // the end of what the table refers to
	err           error
}

var readers = sync.Pool{New: func() any {
	r := &reader{out: make([]byte, 32<<10)}
	for i := range uint32(literals) {
		r.out[i], r.table[i] = byte(i), entry{i, 1}
	}
	return r
}}

// NewReader decodes one strip or tile. Closing it keeps its memory for the next.
func NewReader(source io.Reader) io.ReadCloser {
	r := readers.Get().(*reader)
	r.source, r.bit, r.bits, r.drained, r.started, r.err = source, 0, 0, false, false, nil
	r.read, r.written = literals, literals
	r.reset()
	return r
}

func (r *reader) Close() error {
	r.source = nil
	readers.Put(r)
	return nil
}

func (r *reader) reset() { r.next, r.width, r.previous, r.kept = firstFree, 9, entry{}, literals }

func (r *reader) Read(p []byte) (int, error) {
	for r.read == r.written {
		if r.err == nil {
			r.err = r.refill()
		}
		if r.err != nil {
			return 0, r.err
		}
		r.err = r.decodeBatch()
	}
	n := copy(p, r.out[r.read:r.written])
	r.read += uint32(n)
	return n, nil
}

func (r *reader) refill() error {
	if r.drained || r.bits-r.bit >= 8*batchBytes {
		return nil
	}
	rest := copy(r.in[:], r.in[r.bit/8:r.bits/8])
	n, err := io.ReadFull(r.source, r.in[rest:len(r.in)-4])
	r.bit, r.bits = r.bit%8, 8*uint(rest+n)
	if !r.started {
		r.started, r.old = true, n >= 2 && r.in[0] == 0 && r.in[1]&1 == 1
	}
	if r.drained = err != nil; errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil
	}
	return err
}

// decodeBatch decodes up to the next clear code, or batchCodes codes.
func (r *reader) decodeBatch() (err error) {
	out, at := r.out, r.kept
	bit, next, width, previous := r.bit, r.next, r.width, r.previous
	early := uint32(1)
	if r.old {
		early = 0
	}
	r.read = at
	cleared := false
	for range batchCodes {
		if bit+width > r.bits {
			err = io.EOF
			break
		}
		var code uint32
		if word := r.in[bit/8%(32<<10):][:4]; early == 1 {
			code = binary.BigEndian.Uint32(word) << (bit % 8) >> ((32 - width) % 32)
		} else {
			code = binary.LittleEndian.Uint32(word) >> (bit % 8) & (1<<width - 1)
		}
		bit += width
		if code-clearCode < 2 {
			if cleared = code == clearCode; !cleared {
				err = io.EOF
			}
			break
		}

		// The new entry is the previous string and the byte after it, which comes next.
		if previous.length != 0 && next < tableSize {
			r.table[next] = entry{previous.at, previous.length + 1}
			if next++; next+early == 1<<(width%16) && width < 12 {
				width++
			}
		}
		if code >= next {
			err = errCode
			break
		}
		e := r.table[code%tableSize]
		if int(at+e.length)+8 > len(out) {
			out = append(out, make([]byte, len(out))...)
		}
		if e.length <= 8 && e.at+e.length <= at {
			binary.LittleEndian.PutUint64(out[at:], binary.LittleEndian.Uint64(out[e.at:]))
		} else {
			// The last byte may be the first one that this very copy writes.
			last := e.length - 1
			copy(out[at:at+last], out[e.at:])
			out[at+last] = out[e.at+last]
		}
		previous = entry{at, e.length}
		at += e.length
	}
	wasFull := r.next == tableSize
	r.out, r.written, r.bit, r.next, r.width, r.previous = out, at, bit, next, width, previous
	if cleared {
		r.reset()
	} else if !wasFull {
		r.kept = at
	}
	return err
}
