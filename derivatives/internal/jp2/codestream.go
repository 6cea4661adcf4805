package jp2

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"io"
)

// Where the SIZ segment, which opens a codestream, has its fields, and the bytes that each component takes.
const (
	capabilitiesAt = 6
	sizeAt         = 8
	offsetAt       = 16
	tileSizeAt     = 24
	tileOffsetAt   = 32
	componentsAt   = 42
	componentSize  = 3
	signedBit      = 0x80
)

// subsampling says which components have fewer samples than the picture has pixels.
type subsampling int

const (
	noSubsampling subsampling = iota
	chroma420
	chroma422
	rareSubsampling
)

// readCoding takes the SIZ segment.
func (f *File) readCoding(r io.ReaderAt, siz []byte) {
	const partTwo, highThroughput = 0x8000, 0x4000
	f.components = int(binary.BigEndian.Uint16(siz[componentsAt-2:]))
	components := make([]byte, componentSize*f.components)
	n, _ := r.ReadAt(components, f.start+componentsAt)
	var steps []byte
	for at := 0; at+componentSize <= n; at += componentSize {
		depth := components[at]
		f.signed = f.signed || depth&signedBit != 0
		f.mixedDepths = f.mixedDepths || int(depth&^signedBit)+1 != f.Bits
		steps = append(steps, components[at+1], components[at+2])
	}
	f.subsampling = subsamplingOf(steps)
	f.tile = image.Pt(int(binary.BigEndian.Uint32(siz[tileSizeAt:])), int(binary.BigEndian.Uint32(siz[tileSizeAt+4:])))
	// libvips copes with an offset only where there are tiles, and the first begins with the picture.
	offset, tileOffset := binary.BigEndian.Uint64(siz[offsetAt:]), binary.BigEndian.Uint64(siz[tileOffsetAt:])
	hasAwkwardOffset := offset != 0 && (f.isUntiled() || offset != tileOffset || f.subsampling != noSubsampling)

	// A few writers leave padding after the end mark.
	const tailBytes = 16
	tail := make([]byte, min(tailBytes, f.length))
	_, _ = r.ReadAt(tail, f.start+f.length-int64(len(tail)))
	f.complete = bytes.Contains(tail, []byte("\xff\xd9"))

	capabilities := binary.BigEndian.Uint16(siz[capabilitiesAt:])
	f.isHighThroughput = capabilities&highThroughput != 0
	hasOddSide := f.Width%2 == 1 || f.Height%2 == 1
	switch {
	case hasAwkwardOffset:
		f.Feature = "an image offset"
	case f.mixedDepths:
		f.Feature = "channels of different depths"
	case f.subsampling == chroma422, f.subsampling == chroma420 && hasOddSide:
		f.Feature = "subsampled colour"
	}
	f.defeatsVips = f.Feature != ""
	switch {
	case f.defeatsVips:
	case f.isHighThroughput:
		f.Feature = "high-throughput coding (HTJ2K)"
	case capabilities&partTwo != 0:
		f.Feature = "the extensions of part 2"
	}
}

// subsamplingOf takes each component's steps across and down.
func subsamplingOf(steps []byte) subsampling {
	switch {
	case bytes.Count(steps, []byte{1}) == len(steps):
		return noSubsampling
	case bytes.Equal(steps, []byte{1, 1, 2, 2, 2, 2}):
		return chroma420
	case bytes.Equal(steps, []byte{1, 1, 2, 1, 2, 1}):
		return chroma422
	}
	return rareSubsampling
}

// isUntiledHT is true of HTJ2K in one tile. libvips asks OpenJPEG for an untiled picture
// a part at a time, and for HTJ2K OpenJPEG 2.5.0 then gives flat grey without a word.
func (f *File) isUntiledHT() bool { return f.isHighThroughput && f.isUntiled() }

func (f *File) isUntiled() bool { return f.tile.X >= f.Width && f.tile.Y >= f.Height }

// WriteBareCodestream copies the codestream, and marks its samples as unsigned. The decoder then shifts signed ones into range.
// Untiled HTJ2K gets an empty second tile on its right, so that libvips decodes the first one whole. Columns leaves that out.
func (f *File) WriteBareCodestream(w io.Writer, master io.ReaderAt) error {
	stream := io.NewSectionReader(master, f.start, f.length)
	siz := make([]byte, componentsAt+componentSize*f.components)
	if _, err := io.ReadFull(stream, siz); err != nil {
		return err
	}
	for at := componentsAt; at < len(siz); at += componentSize {
		siz[at] &^= signedBit
	}
	if f.isUntiledHT() && !f.NeedsOpenJPEG() {
		binary.BigEndian.PutUint32(siz[sizeAt:], uint32(f.Width+2))
		binary.BigEndian.PutUint32(siz[tileSizeAt:], uint32(f.Width))
		binary.BigEndian.PutUint32(siz[tileSizeAt+4:], uint32(f.Height))
	}
	if _, err := w.Write(siz); err != nil {
		return err
	}
	_, err := io.Copy(w, stream)
	return err
}

// Columns parts the picture along the edges of its tiles, for so many decoders at most to work side by side.
func (f *File) Columns(decoders int) []image.Rectangle {
	const (
		// minPixels is what repays the start of a decoder.
		minPixels = 1 << 20
		// Each decoder keeps as many tiles as cachedRows rows of the whole picture have. Together they keep within maxCached bytes.
		cachedRows = 3
		maxCached  = 1 << 30
	)
	tileWidth, tileHeight := min(max(f.tile.X, 1), f.Width), min(max(f.tile.Y, 1), f.Height)
	tiles := (f.Width + tileWidth - 1) / tileWidth
	cached := cachedRows * tileHeight * f.Width * max(f.components, 1) * ((f.Bits + 7) / 8)
	count := max(min(decoders, tiles, f.Width*f.Height/minPixels, maxCached/cached), 1)

	var columns []image.Rectangle
	for i, left := 1, 0; left < f.Width; i++ {
		edge := (f.Width*i/count + tileWidth/2) / tileWidth * tileWidth
		right := min(max(edge, left+tileWidth), f.Width)
		if i == count {
			right = f.Width
		}
		columns = append(columns, image.Rect(left, 0, right, f.Height))
		left = right
	}
	return columns
}

// HasHole reports whether the codestream holds a disk block of zeros, as a failed disk or copy leaves it. JPEG 2000 has no
// checksum, and decoders make a grey or noisy patch of such a hole. A sound file has one only where much of it is blank.
func (f *File) HasHole(master io.ReaderAt) (bool, error) {
	const blockSize = 4096
	stream := io.NewSectionReader(master, f.start, f.length)
	hole, buffer := make([]byte, blockSize), make([]byte, 64*blockSize)
	for at := int64(0); at < f.length; at += int64(len(buffer) - blockSize) {
		n, err := stream.ReadAt(buffer, at)
		if err != nil && !errors.Is(err, io.EOF) {
			return false, err
		}
		if bytes.Contains(buffer[:n], hole) {
			return true, nil
		}
	}
	return false, nil
}
