package derivatives_test

import (
	"context"
	"database/sql"
	"fmt"
	"image"
	"path/filepath"
	"strings"
	"testing"

	"tapian/internal/app"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// processAsEarlierRelease gives images the pages that an earlier release found, and marks them as its upgrade does.
func processAsEarlierRelease(t *testing.T, site *testsite.Site, sizes map[string][]image.Point) {
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() {
		ended <- site.Catalogue.ProcessImages(ctx, 1, func(_ context.Context, task *metadata.Task) (metadata.Processed, error) {
			result := metadata.Processed{Rotation: task.Rotation, Resolution: 300}
			for _, size := range sizes[task.Image] {
				result.Pages = append(result.Pages, metadata.Page{Width: size.X, Height: size.Y, Pyramid: "old", TileIndex: []byte{1}})
			}
			if result.Pages == nil {
				return result, metadata.Errorf(metadata.Damaged, "", "The file is damaged: %s.", "vips could not read it")
			}
			return result, nil
		})
	}()
	for id := range sizes {
		site.Await(id)
	}
	stop()
	testsite.Must(t, <-ended)

	driver, address := "pgx", site.Location.Database
	if address == "" {
		driver, address = "sqlite", filepath.Join(site.Location.Data, "catalogue.db")+"?_pragma=busy_timeout(10000)"
	}
	db, err := sql.Open(driver, address)
	testsite.Must(t, err)
	defer db.Close()
	_, err = db.ExecContext(t.Context(), "UPDATE images SET old_reading = 'unchecked'")
	testsite.Must(t, err)
}

// thumbnailFirst is a TIFF of a chequerboard of 400 × 200 pixels, after a copy of a quarter of the size.
func thumbnailFirst() []byte {
	board := func(square int) (pixels []byte) {
		for i := range 10 * square * 5 * square {
			pixels = append(pixels, byte(200*((i%(10*square)/square+i/(10*square)/square)%2)))
		}
		return pixels
	}
	full := testenv.PlainTags(400, 200, 1).With(testenv.Tags{273: []uint32{8 + 100*50}})
	return testenv.TIFF(append(board(10), board(40)...), testenv.PlainTags(100, 50, 1), full)
}

func TestWhatAnEarlierReleaseMisreadIsRebuilt(t *testing.T) {
	t.Run("SQLite", func(t *testing.T) { checkReview(t, app.Location{}) })
	t.Run("PostgreSQL", func(t *testing.T) { checkReview(t, app.Location{Database: testenv.Postgres(t)}) })
}

func checkReview(t *testing.T, location app.Location) {
	site := testsite.Start(t, location, "")
	rubbing := site.Admin.Rubbing("1", "open")
	upload := func(name string, file []byte) string {
		return site.Admin.Upload(name, file, "rubbing", rubbing, "access", "open").Want(202).JSON().ID()
	}
	plain := testenv.PlainTags(60, 20, 1)
	sound := upload("sound.tif", testenv.TIFF(make([]byte, 1200), plain))
	squashed := upload("squashed.tif", testenv.TIFF(make([]byte, 1200), plain.With(testenv.Tags{282: []uint32{600}, 283: []uint32{300}})))
	narrow := func(rows int) []byte {
		tags := testenv.PlainTags(20, uint32(rows), 1).With(testenv.Tags{282: []uint32{300}, 283: []uint32{600}})
		return testenv.TIFF(make([]byte, 20*rows), tags)
	}
	asRead, measured := upload("read.tif", narrow(30)), upload("measured.tif", narrow(31))
	twice := upload("twice.tif", thumbnailFirst())
	raw := upload("raw.tif", testenv.TIFF(append([]byte("IIIICwaR"), make([]byte, 1200)...), plain))
	halfFloat := upload("half.tif", testenv.TIFF(make([]byte, 2400), plain.With(testenv.Tags{258: []uint32{16}, 339: []uint32{3}})))
	processAsEarlierRelease(t, site, map[string][]image.Point{
		sound: {{60, 20}}, squashed: {{60, 20}}, twice: {{100, 50}, {400, 200}}, raw: {{60, 20}}, halfFloat: nil,
		asRead: {{20, 30}}, measured: {{20, 31}},
	})
	site.Admin.Send("PATCH", "/images/"+measured, `{"resolution":590}`).Want(200)

	path := "/rubbings/" + rubbing
	inscription := func(id string, page int) string {
		return fmt.Sprintf(`{"region":{"image":%q,"page":%d,"x":10,"y":5,"width":20,"height":10}}`, id, page)
	}
	drawn := strings.Join([]string{inscription(squashed, 1), inscription(twice, 1), inscription(twice, 2)}, ",")
	site.Admin.Send("PATCH", path, `{"inscriptions":[`+drawn+`]}`).Want(200)
	drawing := site.Admin.Get("/api/v1" + path + "/history").JSON().Groups("items")[0]
	site.Admin.Send("PATCH", "/images/"+squashed, `{"detail":{"x":0,"y":10,"width":30,"height":10}}`).Want(200)

	site.WithWorker()
	imageOf := func(id string) metadata.Record { return site.Admin.Get("/api/v1/images/" + id).JSON() }
	testsite.Eventually(t, "the images are rebuilt", func() bool {
		return whole(imageOf(squashed)["height"]) == 40 && whole(imageOf(twice)["width"]) == 400 &&
			imageOf(raw)["status"] == "failed" && imageOf(halfFloat)["status"] == "ready" &&
			whole(imageOf(asRead)["width"]) == 40 && whole(imageOf(measured)["width"]) == 40
	})
	testenv.Equal(t, "resolutions", []any{imageOf(asRead)["resolution"], imageOf(measured)["resolution"]}, []any{600.0, 590.0})
	site.Admin.Get("/staff/images?status=failed", "Accept-Language", "en").
		Want(200, "raw.tif", "camera raw", "is still shown").Without("squashed.tif")
	for id, want := range map[string]string{sound: sound, halfFloat: halfFloat, squashed: squashed + "-v2", twice: twice + "-v2"} {
		testenv.Equal(t, "identifier", filepath.Base(imageOf(id).Text("iiif")), want)
	}
	untouched, err := site.Catalogue.Picture(t.Context(), metadata.Viewer{}, sound)
	testsite.Must(t, err)
	testenv.Equal(t, "the sound image's pyramid", untouched.Pyramid, "old")
	testenv.Equal(t, "pages", len(imageOf(twice).Groups("pages")), 1)
	testenv.Equal(t, "the detail's top", whole(imageOf(squashed).Group("detail")["y"]), 20)

	checkRegions := func(what string) {
		var boxes [][]int
		for _, entry := range site.Admin.Get("/api/v1" + path).JSON().Groups("inscriptions") {
			box := entry.Group("region")
			boxes = append(boxes, []int{whole(box["page"]), whole(box["x"]), whole(box["y"]), whole(box["width"]), whole(box["height"])})
		}
		testenv.Equal(t, what, boxes, [][]int{{1, 10, 10, 20, 20}, {1, 40, 20, 80, 40}, {1, 10, 5, 20, 10}})
	}
	checkRegions("regions")
	site.Admin.Send("PATCH", path, `{"inscriptions":[]}`).Want(200)
	site.Admin.Send("POST", fmt.Sprint(path, "/history/", whole(drawing["number"]), "/restore"), "").Want(200)
	checkRegions("restored regions")

	for old, want := range map[string]string{
		squashed + "/info.json":                    squashed + "-v2/info.json",
		squashed + "/10,5,20,10/max/0/default.jpg": squashed + "-v2/10,10,20,20/20,10/0/default.jpg",
		twice + "/full/max/0/default.jpg":          twice + "-v2/full/100,50/0/default.jpg",
		twice + "-p2/0,0,40,40/max/0/default.jpg":  twice + "-v2/0,0,40,40/max/0/default.jpg",
	} {
		target := site.Public.Get("/iiif/3/" + old).Want(302).Header.Get("Location")
		testenv.Equal(t, old, target, site.URL+"/iiif/3/"+want)
		site.Public.Get(target).Want(200)
	}
	for _, id := range []string{sound + "-v2", twice + "-p2-v2", twice + "-p3", twice + "-p0"} {
		site.Public.Get("/iiif/3/" + id + "/info.json").Want(404)
	}

	// Another build keeps the identifier, and moves nothing again.
	site.Admin.Send("PATCH", "/images/"+squashed, `{"rotation":180}`).Want(200)
	testenv.Equal(t, "turned identifier", filepath.Base(site.Await(squashed).Text("iiif")), squashed+"-v2-r180")
	testenv.Equal(t, "the detail's height", whole(imageOf(squashed).Group("detail")["height"]), 20)
}

func TestWarningsAreInTheReadersLanguage(t *testing.T) {
	site := testsite.New(t)
	id := site.Ready("a.tif", testenv.TIFF(make([]byte, 4), testenv.PlainTags(2, 2, 1).With(testenv.Tags{34675: make([]byte, 200)}))).ID()
	for language, want := range map[string]string{
		"en":    "The colour profile could not be read: it is not an ICC profile",
		"zh-TW": "無法讀取色彩描述檔：不是 ICC 描述檔",
		"zh-CN": "无法读取色彩配置文件：不是 ICC 配置文件",
	} {
		for _, path := range []string{"/api/v1/images/" + id, "/images/" + id, "/staff/images"} {
			site.Admin.Get(path, "Accept-Language", language).Want(200, want)
		}
	}
}

// whole is a number of a JSON reply, or 0.
func whole(value any) int {
	number, _ := value.(float64)
	return int(number)
}
