package concordance_test

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// addRubbing makes an open rubbing with more fields, an open transcription and an image. It accepts the boxes,
// and returns the id of the transcription.
func addRubbing(site *testsite.Site, number, fields, text string, master []byte, boxes ...image.Rectangle) string {
	rubbing := site.Admin.Send("POST", "/rubbings", fmt.Sprintf(`{"accession_no":%q,"title":"碑%s","collection":"han-stone",
		"access":"open",%s"inscriptions":[{"script":"隸書","transcriptions":[{"text":%q,"access":"open"}]}]}`,
		number, number, fields, text)).Want(201).JSON()
	transcription := rubbing.Groups("inscriptions")[0].Groups("transcriptions")[0].ID()
	scan := site.Ready("scan"+number+".tif", master, "rubbing", rubbing.ID(), "access", "open")

	var sent []string
	for _, box := range boxes {
		sent = append(sent, fmt.Sprintf(`{"x":%d,"y":%d,"width":%d,"height":%d}`, box.Min.X, box.Min.Y, box.Dx(), box.Dy()))
	}
	site.Admin.Send("PUT", "/rubbings/"+rubbing.ID()+"/characters", fmt.Sprintf(
		`{"transcription":%q,"image":%q,"accepted":true,"boxes":[%s]}`, transcription, scan.ID(), strings.Join(sent, ","))).Want(200)
	return transcription
}

func column(count int) []image.Rectangle {
	boxes := make([]image.Rectangle, count)
	for i := range boxes {
		boxes[i] = image.Rect(10, 4*i, 30, 4*i+4)
	}
	return boxes
}

var cutOut = regexp.MustCompile(`<img class="cut" src="([^"]+)"`)

func cutOutsOf(page testsite.Response) []string {
	var addresses []string
	for _, match := range cutOut.FindAllStringSubmatch(page.Text, -1) {
		addresses = append(addresses, match[1])
	}
	return addresses
}

func TestThePagesLeadToTheWallAndBack(t *testing.T) {
	site := testsite.New(t)
	get := func(path string) testsite.Response { return site.Public.Get(path, "Accept-Language", "en") }
	wallOf := func(text string) string { return "/characters/" + url.PathEscape(text) }
	get("/").Want(200).Without("/characters")
	get("/characters").Want(200, "No characters have been marked")

	site.Admin.Send("POST", "/originals", `{"title":"曹全碑","collection":"han-stone","chinese_date":"東漢中平二年"}`).Want(201)
	early := addRubbing(site, "1", `"original":"SU0001","edition":"明拓",`, "蓋周之胄⿰金會", testenv.Waves(60, 40), column(5)...)
	late := addRubbing(site, "2", `"original":"SU0001","edition":"清拓",`, "蓋周□胄", testenv.Waves(61, 40), column(4)...)
	addRubbing(site, "3", "", strings.Repeat("之", 60)+"㞢[又/口]龘", testenv.Waves(62, 300), column(62)...)
	var glyph bytes.Buffer
	testsite.Must(t, png.Encode(&glyph, image.NewGray(image.Rect(0, 0, 30, 30))))
	site.Admin.Do("PUT", "/api/v1/glyphs/"+url.PathEscape("⿰金會"), &glyph).Want(204)

	get("/").Want(200, `href="/characters"`)
	get("/search?q=之").Want(200, wallOf("之"))
	get("/search?q=龘").Want(200, "R0003").Without("/characters")
	get("/characters").Want(200, wallOf("之"), wallOf("周"))
	testenv.Equal(t, "what was typed", get("/characters?q=之").Want(303).Header.Get("Location"), wallOf("之"))

	first := get(wallOf("之")).Want(200, "Occurrences: 62", "Eastern Han 185", "Undated", "明拓", "清拓", "蓋周",
		"/rubbings/R0001?at="+early+".2", "/rubbings/R0002?at="+late+".2", "form="+url.QueryEscape("㞢"), "page=2")
	testenv.Equal(t, "cut-outs, with that of the lost one", len(cutOutsOf(first)), 61)
	testenv.Equal(t, "cut-outs of the second page", len(cutOutsOf(get(wallOf("之")+"?page=2"))), 2)
	get(wallOf(`"之"`)).Want(200, "Occurrences: 61", "Only this form")
	get(wallOf("之")+"?dynasty=Han").Want(200, "Occurrences: 1<")
	get(wallOf("之")+"?dynasty=Tang").Want(200, "Occurrences: 0", "without filters")
	get(wallOf("⿰金會")).Want(200, "Occurrences: 1<", `class="glyph"`)
	get(wallOf("[又/口]")).Want(200, "Occurrences: 1<")
	get(wallOf("周之龘")).Want(200, "Occurrences: 2 →", "Occurrences: 62 →", "has not been marked")
	get(wallOf("□")).Want(200, "cannot be looked up", "The commonest characters")

	list := get("/api/v1/characters?q=周").Want(200, `"total":2`).JSON().Groups("items")
	testenv.Equal(t, "groups", []string{list[0].Text("group"), list[1].Text("group")}, []string{"R0001." + early + ".1", "R0001." + early + ".1"})
	testenv.Equal(t, "the other impression", list[1].Groups("impressions")[0].Text("url"), site.URL+"/rubbings/R0001?at="+early+".1")
	get("/api/v1/characters?q=之&limit=501").Want(400, `"field":"limit"`)
}

func TestCutOutsKeepToTheCap(t *testing.T) {
	site := testsite.New(t)
	addRubbing(site, "1", "", "之之之之之", testenv.Waves(1200, 700),
		image.Rect(500, 300, 600, 360), image.Rect(0, 0, 1, 1), image.Rect(1150, 650, 1200, 700),
		image.Rect(0, 0, 1200, 700), image.Rect(300, 0, 301, 700))
	sizes := func(client *testsite.Client) []image.Point {
		var all []image.Point
		for _, item := range client.Get("/api/v1/characters?q=之").Want(200).JSON().Groups("items") {
			all = append(all, client.Get(item.Text("cutout")).Image().Bounds().Size())
		}
		return all
	}
	full := []image.Point{{120, 120}, {1, 1}, {60, 60}, {256, 149}, {256, 213}}
	testenv.Equal(t, "without a cap", sizes(site.Public), full)
	site.Public.Get("/api/v1/characters?q=之").Want(200, "/iiif/3/I0001/490,270,120,120/120,120/0/default.jpg")

	site.Admin.Send("PATCH", "/codes/collection/han-stone", `{"public_max_side":400}`).Want(200)
	capped := []image.Point{{40, 40}, {1, 1}, {20, 20}, {256, 149}, {256, 213}}
	testenv.Equal(t, "the public's", sizes(site.Public), capped)
	testenv.Equal(t, "another collection's", sizes(site.User("outsider", metadata.Curator, "bronze")), capped)
	testenv.Equal(t, "its own reader's", sizes(site.User("reader", metadata.Reader, "han-stone")), full)
	site.Public.Get("/api/v1/characters?q=之").Want(200, `"x":500,"y":300,"width":100,"height":60`)
}
