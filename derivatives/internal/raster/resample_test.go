package raster

import (
	"image"
	"math"
	"testing"

	"github.com/disintegration/imaging"
)

func ripples(width, height, channels int) Raster {
	r := New(width, height, channels)
	for i := range r.Pix {
		r.Pix[i] = byte(128 + 120*math.Sin(float64(i%r.Stride/channels)/3+float64(i/r.Stride)/5+float64(i%channels)))
	}
	return r
}

func TestResampleAgreesWithImaging(t *testing.T) {
	for _, channels := range []int{1, 3} {
		for _, size := range [][2]int{{101, 67}, {80, 50}, {51, 34}, {7, 3}, {150, 20}, {1, 1}} {
			src, got := ripples(101, 67, channels), New(size[0], size[1], channels)
			Resample(got, src, Window{Width: 101, Height: 67})
			want := FromNRGBA(imaging.Resize(src.Image(), size[0], size[1], imaging.Linear), channels)
			for i := range got.Pix {
				if math.Abs(float64(got.Pix[i])-float64(want.Pix[i])) > 2 {
					t.Fatalf("%v × %d: sample %d is %d, want %d", size, channels, i, got.Pix[i], want.Pix[i])
				}
			}
		}
	}
}

func TestThumbnailAgreesWithImaging(t *testing.T) {
	for _, channels := range []int{1, 3} {
		for _, size := range []image.Point{{400, 300}, {100, 75}, {33, 1}} {
			src := ripples(401, 301, channels)
			got := Thumbnail(src, size)
			want := FromNRGBA(imaging.Resize(src.Image(), size.X, size.Y, imaging.CatmullRom), channels)
			for i := range got.Pix {
				if math.Abs(float64(got.Pix[i])-float64(want.Pix[i])) > 2 {
					t.Fatalf("%v × %d: sample %d is %d, want %d", size, channels, i, got.Pix[i], want.Pix[i])
				}
			}
		}
	}
}

func BenchmarkResample(b *testing.B) {
	src := ripples(1500, 1000, 3)
	b.Run("raster", func(b *testing.B) {
		for dst := New(1200, 800, 3); b.Loop(); {
			Resample(dst, src, Window{Width: 1500, Height: 1000})
		}
	})
	b.Run("imaging", func(b *testing.B) {
		for b.Loop() {
			FromNRGBA(imaging.Resize(src.Image(), 1200, 800, imaging.Linear), 3)
		}
	})
}
