// Package codec encodes and decodes Tapian's own JPEG tiles.
package codec

import (
	"bytes"
	"errors"
	"image"
	"os"
	"sync"

	"tapian/derivatives/internal/baseline"
	"tapian/derivatives/internal/raster"
	"tapian/derivatives/internal/vector"
)

// quality goes with 4:2:0 chroma, as in libvips.
const quality = 85

// Codec is safe for concurrent use.
type Codec interface {
	// Encode writes a JPEG with no metadata over buffer, growing it if need be.
	Encode(buffer []byte, src raster.Raster) ([]byte, error)
}

const turboSetting = "TAPIAN_LIBJPEG_TURBO"

// Turbo loads libjpeg-turbo once. TAPIAN_LIBJPEG_TURBO names its file, or is "off".
var Turbo = sync.OnceValues(func() (Codec, error) {
	switch setting := os.Getenv(turboSetting); setting {
	case "off":
		return nil, errors.New(turboSetting + " is off")
	case "":
		return loadTurbo(libraryNames)
	default:
		return loadTurbo([]string{setting})
	}
})

// Best is the fastest encoder on this machine, unless the setting names a library.
func Best() Codec {
	if vector.HasDCT() && os.Getenv(turboSetting) == "" {
		return Go{}
	}
	if turbo, err := Turbo(); err == nil {
		return turbo
	}
	return Go{}
}

// Go needs no C library.
type Go struct{}

// Encode implements Codec.
func (Go) Encode(buffer []byte, src raster.Raster) ([]byte, error) {
	return encodeJPEG(buffer, src), nil
}

var decoders = sync.Pool{New: func() any { return new(baseline.Decoder) }}

// Decode fills dst with an area of a tile, which must have the given size and dst's channels.
func Decode(dst raster.Raster, tile []byte, size image.Point, area image.Rectangle) error {
	decoder := decoders.Get().(*baseline.Decoder)
	defer decoders.Put(decoder)
	if err := decoder.Open(bytes.NewReader(tile)); err != nil {
		return err
	}
	if decoder.Size() != size || decoder.Channels() != dst.Channels {
		return errors.New("the tile has another size than its place in the pyramid")
	}
	decoder.Crop(area)
	for y := range dst.Height {
		if err := decoder.ReadRow(dst.Row(y)); err != nil {
			return err
		}
	}
	return nil
}
