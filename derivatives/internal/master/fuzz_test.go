package master

import (
	"bytes"
	"errors"
	"image"
	"image/jpeg"
	"image/png"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/image/tiff"

	"tapian/derivatives/internal/capture"
	"tapian/derivatives/internal/header"
	"tapian/derivatives/internal/icc"
	"tapian/derivatives/internal/raster"
	"tapian/internal/testenv"
)

// readAsWorker reads all that the built-in readers can, and fails if one of them panics.
func readAsWorker(t *testing.T, file []byte) {
	pages, err := Pages(t.Context(), bytes.NewReader(file), int64(len(file)))
	for _, page := range pages[:min(len(pages), 3)] {
		if err != nil || page.Width*page.Height > 1<<20 {
			break
		}
		page.Describe()
		var source raster.Source
		if source, err = page.Decode(8 << 20); err == nil {
			_, err = readAll(t.Context(), source)
		}
	}
	if errors.Is(err, raster.ErrPanic) {
		t.Fatal(err)
	}
}

// addSeeds adds the small files of the folder in TAPIAN_FUZZ_SEEDS, for a fuzzing run to start from.
func addSeeds(f *testing.F, pattern string) {
	if folder := os.Getenv("TAPIAN_FUZZ_SEEDS"); folder != "" {
		files, _ := filepath.Glob(filepath.Join(folder, pattern))
		for _, file := range files {
			if data, err := os.ReadFile(file); err == nil && len(data) < 30_000 {
				f.Add(data)
			}
		}
	}
}

func FuzzTIFF(f *testing.F) {
	data := []byte("\x80\x00\x20\x50\x38\x24\x16\x0d\x07\x84\x42\xa1\x70\x10\x10")
	for _, compression := range []uint32{1, 2, 3, 4, 5, 7, 8, 32773} {
		for _, bits := range []uint32{1, 8, 16} {
			tags := testenv.PlainTags(3, 2, 1).With(testenv.Tags{258: []uint32{bits}, 259: []uint32{compression}, 279: []uint32{15}, 317: []uint32{1}})
			f.Add(testenv.TIFF(data, tags, tags.With(testenv.Tags{277: []uint32{4}, 284: []uint32{2}, 322: []uint32{16}, 323: []uint32{16}, 338: []uint32{1}})))
		}
	}
	var file bytes.Buffer
	must(f, tiff.Encode(&file, image.NewNRGBA64(image.Rect(0, 0, 5, 5)), &tiff.Options{Compression: tiff.Deflate}))
	f.Add(file.Bytes())
	addSeeds(f, "*.tif*")
	f.Fuzz(readAsWorker)
}

func FuzzOtherFormats(f *testing.F) {
	var first, second bytes.Buffer
	must(f, png.Encode(&first, image.NewGray16(image.Rect(0, 0, 5, 5))))
	must(f, jpeg.Encode(&second, image.NewRGBA(image.Rect(0, 0, 17, 9)), nil))
	f.Add(first.Bytes())
	f.Add(second.Bytes())
	f.Add([]byte("\x00\x00\x00\x0cjP  \r\n\x87\n\x00\x00\x00\x17jp2h\x00\x00\x00\x0fcolr\x01\x00\x00\x00\x00\x00\x10\x00\x00\x00\x00jp2c\xff\x4f\xff\x51"))
	addSeeds(f, "*.[jp][pn][g2]")
	f.Fuzz(readAsWorker)
}

func FuzzICC(f *testing.F) {
	f.Add(scannerProfile(1)[:400])
	addSeeds(f, "*.icc")
	f.Fuzz(func(t *testing.T, profile []byte) {
		icc.Name(profile)
		for _, channels := range []int{1, 3} {
			transform, err := icc.New(profile, channels)
			if err != nil && transform != nil {
				t.Fatal("a transform came with an error")
			} else if transform != nil {
				transform(make([]byte, 6), []uint16{0, 0xffff, 1, 0xfffe, 0x8000, 0xffff})
			}
		}
	})
}

func FuzzMetadata(f *testing.F) {
	f.Add(testenv.TIFF(nil, testenv.Tags{271: "Epson", 274: []uint32{6}, 282: []uint32{300}, 306: "2003:09:23 10:00:00", 34665: []uint32{8}}),
		[]byte(`<rdf:Description xmlns:t="http://ns.adobe.com/tiff/1.0/" t:XResolution="300/1"><t:Make>Epson</t:Make></rdf:Description>`))
	f.Fuzz(func(t *testing.T, exif, xmp []byte) {
		h := header.Header{XMP: xmp}
		h.SetExif(exif)
		if facts := capture.Read(&h); facts.Orientation < 0 || facts.Orientation > 8 || !(facts.Resolution >= 0 && facts.Resolution <= 1e6) || len(facts.Date) > 19 {
			t.Fatalf("%+v", facts)
		}
	})
}
