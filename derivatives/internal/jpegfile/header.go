// Package jpegfile reads JPEG masters, and the JPEG data inside TIFFs, in Go: unlike a C library,
// that cannot be brought down by a damaged file. Baseline files are streamed, and the rest are left to image/jpeg.
package jpegfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"tapian/derivatives/internal/baseline"
	"tapian/derivatives/internal/header"
	"tapian/derivatives/internal/raster"
)

// Header is what comes before a JPEG's first scan.
type Header struct {
	header.Header
	components  int
	progressive bool
	// memory is what Go's decoder will hold, in bytes.
	memory int
	// unreadable says why Go's decoder cannot read the file, if it cannot.
	unreadable error
}

// ReadHeader reads up to the first scan.
func ReadHeader(source io.Reader) (*Header, error) {
	r, h := bufio.NewReader(source), &Header{}
	var profile [256][]byte
	for {
		marker, data, err := baseline.NextSegment(r)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, errors.New("the file ends before its pixels begin")
		} else if err != nil {
			return nil, err
		}
		after := func(mark string) ([]byte, bool) { return bytes.CutPrefix(data, []byte(mark)) }
		switch marker {
		case 0xda:
			if h.components == 0 {
				return nil, errors.New("the JPEG data has no frame header")
			}
			h.ICC = bytes.Join(profile[:], nil)
			return h, nil
		case 0xe0:
			if jfif, ok := after("JFIF\x00"); ok && len(jfif) >= 7 && jfif[2] <= 2 {
				h.Resolution = float64(binary.BigEndian.Uint16(jfif[3:])) * []float64{0, 1, 2.54}[jfif[2]]
				h.SetPixelAspect(float64(binary.BigEndian.Uint16(jfif[3:])), float64(binary.BigEndian.Uint16(jfif[5:])))
			}
		case 0xe1:
			if exif, ok := after("Exif\x00\x00"); ok && h.Exif == nil {
				h.SetExif(exif)
			} else if xmp, ok := after("http://ns.adobe.com/xap/1.0/\x00"); ok {
				h.XMP = xmp
			}
		case 0xe2:
			if part, ok := after("ICC_PROFILE\x00"); ok && len(part) > 2 {
				profile[part[0]] = part[2:]
			}
		case 0xc0, 0xc1, 0xc2, 0xc3, 0xc5, 0xc6, 0xc7, 0xc9, 0xca, 0xcb, 0xcd, 0xce, 0xcf:
			if err := h.readFrame(marker, data); err != nil {
				return nil, err
			}
		}
	}
}

func (h *Header) readFrame(marker byte, data []byte) error {
	if h.components != 0 || len(data) < 9 || len(data) != 6+3*int(data[5]) {
		return errors.New("the JPEG frame header is corrupt")
	}
	h.Bits, h.components = int(data[0]), int(data[5])
	h.Height, h.Width = int(binary.BigEndian.Uint16(data[1:])), int(binary.BigEndian.Uint16(data[3:]))
	if h.Model = map[int]string{1: header.Grey, 3: header.RGB, 4: header.CMYK}[h.components]; h.Model == "" {
		h.Model = header.Other
	}
	blocks, most := 0, 1
	for c := range h.components {
		sampling := data[7+3*c]
		n := int(sampling>>4) * int(sampling&15)
		blocks, most = blocks+n, max(most, n)
	}
	h.memory = h.Width * h.Height * blocks / most
	h.progressive = marker == 0xc2
	if h.progressive {
		h.memory *= 5 // each sample also has a 32-bit coefficient
	}
	if h.components == 4 || data[6] == 'R' {
		h.memory += h.Width * h.Height * 4 // what is not YCbCr is copied once more
	}
	if marker > 0xc2 || h.Bits != 8 {
		h.unreadable = raster.Unsupported("it is a lossless, arithmetic-coded or 12-bit JPEG")
	}
	return raster.CheckSize(uint64(h.Width), uint64(h.Height))
}
