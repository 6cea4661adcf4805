package pyramid

import (
	"encoding/binary"
	"errors"
)

// indexVersion is the first byte of an index. It covers the tile size, the
// previews' boxes and the numbering of entries as well.
const indexVersion = 1

// Index says where each entry lies in a pyramid's object. The catalogue keeps
// it, so that a tile costs one ranged read even when nothing is cached.
//
// After the version comes the number of channels. Then each entry has six bytes
// of offset and four of length, most significant first.
type Index []byte

const spanBytes = 10

func newIndex(g Geometry, channels int) Index {
	index := make(Index, 2+spanBytes*g.entries())
	index[0], index[1] = indexVersion, byte(channels)
	return index
}

// Check reports whether this is an index of that pyramid.
func (x Index) Check(g Geometry) error {
	if len(x) != 2+spanBytes*g.entries() || x[0] != indexVersion || x[1] != 1 && x[1] != 3 {
		return errors.New("the tile index does not fit the image")
	}
	return nil
}

// Channels is 1 for grey and 3 for colour.
func (x Index) Channels() int { return int(x[1]) }

// Span is the place of an entry's JPEG.
func (x Index) Span(e Entry) (offset, length int64) {
	span := x[2+spanBytes*e.Number:]
	return int64(binary.BigEndian.Uint64(span) >> 16), int64(binary.BigEndian.Uint32(span[6:]))
}

func (x Index) set(e Entry, offset int64, length int) {
	span := x[2+spanBytes*e.Number:]
	binary.BigEndian.PutUint64(span, uint64(offset)<<16)
	binary.BigEndian.PutUint32(span[6:], uint32(length))
}
