package tiff

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"math/bits"
	"sync"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"

	"tapian/derivatives/internal/jpegfile"
	"tapian/derivatives/internal/raster"
	"tapian/derivatives/internal/tiff/fax"
	"tapian/derivatives/internal/tiff/lzw"
)

// The values of tagCompression.
const (
	compressionNone       = 1
	compressionHuffman    = 2
	compressionGroup3     = 3
	compressionGroup4     = 4
	compressionLZW        = 5
	compressionOldJPEG    = 6
	compressionJPEG       = 7
	compressionDeflate    = 8
	compressionPackBits   = 32773
	compressionOldDeflate = 32946
	compressionZstd       = 50000
)

// decoder turns a stored chunk into its rows. If the result is an io.Closer, it
// is closed after the last row that is needed.
type decoder func(stored *io.SectionReader, rows int) (io.Reader, error)

func (p *Page) compression() uint64 { return p.tags.Number(tagCompression, compressionNone) }

func (s *source) chooseDecoder(memory int) error {
	reversed := s.tags.Number(tagFillOrder, 1) == 2
	stream := func(decode func(io.Reader) (io.Reader, error)) decoder {
		return func(stored *io.SectionReader, _ int) (io.Reader, error) {
			if reversed {
				return decode(bitReverser{stored})
			}
			return decode(stored)
		}
	}
	buffered := func(r io.Reader) *bufio.Reader {
		return bufio.NewReaderSize(r, min(s.RowBytes(s.chunk.X)*s.chunk.Y, 32<<10))
	}

	s.predictor = noPredictor
	switch compression := s.compression(); compression {
	case compressionNone:
		s.decode = stream(func(r io.Reader) (io.Reader, error) { return buffered(r), nil })
	case compressionLZW:
		s.predictor = s.tags.Number(tagPredictor, 1)
		s.decode = stream(func(r io.Reader) (io.Reader, error) { return lzw.NewReader(r), nil })
	case compressionDeflate, compressionOldDeflate:
		s.predictor = s.tags.Number(tagPredictor, 1)
		s.decode = stream(func(r io.Reader) (io.Reader, error) { return newInflater(buffered(r)) })
	case compressionZstd:
		// A decoder is open for each chunk across, and holds as much as the file asks for.
		window := max(zstdMemory/(s.across*s.Planes()), zstd.MinWindowSize)
		s.predictor = s.tags.Number(tagPredictor, 1)
		s.decode = stream(func(r io.Reader) (io.Reader, error) { return newZstdReader(buffered(r), window) })
	case compressionPackBits:
		s.decode = stream(func(r io.Reader) (io.Reader, error) { return &packBits{r: buffered(r)}, nil })
	case compressionHuffman, compressionGroup3, compressionGroup4:
		if s.Layout.Bits != 1 || s.PerPixel != 1 {
			return errors.New("the tags give fax compression to an image that is not black and white")
		}
		scheme := map[uint64]fax.Scheme{compressionHuffman: fax.Huffman, compressionGroup3: fax.Group3, compressionGroup4: fax.Group4}[compression]
		if scheme == fax.Group3 && s.tags.Number(tagT4Options, 0)&1 != 0 {
			scheme = fax.Group3Mixed
		}
		s.decode = stream(func(r io.Reader) (io.Reader, error) { return fax.NewReader(buffered(r), scheme, s.chunk.X), nil })
	case compressionJPEG:
		return s.chooseJPEG(memory)
	case compressionOldJPEG:
		return raster.Unsupported("it is compressed as old-style JPEG")
	default:
		return raster.Unsupported("it is compressed by method %d", compression)
	}
	s.predictor = max(s.predictor, noPredictor)
	if s.predictor > floatPredictor || s.predictor != noPredictor && s.Layout.Bits%8 != 0 {
		return raster.Unsupported("it uses predictor %d on %d-bit samples", s.predictor, s.Layout.Bits)
	}
	return nil
}

