package pngfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zlib"

	"tapian/derivatives/internal/raster"
	"tapian/derivatives/internal/samples"
)

// Open goes on to the pixels. Only an interlaced file is held whole, and only if
// it takes no more than memory bytes.
func (f *File) Open(profiles samples.Profiles, memory int) (raster.Source, error) {
	if f.layout.Model == samples.Palette && len(f.layout.Colours) == 0 {
		return nil, errors.New("the palette is missing")
	}
	if size := f.layout.RowBytes(f.Width) * f.Height; f.interlaced && size > memory {
		return nil, raster.Unsupported("it is an interlaced PNG too large to hold in memory (%d MB)", size>>20)
	}
	packed := bufio.NewReaderSize(pixelChunks{&f.chunks}, 64<<10)
	data, err := zlib.NewReader(packed)
	if err != nil {
		return nil, samples.RowError(0, f.Height, err)
	}
	stream := &samples.Stream{Converter: samples.NewConverter(f.layout, profiles), Width: f.Width, Height: f.Height}
	if f.interlaced {
		whole, err := f.deinterlace(data)
		stream.Rows = bytes.NewReader(whole)
		return stream, err
	}
	next, left := f.unfilter(data, f.Width), f.Height
	stream.Rows = &samples.RowReader{Next: func() ([]byte, error) {
		row, err := next()
		if left--; left == 0 && err == nil {
			err = checkEnd(data)
		}
		return row, err
	}}
	return stream, nil
}

// checkEnd reads on to the checksum of the pixels.
func checkEnd(data io.Reader) error {
	if _, err := io.CopyN(io.Discard, data, 1<<20); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// pixelChunks reads the IDAT chunks as one.
type pixelChunks struct{ *chunkReader }

func (c pixelChunks) Read(p []byte) (int, error) {
	for c.name == "IDAT" && c.left == 0 {
		if err := c.end(); err != nil {
			return 0, err
		}
		if err := c.begin(); err != nil {
			return 0, err
		}
	}
	if c.name != "IDAT" {
		return 0, io.EOF
	}
	return c.chunkReader.Read(p)
}

// unfilter returns a function that gives one row after another.
func (f *File) unfilter(data io.Reader, width int) func() ([]byte, error) {
	// Each buffer begins with a pixel of zeros, the left neighbour of the first.
	step := f.layout.RowBytes(1)
	row, above := make([]byte, step+f.layout.RowBytes(width)), make([]byte, step+f.layout.RowBytes(width))
	return func() ([]byte, error) {
		row, above = above, row
		if _, err := io.ReadFull(data, row[step-1:]); err != nil {
			return nil, err
		}
		filter := row[step-1]
		row[step-1] = 0
		if filter > 4 {
			return nil, fmt.Errorf("there is no PNG filter %d", filter)
		}
		undoFilter(filter, row, above, step)
		return row[step:], nil
	}
}

func undoFilter(filter byte, row, above []byte, step int) {
	switch filter {
	case 1:
		samples.AddLeft(row, step)
	case 2:
		for i, up := range above {
			row[i] += up
		}
	case 3:
		for i := step; i < len(row); i++ {
			row[i] += byte((int(row[i-step]) + int(above[i])) / 2)
		}
	case 4:
		undoPaeth(row, above, step)
	}
}

func undoPaeth(row, above []byte, step int) {
	if step != 3 {
		for i := step; i < len(row); i++ {
			row[i] += paeth(row[i-step], above[i], above[i-step])
		}
		return
	}
	// Ordinary RGB keeps the pixel to the left in registers.
	var r, g, b byte
	for i := 0; i+6 <= len(row); i += 3 {
		pixel, up := row[i+3:i+6:i+6], above[i:i+6:i+6]
		r = pixel[0] + paeth(r, up[3], up[0])
		g = pixel[1] + paeth(g, up[4], up[1])
		b = pixel[2] + paeth(b, up[5], up[2])
		pixel[0], pixel[1], pixel[2] = r, g, b
	}
}

// paeth is the one of three neighbours that is nearest to left + up - corner. It is written so that it needs no branch.
func paeth(left, up, corner byte) byte {
	low, high := min(int(left), int(up)), max(int(left), int(up))
	threshold := 3*int(corner) - low - high
	nearest := int(corner)
	if high <= threshold {
		nearest = low
	}
	if threshold <= low {
		nearest = high
	}
	return byte(nearest)
}

func (f *File) deinterlace(data io.Reader) ([]byte, error) {
	stride, bits := f.layout.RowBytes(f.Width), f.layout.Bits*f.layout.PerPixel
	whole := make([]byte, stride*f.Height)
	for _, pass := range []struct{ x, y, dx, dy int }{{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}} {
		width := (f.Width - pass.x + pass.dx - 1) / pass.dx
		next := f.unfilter(data, width)
		for y := pass.y; y < f.Height && width > 0; y += pass.dy {
			row, err := next()
			if err != nil {
				return nil, samples.RowError(y, f.Height, err)
			}
			out := whole[y*stride:]
			for i := range width {
				if from, to := i*bits, (pass.x+i*pass.dx)*bits; bits >= 8 {
					copy(out[to/8:], row[from/8:][:bits/8])
				} else {
					out[to/8] |= row[from/8] << (from % 8) >> (8 - bits) << (8 - bits - to%8)
				}
			}
		}
	}
	return whole, checkEnd(data)
}
