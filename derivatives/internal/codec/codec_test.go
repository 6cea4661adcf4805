package codec

import (
	"bytes"
	"image"
	"image/jpeg"
	"io"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/disintegration/imaging"

	"tapian/derivatives/internal/raster"
)

func grainy(width, height, channels int) raster.Raster {
	r, random := raster.New(width, height, channels), rand.New(rand.NewPCG(1, 1))
	for pixel := range width * height {
		grain := random.IntN(9)
		for c := range channels {
			r.Pix[pixel*channels+c] = byte(120 + 100*math.Sin(float64(pixel%width)/19+float64(pixel/width)/23+float64(c)) + float64(grain))
		}
	}
	return r
}

func turboOrSkip(t testing.TB) Codec {
	turbo, err := Turbo()
	if err != nil {
		t.Skipf("needs libjpeg-turbo (Debian: libturbojpeg0): %v", err)
	}
	return turbo
}

func roundTrip(t *testing.T, encoder Codec) {
	for _, channels := range []int{1, 3} {
		for _, size := range []image.Point{{1, 1}, {17, 1}, {3, 512}, {203, 101}} {
			src := grainy(600, 600, channels).Sub(image.Rectangle{Max: size}.Add(image.Pt(9, 5)))
			encoded, err := encoder.Encode(nil, src)
			if err != nil {
				t.Fatal(err)
			}
			got := raster.New(size.X+3, size.Y, channels).Sub(image.Rectangle{Max: size})
			whole := image.Rectangle{Max: size}
			if err := Decode(got, encoded, size, whole); err != nil {
				t.Fatal(err)
			}
			miss := 0.0
			for y := range size.Y {
				for i, sample := range got.Row(y) {
					miss += math.Abs(float64(sample) - float64(src.Row(y)[i]))
				}
			}
			if miss /= float64(size.X * size.Y * channels); miss > 3 {
				t.Errorf("%v × %d: the mean error is %.1f", size, channels, miss)
			}
			if Decode(got, encoded, size.Add(image.Pt(1, 0)), whole) == nil || Decode(got, encoded[:len(encoded)-4], size, whole) == nil {
				t.Errorf("%v × %d: a wrong size or a cut tile was taken", size, channels)
			}
		}
	}
}

func TestGoCodec(t *testing.T) { roundTrip(t, Go{}) }

// Noise and hard edges use the rare codes, and show any loss of quality beside image/jpeg.
func TestGoEncoderIsAsGoodAsTheStandardOne(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for name, sample := range map[string]func(i int) byte{
		"noise":        func(int) byte { return byte(random.Uint32()) },
		"extremes":     func(int) byte { return byte(-random.IntN(2)) },
		"large blocks": func(i int) byte { return byte(-(i / 48 % 2)) },
		"chessboard":   func(i int) byte { return byte(120 + (i/3+i/3/96)%2*9) },
	} {
		src := raster.New(96, 64, 3)
		for i := range src.Pix {
			src.Pix[i] = sample(i)
		}
		var standard bytes.Buffer
		_ = jpeg.Encode(&standard, src.Image(), &jpeg.Options{Quality: quality})
		ours, _ := Go{}.Encode(nil, src)
		var misses [2]float64
		for i, file := range [][]byte{ours, standard.Bytes()} {
			decoded, err := jpeg.Decode(bytes.NewReader(file))
			if err != nil {
				t.Fatal(name, err)
			}
			got := raster.FromNRGBA(imaging.Clone(decoded), 3)
			for j := range got.Pix {
				misses[i] += math.Abs(float64(got.Pix[j])-float64(src.Pix[j])) / float64(len(got.Pix))
			}
		}
		if misses[0] > misses[1]*1.01+0.1 || len(ours) > standard.Len()*101/100+40 {
			t.Errorf("%s: errors %.2f, in %d and %d bytes", name, misses, len(ours), standard.Len())
		}
	}
}

// Workers and servers may differ in what they have installed.
func TestTilesOfLibjpegTurboAreRead(t *testing.T) { roundTrip(t, turboOrSkip(t)) }

func BenchmarkEncode(b *testing.B) {
	tile := grainy(512, 512, 3)
	b.Run("image/jpeg", func(b *testing.B) {
		for from := (*image.RGBA)(tile.Image().(*image.NRGBA)); b.Loop(); {
			_ = jpeg.Encode(io.Discard, from, &jpeg.Options{Quality: quality})
		}
	})
	encode := func(b *testing.B, codec Codec) {
		for buffer := []byte(nil); b.Loop(); {
			buffer, _ = codec.Encode(buffer, tile)
		}
	}
	b.Run("go", func(b *testing.B) { encode(b, Go{}) })
	b.Run("turbo", func(b *testing.B) { encode(b, turboOrSkip(b)) })
}
