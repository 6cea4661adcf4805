package server_test

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

func TestUploadAndZoomInABrowser(t *testing.T) {
	testsite.Both(t, func(t *testing.T, site *testsite.Site) {
		scan := filepath.Join(t.TempDir(), "武梁祠 1+1.TIF")
		testsite.Must(t, os.WriteFile(scan, testenv.Waves(6001, 4003), 0o600))
		b := site.Browse(t)
		b.SignIn("admin")
		b.Click("#single summary")
		b.Type("[name=accession_no]", "28107")
		b.Type("[name=title]", "武梁祠西壁畫象")
		b.Choose("[name=file]", scan)
		b.Click("#upload")
		b.Await(`document.querySelector(".table img")`)

		b.Open("/search")
		b.Await(`document.querySelector(".cards img").naturalWidth === 400`)
		b.Click(".cards a")
		b.Await(viewerIsOpen)
		b.Click("[data-action=actual]")
		b.AwaitResponse("a tile at full resolution", regexp.MustCompile(`/I0001/\d+,\d+,512,512/512,512/0/default.jpg$`).MatchString)
		b.Await(`(() => { const viewer = OpenSeadragon.getViewer(document.querySelector(".canvas"));
			return viewer.world.getItemAt(0).getFullyLoaded() && Math.abs(viewer.viewport.viewportToImageZoom(viewer.viewport.getZoom(true)) - 1) < 0.001 })()`)
	})
}
