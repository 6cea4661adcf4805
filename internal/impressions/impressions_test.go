package impressions_test

import (
	"context"
	"encoding/json"
	"fmt"
	"image"
	"math"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/disintegration/imaging"

	"tapian/derivatives"
	"tapian/internal/align"
	"tapian/internal/align/simulate"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// side is that of a character's square on a leaf, which has 4 × 6 of them.
const side = 80

func leaf(number uint64) *image.Gray {
	return simulate.Stone(number, simulate.Text(number, 24), 4, side)
}

// later is a second impression, turned and on stretched paper. It is dark on pale.
func later(first image.Image) simulate.Impression {
	return simulate.Impress(first, simulate.Conditions{
		Seed: 1, Scale: 1.2, Turn: 0.3, Stretch: 0.08, Perspective: 0.03, Cockle: 0.003,
		Ink: simulate.White, Paper: simulate.Black, Uneven: 0.4, Noise: 5,
	})
}

// master makes a grey TIFF with a page for each picture.
func master(pages ...image.Image) []byte {
	var data []byte
	var directories []testenv.Tags
	for _, page := range pages {
		size := page.Bounds().Size()
		tags := testenv.PlainTags(uint32(size.X), uint32(size.Y), 1)
		directories = append(directories, tags.With(testenv.Tags{273: []uint32{uint32(8 + len(data))}}))
		for pixel := range slices.Chunk(imaging.Grayscale(page).Pix, 4) {
			data = append(data, pixel[0])
		}
	}
	return testenv.TIFF(data, directories...)
}

// addRubbing makes an open rubbing with one open master.
func addRubbing(site *testsite.Site, number string, pages ...image.Image) {
	site.Ready(number+".tif", master(pages...), "rubbing", site.Admin.Rubbing(number, "open"), "access", "open")
}

func address(a, b string) string { return "/api/v1/images/" + a + "/alignment?with=" + b }

func matrixOf(t *testing.T, response testsite.Response) align.Matrix {
	t.Helper()
	var answer struct{ Matrix *align.Matrix }
	testsite.Must(t, json.Unmarshal([]byte(response.Want(200).Text), &answer))
	if answer.Matrix == nil {
		t.Fatalf("%s gives no matrix", response.Request.URL)
	}
	return *answer.Matrix
}

// wantTrue checks a matrix from a leaf to a later impression, to 0.4% of the leaf's diagonal.
func wantTrue(t *testing.T, what string, matrix align.Matrix, second simulate.Impression) {
	t.Helper()
	if miss, _ := second.Miss(matrix.Inverse().Apply); !(miss < 0.004*math.Hypot(4*side, 6*side)) {
		t.Errorf("%s is %.1f pixels off", what, miss)
	}
}

func TestTheRouteAlignsWhatTheViewerMaySee(t *testing.T) {
	t.Parallel()
	site, second := testsite.New(t), later(leaf(1))
	addRubbing(site, "1", leaf(1))
	addRubbing(site, "2", leaf(2), second.Image)

	response := site.Public.Get(address("I0001", "I0002-p2")).Without("ties")
	full := matrixOf(t, response)
	wantTrue(t, "the matrix", full, second)
	wantTrue(t, "the way back", matrixOf(t, site.Public.Get(address("I0002-p2", "I0001"))).Inverse(), second)
	testenv.Equal(t, "Cache-Control", response.Header.Get("Cache-Control"), "no-store")
	testenv.Equal(t, "another leaf", site.Public.Get(address("I0001", "I0002")).Want(200).JSON(), metadata.Record{"matrix": nil})
	testenv.Equal(t, "a leaf with itself", matrixOf(t, site.Public.Get(address("I0001", "I0001"))), align.Identity())
	site.Public.Get(address("I0001", "")).Want(400, `"field":"with"`)
	site.Public.Get(address("I0001", "I0002-p3")).Want(404)

	// Under a cap the public gets what the reduced pictures give, and not the answer that is cached for the full ones.
	site.Admin.Send("PATCH", "/codes/collection/han-stone", `{"public_max_side":300}`).Want(200)
	capped := matrixOf(t, site.Public.Get(address("I0001", "I0002-p2")))
	wantTrue(t, "the matrix under a cap", capped, second)
	testenv.Equal(t, "the capped matrix is the full one", capped == full, false)
	testenv.Equal(t, "the staff's matrix", matrixOf(t, site.Admin.Get(address("I0001", "I0002-p2"))), full)
	site.Admin.Send("PATCH", "/codes/collection/han-stone", `{"public_max_side":0}`).Want(200)

	site.Admin.Send("PATCH", "/images/I0001", `{"rotation":180}`).Want(200)
	testsite.Eventually(t, "the image is turned", func() bool { return site.Public.Get("/iiif/3/I0001-r180/info.json").StatusCode == 200 })
	halfTurn := align.Matrix{-1, 0, 4 * side, 0, -1, 6 * side, 0, 0, 1}
	wantTrue(t, "the matrix after a turn", halfTurn.Then(matrixOf(t, site.Public.Get(address("I0001", "I0002-p2")))), second)

	site.Admin.Send("PATCH", "/images/I0002", `{"access":"restricted"}`).Want(200)
	absent := site.Public.Get(address("I0001", "I0099")).Want(404).Text
	for _, client := range []*testsite.Client{site.Public, site.User("outsider", metadata.Curator, "bronze")} {
		testenv.Equal(t, "with a restricted image", client.Get(address("I0001", "I0002-p2")).Want(404).Text, absent)
		testenv.Equal(t, "of a restricted image", client.Get(address("I0002-p2", "I0001")).Want(404).Text, absent)
	}
	wantTrue(t, "the staff's matrix", halfTurn.Then(matrixOf(t, site.Admin.Get(address("I0001", "I0002-p2")))), second)
}

func TestAlignmentsLeaveRoomForViews(t *testing.T) {
	// The renderer counts the processors when it is made. Of two, lengthy work may have one.
	processors := runtime.GOMAXPROCS(2)
	site := testsite.New(t)
	runtime.GOMAXPROCS(processors)
	t.Parallel()
	addRubbing(site, "1", leaf(1), later(leaf(1)).Image, leaf(2))
	site.Public.Get(address("I0001", "I0001-p2")).Want(200, `"matrix":[`)
	site.Public.Get(address("I0001", "I0001-p3")).Want(200, `"matrix":null`)

	var examinations sync.WaitGroup
	defer examinations.Wait()
	ctx, release := context.WithCancel(t.Context())
	defer release()
	started := make(chan struct{}, 2)
	for i := range 2 {
		examinations.Go(func() {
			_, _ = site.Web.Renderer.Examine(ctx, derivatives.Examination{
				Question: fmt.Sprint("endless ", i),
				Lengthy:  true,
				Run: func(ctx context.Context, _ derivatives.PixelReader) ([]byte, error) {
					started <- struct{}{}
					<-ctx.Done()
					return nil, ctx.Err()
				},
			})
		})
	}
	<-started

	site.Public.Get("/iiif/3/I0001/10,10,100,100/50,/0/default.jpg").Want(200)
	// Both kinds of answer were cached, for either order.
	site.Public.Get(address("I0001-p2", "I0001")).Want(200, `"matrix":[`)
	site.Public.Get(address("I0001-p3", "I0001")).Want(200, `"matrix":null`)
	refusal := site.Public.Get(address("I0001-p2", "I0001-p3")).Want(503)
	testenv.Equal(t, "Retry-After", refusal.Header.Get("Retry-After"), "2")
	testenv.Equal(t, "other lengthy work that began", len(started), 0)
}
