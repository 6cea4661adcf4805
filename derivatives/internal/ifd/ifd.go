// Package ifd reads the directories of tags in a TIFF, a BigTIFF or an EXIF
// block. It trusts no count or offset, and reads a value only when asked for it.
package ifd

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// File is the header of a TIFF structure.
type File struct {
	io.ReaderAt
	Size  int64
	Order binary.ByteOrder
	// First is the offset of the first directory.
	First uint64
	word  int // the width of an offset: 4, or 8 in a BigTIFF
}

// Open reads the header.
func Open(r io.ReaderAt, size int64) (*File, error) {
	f := &File{ReaderAt: r, Size: size, Order: binary.LittleEndian, word: 4}
	head, err := f.read(0, 8)
	if err != nil {
		return nil, err
	}
	if head[0] == 'M' {
		f.Order = binary.BigEndian
	}
	switch string(head[:4]) {
	case "II*\x00", "MM\x00*":
	case "II+\x00", "MM\x00+":
		f.word = 8
	default:
		return nil, errors.New("there is no TIFF header")
	}
	first, err := f.read(uint64(f.word), uint64(f.word))
	if err != nil {
		return nil, err
	}
	f.First = f.number(first)
	return f, nil
}

// Holds reports whether a range lies within the file.
func (f *File) Holds(offset, length uint64) bool {
	return offset <= uint64(f.Size) && length <= uint64(f.Size)-offset
}

func (f *File) read(offset, length uint64) ([]byte, error) {
	if !f.Holds(offset, length) {
		return nil, fmt.Errorf("the file is cut short: it has %d bytes, but refers to data at byte %d", f.Size, offset)
	}
	data := make([]byte, length)
	if n, err := f.ReadAt(data, int64(offset)); n < len(data) {
		return nil, err
	}
	return data, nil
}

// number decodes an unsigned number as wide as data.
func (f *File) number(data []byte) uint64 {
	switch len(data) {
	case 1:
		return uint64(data[0])
	case 2:
		return uint64(f.Order.Uint16(data))
	case 4:
		return uint64(f.Order.Uint32(data))
	}
	return f.Order.Uint64(data)
}

// Entry is one tag.
type Entry struct {
	Type  uint16
	Count uint64
	// Offset is where its value lies in the file.
	Offset uint64
}

// typeSizes has the bytes in one value of each type, or 0 for an unknown type.
var typeSizes = [...]uint64{1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 6: 1, 7: 1, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4, 16: 8, 17: 8, 18: 8}

// Directory is a set of tags.
type Directory struct {
	*File
	Entries map[uint16]Entry
	// Next is the offset of the following directory, or 0.
	Next   uint64
	offset uint64
	nextAt uint64
}

const maxEntries = 1024

// Directory reads the directory at an offset.
func (f *File) Directory(offset uint64) (*Directory, error) {
	word, countSize := uint64(f.word), uint64(2)
	if f.word == 8 {
		countSize = 8
	}
	head, err := f.read(offset, countSize)
	if err != nil {
		return nil, err
	}
	count, entrySize := f.number(head), 4+2*word
	if offset < 8 || count == 0 || count > maxEntries {
		return nil, fmt.Errorf("there is no directory of tags at byte %d", offset)
	}
	offset += countSize
	table, err := f.read(offset, count*entrySize)
	if err != nil {
		return nil, err
	}
	d := &Directory{File: f, Entries: make(map[uint16]Entry, count), offset: offset - countSize, nextAt: offset + uint64(len(table))}
	for at := uint64(0); at < uint64(len(table)); at += entrySize {
		tag, value := f.Order.Uint16(table[at:]), at+4+word
		e := Entry{Type: f.Order.Uint16(table[at+2:]), Count: f.number(table[at+4 : value]), Offset: offset + value}
		if _, repeated := d.Entries[tag]; repeated || int(e.Type) >= len(typeSizes) || typeSizes[e.Type] == 0 || e.Count == 0 {
			continue
		}
		if e.Count > word || e.Count*typeSizes[e.Type] > word {
			e.Offset = f.number(table[value : value+word])
		}
		d.Entries[tag] = e
	}
	// Some writers end the file without the last pointer.
	if next, err := f.read(d.nextAt, word); err == nil {
		d.Next = f.number(next)
	}
	return d, nil
}

// Isolate makes this the only directory in a copy of the file, and sets the
// value of a tag to 1 if it is there.
func (d *Directory) Isolate(duplicate io.WriterAt, tag uint16) error {
	write := func(at, size, value uint64) error {
		var word [8]byte
		d.Order.PutUint64(word[:], value)
		data := word[:size]
		if d.Order == binary.BigEndian {
			data = word[8-size:]
		}
		_, err := duplicate.WriteAt(data, int64(at))
		return err
	}
	word := uint64(d.word)
	err := errors.Join(write(word, word, d.offset), write(d.nextAt, word, 0))
	if e := d.Entries[tag]; e.Count == 1 && typeSizes[e.Type] <= word {
		err = errors.Join(err, write(e.Offset, typeSizes[e.Type], 1))
	}
	return err
}

// Has reports whether a tag is there.
func (d *Directory) Has(tag uint16) bool { return d.Entries[tag].Count > 0 }

// Bytes returns a tag's value as it is stored, or nil if there is no such tag.
func (d *Directory) Bytes(tag uint16, limit uint64) ([]byte, error) {
	e, ok := d.Entries[tag]
	if !ok {
		return nil, nil
	}
	if e.Count > limit/typeSizes[e.Type] {
		return nil, fmt.Errorf("tag %d claims %d values", tag, e.Count)
	}
	return d.read(e.Offset, e.Count*typeSizes[e.Type])
}

// Numbers returns at most so many of a tag's whole numbers.
func (d *Directory) Numbers(tag uint16, most uint64) ([]uint64, error) {
	e, ok := d.Entries[tag]
	if !ok {
		return nil, nil
	}
	size := typeSizes[e.Type]
	data, err := d.read(e.Offset, min(e.Count, most)*size)
	if err != nil {
		return nil, err
	}
	numbers := make([]uint64, len(data)/int(size))
	for i := range numbers {
		numbers[i] = d.number(data[uint64(i)*size:][:size])
	}
	return numbers, nil
}

// Number returns a tag's first whole number, or the fallback if it has none that can be read.
func (d *Directory) Number(tag uint16, fallback uint64) uint64 {
	if numbers, _ := d.Numbers(tag, 1); len(numbers) > 0 {
		return numbers[0]
	}
	return fallback
}
