// Package jp2 reads the header of a JPEG 2000 file. Its pixels are left to libvips.
package jp2

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"tapian/derivatives/internal/header"
	"tapian/derivatives/internal/icc"
	"tapian/derivatives/internal/raster"
)

const (
	codestream = "\xff\x4f\xff\x51"
	xmpBox     = "\xbe\x7a\xcf\xcb\x97\xa9\x42\xe8\x9c\x71\x99\x94\x91\xe3\xaf\xac"
	exifBox    = "JpgTiffExif->JP2"
	maxBoxes   = 200
)

// ReadHeader reads a JP2 file or a bare codestream.
func ReadHeader(r io.ReaderAt, size int64) (header.Header, error) {
	var h header.Header
	var head [43]byte
	start := int64(0)
	if _, _ = r.ReadAt(head[:4], 0); string(head[:4]) != codestream {
		start = readBoxes(&h, r, size)
	}
	// The codestream's own size is the one that a decoder allocates by.
	if n, _ := r.ReadAt(head[:], max(start, 0)); n < len(head) || string(head[:4]) != codestream {
		return h, errors.New("the file ends before its pixels begin")
	}
	number := func(at int) uint32 { return binary.BigEndian.Uint32(head[at:]) }
	width, height := number(8)-min(number(16), number(8)), number(12)-min(number(20), number(12))
	h.Width, h.Height, h.Bits = int(width), int(height), int(head[42]&0x7f)+1
	if h.Model == "" {
		if h.Model = header.RGB; binary.BigEndian.Uint16(head[40:]) < 3 {
			h.Model = header.Grey
		}
	}
	return h, raster.CheckSize(uint64(width), uint64(height))
}

// readBoxes gathers the metadata, and returns where the codestream starts.
func readBoxes(h *header.Header, r io.ReaderAt, size int64) (start int64) {
	for at, boxes := int64(0), 0; boxes < maxBoxes; boxes++ {
		var head [16]byte
		if n, _ := r.ReadAt(head[:], at); n < 8 {
			break
		}
		length, name, body := int64(binary.BigEndian.Uint32(head[:])), string(head[4:8]), at+8
		if length == 1 {
			length, body = int64(binary.BigEndian.Uint64(head[8:])), at+16
		}
		if length < body-at || length > size-at {
			length = size - at
		}
		switch end := at + length; name {
		case "jp2h", "res ": // these hold further boxes
			at = body
			continue
		case "jp2c":
			if start == 0 {
				start = body
			}
		case "colr", "resc", "resd", "uuid":
			data := make([]byte, min(max(end-body, 0), icc.MaxSize))
			if n, _ := r.ReadAt(data, body); n == len(data) {
				take(h, name, data)
			}
		}
		at += length
	}
	return start
}

func take(h *header.Header, name string, data []byte) {
	switch {
	case name == "colr" && len(data) >= 7 && data[0] == 1:
		h.Model = map[uint32]string{12: header.CMYK, 14: header.Lab}[binary.BigEndian.Uint32(data[3:])]
	case name == "colr" && len(data) > 23:
		if h.ICC = data[3:]; string(h.ICC[16:20]) == "CMYK" {
			h.Model = header.CMYK
		}
	case name[:3] == "res" && len(data) == 10 && h.Resolution == 0:
		perMetre := float64(binary.BigEndian.Uint16(data[4:])) / float64(max(binary.BigEndian.Uint16(data[6:]), 1))
		h.Resolution = perMetre * math.Pow10(int(int8(data[9]))) * 0.0254
	case bytes.HasPrefix(data, []byte(xmpBox)):
		h.XMP = data[16:]
	case bytes.HasPrefix(data, []byte(exifBox)):
		h.SetExif(data[16:])
	}
}
