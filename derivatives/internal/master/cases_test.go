package master

import (
	"bytes"
	"errors"
	"image"
	"os"
	"strings"
	"testing"

	"tapian/derivatives/internal/raster"
	"tapian/internal/testenv"
)

// casesFolder has masters that were all made from its source.png.
func casesFolder(t *testing.T) workshop {
	w := workshop{t, testenv.Case(t, "masters")}
	w.need("vips")
	return w
}

func (w workshop) refused(name, cause string) {
	w.t.Helper()
	_, err := show(w.t, w.path(name))
	if !errors.Is(err, raster.ErrUnsupported) || !strings.Contains(err.Error(), cause) {
		w.t.Errorf("%s: got %v, want it unsupported as %q", name, err, cause)
	}
}

func (w workshop) isSuspect(name string) bool {
	data, err := os.ReadFile(w.path(name))
	must(w.t, err)
	suspect, err := MayHaveBeenMisread(w.t.Context(), bytes.NewReader(data), int64(len(data)))
	must(w.t, err)
	return suspect
}

func TestCasesShowTheirSource(t *testing.T) {
	folder := casesFolder(t).folder
	for name, tolerance := range map[string]float64{
		"spare-lab.tif": 2, "spare-zstd.tif": 0, "jp2-sycc.jp2": 1, "lab-d50.tif": 2, "lab-icc.tif": 2, "exif-adobe-rgb.jpg": 2,
		"profile-with-text.png": 1, "png-gamma.png": 0.5, "tiff-uint32.tif": 0, "non-square.tif": 1, "unmarked-pyramid.tif": 0,
		"unmarked-thumbnail-first.tif": 0, "half-float.tif": 0.5,
	} {
		t.Run(name, func(t *testing.T) {
			w := workshop{t, folder}
			got := w.check(name, w.load("source.png"), tolerance)
			t.Logf("mean error %.2f", meanError(t, got.Raster, w.load("source.png")))
			testenv.Equal(t, "has warnings", len(got.Warnings) > 0, name == "non-square.tif")
			testenv.Equal(t, "found after an upgrade", w.isSuspect(name), true)
		})
	}
}

// The inks of these two are 255 less the source's values, with no black and no profile. A press makes other colours of such inks.
func TestCMYKCasesShowTheirInksAsAPressPrintsThem(t *testing.T) {
	cases, w := casesFolder(t), newWorkshop(t)
	w.run("vips invert " + cases.path("source.png") + " cmy.v && vips bandjoin_const cmy.v four.v 0")
	w.run("vips copy four.v inks.v --interpretation cmyk && vips icc_transform inks.v printed.png srgb --input-profile cmyk")
	for _, name := range []string{"spare-cmyk.tif", "cmyk-in-subdirectory.tif"} {
		cases.check(name, w.load("printed.png"), 0.5)
		testenv.Equal(t, name+" is found after an upgrade", cases.isSuspect(name), true)
	}
}

func TestCasesThatAreNotTheSource(t *testing.T) {
	w := casesFolder(t)
	for _, name := range []string{"phase-one-raw.tif", "raw-below-unmarked-preview.tif", "only-a-reduced-image.tif"} {
		w.refused(name, "camera raw")
		testenv.Equal(t, name+" is found after an upgrade", w.isSuspect(name), true)
	}

	w.need("opj_decompress")
	w.check("htj2k-untiled.j2c", w.load("source.png"), 0)
	testenv.Equal(t, "HTJ2K is found after an upgrade", w.isSuspect("htj2k-untiled.j2c"), true)
	offset, err := show(t, w.path("jp2-offset.jp2"))
	must(t, err)
	testenv.Equal(t, "size", offset[0].Size(), image.Pt(2500, 1800))

	pages, err := show(t, w.path("jp2-bitonal.jp2"))
	must(t, err)
	testenv.Equal(t, "black and white", bytes.Count(pages[0].Pix, []byte{0})+bytes.Count(pages[0].Pix, []byte{255}), 600*400)
	pages, err = show(t, w.path("jp2-palette.jp2"))
	must(t, err)
	testenv.Equal(t, "channels of a palette", pages[0].Channels, 3)
}
