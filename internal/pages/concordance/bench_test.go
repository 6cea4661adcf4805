package concordance_test

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"math/rand/v2"
	"net/url"
	"slices"
	"strconv"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

// grainySheet is a colour JPEG of 4000 × 6000 pixels, with pale characters on a dark ground.
func grainySheet(b *testing.B, random *rand.Rand) []byte {
	sheet := image.NewRGBA(image.Rect(0, 0, 4000, 6000))
	for y := 0; y < 6000; y += 250 {
		for x := 0; x < 4000; x += 250 {
			testenv.DrawCharacter(sheet, image.Rect(x+20, y+20, x+230, y+230), color.RGBA{190, 180, 160, 255}, random)
		}
	}
	for i := 0; i < len(sheet.Pix); i += 4 {
		grain := uint8(20 + random.IntN(30))
		sheet.Pix[i], sheet.Pix[i+1], sheet.Pix[i+2], sheet.Pix[i+3] = sheet.Pix[i]+grain, sheet.Pix[i+1]+grain, sheet.Pix[i+2]+grain, 255
	}
	var encoded bytes.Buffer
	testsite.Must(b, jpeg.Encode(&encoded, sheet, &jpeg.Options{Quality: 85}))
	return encoded.Bytes()
}

// BenchmarkWall times a page and its 60 cut-outs, of 60 different images, from a server that has just started.
// They are fetched six at a time, as a browser does. Run it with -benchtime 5x.
func BenchmarkWall(b *testing.B) {
	site := testsite.New(b)
	random := rand.New(rand.NewPCG(60, 60))
	sheet := grainySheet(b, random)
	for n := range 60 {
		corner := image.Pt(random.IntN(3700), random.IntN(5700))
		// What follows the end of a JPEG makes it another master.
		master := append(slices.Clone(sheet), byte(n))
		addRubbing(site, strconv.Itoa(n), "", "之", master, image.Rectangle{Min: corner, Max: corner.Add(image.Pt(250, 220))})
	}

	for _, side := range []int{0, 1600, 2000, 4000} {
		b.Run(fmt.Sprint("cap-", side), func(b *testing.B) {
			site.Admin.Send("PATCH", "/codes/collection/han-stone", fmt.Sprintf(`{"public_max_side":%d}`, side)).Want(200)
			var took []time.Duration
			for b.Loop() {
				cold := testsite.Start(b, site.Location, "")
				started := time.Now()
				addresses := cutOutsOf(cold.Public.Get("/characters/" + url.PathEscape("之")))
				testenv.Equal(b, "cut-outs", len(addresses), 60)
				var browser errgroup.Group
				browser.SetLimit(6)
				for _, address := range addresses {
					browser.Go(func() error {
						if status := cold.Public.Get(address).StatusCode; status != 200 {
							return fmt.Errorf("%s: status %d", address, status)
						}
						return nil
					})
				}
				testsite.Must(b, browser.Wait())
				took = append(took, time.Since(started))
			}
			slices.Sort(took)
			b.ReportMetric(took[len(took)/2].Seconds()*1e3, "median-ms")
			b.ReportMetric(took[len(took)-1].Seconds()*1e3, "worst-ms")
		})
	}
}
