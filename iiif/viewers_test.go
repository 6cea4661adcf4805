package iiif_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// album runs a site with a paged album of real leaves, R0001, and a rubbing without an image, R0002.
// One of the album's transcriptions has a region, on the last leaf, and one has none.
// A third has boxes, at the end of the second leaf and the start of the third.
func album(t *testing.T) *testsite.Site {
	site := testsite.New(t)
	rubbing := site.Admin.Rubbing("1", "open")
	site.Admin.Rubbing("2", "open")
	for _, name := range []string{"caoquanbei-008.jpg", "caoquanbei-009.jpg", "caoquanbei-010.jpg", "caoquanbei-011.jpg"} {
		leaf, err := os.ReadFile(testenv.Corpus(t, "reading/"+name))
		testsite.Must(t, err)
		site.Ready(name, leaf, "rubbing", rubbing, "access", "open")
	}
	saved := site.Admin.Send("PATCH", "/rubbings/R0001", `{"paging":"paged-no-cover","inscriptions":[
		{"transcriptions":[{"text":"君諱全字景完","access":"open"}]},
		{"transcriptions":[{"text":"童齔好學","access":"open"}],
			"region":{"image":"I0004","x":100,"y":100,"width":200,"height":400}},
		{"transcriptions":[{"text":"麋侯\n相金","access":"open"}]}]}`).Want(200).JSON()

	boxed := saved.Groups("inscriptions")[2].Groups("transcriptions")[0].ID()
	site.SaveBoxes(rubbing, metadata.BoxSet{Transcription: boxed, Image: "I0002", Boxes: []metadata.CharacterBox{
		{Position: 0, X: 50, Y: 490, Width: 100, Height: 75, Accepted: true},
		{Position: 1, X: 50, Y: 610, Width: 100, Height: 65, Accepted: true},
	}})
	site.SaveBoxes(rubbing, metadata.BoxSet{Transcription: boxed, Image: "I0003", Boxes: []metadata.CharacterBox{
		{Position: 2, X: 265, Y: 30, Width: 95, Height: 60, Accepted: true},
		{Position: 3, X: 265, Y: 145, Width: 100, Height: 65, Accepted: true},
	}})
	return site
}

const miradorPage = `<div id="viewer"></div><script src="/mirador.min.js"></script><script>
	const { store } = Mirador.viewer({
		id: "viewer",
		windows: [{ id: "w", manifestId: manifest, sideBarOpen: true }],
	});
	const shown = () => store.getState().windows.w.visibleCanvases.map((id) => id.split("/").pop()).join();
	</script>`

const universalViewerPage = `<link rel="stylesheet" href="/uv.css"><body style="margin: 0">
	<div id="viewer" class="uv" style="width: 100vw; height: 100vh"></div>
	<script src="/umd/UV.js"></script><script>UV.init("viewer", { manifest })</script>`

