package jpegfile

import (
	"bytes"
	"errors"
	"image"
	"image/jpeg"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"tapian/derivatives/internal/baseline"
)

// photographs are the JPEGs that come with Go: every chroma sampling, restart markers, and the kinds that are not baseline.
func photographs(t testing.TB) map[string][]byte {
	root, err := exec.CommandContext(t.Context(), "go", "env", "GOROOT").Output()
	if err != nil {
		t.Fatal(err)
	}
	paths, _ := filepath.Glob(filepath.Join(strings.TrimSpace(string(root)), "src/image/testdata/video-00*.jpeg"))
	if len(paths) == 0 {
		t.Skip("needs the test files of Go's image package")
	}
	files := map[string][]byte{}
	for _, path := range paths {
		if files[filepath.Base(path)], err = os.ReadFile(path); err != nil {
			t.Fatal(err)
		}
	}
	return files
}

// noiseAtFullQuality has the longest codes and the largest values, and is longer than the decoder's buffers.
func noiseAtFullQuality() []byte {
	random, picture := rand.New(rand.NewPCG(1, 2)), image.NewRGBA(image.Rect(0, 0, 333, 250))
	for i := range picture.Pix {
		picture.Pix[i] = byte(-random.IntN(2))
	}
	var file bytes.Buffer
	_ = jpeg.Encode(&file, picture, &jpeg.Options{Quality: 100})
	return file.Bytes()
}

func readArea(d *baseline.Decoder, area image.Rectangle) ([]byte, error) {
	d.Crop(area)
	stride := area.Dx() * d.Channels()
	pixels := make([]byte, stride*area.Dy())
	for y := range area.Dy() {
		if err := d.ReadRow(pixels[y*stride:][:stride]); err != nil {
			return nil, err
		}
	}
	return pixels, nil
}

func TestBaselineDecoderAgreesWithGosOwn(t *testing.T) {
	files, random := photographs(t), rand.New(rand.NewPCG(3, 4))
	files["noise"] = noiseAtFullQuality()
	decoder := new(baseline.Decoder)
	for name, file := range files {
		isOtherKind := false
		for _, word := range []string{"progressive", "separate", "cmyk", "rgb", "410", "411", "221212", "121121", "211211", "222112"} {
			isOtherKind = isOtherKind || strings.Contains(name, word)
		}
		if err := decoder.Open(bytes.NewReader(file)); isOtherKind != errors.Is(err, baseline.ErrOtherKind) {
			t.Fatalf("%s: %v", name, err)
		}
		if isOtherKind {
			continue
		}
		size := decoder.Size()
		whole, err := readArea(decoder, image.Rectangle{Max: size})
		decoded, goErr := jpeg.Decode(bytes.NewReader(file))
		if err != nil || goErr != nil {
			t.Fatal(name, err, goErr)
		}
		want, _ := io.ReadAll(rowsOf(decoded, true))
		for i := range want {
			if max(whole[i], want[i])-min(whole[i], want[i]) > 3 {
				t.Fatalf("%s: sample %d is %d, want %d", name, i, whole[i], want[i])
			}
		}

		for range 40 {
			area := image.Rect(random.IntN(size.X), random.IntN(size.Y), random.IntN(size.X), random.IntN(size.Y))
			area.Max = area.Max.Add(image.Pt(1, 1))
			_ = decoder.Open(bytes.NewReader(file))
			part, err := readArea(decoder, area)
			stride := area.Dx() * decoder.Channels()
			for y := range area.Dy() {
				from := ((area.Min.Y+y)*size.X + area.Min.X) * decoder.Channels()
				if err != nil || !bytes.Equal(part[y*stride:][:stride], whole[from:][:stride]) {
					t.Fatalf("%s: row %d of %v differs from the whole image's: %v", name, y, area, err)
				}
			}
		}
	}
}

func TestBaselineDecoderNoticesDamage(t *testing.T) {
	restarted := photographs(t)["video-001.restart2.jpeg"]
	noise := noiseAtFullQuality()
	for name, file := range map[string][]byte{
		"half":               noise[:len(noise)/2],
		"its last byte lost": noise[:len(noise)-3],
		"half, and an end":   append(bytes.Clone(noise[:len(noise)/2]), 0xff, 0xd9),
		"a lost restart":     bytes.Replace(restarted, []byte{0xff, 0xd1}, nil, 1),
		"a wrong restart":    bytes.Replace(restarted, []byte{0xff, 0xd1}, []byte{0xff, 0xd5}, 1),
	} {
		decoder := new(baseline.Decoder)
		if err := decoder.Open(bytes.NewReader(file)); err != nil {
			t.Fatal(name, err)
		}
		if _, err := readArea(decoder, image.Rectangle{Max: decoder.Size()}); err == nil {
			t.Errorf("%s was read", name)
		}
	}
}

// FuzzBaseline fails if the decoder panics, or if an area differs from the whole.
func FuzzBaseline(f *testing.F) {
	for _, file := range photographs(f) {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		decoder := new(baseline.Decoder)
		if decoder.Open(bytes.NewReader(file)) != nil || decoder.Size().X*decoder.Size().Y > 1<<18 {
			return
		}
		size := decoder.Size()
		whole, err := readArea(decoder, image.Rectangle{Max: size})
		if err != nil {
			return
		}
		_ = decoder.Open(bytes.NewReader(file))
		corner, err := readArea(decoder, image.Rect(size.X-1, size.Y-1, size.X, size.Y))
		if err != nil || !bytes.HasSuffix(whole, corner) {
			t.Fatalf("the last pixel is %v, and by itself %v: %v", whole[len(whole)-decoder.Channels():], corner, err)
		}
	})
}
