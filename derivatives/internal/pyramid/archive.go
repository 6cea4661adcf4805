package pyramid

import (
	"archive/zip"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"sync"
)

// archive writes a pyramid as an uncompressed ZIP. Unzipped, it is a static
// IIIF Image API 3 tree that needs no image server.
type archive struct {
	geometry Geometry
	name     string
	index    Index

	mutex   sync.Mutex
	zip     *zip.Writer
	out     io.Writer
	written int64
	files   map[string]span
}

func newArchive(out io.Writer, name string, g Geometry, channels int) *archive {
	a := &archive{geometry: g, name: name, index: newIndex(g, channels), out: out, files: map[string]span{}}
	a.zip = zip.NewWriter(a)
	return a
}

// Write counts what the ZIP writer passes on.
func (a *archive) Write(p []byte) (int, error) {
	n, err := a.out.Write(p)
	a.written += int64(n)
	return n, err
}

// add may be called concurrently, and in any order.
func (a *archive) add(e Entry, jpeg []byte) error {
	region := fmt.Sprintf("%d,%d,%d,%d", e.Region.Min.X, e.Region.Min.Y, e.Region.Dx(), e.Region.Dy())
	size := fmt.Sprintf("%d,%d", e.Size.X, e.Size.Y)
	if e.Region == a.geometry.Bounds() {
		if region = "full"; e.Size == e.Region.Size() {
			size = "max"
		}
	}
	stored, err := a.addFile(region+"/"+size+"/0/default.jpg", jpeg)
	a.index.set(e, stored.offset, stored.length)
	return err
}

type span struct {
	offset int64
	length int
}

// addFile stores a path once: a corner of one pixel is the same tile on several levels.
func (a *archive) addFile(path string, content []byte) (span, error) {
	const newYear1980 = 1<<5 | 1
	size := uint64(len(content))
	header := &zip.FileHeader{
		Name: a.name + "/" + path, ReaderVersion: 10, ModifiedDate: newYear1980, //nolint:staticcheck // CreateRaw reads no other date
		CRC32: crc32.ChecksumIEEE(content), CompressedSize64: size, UncompressedSize64: size,
	}
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if stored, ok := a.files[path]; ok {
		return stored, nil
	}
	file, err := a.zip.CreateRaw(header)
	if err == nil {
		_, err = file.Write(content)
	}
	if err == nil {
		err = a.zip.Flush()
	}
	a.files[path] = span{a.written - int64(len(content)), len(content)}
	return a.files[path], err
}

// close adds an info.json whose id is relative to the folder that is unzipped into.
func (a *archive) close() error {
	factors := make([]int, a.geometry.Levels())
	for level := range factors {
		factors[level] = 1 << level
	}
	info, err := json.Marshal(map[string]any{
		"@context": "http://iiif.io/api/image/3/context.json", "id": a.name, "type": "ImageService3",
		"protocol": "http://iiif.io/api/image", "profile": "level0", "width": a.geometry.X, "height": a.geometry.Y,
		"tiles": []any{map[string]any{"width": TileSize, "scaleFactors": factors}},
	})
	if err != nil {
		return err
	}
	if _, err := a.addFile("info.json", info); err != nil {
		return err
	}
	return a.zip.Close()
}
