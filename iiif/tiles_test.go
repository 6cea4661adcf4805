package iiif_test

import (
	"encoding/json"
	"fmt"
	"image"
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"tapian/derivatives"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

type failer interface{ Fatalf(string, ...any) }

type info struct {
	Width, Height int
	Sizes         []struct{ Width, Height int }
	Tiles         []struct {
		Width        int
		ScaleFactors []int
	}
}

func ceil(n, by int) int { return (n + by - 1) / by }

func mean(wave func(int) int, from, to float64) float64 {
	sum, n := 0, 0
	for at := int(from); at < int(math.Ceil(to)); at++ {
		sum, n = sum+wave(at), n+1
	}
	return float64(sum) / float64(n)
}

// checkWaves compares a view's corners and some of its inside with the pattern.
// Step is how many pixels of the master one of its pixels covers.
func checkWaves(t failer, name string, got image.Image, region image.Rectangle, stepX, stepY float64) {
	size := got.Bounds().Size()
	for i := range 16 {
		x, y := (size.X-1)*(i%4)/3, (size.Y-1)*(i/4)/3
		left, top := float64(region.Min.X)+float64(x)*stepX, float64(region.Min.Y)+float64(y)*stepY
		want := mean(testenv.WaveX, left, min(left+stepX, float64(region.Max.X))) + mean(testenv.WaveY, top, min(top+stepY, float64(region.Max.Y)))
		// The coarser the level, the steeper the pattern, and the more JPEG and rounding cost.
		if value, _, _, _ := got.At(x, y).RGBA(); math.Abs(float64(value>>8)-want) > 3+min(max(stepX, stepY)/8, 22) {
			t.Fatalf("%s: pixel %d,%d is %d, want %.0f", name, x, y, value>>8, want)
		}
	}
}

// checkTiles asks for every tile as viewers do, working from info.json alone.
func checkTiles(t failer, site *testsite.Site, width, height int) {
	id := site.Ready("waves.tif", testenv.Waves(width, height), "rubbing", site.Admin.Rubbing(strconv.Itoa(next()), "open"), "access", "open").ID()
	var service info
	if err := json.Unmarshal([]byte(site.Public.Get("/iiif/3/"+id+"/info.json").Want(200).Text), &service); err != nil || service.Width != width || service.Height != height {
		t.Fatalf("info.json: %+v, %v", service, err)
	}
	bounds, tiles := image.Rect(0, 0, width, height), service.Tiles[0]
	if top := tiles.ScaleFactors[len(tiles.ScaleFactors)-1]; max(width, height) > top*tiles.Width {
		t.Fatalf("the last level, 1/%d, is more than one tile", top)
	}
	for i, size := range service.Sizes {
		if scale := tiles.ScaleFactors[len(tiles.ScaleFactors)-1-i]; size.Width != ceil(width, scale) || size.Height != ceil(height, scale) {
			t.Fatalf("%v is no level", size)
		}
	}
	for _, scale := range tiles.ScaleFactors {
		for side, y := scale*tiles.Width, 0; y < height; y += side {
			for x := 0; x < width; x += side {
				checkTile(t, site, id, image.Rect(x, y, x+side, y+side), bounds, scale)
			}
		}
	}
}

func checkTile(t failer, site *testsite.Site, id string, uncut, bounds image.Rectangle, scale int) {
	region := uncut.Intersect(bounds)
	size := image.Pt(ceil(region.Dx(), scale), ceil(region.Dy(), scale))
	address := func(version int, r image.Rectangle, size string) string {
		return fmt.Sprintf("/iiif/%d/%s/%d,%d,%d,%d/%s/0/default.jpg", version, id, r.Min.X, r.Min.Y, r.Dx(), r.Dy(), size)
	}
	exact := address(3, region, fmt.Sprintf("%d,%d", size.X, size.Y))
	stored := site.Public.Get(exact)
	// Decoding thousands of whole tiles is slow, and those inside a large image are all made alike.
	if region != uncut || scale > 2 || bounds.Dx()*bounds.Dy() < 20e6 || (region.Min.X+region.Min.Y)/512%37 == 0 {
		decoded := stored.Image()
		if decoded.Bounds().Size() != size {
			t.Fatalf("%s is %v", exact, decoded.Bounds())
		}
		checkWaves(t, exact, decoded, region, float64(scale), float64(scale))
	} else if config, _, err := image.DecodeConfig(strings.NewReader(stored.Text)); err != nil || config.Width != size.X || config.Height != size.Y {
		t.Fatalf("%s is %+v, %v", exact, config, err)
	}

	// A corner one pixel wide is that wide on several levels, so one side alone cannot name it.
	var spellings []string
	if size.X > 1 || region.Dy() > 512*scale/2 {
		spellings = append(spellings, address(2, region, fmt.Sprintf("%d,", size.X)))
	}
	if region != uncut {
		spellings = append(spellings, address(3, uncut, fmt.Sprintf("%d,%d", size.X, size.Y)), address(2, region, fmt.Sprintf("%d,%d", size.X, size.Y)))
		if size.Y > 1 {
			spellings = append(spellings, address(3, region, fmt.Sprintf(",%d", size.Y)))
		}
		if scale == 1 {
			spellings = append(spellings, address(3, region, "max"), address(2, region, "full"))
		}
	}
	for _, spelling := range spellings {
		if other := site.Public.Get(spelling).Want(200); other.Text != stored.Text && !ambiguous(other, size) {
			t.Fatalf("%s is not the stored tile %s", spelling, exact)
		}
	}

	if down := image.Pt(max(region.Dx()/scale, 1), max(region.Dy()/scale, 1)); down != size {
		rounded := address(3, region, fmt.Sprintf("%d,%d", down.X, down.Y))
		decoded := site.Public.Get(rounded).Image()
		if decoded.Bounds().Size() != down {
			t.Fatalf("%s is %v", rounded, decoded.Bounds())
		}
		checkWaves(t, rounded, decoded, region, float64(region.Dx())/float64(down.X), float64(region.Dy())/float64(down.Y))
	}
}

// ambiguous reports whether a size given by one side also names a preview of the whole image.
func ambiguous(got testsite.Response, tile image.Point) bool {
	size := got.Image().Bounds().Size()
	longer := max(size.X, size.Y)
	return (size.X == tile.X || size.Y == tile.Y) && (longer == 200 || longer == 400 || longer == 1600 || min(size.X, size.Y) == 1)
}

var counter int

func next() int { counter++; return counter }

func TestTilesOfSizesThatBrokeOthers(t *testing.T) {
	site := testsite.New(t)
	for _, size := range []image.Point{
		{2609, 3424}, {3073, 3073}, {2411, 3372}, {11558, 11081}, {30000, 26319},
		{1, 1}, {1, 1025}, {513, 1}, {512, 512}, {1025, 513}, {120_001, 700}, {300, 40_000},
	} {
		checkTiles(t, site, size.X, size.Y)
	}
}

func TestTilesOfAnySize(t *testing.T) {
	testenv.SeedProperties(t)
	site := testsite.New(t)
	side := rapid.OneOf(rapid.IntRange(1, 1300), rapid.Custom(func(t *rapid.T) int {
		return 512*rapid.IntRange(1, 4).Draw(t, "tiles") + rapid.IntRange(-2, 3).Draw(t, "over")
	}))
	runs := 0
	rapid.Check(t, func(t *rapid.T) {
		width, height := side.Draw(t, "width"), side.Draw(t, "height")
		// Every size has its geometry checked, and every fourth is built as well.
		if p := (metadata.Picture{Width: width, Height: height}); len(derivatives.StoredSizes(p, image.Rect(0, 0, width, height))) == 0 {
			t.Fatalf("the whole image is not stored")
		}
		if runs++; runs%4 == 0 {
			checkTiles(t, site, width, height)
		}
	})
}

func TestAnyRegionShowsItsPixels(t *testing.T) {
	testenv.SeedProperties(t)
	site := testsite.New(t)
	id := site.Ready("waves.tif", testenv.Waves(5003, 3001)).ID()
	rapid.Check(t, func(t *rapid.T) {
		x, y := rapid.IntRange(0, 5002).Draw(t, "x"), rapid.IntRange(0, 3000).Draw(t, "y")
		region := image.Rect(x, y, rapid.IntRange(x+1, 5003).Draw(t, "right"), rapid.IntRange(y+1, 3001).Draw(t, "bottom"))
		size := image.Pt(rapid.IntRange(ceil(region.Dx(), 24), 400).Draw(t, "w"), rapid.IntRange(ceil(region.Dy(), 24), 400).Draw(t, "h"))
		address := fmt.Sprintf("/iiif/3/%s/%d,%d,%d,%d/^%d,%d/0/default.png", id, x, y, region.Dx(), region.Dy(), size.X, size.Y)
		got := site.Admin.Get(address).Image()
		if got.Bounds().Size() != size {
			t.Fatalf("%s is %v", address, got.Bounds())
		}
		checkWaves(t, address, got, region, float64(region.Dx())/float64(size.X), float64(region.Dy())/float64(size.Y))
	})
}