// serveViewer serves a viewer's folder and a page that starts it, from another origin than the site's.
// The address of a manifest is to follow the one that it returns.
func serveViewer(t *testing.T, folder, page string) string {
	routes := http.NewServeMux()
	routes.Handle("/", http.FileServer(http.Dir(folder)))
	routes.HandleFunc("/{$}", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
			<script>const manifest = new URLSearchParams(location.search).get("manifest")</script>`+page)
	})
	server := httptest.NewServer(routes)
	t.Cleanup(server.Close)
	return server.URL + "/?manifest="
}

func awaitTileOf(b *testsite.Browser, image string) {
	b.AwaitResponse("a tile of "+image, func(address string) bool {
		return strings.Contains(address, "/"+image+"/") && strings.HasSuffix(address, ".jpg") && !strings.Contains(address, "/full/")
	})
}

// allowFault fails the test for every fault in the browser but those that contain a text.
func allowFault(t *testing.T, b *testsite.Browser, text string) {
	t.Helper()
	for _, fault := range b.Faults() {
		if !strings.Contains(fault, text) {
			t.Error("in the browser:", fault)
		}
	}
}

func TestSearchingFromMiradorInTheBrowser(t *testing.T) {
	folder := testenv.NodePackage(t, ".", "mirador") + "/dist"
	site := album(t)
	viewer := serveViewer(t, folder, miradorPage)
	b := site.Browse(t)
	b.Do(chromedp.Navigate(viewer + site.URL + "/iiif/manifest/R0001"))
	b.Await(`shown() === "I0001,I0002"`)

	const field = `form[aria-label="Search"] input`
	b.Click(`button[aria-label="Search"]`)
	b.Type(field, "好学"+kb.Enter)
	b.Await(`document.querySelector("strong")?.innerText === "好學" && shown() === "I0003,I0004"`)
	awaitTileOf(b, "I0004")
	b.Screenshot("mirador-region")

	b.Eval(`document.querySelector('` + field + `').select()`)
	b.Press("景完" + kb.Enter)
	b.Await(`document.querySelector("strong")?.innerText === "景完"`)
	b.Click("strong")
	b.Await(`shown() === "I0001,I0002"`)
	b.Screenshot("mirador-no-region")

	for _, search := range []struct{ name, query, marked, shown string }{
		{name: "characters", query: "相金", marked: "相金", shown: "I0003,I0004"},
		{name: "two-leaves", query: "侯相", marked: "侯 相", shown: "I0001,I0002"},
	} {
		b.Click(field)
		b.Eval(`document.querySelector('` + field + `').select()`)
		b.Press(search.query + kb.Enter)
		b.Await(fmt.Sprintf(`document.querySelector("strong")?.innerText === %q`, search.marked))
		b.Click("strong")
		b.Await(fmt.Sprintf(`shown() === %q`, search.shown))
		b.Screenshot("mirador-" + search.name)
	}

	b.Do(chromedp.Navigate(viewer + site.URL + "/iiif/manifest/R0002"))
	b.Says("No image")
	b.Screenshot("mirador-no-image")

	allowFault(t, b, `console.error "Accessing element.ref`) // Mirador's own use of React
}

func TestSearchingFromUniversalViewerInTheBrowser(t *testing.T) {
	folder := testenv.NodePackage(t, "tools/peers/universalviewer", "universalviewer") + "/dist"
	site := album(t)
	viewer := serveViewer(t, folder, universalViewerPage)
	b := site.Browse(t)
	b.Do(chromedp.Navigate(viewer + site.URL + "/iiif/manifest/R0001"))

	for _, search := range []struct{ name, query, button, marked string }{
		{name: "characters", query: "相金", button: ".nextResult", marked: "相金"},
		{name: "no-region", query: "景完", button: ".previousResult", marked: "君諱全字景完"},
		{name: "region", query: "好学", button: ".nextResult", marked: "童齔好學"},
	} {
		b.Type(".footerPanel .searchText", search.query+kb.Enter)
		b.Says("1 result found")
		b.Click(search.button)
		b.Await(fmt.Sprintf(`document.querySelector(".annotationRect[title=%s]")?.offsetWidth > 0`, search.marked))
		b.Screenshot("universal-viewer-" + search.name)
		b.Click(".clearSearch")
	}

	b.Do(chromedp.Navigate(viewer + site.URL + "/iiif/manifest/R0002"))
	b.Says("拓片2")
	b.Await(`document.querySelector(".openseadragon-canvas canvas") && !document.querySelector(".spinner")?.checkVisibility()`)
	b.Screenshot("universal-viewer-no-image")
	allowFault(t, b, "/images/data:image/gif") // Universal Viewer's own buttons
}

func TestBothViewersKeepToACapInTheBrowser(t *testing.T) {
	mirador := serveViewer(t, testenv.NodePackage(t, ".", "mirador")+"/dist", miradorPage)
	universal := serveViewer(t, testenv.NodePackage(t, "tools/peers/universalviewer", "universalviewer")+"/dist", universalViewerPage)
	site := testsite.New(t)
	openImage(site, testenv.Waves(4000, 3000))
	site.Admin.Send("PATCH", "/rubbings/R0001", `{"inscriptions":[{"transcriptions":[{"text":"賢孝","access":"open"}],
		"region":{"image":"I0001","x":1531,"y":888,"width":1531,"height":888}}]}`).Want(200)
	setCap(site, 1200)
	manifest := site.URL + "/iiif/manifest/R0001"
	site.Public.Get("/iiif/search/1/R0001?q=賢孝").Want(200, "/canvas/I0001-s1200#xywh=459,266,459,266")

	site.Public.Get(manifest+"/canvas/I0001-s1200/transcriptions").Want(200, "/canvas/I0001-s1200#xywh=459,266,459,266")
	site.Admin.Get(manifest).Want(200, "/canvas/I0001#xywh=1531,888,1531,888")

	b := site.Browse(t)
	zoomToTheCap := func(button string) {
		for range 4 {
			b.Click(button)
		}
		b.Await(`performance.getEntriesByType("resource").some(({ name }) => /I0001-s1200.\d+,\d+,512,512.512,/.test(name))`)
	}

	b.Do(chromedp.Navigate(universal + manifest))
	b.Type(".footerPanel .searchText", "賢孝"+kb.Enter)
	b.Await(`document.querySelector(".annotationRect")?.offsetWidth > 0`)
	b.Screenshot("universal-viewer-capped")
	zoomToTheCap(".zoomIn")
	allowFault(t, b, "/images/data:image/gif") // Universal Viewer's own buttons

	b.Do(chromedp.Navigate(mirador + manifest))
	b.Click(`button[aria-label="Search"]`)
	b.Type(`form[aria-label="Search"] input`, "賢孝"+kb.Enter)
	b.Await(`document.querySelector("strong")?.innerText === "賢孝"`)
	b.Screenshot("mirador-capped")
	zoomToTheCap(`button[aria-label="Zoom in"]`)
	allowFault(t, b, `console.error "Accessing element.ref`) // Mirador's own use of React
}
