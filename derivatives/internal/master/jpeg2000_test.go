package master

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"tapian/derivatives/internal/jp2"
	"tapian/derivatives/internal/raster"
	"tapian/derivatives/internal/samples"
	"tapian/internal/testenv"
)

func ramp(width, height int) *image.Gray {
	m := image.NewGray(image.Rect(0, 0, width, height))
	for i := range m.Pix {
		m.Pix[i] = byte(i%width/4 + i/width*2)
	}
	return m
}

// The two files in testdata are ramp(600, 40), as OpenJPH encodes it without loss. Debian has no encoder of HTJ2K.
func TestHTJ2K(t *testing.T) {
	w := workshop{t, "testdata"}
	w.need("vips")
	w.check("ht-untiled.j2c", ramp(600, 40), 0)
	w.check("ht-tiled.j2c", ramp(600, 40), 0)
}

// tileParts gives where each part of a codestream begins, and where the last one ends.
func tileParts(file []byte) (starts []int) {
	at := bytes.Index(file, []byte("\xff\x90\x00\x0a"))
	for bytes.HasPrefix(file[at:], []byte("\xff\x90")) {
		starts = append(starts, at)
		at += int(binary.BigEndian.Uint32(file[at+6:]))
	}
	return append(starts, at)
}

func TestATiledJPEG2000IsDecodedInColumnsAndLosesNoError(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	w := newWorkshop(t)
	want := ramp(2100, 1000)
	w.write("ramp.png", pngWith(t, want))
	w.run("opj_compress -i ramp.png -o whole.j2k -t 500,500")
	whole, err := os.ReadFile(w.path("whole.j2k"))
	must(t, err)
	file, err := jp2.ReadHeader(bytes.NewReader(whole), int64(len(whole)))
	must(t, err)
	testenv.Equal(t, "columns", file.Columns(2), []image.Rectangle{image.Rect(0, 0, 1000, 1000), image.Rect(1000, 0, 2100, 1000)})
	testenv.Equal(t, "warnings", len(w.check("whole.j2k", want, 0).Warnings), 0)

	parts := tileParts(whole)
	for _, tile := range []int{0, 9} {
		w.write("case.j2k", slices.Concat(whole[:parts[tile]], whole[parts[tile+1]:]))
		if _, err := show(t, w.path("case.j2k")); err == nil || errors.Is(err, raster.ErrUnsupported) {
			t.Errorf("a file without tile %d gives %v", tile, err)
		}
	}
}

func TestColumnsCoverThePictureAlongItsTiles(t *testing.T) {
	for _, c := range []struct{ width, height, tile, decoders, want int }{
		{8000, 6000, 512, 1, 1}, {8000, 6000, 512, 5, 5}, {8000, 6000, 8000, 8, 1}, {8000, 6000, 7900, 8, 2},
		{1000, 1000, 256, 8, 1}, {100_000, 6000, 1024, 8, 1}, {2049, 60_000, 1024, 3, 3},
	} {
		siz := bigEndian([]byte("\xff\x4f\xff\x51\x00\x2f\x00\x00"), uint32(c.width), uint32(c.height), uint64(0),
			uint32(c.tile), uint32(c.tile), uint64(0), uint16(3), bytes.Repeat([]byte{7, 1, 1}, 3))
		file, err := jp2.ReadHeader(bytes.NewReader(siz), int64(len(siz)))
		must(t, err)
		columns, right := file.Columns(c.decoders), 0
		for _, column := range columns {
			testenv.Equal(t, "a column's left edge", []int{column.Min.X, column.Min.X % c.tile}, []int{right, 0})
			right = column.Max.X
		}
		testenv.Equal(t, "columns and their width", []int{len(columns), right}, []int{c.want, c.width})
	}
}

func TestAHoleInAJPEG2000IsNotPassedOver(t *testing.T) {
	w := newWorkshop(t)
	w.run("vips gaussnoise noise.v 128 128 && vips copy noise.v noise.png")
	w.run("opj_compress -i noise.png -o case.j2k")
	file, err := os.ReadFile(w.path("case.j2k"))
	must(t, err)
	clear(file[len(file)-5000 : len(file)-100])
	pages, err := showBytes(t, file)
	must(t, err)
	testenv.Equal(t, "warnings", len(pages[0].Warnings), 1)
}

