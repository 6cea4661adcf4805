package master

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/png"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"tapian/derivatives/internal/raster"
	"tapian/internal/testenv"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// workshop runs libvips's and libtiff's tools in a folder.
type workshop struct {
	t      *testing.T
	folder string
}

func newWorkshop(t *testing.T) workshop { return workshop{t: t, folder: t.TempDir()} }

// need finds one of libvips's, OpenJPEG's or libtiff's programs, or skips the test.
func (w workshop) need(program string) string {
	w.t.Helper()
	if strings.HasPrefix(program, "vips") {
		return testenv.Tool(w.t, program, "libvips-tools")
	}
	if strings.HasPrefix(program, "opj_") {
		return testenv.Tool(w.t, program, "libopenjp2-tools")
	}
	return testenv.Tool(w.t, program, "libtiff-tools")
}

// try runs a command. It skips the test if the program is not installed.
func (w workshop) try(args ...string) error {
	cmd := exec.CommandContext(w.t.Context(), w.need(args[0]), args[1:]...)
	// With more threads, libvips does not always say that it cannot read a file.
	cmd.Dir, cmd.Env = w.folder, append(os.Environ(), "VIPS_CONCURRENCY=1")
	output, err := cmd.CombinedOutput()
	if err != nil {
		err = fmt.Errorf("%v: %w: %s", args, err, output)
	}
	return err
}

// run runs commands that are parted by " && ". A tilde stands for a space within an argument.
func (w workshop) run(commands string) {
	w.t.Helper()
	for command := range strings.SplitSeq(commands, " && ") {
		args := strings.Fields(command)
		for i := range args {
			args[i] = strings.ReplaceAll(args[i], "~", " ")
		}
		err := w.try(args...)
		must(w.t, err)
	}
}

func (w workshop) path(name string) string { return filepath.Join(w.folder, name) }

// reference is a page as libvips shows it, or else libtiff: upright, in sRGB and on white.
func (w workshop) reference(file string, page int) image.Image {
	w.t.Helper()
	input := file
	if page > 0 {
		input = fmt.Sprintf("%s[page=%d]", file, page)
	}
	if err := w.try("vips", "autorot", input, "upright.v"); err != nil {
		w.run("tiff2rgba " + file + " rgb.tif && vips copy rgb.tif upright.v")
	}
	if strings.HasSuffix(file, ".jp2") {
		// libvips 8.14 does not see a JPEG 2000's profile, so it is handed over.
		data, err := os.ReadFile(file)
		if at := bytes.Index(data, []byte("acsp")) - 36; err == nil && at > 0 {
			must(w.t, os.WriteFile(w.path("own.icc"), data[at:][:binary.BigEndian.Uint32(data[at:])], 0o600))
			w.run("vips icc_transform upright.v shown.png[strip,compression=0] srgb --input-profile own.icc")
			return w.load("shown.png")
		}
	}
	if err := w.try("vipsheader", "-f", "icc-profile-data", "upright.v"); err == nil {
		if err = w.try("vips", "icc_transform", "upright.v", "shown.png[strip,compression=0]", "srgb", "--embedded"); err == nil {
			return w.load("shown.png")
		}
	}
	w.run("vips colourspace upright.v shown.png[strip,compression=0] srgb")
	return w.load("shown.png")
}

func (w workshop) load(name string) image.Image {
	file, err := os.Open(w.path(name))
	must(w.t, err)
	defer file.Close()
	decoded, err := png.Decode(file)
	must(w.t, err)
	return decoded
}

// readAll reads rows in bands of an odd height, so that bands end within strips and tiles.
func readAll(ctx context.Context, source raster.Source) (raster.Raster, error) {
	whole := raster.New(source.Shape())
	for y := 0; y < whole.Height; y += 37 {
		if err := source.ReadRows(ctx, whole.Rows(y, min(37, whole.Height-y))); err != nil {
			return whole, err
		}
	}
	return whole, nil
}

type shown struct {
	*Page
	raster.Raster
}

// show decodes each page of a file, and turns it upright.
func show(t *testing.T, path string) (all []shown, err error) {
	file, err := os.Open(path)
	must(t, err)
	defer file.Close()
	pages, err := Open(t.Context(), file, t.TempDir())
	pages, _ = WithoutCopies(t.Context(), pages, file, t.TempDir())
	for _, page := range pages {
		page.Describe()
		err = errors.Join(err, page.Read(t.Context(), file, t.TempDir(), func(source raster.Source) error {
			stored, err := readAll(t.Context(), source)
			size := page.Orientation.Size(stored.Size())
			upright := raster.New(size.X, size.Y, stored.Channels)
			if page.Orientation.Apply(upright, stored); err == nil {
				all = append(all, shown{page, upright})
			}
			return err
		}))
	}
	return all, err
}

// meanError is in steps of 1/255.
func meanError(t *testing.T, got raster.Raster, want image.Image) float64 {
	t.Helper()
	if got.Size() != want.Bounds().Size() {
		t.Fatalf("the size is %v, want %v", got.Size(), want.Bounds().Size())
	}
	sum, count := 0.0, 0
	for y := 0; y < got.Height; y += 1 + got.Width*got.Height/1_000_000*2 {
		for x := range got.Width {
			r, g, b, a := want.At(x, y).RGBA()
			for c, value := range []uint32{r, g, b} {
				sum += math.Abs(float64(got.Row(y)[x*got.Channels+c%got.Channels]) - float64(value+0xffff-a)/257)
				count++
			}
		}
	}
	return sum / float64(count)
}
