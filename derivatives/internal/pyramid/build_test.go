package pyramid

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"image"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"tapian/derivatives/internal/raster"
	"tapian/internal/testenv"
)

// lossless stores pixels as they are, so that a pyramid can be compared exactly.
type lossless struct{}

func (lossless) Encode(buffer []byte, src raster.Raster) ([]byte, error) {
	packed := raster.In(buffer, src.Width, src.Height, src.Channels)
	raster.Copy(packed, src)
	return packed.Pix, nil
}

func (lossless) Decode(raster.Raster, []byte) error { return errors.ErrUnsupported }

type memorySource struct {
	raster.Raster
	y int
}

func (m *memorySource) Shape() (int, int, int) { return m.Width, m.Height, m.Channels }

func (m *memorySource) ReadRows(_ context.Context, dst raster.Raster) error {
	raster.Copy(dst, m.Rows(m.y, dst.Height))
	m.y += dst.Height
	return nil
}

func noise(width, height, channels int) raster.Raster {
	r := raster.New(width, height, channels)
	_, _ = rand.NewChaCha8([32]byte{}).Read(r.Pix)
	return r
}

func halveSlowly(src raster.Raster) raster.Raster {
	dst := raster.New((src.Width+1)/2, (src.Height+1)/2, src.Channels)
	for i := range dst.Pix {
		x, y, sum := i%dst.Stride/src.Channels, i/dst.Stride, 2
		for corner := range 4 {
			sum += int(src.Pix[min(2*y+corner/2, src.Height-1)*src.Stride+min(2*x+corner%2, src.Width-1)*src.Channels+i%src.Channels])
		}
		dst.Pix[i] = byte(sum / 4)
	}
	return dst
}

func TestEveryTileInEveryOrientation(t *testing.T) {
	testenv.SeedProperties(t)
	rapid.Check(t, func(t *rapid.T) {
		long := rapid.SampledFrom([]int{1, 7, 511, 512, 513, 1025, 1030, 2049}).Draw(t, "long")
		size := image.Pt(long, rapid.SampledFrom([]int{1, 2, 33, 515}).Draw(t, "short"))
		if rapid.Bool().Draw(t, "tall") {
			size = image.Pt(size.Y, size.X)
		}
		stored := noise(size.X, size.Y, rapid.SampledFrom([]int{1, 3}).Draw(t, "channels"))
		orientation := raster.Orientation(rapid.IntRange(1, 8).Draw(t, "orientation"))
		var out bytes.Buffer
		g, index, err := Build(t.Context(), &out, &memorySource{Raster: stored}, Options{Name: "I", Orientation: orientation, Codec: lossless{}, Progress: func(float64) {}})
		if err = errors.Join(err, index.Check(g)); err != nil {
			t.Fatal(err)
		}
		want := raster.New(g.X, g.Y, stored.Channels)
		orientation.Apply(want, stored)
		for level := range g.Levels() {
			for i := range g.Grid(level).X * g.Grid(level).Y {
				tile := Tile{level, i % g.Grid(level).X, i / g.Grid(level).X}
				offset, length := index.Span(g.Entry(tile))
				if pixels, _ := (lossless{}).Encode(nil, want.Sub(g.Pixels(tile))); !bytes.Equal(out.Bytes()[offset:][:length], pixels) {
					t.Fatalf("%+v has other pixels", tile)
				}
			}
			want = halveSlowly(want)
		}
	})
}

func TestArchiveUnzipsIntoAStaticSite(t *testing.T) {
	var out bytes.Buffer
	if _, _, err := Build(t.Context(), &out, &memorySource{Raster: noise(1025, 3, 1)}, Options{Name: "I0001", Codec: lossless{}, Progress: func(float64) {}}); err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(out.Bytes()), int64(out.Len()))
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, file := range archive.File {
		content, err := file.Open()
		if err == nil {
			_, err = io.Copy(io.Discard, content)
		}
		if names = append(names, file.Name); err != nil {
			t.Errorf("%s: %v", file.Name, err)
		}
	}
	want := []string{"I0001/info.json"}
	for _, view := range []string{"0,0,512,3/512,3", "512,0,512,3/512,3", "1024,0,1,3/1,3", "0,0,1024,3/512,2", "1024,0,1,3/1,2", "full/257,1", "full/max", "full/400,1", "full/200,1"} {
		want = append(want, "I0001/"+view+"/0/default.jpg")
	}
	slices.Sort(names)
	if slices.Sort(want); !slices.Equal(names, want) {
		t.Errorf("got %v", names)
	}
}

type fullDisk struct{ room int }

func (d *fullDisk) Write(p []byte) (int, error) {
	if d.room -= len(p); d.room < 0 {
		return 0, io.ErrShortWrite
	}
	return len(p), nil
}

func TestAFailedWriteEndsTheBuild(t *testing.T) {
	_, _, err := Build(t.Context(), &fullDisk{600_000}, &memorySource{Raster: noise(1500, 3000, 1)}, Options{Codec: lossless{}, Progress: func(float64) {}})
	if !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v", err)
	}
}