func TestJPEG2000ThatLibvipsCannotBeTrustedWith(t *testing.T) {
	w := newWorkshop(t)
	w.write("chart.png", pngWith(t, chart()))
	w.run("opj_compress -i chart.png -o offset.jp2 -d 7,3 -t 32,32 && opj_compress -i chart.png -o even.jp2 -d 7,3 -T 7,3 -t 32,32")
	w.check("offset.jp2", chart(), 0)

	ycc := image.NewYCbCr(chart().Rect, image.YCbCrSubsampleRatio422)
	for y := range chartHeight {
		for x := range chartWidth {
			pixel := color.YCbCrModel.Convert(chart().At(x, y)).(color.YCbCr)
			ycc.Y[ycc.YOffset(x, y)], ycc.Cb[ycc.COffset(x, y)], ycc.Cr[ycc.COffset(x, y)] = pixel.Y, pixel.Cb, pixel.Cr
		}
	}
	w.write("ycc.raw", slices.Concat(ycc.Y, ycc.Cb, ycc.Cr))
	w.run(fmt.Sprintf("opj_compress -i ycc.raw -o ycc.jp2 -mct 0 -F %d,%d,3,8,u@1x1:2x1:2x1", chartWidth, chartHeight))
	w.check("ycc.jp2", ycc, 1)

	onlyVips := t.TempDir()
	must(t, os.Symlink(w.need("vips"), filepath.Join(onlyVips, "vips")))
	t.Setenv("PATH", onlyVips)
	w.refused("offset.jp2", "Install OpenJPEG")
	w.check("even.jp2", chart(), 0)
}

func TestReorderedChannelsAreRightInEveryTile(t *testing.T) {
	w := newWorkshop(t)
	rgb, brg := image.NewRGBA64(image.Rect(0, 0, 600, 40)), image.NewRGBA64(image.Rect(0, 0, 600, 40))
	for y := range 40 {
		for x := range 600 {
			r, g, b := uint16(x/3*257), uint16(y*257), uint16(250*257)
			rgb.Set(x, y, color.RGBA64{r, g, b, 0xffff})
			brg.Set(x, y, color.RGBA64{b, r, g, 0xffff})
		}
	}
	w.write("16.png", pngWith(t, brg))
	w.run("vips colourspace 16.png 8.png srgb")
	for _, source := range []string{"8.png", "16.png"} {
		w.write("case.jp2", w.jp2With(source, "colr\x01\x00\x00\x00\x00\x00\x10",
			"cdef"+string(bigEndian([]uint16{3, 0, 0, 3, 1, 0, 1, 2, 0, 2}))))
		w.check("case.jp2", rgb, 0)
	}
}

func FuzzJPEG2000Header(f *testing.F) {
	stream, err := os.ReadFile("testdata/ht-untiled.j2c")
	must(f, err)
	f.Add(stream)
	for _, box := range []string{
		"colr\x01\x00\x00\x00\x00\x00\x12", "pclr\x00\x01\x03\x07\x07\x07abc", "cdef\x00\x01\x00\x00\x00\x00\x00\x02",
	} {
		f.Add(bigEndian(uint32(len(box)+4), []byte(box), uint32(0), []byte("jp2c"), stream))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		master := bytes.NewReader(data)
		file, err := jp2.ReadHeader(master, master.Size())
		if err != nil || file.Refusal() != nil {
			return
		}
		columns := file.Columns(4)
		testenv.Equal(t, "the last column's edge", columns[len(columns)-1].Max.X, file.Width)
		if len(columns) > 4 {
			t.Errorf("there are %d columns", len(columns))
		}
		_, err = file.HasHole(master)
		must(t, err)
		_ = file.WriteBareCodestream(io.Discard, master) // A header may be cut short.
		file.Interpret(&samples.Layout{Bits: 8})
	})
}
