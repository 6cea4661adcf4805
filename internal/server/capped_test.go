package server_test

import (
	"image"
	"math"
	"regexp"
	"strings"
	"testing"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// cappedSite has the open rubbing R0001 with I0001, of 4000 × 3000 pixels, in a collection that is capped at 1400.
func cappedSite(t *testing.T) *testsite.Site {
	site := testsite.New(t)
	site.Ready("scan.tif", testenv.Waves(4000, 3000), "rubbing", site.Admin.Rubbing("1", "open"), "access", "open",
		"source", "rubbing", "method", "scan", "original_format", "拓片", "resolution", "254")
	site.Admin.Send("PATCH", "/codes/collection/han-stone", `{"public_max_side":1400}`).Want(200, `"public_max_side":1400`)
	return site
}

var imageAPIAddress = regexp.MustCompile(`/iiif/3/I\d+[^"<\s]*/(default\.jpg|info\.json)`)

func TestEveryImageThatThePublicIsLinkedToKeepsToTheCap(t *testing.T) {
	site := cappedSite(t)
	site.Admin.Send("PATCH", "/images/I0001", `{"detail":{"x":900,"y":900,"width":600,"height":600}}`).Want(200)
	site.Admin.Send("POST", "/highlights", `{"rubbing":"R0001","image":"I0001"}`).Want(201)
	site.Admin.Send("POST", "/seals", `{"title":"印","collection":"han-stone","access":"open"}`).Want(201)
	seal := site.Admin.Get("/api/v1/seals").JSON().Groups("items")[0].ID()
	site.Ready("seal.tif", testenv.Waves(1700, 300), "seal", seal, "access", "open")

	for _, maxSide := range []string{"1400", "150"} {
		site.Admin.Send("PATCH", "/codes/collection/han-stone", `{"public_max_side":`+maxSide+`}`).Want(200)
		for _, path := range []string{
			"/", "/search", "/rubbings/R0001", "/rubbings/R0001?xywh=3001,2001,999,999", "/rubbings/R0001?xywh=3999,2999,1,1",
			"/images/I0001", "/seals/" + seal, "/compare?a=I0001&b=I0002", "/iiif/manifest/R0001",
			"/api/v1/rubbings", "/api/v1/images", "/api/v1/export?format=cdwa",
		} {
			addresses := imageAPIAddress.FindAllString(site.Public.Get(path).Want(200).Text, -1)
			testenv.Equal(t, path+" has images", len(addresses) > 0, true)
			for _, address := range addresses {
				if strings.HasSuffix(address, "info.json") {
					site.Public.Get(site.Public.Get(address).Want(302).Header.Get("Location")).Want(200, "-s"+maxSide)
					continue
				}
				site.Public.Get(address).Want(200)
			}
		}
		site.Public.Get("/iiif/3/I0002/full/1700,300/0/default.jpg").Want(403)
	}

	// The canvas has the pixels of the reduced picture, and still measures 40 cm.
	canvas := site.Public.Get("/iiif/manifest/R0001").JSON().Groups("items")[0]
	body := canvas.Groups("items")[0].Groups("items")[0].Group("body")
	testenv.Equal(t, "the canvas's width", canvas["width"], any(150.0))
	testenv.Equal(t, "centimetres across", math.Round(150*canvas.Groups("service")[0]["physicalScale"].(float64)), 40.0)
	testenv.Equal(t, "the service", body.Groups("service")[0].ID(), site.URL+"/iiif/3/I0001-s150")
	testenv.Equal(t, "the painted image", site.Public.Get(body.ID()).Image().Bounds().Size(), image.Pt(150, 113))
	site.Admin.Get("/iiif/manifest/R0001").Want(200).Without("-s150")
}

func TestThePageSaysWhomToAskForMore(t *testing.T) {
	site := cappedSite(t)
	site.Public.Get("/rubbings/R0001?lang=en").Want(200, "1400 × 1050", "4000 × 3000", "ask the holding institution")
	site.Admin.Send("PATCH", "/settings", `{"contact_email":"desk@example.org"}`).Want(200)
	site.Public.Get("/rubbings/R0001?lang=zh-Hant").Want(200, "如需高解析度影像", `href="mailto:desk@example.org"`)
	site.Admin.Send("PATCH", "/settings", `{"full_size_contact":"<特藏組>"}`).Want(200)
	site.Public.Get("/compare?a=I0001&b=I0001&lang=zh-Hans").Want(200, "如需高分辨率影像", "&lt;特藏組&gt;")
	site.User("own", metadata.Reader, "han-stone").Get("/rubbings/R0001").Want(200).Without("特藏組", "-s1400")
}

func TestOnlyThoseWhoPublishCanShowMoreThanTheCap(t *testing.T) {
	site := cappedSite(t)
	const fine = "/iiif/3/I0001/0,0,512,512/512,512/0/default.jpg"
	site.Admin.Send("POST", "/rubbings", `{"accession_no":"2","title":"鼎","collection":"bronze","access":"open"}`).Want(201)

	for _, client := range []*testsite.Client{
		site.User("digitizer", metadata.Digitizer, "han-stone", "bronze"),
		site.User("here", metadata.Curator, "han-stone"),
		site.User("there", metadata.Curator, "bronze"),
	} {
		client.Send("PATCH", "/images/I0001", `{"rubbing":"R0002"}`).Want(403)
		client.Send("PATCH", "/rubbings/R0001", `{"collection":"bronze"}`).Want(403)
		client.Send("PATCH", "/codes/collection/han-stone", `{"public_max_side":0}`).Want(403)
	}
	site.Admin.Send("PATCH", "/codes/collection/han-stone", `{"public_max_side":-1}`).Want(400, "public_max_side")
	site.Admin.Send("PATCH", "/codes/collection/han-stone", `{"note":"漢"}`).Want(200)
	site.Admin.Do("POST", "/staff/codes/collection", strings.NewReader("code=han-stone&hant=漢石"),
		"Content-Type", "application/x-www-form-urlencoded").Want(303)
	site.Public.Get(fine).Want(403)

	site.User("both", metadata.Curator, "han-stone", "bronze").Send("PATCH", "/images/I0001", `{"rubbing":"R0002"}`).Want(200)
	site.Public.Get(fine).Want(200)
}

func TestTheCapIsLoggedAndExported(t *testing.T) {
	site := testsite.New(t)
	save := func(side string) string {
		site.Admin.Do("POST", "/staff/codes/collection", strings.NewReader("code=han-stone&hant=漢石&public_max_side="+side),
			"Content-Type", "application/x-www-form-urlencoded").Want(303)
		return site.Admin.Get("/api/v1/export?format=json").Want(200).Text
	}
	uncapped := save("")
	capped := save("1400")
	site.Admin.Get("/staff/codes/collection?code=han-stone&lang=en").Want(200, `value="1400"`, "Public up to 1400 pixels")
	site.Admin.Get("/staff/changes?lang=en").Want(200, "Longest side for the public", "1400")

	// An earlier export does not lift the cap that a later one has set.
	other := testsite.New(t)
	for _, export := range []string{capped, uncapped} {
		other.Admin.Do("POST", "/api/v1/import", strings.NewReader(export), "Content-Type", "application/json").Want(200)
		other.Public.Get("/api/v1/codes/collection").Want(200, `"public_max_side":1400`)
	}
}

func TestZoomingToTheCapInABrowser(t *testing.T) {
	site := cappedSite(t)
	site.Admin.Send("PATCH", "/settings", `{"full_size_contact":"images@example.org"}`).Want(200)
	const viewer = `OpenSeadragon.getViewer(document.querySelector(".canvas"))`
	b := site.Browse(t)

	// The region is the right half of the full image, and the scan has 100 pixels to the centimetre.
	b.Open("/rubbings/R0001?lang=en&xywh=2000,0,2000,3000")
	b.Await(viewerIsOpen)
	b.Await(`Math.abs(` + viewer + `.viewport.getCenter(true).x - 0.75) < 0.001`)
	b.Await(`(() => { const bar = document.querySelector(".scale"), viewport = ` + viewer + `.viewport;
		const wholeWidth = viewport.getZoom(true) * viewport.getContainerSize().x;
		return Math.abs(wholeWidth / parseFloat(bar.style.width) * parseFloat(bar.textContent) - 40) < 0.1 })()`)
	b.Says("For the full resolution, ask: images@example.org")
	b.Screenshot("capped")

	for range 6 {
		b.Click("[data-action=in]")
	}
	b.AwaitResponse("a tile at the cap", regexp.MustCompile(`/I0001-s1400/\d+,\d+,512,512/512,512/0/default.jpg$`).MatchString)
	b.Await(viewer + `.viewport.getZoom(true) > 0.999 * ` + viewer + `.viewport.getMaxZoom()`)
	b.Await(viewer + `.world.getItemAt(0).getFullyLoaded()`)

	// Another site's viewer knows only the permanent address.
	b.Eval(viewer + `.open("/iiif/2/I0001/info.json")`)
	b.Await(viewer + `.world.getItemAt(0)?.source.version === 2`)
	b.Eval(viewer + `.viewport.zoomTo(` + viewer + `.viewport.getMaxZoom(), null, true)`)
	b.AwaitResponse("a tile of version 2", regexp.MustCompile(`/iiif/2/I0001-s1400/\d+,\d+,512,512/`).MatchString)
	b.Await(viewer + `.world.getItemAt(0).getFullyLoaded()`)

	b.Open("/compare?a=I0001&b=I0001")
	b.Await(`[...document.querySelectorAll(".pane")].every((pane) => OpenSeadragon.getViewer(pane)?.world.getItemAt(0)?.getFullyLoaded())`)
	b.Screenshot("capped-compare")

	b.SignIn("admin")
	b.Open("/rubbings/R0001")
	b.Await(viewerIsOpen)
	b.Click("[data-action=actual]")
	b.AwaitResponse("a tile at full resolution", regexp.MustCompile(`/I0001/\d+,\d+,512,512/512,512/0/default.jpg$`).MatchString)
}
