package align_test

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/disintegration/imaging"
	"github.com/google/go-cmp/cmp/cmpopts"

	"tapian/internal/align"
	"tapian/internal/align/simulate"
	"tapian/internal/testenv"
)

// tolerance is the share of the first picture's diagonal within which an alignment counts as right.
const tolerance = 0.004

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func diagonal(picture image.Image) float64 {
	return math.Hypot(float64(picture.Bounds().Dx()), float64(picture.Bounds().Dy()))
}

func leaf(number uint64) *image.Gray { return simulate.Stone(number, simulate.Text(number, 24), 4, 60) }

// realLeaves opens the files that match a pattern, or else the corpus's leaves.
func realLeaves(t testing.TB, pattern string) []image.Image {
	if pattern == "" {
		pattern = testenv.Corpus(t, "reading/*.jpg")
	}
	files, err := filepath.Glob(pattern)
	must(t, err)
	leaves := make([]image.Image, len(files))
	for i, file := range files {
		leaves[i], err = imaging.Open(file)
		must(t, err)
	}
	return leaves
}

// wantAligned returns the mean error, as a share of the diagonal.
func wantAligned(t testing.TB, what string, first image.Image, second simulate.Impression) float64 {
	t.Helper()
	result, ok := align.Find(t.Context(), first, second.Image)
	miss, _ := second.Miss(result.Matrix.Inverse().Apply)
	if !ok || miss > tolerance*diagonal(first) {
		t.Errorf("%s: aligned is %t, and the error %.1f pixels", what, ok, miss)
	}
	return miss / diagonal(first)
}

func wantRefused(t testing.TB, what string, a, b image.Image) {
	t.Helper()
	if result, ok := align.Find(t.Context(), a, b); ok {
		t.Errorf("%s aligns, by %v", what, result.Matrix)
	}
}

func TestEachDifferenceBetweenImpressions(t *testing.T) {
	for name, change := range map[string]func(*simulate.Conditions){
		"a third of the size":  func(c *simulate.Conditions) { c.Scale = 1.0 / 3 },
		"three times the size": func(c *simulate.Conditions) { c.Scale = 3 },
		"a turn and a margin":  func(c *simulate.Conditions) { c.Turn, c.Margin = 2.5, 0.08 },
		"stretched paper":      func(c *simulate.Conditions) { c.Stretch, c.Perspective, c.Cockle = 0.12, 0.08, 0.003 },
		"fat strokes in red":   func(c *simulate.Conditions) { c.Fatten, c.Ink = 0.003, simulate.Vermilion },
		"faint, uneven ink":    func(c *simulate.Conditions) { c.Ink, c.Uneven, c.Noise = simulate.Grey, 0.5, 15 },
		"a negative":           func(c *simulate.Conditions) { c.Ink, c.Paper = c.Paper, c.Ink },
		"wear and cracks":      func(c *simulate.Conditions) { c.Wear, c.Cracks = 0.22, 3 },
		"a third of the leaf":  func(c *simulate.Conditions) { c.CutX, c.CutY = 0.3, 0.5 },
	} {
		conditions := simulate.Conditions{Seed: 1, Scale: 1, Ink: simulate.Black, Paper: simulate.White}
		change(&conditions)
		wantAligned(t, name, leaf(1), simulate.Impress(leaf(1), conditions))
	}
}

func TestRealLeaves(t *testing.T) {
	leaves := realLeaves(t, "")
	testenv.Equal(t, "leaves", len(leaves), 8)
	for i, first := range leaves {
		conditions := simulate.Random(uint64(i), 0.8)
		// A larger one would only take longer.
		conditions.Scale = min(conditions.Scale, 1/conditions.Scale)
		wantAligned(t, fmt.Sprint("leaf ", i), first, simulate.Impress(first, conditions))
	}
	// These two have 金城 and 西部都 in the same order.
	wantRefused(t, "another leaf of the album", leaves[1], leaves[3])
}