// chooseJPEG differs from the others: for some kinds of JPEG, the decoder holds a whole chunk.
func (s *source) chooseJPEG(memory int) error {
	components := s.PerPixel
	if s.Planar {
		components = 1
	}
	if s.Layout.Bits != 8 {
		return raster.Unsupported("it holds %d-bit JPEG data", s.Layout.Bits)
	}
	tables, err := s.tags.Bytes(tagJPEGTables, 1<<16)
	if err != nil {
		return err
	}
	// The tables are a JPEG of their own, which takes the place of each chunk's first marker.
	tables = bytes.TrimSuffix(tables, []byte{0xff, 0xd9})
	if len(tables) == 0 {
		tables = []byte{0xff, 0xd8}
	}
	want := jpegfile.Chunk{Width: s.chunk.X, Components: components, YCbCr: s.photometric() == yCbCr, Memory: memory / s.across / s.Planes()}
	s.decode = func(stored *io.SectionReader, rows int) (io.Reader, error) {
		return want.Decode(tables, io.NewSectionReader(stored, 2, stored.Size()-2), rows)
	}
	return nil
}

type bitReverser struct{ io.Reader }

func (r bitReverser) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for i, b := range p[:n] {
		p[i] = bits.Reverse8(b)
	}
	return n, err
}

// inflater is a zlib reader from a pool, since a master may have a strip for every row.
type inflater struct{ io.Reader }

var inflaters sync.Pool

func newInflater(r io.Reader) (io.Reader, error) {
	if used, ok := inflaters.Get().(*inflater); ok {
		return used, used.Reader.(zlib.Resetter).Reset(r, nil)
	}
	fresh, err := zlib.NewReader(r)
	return &inflater{fresh}, err
}

// Close reads on to the checksum, which follows the last row or a tile's padding.
func (z *inflater) Close() error {
	defer inflaters.Put(z)
	if _, err := io.CopyN(io.Discard, z.Reader, 4<<20); errors.Is(err, zlib.ErrChecksum) {
		return err
	}
	return nil
}

// zstdMemory bounds the windows of all Zstandard decoders that are open on a page.
const zstdMemory = 2 << 30

// zstdReader is a Zstandard decoder from a pool.
type zstdReader struct {
	decoder *zstd.Decoder
	window  int
}

var zstdReaders sync.Pool

func newZstdReader(r io.Reader, window int) (io.Reader, error) {
	if used, ok := zstdReaders.Get().(*zstdReader); ok && used.window == window {
		return used, used.decoder.Reset(r)
	}
	// With a concurrency of 1, the decoder starts no goroutine.
	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(uint64(window)))
	return &zstdReader{decoder, window}, err
}

func (z *zstdReader) Read(p []byte) (int, error) {
	n, err := z.decoder.Read(p)
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		err = raster.Unsupported("its Zstandard data needs too much memory")
	}
	return n, err
}

func (z *zstdReader) Close() error {
	zstdReaders.Put(z)
	return nil
}

type packBits struct {
	r       *bufio.Reader
	literal int // bytes still to copy
	run     int // bytes still to repeat
	value   byte
}

func (p *packBits) Read(out []byte) (n int, err error) {
	for n < len(out) && err == nil {
		switch {
		case p.literal > 0:
			var copied int
			copied, err = p.r.Read(out[n:min(n+p.literal, len(out))])
			n, p.literal = n+copied, p.literal-copied
		case p.run > 0:
			for ; p.run > 0 && n < len(out); n, p.run = n+1, p.run-1 {
				out[n] = p.value
			}
		default:
			var code byte
			if code, err = p.r.ReadByte(); err == nil && code < 128 {
				p.literal = int(code) + 1
			} else if code > 128 {
				if p.value, err = p.r.ReadByte(); err == nil {
					p.run = 257 - int(code)
				}
			}
		}
	}
	return n, err
}
