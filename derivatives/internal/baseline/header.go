// Package baseline decodes the ordinary kind of JPEG, row by row: one scan, Huffman codes,
// 8 bits, and grey or YCbCr. Nearly all JPEG masters are of this kind, and so is every tile.
//
// It holds 32 rows whatever the size of the image, and can leave out what lies outside an area.
package baseline

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"io"

	"tapian/derivatives/internal/vector"
)

// ErrOtherKind is given for a JPEG whose header this package does not understand. Another decoder may.
var ErrOtherKind = errors.New("it is not a baseline JPEG")

// The markers.
const (
	markerBaseline        = 0xc0
	markerExtended        = 0xc1
	markerHuffman         = 0xc4
	markerFirstRestart    = 0xd0
	markerScan            = 0xda
	markerQuantization    = 0xdb
	markerRestartInterval = 0xdd
	markerJFIF            = 0xe0
	markerAdobe           = 0xee
)

// NextSegment reads a marker and its data.
func NextSegment(r *bufio.Reader) (marker byte, data []byte, err error) {
	// Padding may come before a marker, and a few markers have no segment.
	for previous := byte(0); previous != 0xff || marker == 0xff || marker <= 1 || marker >= 0xd0 && marker <= 0xd9; {
		previous = marker
		if marker, err = r.ReadByte(); err != nil {
			return 0, nil, err
		}
	}
	var length uint16
	if err := binary.Read(r, binary.BigEndian, &length); err != nil {
		return 0, nil, err
	}
	data = make([]byte, max(length, 2)-2)
	_, err = io.ReadFull(r, data)
	return marker, data, err
}

// header is what the segments before the pixels say.
type header struct {
	size       image.Point
	components []component
	// restartInterval is the number of units between restart markers, or 0.
	restartInterval int

	steps              [4]*[64]uint16
	hasCodes           [2][4]bool
	isJFIF, isAdobeRGB bool
}

// component is one of luma, blue chroma and red chroma.
type component struct {
	id, stepsID byte
	// blocks is how many it has in a unit, across and down.
	blocks image.Point
	scales vector.Scales
	dc, ac *codeTable
	// mean is the first coefficient of its last block.
	mean int16
	plane
}

func (d *Decoder) readHeader() error {
	d.header = header{}
	for {
		marker, data, err := NextSegment(d.bits.source)
		if err != nil {
			return err
		}
		understood := true
		switch marker {
		case markerBaseline, markerExtended:
			understood = d.takeFrame(data)
		case markerHuffman:
			understood = d.takeCodes(data)
		case markerQuantization:
			understood = d.takeSteps(data)
		case markerRestartInterval:
			if understood = len(data) == 2; understood {
				d.restartInterval = int(binary.BigEndian.Uint16(data))
			}
		case markerJFIF:
			d.isJFIF = d.isJFIF || bytes.HasPrefix(data, []byte("JFIF\x00"))
		case markerAdobe:
			d.isAdobeRGB = len(data) >= 12 && bytes.HasPrefix(data, []byte("Adobe")) && data[11] == 0
		case markerScan:
			if d.takeScan(data) {
				return nil
			}
			understood = false
		}
		if !understood {
			return ErrOtherKind
		}
	}
}

func (h *header) takeFrame(data []byte) bool {
	if h.components != nil || len(data) < 9 || data[0] != 8 || len(data) != 6+3*int(data[5]) {
		return false
	}
	h.size = image.Pt(int(binary.BigEndian.Uint16(data[3:])), int(binary.BigEndian.Uint16(data[1:])))
	for rest := data[6:]; len(rest) > 0; rest = rest[3:] {
		h.components = append(h.components, component{id: rest[0], blocks: image.Pt(int(rest[1]>>4), int(rest[1]&15)), stepsID: rest[2]})
	}
	if h.size.X == 0 || h.size.Y == 0 {
		return false
	}

	one := image.Pt(1, 1)
	if len(h.components) == 1 {
		h.components[0].blocks = one // A lone component comes block by block, whatever it says.
		return true
	}
	isLumaUsual := h.components[0].blocks.In(image.Rect(1, 1, 3, 3))
	return len(h.components) == 3 && isLumaUsual && h.components[1].blocks == one && h.components[2].blocks == one
}

func (h *header) takeSteps(data []byte) bool {
	for len(data) > 0 {
		width, id := 1+int(data[0]>>4), data[0]&15
		if width > 2 || id > 3 || len(data) < 1+64*width {
			return false
		}
		h.steps[id] = new([64]uint16)
		for i, b := range data[1:][:64*width] {
			h.steps[id][i/width] = h.steps[id][i/width]<<8 | uint16(b)
		}
		data = data[1+64*width:]
	}
	return true
}

func (d *Decoder) takeCodes(data []byte) bool {
	for len(data) > 0 {
		class, id := data[0]>>4, data[0]&15
		if class > 1 || id > 3 || len(data) < 17 {
			return false
		}
		end := 17
		for _, count := range data[1:17] {
			end += int(count)
		}
		if d.codes[class][id] == nil {
			d.codes[class][id] = new(codeTable)
		}
		if end > len(data) || !d.codes[class][id].set(data[1:end], class == 0) {
			return false
		}
		d.hasCodes[class][id] = true
		data = data[end:]
	}
	return true
}

func (d *Decoder) takeScan(data []byte) bool {
	count := len(d.components)
	if count == 0 || len(data) != 4+2*count || int(data[0]) != count {
		return false
	}
	if count == 3 && !d.isJFIF && (d.isAdobeRGB || d.components[0].id == 'R') {
		return false
	}
	for i := range d.components {
		c, id, dc, ac := &d.components[i], data[1+2*i], data[2+2*i]>>4, data[2+2*i]&15
		if id != c.id || max(dc, ac, c.stepsID) > 3 || !d.hasCodes[0][dc] || !d.hasCodes[1][ac] || d.steps[c.stepsID] == nil {
			return false
		}
		c.dc, c.ac, c.scales = d.codes[0][dc], d.codes[1][ac], vector.InverseScales(d.steps[c.stepsID])
	}
	return true
}
