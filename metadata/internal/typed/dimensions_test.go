package typed

import (
	"math"
	"testing"
)

func TestDimensions(t *testing.T) {
	for _, tt := range []struct {
		text, unit    string
		height, width float64 // zero when the text is not understood
	}{
		{"184 × 140", "", 184, 140},
		{"98.9 x64.1", "cm", 98.9, 64.1},
		{"135x 101", "", 135, 101},
		{"７５＊３９cm", "", 75, 39},
		{"132×66 公分", "mm", 132, 66},
		{"755 X 391", "MM", 75.5, 39.1},
		{"1.1 × 0.7 m", "cm", 110, 70},
		{"1.2m × 66cm", "", 120, 66},
		{"高184 寬140", "", 184, 140},
		{"高：184，廣：140公分", "", 184, 140},
		{"宽140厘米、高184厘米、厚20厘米。", "", 184, 140},
		{"1840 × 1400 × 200 mm", "", 184, 140},
		{"", "", 0, 0},
		{"不詳", "", 0, 0},
		{"184", "", 0, 0},
		{"184 140", "", 0, 0},
		{"18 4 × 140", "", 0, 0},
		{"0 × 140", "", 0, 0},
		{"-184 × 140", "", 0, 0},
		{"180-184 × 140", "", 0, 0},
		{"184 × 140", "kg", 0, 0},
		{"18 × 14 寸", "", 0, 0},
		{"1 × 2 × 3 × 4", "", 0, 0},
	} {
		h, w, ok := Dimensions(tt.text, tt.unit)
		if h != tt.height || w != tt.width || ok != (tt.height != 0) {
			t.Errorf("Dimensions(%q, %q) = %v, %v, %v; want %v, %v", tt.text, tt.unit, h, w, ok, tt.height, tt.width)
		}
	}
}

func FuzzDimensions(f *testing.F) {
	f.Add("184 × 140", "")
	f.Add("高1.8 廣1.4 厚0.2", "m")
	f.Fuzz(func(t *testing.T, text, unit string) {
		h, w, ok := Dimensions(text, unit)
		if ok != (h > 0) || ok != (w > 0) || math.IsInf(h+w, 0) {
			t.Errorf("Dimensions(%q, %q) = %v, %v, %v", text, unit, h, w, ok)
		}
	})
}
