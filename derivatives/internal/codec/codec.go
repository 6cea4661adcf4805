// Package codec encodes and decodes Tapian's own JPEG tiles: with libjpeg-turbo
// when the machine has it, and otherwise in Go.
package codec

import (
	"bytes"
	"errors"
	"image/jpeg"
	"io"
	"os"
	"sync"

	"tapian/derivatives/internal/jpegfile"
	"tapian/derivatives/internal/raster"
)

// quality goes with 4:2:0 chroma, as in libvips.
const quality = 85

// Codec is safe for concurrent use.
type Codec interface {
	// Encode writes a JPEG with no metadata over buffer, growing it if need be.
	Encode(buffer []byte, src raster.Raster) ([]byte, error)
	// Decode fills dst, which must have the JPEG's size and channels.
	Decode(dst raster.Raster, data []byte) error
}

var errShape = errors.New("the tile has another size than its place in the pyramid")

// Turbo loads libjpeg-turbo once. TAPIAN_LIBJPEG_TURBO names its file, or is "off".
var Turbo = sync.OnceValues(func() (Codec, error) {
	switch setting := os.Getenv("TAPIAN_LIBJPEG_TURBO"); setting {
	case "off":
		return nil, errors.New("TAPIAN_LIBJPEG_TURBO is off")
	case "":
		return loadTurbo(libraryNames)
	default:
		return loadTurbo([]string{setting})
	}
})

// Best is the fastest codec on this machine.
func Best() Codec {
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

// Decode implements Codec.
func (Go) Decode(dst raster.Raster, data []byte) error {
	config, err := jpeg.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return err
	}
	if config.Width != dst.Width || config.Height != dst.Height {
		return errShape
	}
	decoded, err := jpeg.Decode(bytes.NewReader(data))
	if err != nil {
		return err
	}
	rows := jpegfile.Rows(decoded, true)
	for y := 0; y < dst.Height && err == nil; y++ {
		_, err = io.ReadFull(rows, dst.Row(y))
	}
	return err
}
