package iiif_test

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"tapian/internal/app"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

// quarters is 200 × 100: red and green above, blue and white below.
func quarters() []byte {
	m := image.NewRGBA(image.Rect(0, 0, 200, 100))
	for i, c := range []color.RGBA{{255, 0, 0, 255}, {0, 255, 0, 255}, {0, 0, 255, 255}, {255, 255, 255, 255}} {
		draw.Draw(m, image.Rect(0, 0, 100, 50).Add(image.Pt(i%2*100, i/2*50)), image.NewUniform(c), image.Point{}, draw.Src)
	}
	var file bytes.Buffer
	_ = png.Encode(&file, m)
	return file.Bytes()
}

func colourAt(m image.Image, x int) string {
	r, g, b, a := m.At(x, 3).RGBA()
	if a == 0 {
		return "clear"
	}
	name := ""
	for _, v := range []uint32{r, g, b} {
		name += string("0123456789"[(v>>8*9+127)/255])
	}
	return name
}

func TestEveryKindOfView(t *testing.T) {
	testsite.Both(t, func(t *testing.T, site *testsite.Site) {
		id := site.Ready("q.png", quarters(), "rubbing", site.Admin.Rubbing("1", "open"), "access", "open").ID()
		for _, c := range []struct {
			path    string
			size    image.Point
			corners string // top left and top right, as a digit for each channel
		}{
			{"full/max/0/default.jpg", image.Pt(200, 100), "900 090"},
			{"full/^400,/0/default.png", image.Pt(400, 200), "900 090"},
			{"square/50,/0/color.tif", image.Pt(50, 50), "900 090"},
			{"pct:0,50,100,50/max/0/default.jpg", image.Pt(200, 50), "009 999"},
			{"full/max/!0/default.jpg", image.Pt(200, 100), "090 900"},
			{"full/max/90/default.jpg", image.Pt(100, 200), "009 900"},
			{"full/max/!90/default.png", image.Pt(100, 200), "999 090"},
			{"full/max/270/default.tif", image.Pt(100, 200), "090 999"},
			{"full/max/30/default.png", image.Pt(223, 187), "clear clear"},
			{"full/max/30/default.jpg", image.Pt(223, 187), "999 999"},
			{"full/max/0/gray.jpg", image.Pt(200, 100), "333 555"},
			{"full/max/180/gray.png", image.Pt(200, 100), "999 111"},
			{"full/max/0/bitonal.png", image.Pt(200, 100), "000 999"},
		} {
			response := site.Public.Get("/iiif/3/" + id + "/" + c.path)
			m := response.Image()
			if size := m.Bounds().Size(); size != c.size || colourAt(m, 3)+" "+colourAt(m, size.X-4) != c.corners {
				t.Errorf("%s: %v with corners %s %s", c.path, size, colourAt(m, 3), colourAt(m, size.X-4))
			}
			if _, format, _ := image.DecodeConfig(strings.NewReader(response.Text)); response.Header.Get("Content-Type") != "image/"+format {
				t.Errorf("%s: a %s sent as %s", c.path, format, response.Header.Get("Content-Type"))
			}
		}
	})
}

func header(t *testing.T, r testsite.Response, name, want string) {
	t.Helper()
	if got := r.Header.Get(name); !strings.Contains(got, want) {
		t.Errorf("%s: %s is %q, want %q", r.Request.URL, name, got, want)
	}
}

