package iiif_test

import (
	"encoding/json"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

func setCap(site *testsite.Site, side int) {
	site.Admin.Send("PATCH", "/codes/collection/han-stone", fmt.Sprintf(`{"public_max_side":%d}`, side)).Want(200)
}

func openImage(site *testsite.Site, master []byte) string {
	return site.Ready("scan.tif", master, "rubbing", site.Admin.Rubbing(strconv.Itoa(next()), "open"), "access", "open").ID()
}

// follow gets an address as a browser does, with its redirects.
func follow(client *testsite.Client, address string) testsite.Response {
	response := client.Get(address)
	for hops := 0; response.StatusCode == http.StatusFound && hops < 3; hops++ {
		response = client.Get(response.Header.Get("Location"))
	}
	return response
}

func greyMaster(width, height int, value func(x, y int) byte) []byte {
	pixels := make([]byte, width*height)
	for i := range pixels {
		pixels[i] = value(i%width, i/width)
	}
	return testenv.TIFF(pixels, testenv.PlainTags(uint32(width), uint32(height), 1))
}

func greyAt(picture image.Image, x, y int) int {
	value, _, _, _ := picture.At(x, y).RGBA()
	return int(value >> 8)
}

// cappedImage is an open image of the wave pattern, under a cap that is less than its longer side.
type cappedImage struct {
	site    *testsite.Site
	id      string
	size    image.Point
	maxSide int
}

func (c cappedImage) scale() float64 { return float64(c.maxSide) / float64(max(c.size.X, c.size.Y)) }

// checkZooming asks for every tile that the public's info.json offers, and compares each with its part of the master.
func (c cappedImage) checkZooming(t *rapid.T, version int) {
	response := follow(c.site.Public, fmt.Sprintf("/iiif/%d/%s/info.json", version, c.id)).Want(200)
	var service info
	if err := json.Unmarshal([]byte(response.Text), &service); err != nil || max(service.Width, service.Height) != c.maxSide {
		t.Fatalf("info.json: %+v, %v", service, err)
	}
	base := strings.TrimSuffix(response.Request.URL.String(), "/info.json")
	response.Want(200, `id":"`+base+`"`)

	across := float64(c.size.X) / float64(service.Width)
	down := float64(c.size.Y) / float64(service.Height)
	for _, factor := range service.Tiles[0].ScaleFactors {
		side := factor * service.Tiles[0].Width
		for y := 0; y < service.Height; y += side {
			for x := 0; x < service.Width; x += side {
				region := image.Pt(min(side, service.Width-x), min(side, service.Height-y))
				size := image.Pt(ceil(region.X, factor), ceil(region.Y, factor))
				address := fmt.Sprintf("%s/%d,%d,%d,%d/%d,%d/0/default.jpg", base, x, y, region.X, region.Y, size.X, size.Y)
				tile := c.site.Public.Get(address).Image()
				if tile.Bounds().Size() != size {
					t.Fatalf("%s is %v", address, tile.Bounds())
				}
				onMaster := image.Rect(int(float64(x)*across), int(float64(y)*down),
					int(math.Ceil(float64(x+region.X)*across)), int(math.Ceil(float64(y+region.Y)*down)))
				checkWaves(t, address, tile, onMaster, across*float64(factor), down*float64(factor))
			}
		}
	}
}

// checkRequest asks for a random view. The public gets it at no more than the cap's scale, or is refused for asking more.
func (c cappedImage) checkRequest(t *rapid.T) {
	length := func(most int) int {
		return rapid.OneOf(rapid.IntRange(1, min(most, 4)), rapid.IntRange(1, most), rapid.Just(most)).Draw(t, "length")
	}
	part := image.Pt(length(c.size.X), length(c.size.Y))
	corner := image.Pt(rapid.IntRange(0, c.size.X-part.X).Draw(t, "x"), rapid.IntRange(0, c.size.Y-part.Y).Draw(t, "y"))
	region := fmt.Sprintf("%d,%d,%d,%d", corner.X, corner.Y, part.X, part.Y)
	if rapid.Bool().Draw(t, "in percent") {
		percent := func(n, of int) float64 { return 100 * float64(n) / float64(of) }
		region = fmt.Sprintf("pct:%f,%f,%f,%f",
			percent(corner.X, c.size.X), percent(corner.Y, c.size.Y), percent(part.X, c.size.X), percent(part.Y, c.size.Y))
	}

	limit := image.Pt(ceil(part.X*c.maxSide, max(c.size.X, c.size.Y)), ceil(part.Y*c.maxSide, max(c.size.X, c.size.Y)))
	asked := image.Pt(length(limit.X+2), length(limit.Y+2))
	exact := fmt.Sprintf("%d,%d", asked.X, asked.Y)
	size := rapid.SampledFrom([]string{
		exact, exact, "max", "!" + exact, "!900,900", fmt.Sprint(asked.X, ","), fmt.Sprint(",", asked.Y),
		fmt.Sprintf("pct:%f", 90*c.scale()), fmt.Sprintf("pct:%f", 150*c.scale()),
	}).Draw(t, "size")
	version := rapid.IntRange(2, 3).Draw(t, "version")
	mark := ""
	if version == 3 {
		mark = "^"
	}
	rotation := rapid.SampledFrom([]string{"0", "0", "!0", "180", "90"}).Draw(t, "rotation")
	file := rapid.SampledFrom([]string{"default.jpg", "gray.jpg", "default.png", "bitonal.tif"}).Draw(t, "file")
	address := fmt.Sprintf("/iiif/%d/%s/%s/%s%s/%s/%s", version, c.id, region, mark, size, rotation, file)

	response := follow(c.site.Public, address)
	mustBeGiven := size == "max" || size[0] == '!' || size == exact && asked.X <= limit.X && asked.Y <= limit.Y
	if !mustBeGiven && (response.StatusCode == http.StatusForbidden || response.StatusCode == http.StatusBadRequest) {
		return
	}
	got := response.Image().Bounds().Size()
	if rotation == "90" {
		got = image.Pt(got.Y, got.X)
	}
	// Each edge of a region is rounded to the reduced picture's pixels.
	if got.X > limit.X+1 || got.Y > limit.Y+1 {
		t.Fatalf("%s is %v, and the cap allows %v", address, got, limit)
	}
	if strings.HasSuffix(response.Request.URL.Path, address) && c.site.Admin.Get(address).Text != response.Text {
		t.Fatalf("%s gives two pictures", address)
	}
}

func TestNoRequestIsFinerThanTheCap(t *testing.T) {
	testenv.SeedProperties(t)
	site := testsite.New(t)
	var images []cappedImage
	random := rand.New(rand.NewPCG(16, 1))
	sizes := []image.Point{{2048, 1025}, {3, 1700}}
	for range 4 {
		sizes = append(sizes, image.Pt(300+random.IntN(2400), 1+random.IntN(1800)))
	}
	for _, size := range sizes {
		images = append(images, cappedImage{site: site, id: openImage(site, testenv.Waves(size.X, size.Y)), size: size})
	}

	rapid.Check(t, func(t *rapid.T) {
		c := images[rapid.IntRange(0, len(images)-1).Draw(t, "image")]
		longer := max(c.size.X, c.size.Y)
		ofALevel := rapid.SampledFrom([]int{ceil(longer, 2), ceil(longer, 4)})
		c.maxSide = rapid.OneOf(rapid.IntRange(longer/12, min(longer-1, 1300)), ofALevel).Draw(t, "cap")
		setCap(site, c.maxSide)
		c.checkZooming(t, rapid.IntRange(2, 3).Draw(t, "version"))
		for range 6 {
			c.checkRequest(t)
		}
	})
}

func TestShiftedAndTinyRegionsTellNoMoreThanTheReducedPicture(t *testing.T) {
	site := testsite.New(t)
	random := rand.New(rand.NewPCG(16, 2))
	id := openImage(site, greyMaster(1200, 200, func(int, int) byte { return byte(random.Uint32()) }))

	// One cap is between two levels, one is a level, and one is below the last.
	for _, maxSide := range []int{900, 600, 150} {
		setCap(site, maxSide)
		whole := follow(site.Public, "/iiif/3/"+id+"/full/max/0/default.png").Image()
		testenv.Equal(t, "the whole", whole.Bounds().Size(), image.Pt(maxSide, maxSide/6))

		// In a master of noise, each of these regions has a value of its own.
		const steps = 40
		var values []int
		for x := 670; x < 670+steps; x++ {
			got := follow(site.Public, fmt.Sprintf("/iiif/3/%s/%d,24,1,1/1,1/0/default.png", id, x)).Image()
			values = append(values, greyAt(got, 0, 0))
		}
		if runs := len(slices.Compact(values)); runs > steps*maxSide/1200+1 {
			t.Errorf("at a cap of %d, %d neighbouring pixels have %d values", maxSide, steps, runs)
		}
	}

	setCap(site, 900)
	whole := follow(site.Public, "/iiif/3/"+id+"/full/max/0/default.png").Image()
	for x := 670; x < 674; x++ {
		got := follow(site.Public, fmt.Sprintf("/iiif/3/%s/%d,0,40,40/30,30/0/default.png", id, x)).Image()
		for column := range 30 {
			testenv.Equal(t, "a shifted region", greyAt(got, column, 9), greyAt(whole, int(math.Round(float64(x)*0.75))+column, 9))
		}
	}
	other := site.Public.Get("/iiif/3/" + id + "-s899/full/max/0/default.png").Want(302)
	header(t, other, "Location", id+"-s900/")
	site.Public.Get("/iiif/3/" + id + "-s901/full/901,/0/default.png").Want(403)
}

func TestWhoIsCappedAndWhatMayBeCached(t *testing.T) {
	testsite.Both(t, func(t *testing.T, site *testsite.Site) {
		service := "/iiif/3/" + openImage(site, testenv.Waves(2000, 1500))
		fine := service + "/0,0,512,512/512,512/0/default.jpg"
		coarse := service + "/full/500,375/0/default.jpg"
		before := site.Public.Get(fine).Want(200)
		coarseBefore := site.Public.Get(coarse).Want(200)
		setCap(site, 800)

		for _, client := range []*testsite.Client{site.Public, site.User("other", metadata.Curator, "bronze")} {
			for _, held := range []string{"", before.Header.Get("ETag"), "*"} {
				header(t, client.Get(fine, "If-None-Match", held).Want(403, "800 × 600"), "Cache-Control", "no-store")
			}
			client.Do("HEAD", fine, nil).Want(403)
			client.Get(service + "/full/1600,1200/0/default.jpg").Want(403)
			client.Get(strings.Replace(service, "3", "2", 1) + "/full/full/0/default.jpg").Want(403)
			client.Get(service + "-s800/0,0,10,10/^20,20/0/default.jpg").Want(403)
			for _, path := range []string{"/info.json", "/full/max/0/default.jpg", "-s1999/info.json"} {
				redirect := client.Get(service + path).Want(302)
				header(t, redirect, "Location", service+"-s800/")
				header(t, redirect, "Cache-Control", "no-store")
			}
			client.Get("/api/v1/images/I0001/master").Without("II*")
		}

		for _, client := range []*testsite.Client{site.Admin, site.User("own", metadata.Reader, "han-stone")} {
			testenv.Equal(t, "the fine tile", client.Get(fine).Want(200).Text, before.Text)
			for _, response := range []testsite.Response{
				client.Get(fine),
				client.Get(fine, "If-None-Match", before.Header.Get("ETag")).Want(304),
				client.Get(service+"/info.json").Want(200, `"width":2000`),
				client.Get(service + "-s1999/0,0,9,9/max/0/default.jpg").Want(200),
			} {
				header(t, response, "Cache-Control", "private")
				header(t, response, "Vary", "Authorization, Cookie")
			}
		}

		// What a shared cache may keep is the same for everyone.
		testenv.Equal(t, "the coarse tile", site.Public.Get(coarse).Text, coarseBefore.Text)
		for _, address := range []string{coarse, service + "-s800/info.json", service + "-s800/0,0,512,512/512,512/0/default.jpg"} {
			response := site.Public.Get(address).Want(200)
			header(t, response, "Cache-Control", "public")
			testenv.Equal(t, address, site.Admin.Get(address).Text, response.Text)
		}

		reduced := site.Public.Get(service + "-s800/0,0,512,512/512,512/0/default.jpg")
		testenv.Equal(t, "the ETags are the same", reduced.Header.Get("ETag") == before.Header.Get("ETag"), false)
		for _, noCap := range []int{0, 2000} {
			setCap(site, noCap)
			header(t, site.Public.Get(fine).Want(200), "Cache-Control", "public")
			testenv.Equal(t, "a former cap's tile", site.Public.Get(reduced.Request.URL.Path).Text, reduced.Text)
		}
		for _, suffix := range []string{"-s2000", "-s0800", "-s0", "-s800-s400"} {
			site.Public.Get(service + suffix + "/info.json").Want(404)
		}
	})
}

func TestACapHoldsInAnotherProcess(t *testing.T) {
	site := testsite.New(t)
	fine := "/iiif/3/" + openImage(site, testenv.Waves(900, 600)) + "/0,0,512,512/512,512/0/default.jpg"
	other := testsite.Start(t, site.Location, "")
	other.Public.Get(fine).Want(200)
	setCap(site, 300)
	testsite.Eventually(t, "the tile is refused", func() bool { return other.Public.Get(fine).StatusCode == http.StatusForbidden })
}

func TestAddressesFromBeforeATurnKeepToTheCap(t *testing.T) {
	site := testsite.New(t)
	id := openImage(site, testenv.Waves(1200, 900))
	setCap(site, 400)
	site.Admin.Send("PATCH", "/images/"+id, `{"rotation":90}`).Want(200)
	testsite.Eventually(t, "the image is turned", func() bool {
		return site.Admin.Get("/iiif/3/"+id+"-r90/info.json").StatusCode == http.StatusOK
	})

	for _, former := range []string{"/iiif/2/" + id, "/iiif/3/" + id, "/iiif/3/" + id + "-s400"} {
		follow(site.Public, former+"/info.json").Want(200, id+"-r90-s400", `"width":300`)
		for _, size := range []string{"max", "!1000,1000", "400,300"} {
			whole := follow(site.Public, former+"/full/"+size+"/0/default.jpg").Image()
			testenv.Equal(t, former+" at "+size, whole.Bounds().Size(), image.Pt(400, 300))
			checkWaves(t, former, whole, image.Rect(0, 0, 1200, 900), 3, 3)
		}
	}
	site.Public.Get("/iiif/3/" + id + "/0,0,512,512/512,512/0/default.jpg").Want(403)
	follow(site.Admin, "/iiif/3/"+id+"/0,0,512,512/512,512/0/default.jpg").Want(200)
}
