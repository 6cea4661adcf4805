package codec

import (
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/ebitengine/purego"

	"tapian/derivatives/internal/raster"
)

// Constants of turbojpeg.h.
const (
	formatRGB      = 0
	formatGrey     = 6
	sampling420    = 2
	samplingGrey   = 3
	flagNoRealloc  = 1024
	flagAccurate   = 4096
	flagStopOnWarn = 8192
)

// turbo calls the TurboJPEG 2 API, which version 3 still has, without cgo. Each
// function that returns a C int returns 0 for success.
type turbo struct {
	initCompress, initDecompress func() uintptr
	destroy                      func(handle uintptr) int32
	compress                     func(handle uintptr, src *byte, width, stride, height, format int32, out **byte, size *uint64, sampling, quality, flags int32) int32
	readHeader                   func(handle uintptr, data *byte, size uintptr, width, height, sampling, colourspace *int32) int32
	decompress                   func(handle uintptr, data *byte, size uintptr, dst *byte, width, stride, height, format, flags int32) int32
	// Idle handles. Each serves one call at a time.
	compressors, decompressors chan uintptr
}

func loadTurbo(names []string) (Codec, error) {
	var failures []error
	for _, name := range names {
		symbol, err := openLibrary(name)
		if err != nil {
			failures = append(failures, err)
			continue
		}
		t := &turbo{compressors: make(chan uintptr, 32), decompressors: make(chan uintptr, 32)}
		for name, function := range map[string]any{
			"tjInitCompress": &t.initCompress, "tjInitDecompress": &t.initDecompress, "tjDestroy": &t.destroy,
			"tjCompress2": &t.compress, "tjDecompress2": &t.decompress, "tjDecompressHeader3": &t.readHeader,
		} {
			address, err := symbol(name)
			if err != nil {
				return nil, err
			}
			purego.RegisterFunc(function, address)
		}
		return t, nil
	}
	return nil, fmt.Errorf("it could not be loaded: %w", failures[0])
}

func (t *turbo) withHandle(idle chan uintptr, create func() uintptr, call func(handle uintptr) int32) error {
	var handle uintptr
	select {
	case handle = <-idle:
	default:
		if handle = create(); handle == 0 {
			return errors.New("libjpeg-turbo is out of memory")
		}
	}
	if call(handle) != 0 {
		t.destroy(handle)
		return errors.New("libjpeg-turbo found the data corrupt")
	}
	select {
	case idle <- handle:
	default:
		t.destroy(handle)
	}
	return nil
}

func pixelFormat(r raster.Raster) (format, sampling int32) {
	_ = r.Row(r.Height - 1) // C would not notice a short buffer
	if r.Channels == 1 {
		return formatGrey, samplingGrey
	}
	return formatRGB, sampling420
}

func (t *turbo) Encode(buffer []byte, src raster.Raster) ([]byte, error) {
	format, sampling := pixelFormat(src)
	// With flagNoRealloc the library counts on tjBufSize's worst case.
	worst := ((src.Width+15)&^15)*((src.Height+15)&^15)*min(src.Channels+1, 3) + 2048
	buffer = slices.Grow(buffer[:0], worst)[:worst]
	var pinned runtime.Pinner
	defer pinned.Unpin()
	pinned.Pin(&buffer[0])
	// C's unsigned long has 32 bits on Windows. Every system that this runs on is little-endian.
	out, size := &buffer[0], uint64(worst)
	err := t.withHandle(t.compressors, t.initCompress, func(handle uintptr) int32 {
		return t.compress(handle, &src.Pix[0], int32(src.Width), int32(src.Stride), int32(src.Height), format,
			&out, &size, sampling, quality, flagNoRealloc|flagAccurate)
	})
	if err != nil {
		return nil, err
	}
	return buffer[:size], nil
}

func (t *turbo) Decode(dst raster.Raster, data []byte) error {
	if len(data) == 0 {
		return errShape
	}
	format, _ := pixelFormat(dst)
	var width, height, sampling, colourspace int32
	err := t.withHandle(t.decompressors, t.initDecompress, func(handle uintptr) int32 {
		status := t.readHeader(handle, &data[0], uintptr(len(data)), &width, &height, &sampling, &colourspace)
		if status != 0 || int(width) != dst.Width || int(height) != dst.Height {
			return status
		}
		return t.decompress(handle, &data[0], uintptr(len(data)), &dst.Pix[0], width, int32(dst.Stride), height, format, flagStopOnWarn)
	})
	if err == nil && (int(width) != dst.Width || int(height) != dst.Height) {
		return errShape
	}
	return err
}