func TestProtocol(t *testing.T) {
	site := testsite.Start(t, app.Location{}, "https://example.org/拓/").WithWorker()
	const base = "https://example.org/%E6%8B%93/iiif/3/I0001"
	site.Ready("q.png", quarters(), "rubbing", site.Admin.Rubbing("1", "open"), "access", "open")
	for _, prefix := range []string{"", "/拓"} {
		site.Public.Get(prefix+"/iiif/3/I0001/info.json").Want(200, `{"@context"`, `"id":"`+base+`"`, `"maxArea":16777216`, `"profile":"level2"`)
	}
	header(t, site.Public.Get("/iiif/2/I0001/info.json").Want(200, `"@id"`), "Content-Type", "application/json")
	header(t, site.Public.Get("/iiif/3/I0001/info.json"), "Content-Type", `application/ld+json;profile="http://iiif.io/api/image/3/context.json"`)

	const path = "/iiif/3/I0001/0,0,999,999/pct:50/0/color.jpg"
	view := site.Public.Get(path).Want(200)
	header(t, view, "Link", "<"+base+`/full/100,50/0/default.jpg>;rel="canonical", <http://iiif.io/api/image/3/level2.json>;rel="profile"`)
	header(t, view, "Cache-Control", "public")
	if head := site.Public.Do("HEAD", path, nil).Want(200); head.Text != "" || head.ContentLength != int64(len(view.Text)) {
		t.Errorf("HEAD: %d bytes, length %d", len(head.Text), head.ContentLength)
	}
	redirect := site.Public.Get("/iiif/3/I0001").Want(303)
	header(t, redirect, "Location", base+"/info.json")
	for _, response := range []testsite.Response{
		view, redirect, site.Public.Get(path, "If-None-Match", view.Header.Get("ETag")).Want(304),
		site.Public.Do("OPTIONS", path, nil).Want(204), site.Public.Get("/iiif/3/a%2Fb/info.json").Want(404),
		site.Public.Get("/iiif/3/I0001/full/^5000,5000/0/default.jpg").Want(400, "maxArea"),
		site.Public.Get("/iiif/3/I0001/full/^60000,200/45/default.jpg").Want(400, "angle"),
	} {
		header(t, response, "Access-Control-Allow-Origin", "*")
	}

	site.Admin.Send("PATCH", "/images/I0001", `{"access":"restricted"}`).Want(200)
	absent := site.Public.Get(strings.Replace(path, "I0001", "I0002", 1)).Want(404)
	header(t, site.Public.Get(path, "If-None-Match", view.Header.Get("ETag")).Want(404, absent.Text), "Cache-Control", "no-store")
	header(t, site.Admin.Get(path).Want(200), "Cache-Control", "private")
}

func TestManifest(t *testing.T) {
	site := testsite.New(t)
	rubbing := site.Admin.Rubbing("1", "open")
	for i, fields := range [][]string{{"display_order", "5"}, {"display_order", "2", "caption", "<b>局部</b>"}, {"display_order", "0"}} {
		site.Ready(string(rune('a'+i)), testenv.Waves(900+i, 2000), append(fields, "rubbing", rubbing, "access", "open")...)
	}
	site.Ready("restricted", testenv.Waves(9, 9), "rubbing", rubbing)
	address := site.Public.Get("/api/v1/rubbings/" + rubbing).JSON().Text("manifest")
	response := site.Public.Get(address).Want(200).Without("I0003", "I0004", `"<b>`)
	canvases := response.JSON().Groups("items")
	if len(canvases) != 2 || canvases[0]["width"] != 901.0 || canvases[1]["width"] != 900.0 {
		t.Fatalf("canvases: %v", canvases)
	}
	body := canvases[0].Groups("items")[0].Groups("items")[0].Groups("body")[0]
	if size := site.Public.Get(body.ID()).Image().Bounds().Size(); float64(size.X) != body["width"] || size.Y != 1600 {
		t.Errorf("the painted image is %v, said to be %v", size, body)
	}
	site.Admin.Get(address).Want(200, "I0004")
	site.Public.Get("/iiif/manifest/" + site.Admin.Rubbing("2", "restricted")).Want(404)

	t.Run("schema", func(t *testing.T) {
		schema, err := jsonschema.NewCompiler().Compile(testenv.Corpus(t, "iiif/presentation-3.schema.json"))
		testsite.Must(t, err)
		for _, manifest := range []testsite.Response{response, site.Admin.Get("/iiif/manifest/R0002")} {
			testsite.Must(t, schema.Validate(map[string]any(manifest.JSON())))
		}
	})
}
