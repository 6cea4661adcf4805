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
	formatRGB     = 0
	formatGrey    = 6
	sampling420   = 2
	samplingGrey  = 3
	flagNoRealloc = 1024
	flagAccurate  = 4096
)

// turbo calls the TurboJPEG 2 API, which version 3 still has, without cgo. Each
// function that returns a C int returns 0 for success.
type turbo struct {
	initCompress func() uintptr
	destroy      func(handle uintptr) int32
	compress     func(handle uintptr, src *byte, width, stride, height, format int32, out **byte, size *uint64, sampling, quality, flags int32) int32
	// idle has the handles that are not in use. Each serves one call at a time.
	idle chan uintptr
}

func loadTurbo(names []string) (Codec, error) {
	var failures []error
	for _, name := range names {
		symbol, err := openLibrary(name)
		if err != nil {
			failures = append(failures, err)
			continue
		}
		t := &turbo{idle: make(chan uintptr, 32)}
		for name, function := range map[string]any{
			"tjInitCompress": &t.initCompress, "tjDestroy": &t.destroy, "tjCompress2": &t.compress,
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

func (t *turbo) withHandle(call func(handle uintptr) int32) error {
	var handle uintptr
	select {
	case handle = <-t.idle:
	default:
		if handle = t.initCompress(); handle == 0 {
			return errors.New("libjpeg-turbo is out of memory")
		}
	}
	if call(handle) != 0 {
		t.destroy(handle)
		return errors.New("libjpeg-turbo could not write a tile")
	}
	select {
	case t.idle <- handle:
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
	err := t.withHandle(func(handle uintptr) int32 {
		return t.compress(handle, &src.Pix[0], int32(src.Width), int32(src.Stride), int32(src.Height), format,
			&out, &size, sampling, quality, flagNoRealloc|flagAccurate)
	})
	if err != nil {
		return nil, err
	}
	return buffer[:size], nil
}
