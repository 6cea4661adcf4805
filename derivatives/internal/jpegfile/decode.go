package jpegfile

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"io"
	"sync"

	"tapian/derivatives/internal/baseline"
	"tapian/derivatives/internal/header"
	"tapian/derivatives/internal/raster"
	"tapian/derivatives/internal/samples"
	"tapian/derivatives/internal/vector"
)

// Open decodes the file that this header was read from, if that takes no more than memory bytes.
// Each call of file gives the file from its start.
func (h *Header) Open(file func() io.Reader, profiles samples.Profiles, memory int) (raster.Source, error) {
	layout := samples.Layout{Bits: 8, PerPixel: h.components}
	switch h.Model {
	case header.RGB:
		layout.Model = samples.RGB
	case header.Grey:
	default:
		return nil, raster.Unsupported("its colour model is %s", h.Model)
	}
	rows, err := h.rows(file, true, memory)
	if err != nil {
		return nil, err
	}
	return &samples.Stream{Converter: samples.NewConverter(layout, profiles), Width: h.Width, Height: h.Height, Rows: rows}, nil
}

// rows gives the interleaved 8-bit rows.
func (h *Header) rows(file func() io.Reader, convertYCbCr bool, memory int) (io.Reader, error) {
	if !h.progressive && (convertYCbCr || h.components == 1) {
		rows, err := streamBaseline(file())
		if !errors.Is(err, baseline.ErrOtherKind) {
			return rows, err
		}
	}
	decoded, err := h.decode(file(), memory)
	if err != nil {
		return nil, err
	}
	return rowsOf(decoded, convertYCbCr), nil
}

// decoders is a pool, since a TIFF may have thousands of JPEG tiles.
var decoders = sync.Pool{New: func() any { return new(baseline.Decoder) }}

// stream is a baseline JPEG's rows. Closing it keeps its memory for the next.
type stream struct {
	samples.RowReader
	decoder *baseline.Decoder
}

func streamBaseline(file io.Reader) (*stream, error) {
	s := &stream{decoder: decoders.Get().(*baseline.Decoder)}
	if err := s.decoder.Open(file); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	row := make([]byte, s.decoder.Size().X*s.decoder.Channels())
	s.Next = func() ([]byte, error) { return row, s.decoder.ReadRow(row) }
	return s, nil
}

func (s *stream) Close() error {
	decoders.Put(s.decoder)
	return nil
}

func (h *Header) decode(file io.Reader, memory int) (image.Image, error) {
	if h.unreadable != nil {
		return nil, h.unreadable
	}
	if h.memory > memory {
		return nil, raster.Unsupported("its JPEG data is too large to hold in memory (%d MB)", h.memory>>20)
	}
	decoded, err := jpeg.Decode(file)
	if errors.As(err, new(jpeg.UnsupportedError)) {
		return nil, raster.Unsupported("%v", err)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, jpeg.FormatError("short Huffman data")) {
		return nil, errors.New("the JPEG data ends early")
	}
	return decoded, err
}

// Chunk is what a TIFF says of its JPEG strips or tiles.
type Chunk struct {
	Width, Components int
	// YCbCr is set if the components are to be turned into RGB. The TIFF decides that, not the JPEG.
	YCbCr  bool
	Memory int
}

// Decode gives the interleaved rows of a chunk that has at least so many.
func (c Chunk) Decode(tables []byte, body *io.SectionReader, rows int) (io.Reader, error) {
	var marker []byte
	if c.Components == 4 {
		// Go reads four components only after Adobe's marker. This one says "as they are".
		marker = []byte("\xff\xee\x00\x0eAdobe\x00\x64\x00\x00\x00\x00\x00")
	}
	whole := func() io.Reader {
		return io.MultiReader(bytes.NewReader(tables), bytes.NewReader(marker), io.NewSectionReader(body, 0, body.Size()))
	}
	h, err := ReadHeader(whole())
	if err != nil {
		return nil, err
	}
	if h.Width != c.Width || h.Height < rows || h.components != c.Components {
		return nil, fmt.Errorf("a JPEG strip or tile is %d × %d × %d, which the tags contradict", h.Width, h.Height, h.components)
	}
	return h.rows(whole, c.YCbCr, c.Memory)
}

// rowsOf gives the rows of what image/jpeg has decoded.
func rowsOf(decoded image.Image, convertYCbCr bool) io.Reader {
	width, y := decoded.Bounds().Dx(), -1
	row := make([]byte, 4*width)
	var blue, red []byte
	return &samples.RowReader{Next: func() ([]byte, error) {
		if y++; y >= decoded.Bounds().Dy() {
			return nil, io.EOF
		}
		switch m := decoded.(type) {
		case *image.Gray:
			return m.Pix[y*m.Stride:][:width], nil
		case *image.RGBA:
			for x := range width {
				copy(row[3*x:], m.Pix[y*m.Stride+4*x:][:3])
			}
		case *image.CMYK:
			for i, sample := range m.Pix[y*m.Stride:][:4*width] {
				row[i] = ^sample // Go inverts them, as Adobe's files need
			}
			return row, nil
		case *image.YCbCr:
			blue, red = chromaRow(blue, m, m.Cb, y), chromaRow(red, m, m.Cr, y)
			luma := m.Y[y*m.YStride:][:width]
			if convertYCbCr {
				vector.YCbCrToRGB(row, luma, blue, red)
				break
			}
			for x := range luma {
				row[3*x], row[3*x+1], row[3*x+2] = luma[x], blue[x], red[x]
			}
		}
		return row[:3*width], nil
	}}
}

// chromaRow brings a row of a chroma plane to full size.
func chromaRow(out []byte, m *image.YCbCr, plane []byte, y int) []byte {
	step := map[image.YCbCrSubsampleRatio]image.Point{
		image.YCbCrSubsampleRatio444: {1, 1}, image.YCbCrSubsampleRatio422: {2, 1}, image.YCbCrSubsampleRatio420: {2, 2},
		image.YCbCrSubsampleRatio440: {1, 2}, image.YCbCrSubsampleRatio411: {4, 1}, image.YCbCrSubsampleRatio410: {4, 2},
	}[m.SubsampleRatio]
	width, height := m.Rect.Dx(), m.Rect.Dy()
	near := plane[y/step.Y*m.CStride:][:(width+step.X-1)/step.X]
	far := near
	if step.Y == 2 {
		far = plane[min(max(y/2+y%2*2-1, 0), (height-1)/2)*m.CStride:][:len(near)]
	}
	if len(out) == 0 {
		out = make([]byte, width+4)
	}
	if step.X != 2 {
		for x := range width {
			out[x] = byte((3*int(near[x/step.X]) + int(far[x/step.X]) + 2) >> 2)
		}
		return out
	}
	vector.DoubleChroma(out, near, far)
	return out
}
