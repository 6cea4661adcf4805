package server_test

import (
	"context"
	"fmt"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

const viewerIsOpen = `document.querySelector(".stage canvas") && !document.querySelector(".still")`

// expectFaults takes the browser's faults, which must all be of the kind that the test brought about.
func expectFaults(t *testing.T, b *testsite.Browser, kinds ...string) {
	t.Helper()
	for _, fault := range b.Faults() {
		if !strings.HasPrefix(fault, kinds[0]) && !strings.HasPrefix(fault, kinds[len(kinds)-1]) {
			t.Error("in the browser:", fault)
		}
	}
}

func drag(b *testsite.Browser, selector string, left, top, right, bottom float64) {
	x, y := b.At(selector, left, top)
	toX, toY := b.At(selector, right, bottom)
	b.Do(chromedp.DragAndDropXY(x, y, toX, toY))
}

func TestTheDigitizersJourney(t *testing.T) {
	site := testsite.New(t)
	site.User("lin", metadata.Digitizer, "han-stone")
	site.Admin.Rubbing("28107-01", "open")
	site.Admin.Rubbing("00123", "open")
	site.Admin.Send("PATCH", "/codes/collection/han-stone", `{"min_resolution":300,"min_bit_depth":16}`).Want(200)
	large := testenv.Waves(3000, 900)
	folder := writeFiles(t, map[string][]byte{
		"28107-01_C_W.tif": large, "28107-01_B_Z.tif": testenv.TIFF(make([]byte, 600), testenv.PlainTags(700, 700, 1)), "箱二.tif": testenv.Waves(600, 9),
		"again/28107-01_C_W.tif": testenv.Waves(800, 9), "Thumbs.db": {1},
	})
	// The first server takes 200 kB and is never heard of again.
	var down atomic.Bool
	var resent atomic.Int64
	site.Intercept(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == "PATCH" && !down.Load() {
			r.Body = http.MaxBytesReader(nil, r.Body, 200_000)
			site.Server.ServeHTTP(discarding{w}, r)
			down.Store(true)
		}
		if down.Load() && strings.Contains(r.URL.Path, "/uploads/") {
			panic(http.ErrAbortHandler)
		}
		site.Server.ServeHTTP(w, r)
	})
	b := site.Browse(t)
	b.SignIn("lin")
	b.Choose("#files", filepath.Join(folder, "28107-01_C_W.tif"))
	b.Says("28107-01 拓片28107-01")
	b.Says("311 kB · C W")
	b.Type("#send [name=device]", "PHASE ONE H5")
	b.Click("#start")
	b.Says("Waiting for the connection")

	b.Open("/staff")
	b.Says("were interrupted")
	expectFaults(t, b, "net::ERR_")
	restarted := testsite.Start(t, site.Location, "")
	site.Intercept(func(w http.ResponseWriter, r *http.Request) {
		// A proxy answers the first question itself.
		if r.Method == "HEAD" && down.Swap(false) {
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		if r.Method == "PATCH" && r.Header.Get("Upload-Offset") == "200000" {
			resent.Store(r.ContentLength)
		}
		restarted.Server.ServeHTTP(w, r)
	})
	var files []string
	for _, name := range []string{"28107-01_C_W.tif", "28107-01_B_Z.tif", "箱二.tif", "Thumbs.db"} {
		files = append(files, filepath.Join(folder, name))
	}
	b.Choose("#files", files...)
	b.Says("2 matched; 1 go to the inbox.")
	b.Click("#start")
	b.Says("3 of 3 sent; 0 failed.")
	expectFaults(t, b, "502")
	if resent.Load() != int64(len(large)-200_000) {
		t.Errorf("%d of %d bytes were sent after the restart", resent.Load(), len(large))
	}
	b.Says("Below the collection's minimum resolution")
	b.Says("ends early")
	b.Await(`!document.querySelector("[data-unready]") && document.querySelectorAll("#latest img").length === 2`)
	site.Admin.Get("/api/v1/images/I0002").Want(200, `"device":"PHASE ONE H5"`, `"type":"C"`)
	b.Click("#latest [form=retry]")
	b.Await(`document.querySelector("#send").hidden && !document.querySelector("[data-unready]")`)

	b.Click("#open-inbox")
	b.Type("#inbox [name='file:I0003']", "00123"+kb.Enter)
	b.Says("match no rubbing wait here")
	b.Open("/staff")
	b.Choose("#folder", filepath.Join(folder, "again"))
	b.Says("has a file of this name")
	b.Click(".plan [type=checkbox]")
	b.Click("#start")
	b.Says("Stored as I0004.")
	site.Await("I0004")
	site.Admin.Get("/api/v1/images?rubbing=28107-01").Want(200, `"replaces":"I0002"`, `"total":2`)
}

func TestTheCuratorsJourney(t *testing.T) {
	site := testsite.New(t)
	site.User("chen", metadata.Curator, "han-stone")
	site.Admin.Rubbing("00123", "open")
	site.Admin.Send("POST", "/originals", `{"title":"武梁祠西壁石","collection":"han-stone"}`).Want(201)
	b := site.Browse(t)
	b.SignIn("chen")

	b.Open("/staff/rubbings/new")
	b.Type("[name=accession_no]", "00123")
	b.Says("This number is taken: 拓片00123")
	b.Set("[name=accession_no]", "28107")
	b.Type("[data-key=original] [role=combobox]", "西壁")
	b.Await(`document.querySelector("#suggestion-0")?.innerText.includes("西壁石")`)
	b.Press(kb.ArrowDown + kb.Enter)
	b.Click("[data-key=han_stone] > summary")
	b.Click("[data-key=han_stone] [data-key=subjects] > [data-add]")
	b.Set("[data-key=subject] select", "天象")
	b.Click("[data-key=keywords] > [data-add]")
	keyword := b.Eval(`document.querySelector("[data-key=keywords] select").options[1].value`)
	b.Set("[data-key=keywords] select", keyword)
	b.Click("[data-key=inscriptions] > summary")
	for _, text := range []string{"第二", "第一"} {
		b.Click("[data-key=inscriptions] > [data-add]")
		b.Click("[data-key=inscriptions] > ol > li:last-child [data-key=transcriptions] > [data-add]")
		b.Press(text)
	}
	b.Click("[data-key=inscriptions] > ol > li:last-child > .handles [data-move='-1']")
	b.Click("#save")
	b.Says("This field is required")
	expectFaults(t, b, "400")
	b.Type("[name=title]", "西壁畫象")
	b.Click("#save")
	b.Says("Saved.")
	site.Admin.Get("/api/v1/rubbings/R0002").DropEntryIDs().Want(200, `"original":"SU0001"`, `"keywords":["`+keyword+`"],"subject":"天象"`,
		`"text":"第一"}]},{"direction":"右行","languages":["漢文"],"transcriptions":[{"access":"restricted","text":"第二"}]}]`).Without("托裱")

	for i := range 3 {
		site.Ready(fmt.Sprint(i, ".tif"), testenv.Waves(2000+i, 1500), "rubbing", "28107")
	}
	order := func(want string) {
		t.Helper()
		b.Await(`fetch("/api/v1/images?rubbing=28107").then((r) => r.json()).then((page) => window.order = page.items.map((i) => i.id[4]).join("")) && window.order === "` + want + `"`)
	}
	b.Open("/staff/rubbings/R0002/images")
	b.Do(chromedp.Focus(chromedp.CSS("[data-id=I0001] [data-move='1']")))
	b.Press(kb.Enter + kb.Enter)
	order("231")
	b.Do(chromedp.DragAndDrop(chromedp.CSS("[data-id=I0001] .mount"), chromedp.CSS("[data-id=I0003] .mount")))
	order("213")
	b.Click("[value='first:I0003']")
	b.Await(`document.querySelector("[data-thumbnail]").dataset.id === "I0003"`)
	order("213")
	b.Click("[value='hide:I0002']")
	b.Says("Hidden")
	b.Click("[data-id=I0001] [data-detail]")
	b.Click("#draw:enabled")
	drag(b, ".sheet", 0.5, 0.5, 0.6, 0.7)
	b.Await(`document.querySelector("[data-thumbnail]").dataset.id === "I0001" && document.querySelector("#I0001 img[src*='/1000,750,']")`)
	order("132")
	b.Click("[data-all]")
	b.Click(".bulk [value=open]")
	b.Await(`document.querySelector("[value='restricted:I0001']") && document.readyState === "complete"`)
	b.Click(".faults [data-publish]")
	b.Click("dialog [name=untick][value=transcriptions]")
	b.Await(`document.querySelector("dialog [data-unticked]").innerText === "Transcriptions · 2 / 2"`)
	b.Click("dialog [data-apply]")
	b.Says("The rubbing is open to the public.")
	b.Click("dialog [data-close]")
	b.Await(`!document.querySelector(".faults [data-publish]")`)
	site.Public.Get("/api/v1/rubbings/R0002").Want(200, "/I0001/1000,750,").Without("第一")
	site.Public.Get("/iiif/manifest/R0002").Want(200, "I0003").Without("I0002")

	// Someone else saves while the form is open.
	b.Open("/staff/rubbings/R0002")
	b.Click("[data-key=inscriptions] > summary")
	b.Click("[data-key=region] > summary")
	b.Click("[data-draw]")
	b.Click("#draw:enabled")
	b.Press(kb.Enter)
	b.Await(`document.querySelector("[data-key=region] [data-key=width] input").value === "2000"`)
	site.Admin.Send("PATCH", "/rubbings/R0002", `{"title":"東壁畫象"}`).Want(200)
	b.Click("#save")
	b.Says("Nothing you typed is lost")
	expectFaults(t, b, "412")
	b.Click("#save")
	b.Says("Saved.")
	site.Admin.Get("/api/v1/rubbings/R0002").Want(200, `"title":"東壁畫象"`, `"region":{"height":1500,"image":"I0001"`)

	b.Open("/staff/rubbings/R0002/history")
	b.Await(`document.querySelector("del")?.innerText === "西" && document.querySelector("del + ins").innerText === "東"`)
	b.Click(".change:last-child [name=change]")
	b.Says("Restored an earlier version")
	b.Open("/staff/rubbings/R0002")
	b.Click("[form=delete]")
	b.Says("1 in all")
	b.Open("/staff/trash/rubbings")
	b.Click("[name=restore]")
	b.Says("The trash is empty")
	site.Public.Get("/rubbings/R0002").Want(200, "西壁畫象")
}

func TestTheReadersJourney(t *testing.T) {
	site := testsite.New(t)
	site.Admin.Send("POST", "/originals", `{"title":"石","collection":"han-stone","dynasties":["東漢"]}`).Want(201)
	for i, size := range [][2]int{{4000, 3000}, {2000, 1800}} {
		id := site.Admin.Rubbing(fmt.Sprint(i), "open")
		site.Ready("a.tif", testenv.Waves(size[0], size[1]), "rubbing", id, "access", "open", "method", "scan", "original_format", "拓片", "resolution", "254")
		site.Admin.Send("PATCH", "/rubbings/"+id, `{"original":"SU0001"}`).Want(200)
	}
	site.Admin.Send("PATCH", "/rubbings/R0001", `{"inscriptions":[{"transcriptions":[{"text":"子路","access":"open"}],"region":{"image":"I0001","x":0,"y":0,"width":300,"height":300}},
		{"transcriptions":[{"text":"門下功曹","access":"open"}],"region":{"image":"I0001","x":3000,"y":2000,"width":400,"height":400}}]}`).Want(200)
	b := site.Browse(t)
	const viewer = `OpenSeadragon.getViewer(document.querySelector(".canvas"))`
	centred := func(x, y int) {
		t.Helper()
		b.Await(fmt.Sprintf(`%s.viewport.getCenter(true).times(4000).distanceTo(new OpenSeadragon.Point(%d, %d)) < 3`, viewer, x, y))
	}
	b.Open("/browse/dynasty?lang=en")
	b.Click(".tree ul ul a")
	b.Says("2 in all")
	b.Type("[name=q]", "门下"+kb.Enter)
	b.Click(".snippet mark")
	b.Await(viewerIsOpen + ` && document.querySelector(".reading [aria-current] mark").innerText === "門下"`)
	centred(3200, 2200)
	b.Click("[data-passage='1'] p")
	centred(150, 150)
	b.Click("[data-action=actual]")
	b.Await(`document.querySelector(".scale").innerText === "1 cm" && document.querySelector(".scale").offsetWidth === 100`)
	for _, control := range []string{"[data-action=invert]", "[data-action=mirror]", "[data-action=rotate]", "#vertical", "[data-action=adjust]"} {
		b.Click(control)
	}
	b.Await(`getComputedStyle(document.querySelector(".passages")).writingMode === "vertical-rl"`)
	b.Set("[name=contrast]", "180")
	b.Click("[data-action=link]")
	b.Open(b.Eval("location.pathname + location.search"))
	b.Await(viewerIsOpen + ` && /invert\(1\).*contrast\(180%\)/.test(document.querySelector(".stage canvas").style.filter)`)
	centred(150, 150)
	b.Await(viewer + `.viewport.getFlip() && ` + viewer + `.viewport.getRotation() === 90 && document.querySelector(".scale").offsetWidth === 100`)

	// Mirrored and turned, the screen's lower right is the image's lower right too.
	b.Eval(`HTMLAnchorElement.prototype.click = function () { window.saved = this.href }`)
	b.Click("[data-action=download]")
	x, y := b.At(".sheet", 0.5, 0.5)
	b.Do(chromedp.DragAndDropXY(x, y, x+200, y+100))
	b.Await("window.saved")
	var left, top, width, height float64
	_, _ = fmt.Sscanf(strings.Split(b.Eval("saved"), "/")[6], "%g,%g,%g,%g", &left, &top, &width, &height)
	if saved := site.Public.Get(b.Eval("saved")).Image().Bounds(); math.Abs(left-150)+math.Abs(top-150)+math.Abs(width-100)+math.Abs(height-200) > 6 || saved.Dx() < saved.Dy() {
		t.Errorf("saved %s, which is %v", b.Eval("saved"), saved)
	}

	b.Click("#compare")
	b.Await(`document.querySelector("#theatre")?.dataset.ready`)
	b.Eval(`window.viewers = [...document.querySelectorAll(".pane")].map((pane) => OpenSeadragon.getViewer(pane))`)
	b.Click("[data-action=align]")
	// The second's points are half as far apart, and a quarter turn away.
	for i, point := range [][2]float64{{0.3, 0.5}, {0.5, 0.5}, {0.7, 0.5}, {0.5, 0.5}} {
		x, y := b.At(fmt.Sprintf(".pane:nth-child(%d) .sheet", i%2+1), point[0], point[1])
		if i == 3 {
			left, _ := b.At(".pane", 0, 0)
			right, _ := b.At(".pane", 0.2, 0)
			y += right - left
		}
		b.Do(chromedp.MouseClickXY(x, y))
	}
	const aligned = `Math.abs(viewers[1].world.getItemAt(0).getRotation() + 90) < 1 && Math.abs(viewers[1].world.getItemAt(0).getBoundsNoRotate().width - 2) < 0.05`
	b.Await(aligned)
	b.Click("[data-action=overlay]")
	b.Set(".wipe", "30")
	b.Click("[data-action=in]")
	b.Await(`getComputedStyle(document.querySelector(".pane + .pane")).clipPath.includes("30%") && location.search.includes("align=") &&
		viewers[0].viewport.getZoom(true) === viewers[0].viewport.getZoom() && Math.abs(viewers[0].viewport.getZoom() - viewers[1].viewport.getZoom(true)) < 1e-3`)
}

// TestEveryPageIsAccessible runs axe-core on each page, at the widths of a desktop and a phone.
func TestEveryPageIsAccessible(t *testing.T) {
	site := newWorld(t)
	axe, err := os.ReadFile("../../node_modules/axe-core/axe.min.js")
	if err != nil {
		t.Skip("needs axe-core: run npm ci")
	}
	testsite.Must(t, site.Catalogue.RecordFixity(t.Context(), site.Admin.Get("/api/v1/images/I0001").JSON().Text("sha256"), metadata.MasterDamaged, time.Now()))
	site.Ready("0001.tif", testenv.Waves(31, 17), "path", "箱3/50000 史晨碑/0001.tif")
	b := site.Browse(t)
	b.SignIn("admin")
	for i, path := range []string{
		"/", "/search?q=gongkai", "/browse/dynasty", "/series", "/references", "/rubbings/R0001", "/originals/SU0001", "/series/SR0001", "/seals/SE0001", "/references/B0001",
		"/knowledge/KC0001", "/compare?a=I0001&b=I0002", "/compare?a=I0001", "/sign-in", "/account", "/staff", "/staff/images", "/staff/highlights", "/staff/rubbings/R0001",
		"/staff/images/I0001", "/staff/originals/new", "/staff/series/SR0001", "/staff/rubbings/R0001/images", "/staff/rubbings/R0001/history", "/staff/trash/rubbings",
		"/staff/users", "/staff/codes/collection", "/staff/codes/dynasty?code=漢", "/staff/characters", "/staff/settings", "/staff/import", "/staff/masters",
		"/staff/batches", "/staff/batches/BT0001", "/staff/batches/new?kind=rubbings&all=true&action=open",
		"/staff/batches/new?kind=images&id=I0001&action=field&field=creators", "/staff/batches/new?kind=seals&all=true&action=merge&into=SE0001",
		"/staff/batches/new?kind=originals&all=true&action=trash",
		"/staff/rubbings/R0001/publish", "/staff/rubbings/R0001/publish?opened=1&restricted=0",
		"/staff/inbox", "/staff/changes", "/staff/rubbings?sort=year&dynasty=漢",
		"/search?view=list&sort=-year&year_from=-2000", "/search?view=context&q=公開", "/search?q=titel:x", "/search/advanced?q=碑", "/search/help",
		"/characters", "/characters/公?collection=han-stone", "/characters/公開龘", "/characters/龘",
		"/staff/rubbings/R0001/characters",
	} {
		b.Do(chromedp.EmulateViewport([]int64{1280, 360}[i%2], 800))
		b.Open(path + map[bool]string{true: "&", false: "?"}[strings.Contains(path, "?")] + "lang=" + []string{"en", "zh-Hant", "zh-Hans"}[i%3])
		b.Await(`!document.querySelector(".still, .pane > img")`)
		b.Do(chromedp.Func(func(ctx context.Context, target *chromedp.Target) error {
			_, err := chromedp.Evaluate[bool](string(axe)+";true")(ctx, target)
			return err
		}))
		faults := b.Eval(`for (const section of document.querySelectorAll("details")) section.open = true;
			axe.run({ resultTypes: ["violations"] }).then(({ violations }) => violations.filter((v) => ["serious", "critical"].includes(v.impact))
				.map((v) => v.id + ": " + v.nodes[0].html.slice(0, 200)).join("\n"))`)
		b.Do(chromedp.EmulateViewport(360, 800))
		if faults += b.Eval(`document.documentElement.scrollWidth > 360 ? " It is wider than a phone." : ""`); faults != "" {
			t.Errorf("%s: %s", path, faults)
		}
	}
}