func TestDifferentLeavesDoNotAlign(t *testing.T) {
	text := simulate.Text(1, 24)
	sameOpening := simulate.Stone(2, slices.Concat(text[:8], simulate.Text(2, 16)), 4, 60)
	wantRefused(t, "a leaf that opens with the same eight characters", leaf(1), sameOpening)
	wantRefused(t, "another leaf on the same mount", simulate.Mount(leaf(1), 70), simulate.Mount(leaf(2), 70))
	blank := imaging.New(240, 360, color.Black)
	wantRefused(t, "a blank leaf on the same mount", simulate.Mount(leaf(1), 70), simulate.Mount(blank, 70))
	wantRefused(t, "a mirror image", leaf(1), imaging.FlipH(leaf(1)))

	spread := simulate.Stone(1, simulate.Text(1, 64), 8, 60)
	left, right := spread.SubImage(image.Rect(0, 0, 258, 480)), spread.SubImage(image.Rect(222, 0, 480, 480))
	wantRefused(t, "a facing leaf with a sliver in common", left, right)

	// From afar, each character is a spot in the same grid.
	spots := func(seed uint64) image.Image {
		return imaging.Blur(simulate.Stone(seed, simulate.Text(seed, 600), 20, 12), 2)
	}
	wantRefused(t, "another blurred sheet", spots(1), spots(2))
}

func TestADetailIsFoundInASheet(t *testing.T) {
	sheet := simulate.Stone(1, simulate.Text(1, 600), 20, 40)
	detail := imaging.Resize(imaging.Crop(sheet, image.Rect(500, 300, 660, 460)), 480, 480, imaging.Linear)
	result, ok := align.Find(t.Context(), detail, sheet)
	testenv.Equal(t, "aligned", ok, true)
	testenv.Equal(t, "the detail's place", result.Matrix.Box(detail.Rect), image.Rect(500, 300, 660, 460))
}

func TestTiesFollowCockledPaper(t *testing.T) {
	first := simulate.Stone(1, simulate.Text(1, 150), 10, 40)
	second := simulate.Impress(first, simulate.Conditions{Scale: 1, Cockle: 0.008, Ink: simulate.Black, Paper: simulate.White})
	result, ok := align.Find(t.Context(), first, second.Image)
	testenv.Equal(t, "aligned", ok, true)

	byMatrix, _ := second.Miss(result.Matrix.Inverse().Apply)
	byTies, _ := second.Miss(func(x, y float64) (float64, float64) {
		distance := func(tie align.Tie) float64 { return math.Hypot(tie[2]-x, tie[3]-y) }
		nearest := slices.MinFunc(result.Ties, func(a, b align.Tie) int { return int(distance(a) - distance(b)) })
		return x + nearest[0] - nearest[2], y + nearest[1] - nearest[3]
	})
	if byTies > byMatrix/3 {
		t.Errorf("the error is %.2f pixels by the ties, and %.2f by the matrix", byTies, byMatrix)
	}
}

func TestOddPictures(t *testing.T) {
	result, ok := align.Find(t.Context(), leaf(1), leaf(1))
	testenv.Equal(t, "a leaf with itself", []any{result.Matrix, ok}, []any{align.Identity(), true})
	for _, size := range []image.Point{{0, 0}, {1, 1}, {3000, 2}, {24, 24}, {25, 2000}, {200, 200}} {
		wantRefused(t, fmt.Sprint("a blank picture of ", size), image.NewGray(image.Rectangle{Max: size}), leaf(1))
	}

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, ok = align.Find(ended, leaf(1), imaging.Rotate90(leaf(1)))
	testenv.Equal(t, "aligned after the context ended", ok, false)
}

func TestMatrix(t *testing.T) {
	m := align.Matrix{1.2, 0.3, 40, -0.2, 0.9, -7, 1e-4, -2e-4, 1}
	testenv.Equal(t, "there and back", m.Then(m.Inverse()), align.Identity(), cmpopts.EquateApprox(0, 1e-9))

	box := image.Rect(10, 20, 50, 40)
	quarterTurn := align.Matrix{0, -2, 200, 2, 0, 0, 0, 0, 1}
	testenv.Equal(t, "a box, turned and doubled", quarterTurn.Box(box), image.Rect(120, 20, 160, 100))
	half := math.Sqrt(0.5)
	eighthTurn := align.Matrix{half, -half, 0, half, half, 0, 0, 0, 1}
	testenv.Equal(t, "a square, turned by 45°", eighthTurn.Box(image.Rect(-20, -20, 20, 20)), image.Rect(-20, -20, 20, 20))
}
