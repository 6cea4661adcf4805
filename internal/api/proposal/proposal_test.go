package proposal_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"tapian/internal/api/proposal"
	"tapian/internal/app"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

const route = "/images/I0001/characters/propose"

// sheet draws columns of pale characters, and gives the PNG and their boxes in reading order.
func sheet(t testing.TB, columns, rows, pitch int) ([]byte, []image.Rectangle) {
	random := rand.New(rand.NewPCG(1, 2))
	picture := image.NewGray(image.Rect(0, 0, (columns+1)*pitch, (rows+1)*pitch))
	for i := range picture.Pix {
		picture.Pix[i] = uint8(20 + random.IntN(25))
	}
	var boxes []image.Rectangle
	for column := range columns {
		for row := range rows {
			box := image.Rect(0, 0, pitch, pitch).Add(image.Pt((columns-column)*pitch-pitch/2, row*pitch+pitch/2)).Inset(pitch / 8)
			testenv.DrawCharacter(picture, box, color.Gray{Y: 220}, random)
			boxes = append(boxes, box)
		}
	}
	var file bytes.Buffer
	testsite.Must(t, png.Encode(&file, picture))
	return file.Bytes(), boxes
}

func proposed(t testing.TB, client *testsite.Client, body string) []proposal.Item {
	t.Helper()
	var list struct{ Items []proposal.Item }
	testsite.Must(t, json.Unmarshal([]byte(client.Send("POST", route, body).Want(200).Text), &list))
	return list.Items
}

// wantBoxes fails unless each edge of each item is within some pixels of the known one.
func wantBoxes(t testing.TB, what string, items []proposal.Item, want []image.Rectangle, tolerance int) {
	t.Helper()
	if len(items) != len(want) {
		t.Fatalf("%s: got %d boxes, want %d", what, len(items), len(want))
	}
	for i, item := range items {
		got := image.Rect(item.X, item.Y, item.X+item.Width, item.Y+item.Height)
		if !got.In(want[i].Inset(-tolerance)) || !want[i].Inset(tolerance).In(got) {
			t.Errorf("%s: box %d is %v, want %v", what, i, got, want[i])
		}
	}
}

func TestProposing(t *testing.T) {
	site := testsite.New(t)
	file, boxes := sheet(t, 3, 4, 100)
	site.Ready("leaf.png", file, "rubbing", site.Admin.Rubbing("1", "open"), "access", "open")
	const text = `"text":"君諱全，字\n景完⿰氵亭煌\n效穀人也。"`

	t.Run("a box for each character, and nothing stored", func(t *testing.T) {
		digitizer := site.User("scanner", metadata.Digitizer, "han-stone")
		before := site.Admin.Get("/api/v1/history").Want(200).Text
		items := proposed(t, digitizer, "{"+text+"}")
		wantBoxes(t, "the leaf", items, boxes, 3)
		testenv.Equal(t, "the seventh character", items[6].Character, "⿰氵亭")
		testenv.Equal(t, "its line", items[6].Line, 1)
		testenv.Equal(t, "its doubt", items[6].Doubtful, false)
		testenv.Equal(t, "the change log", site.Admin.Get("/api/v1/history").Text, before)
	})

	t.Run("each spelling of a region", func(t *testing.T) {
		for _, region := range []string{`{"x":150,"y":0,"width":100,"height":500}`, `"150,0,100,500"`, `[149.6,0,100,9000]`} {
			wantBoxes(t, region, proposed(t, site.Admin, `{"text":"景完敦煌","region":`+region+`}`), boxes[4:8], 3)
		}
	})

	t.Run("a text that runs on", func(t *testing.T) {
		wantBoxes(t, "the leaf", proposed(t, site.Admin, `{"run_on":true,"text":"`+strings.Repeat("君諱全字景", 9)+`"}`), boxes, 3)
	})

	t.Run("columns from the left", func(t *testing.T) {
		wantBoxes(t, "the first", proposed(t, site.Admin, `{"direction":"vertical-lr",`+text+`}`)[:4], boxes[8:], 3)
	})

	t.Run("bad input", func(*testing.T) {
		for body, message := range map[string]string{
			`{"text":"，。"}`:                           "no characters",
			`{"text":"君","region":"400,0,10,10"}`:     "within the image",
			`{"text":"君","region":"1,2,3"}`:           "Give the region",
			`{"text":"君","region":[0,0,"NaN",1e300]}`: "Give the region",
			`{"text":"君","region":{"x":0,"y":0}}`:     "Give the region",
			`{"text":"君諱全字景","region":[60,60,14,14]}`: "too many characters",
			`{"text":"君","region":[0,0,400,40]}`:      "No writing",
			`{"text":"君","page":2}`:                   "from 1 to 1",
			`{"text":"君","direction":"up"}`:           "vertical-rl",
		} {
			site.Admin.Send("POST", route, body).Want(400, message)
		}
		site.Admin.Send("POST", route, `{}`, "Accept-Language", "zh-TW").Want(400, "沒有可框的字")
	})

	t.Run("staff of another collection get the capped picture, and no restricted one", func(t *testing.T) {
		site.Public.Send("POST", route, "{"+text+"}").Want(401)
		site.User("reader", metadata.Reader, "han-stone").Send("POST", route, "{"+text+"}").Want(403)

		outsider := site.User("outsider", metadata.Curator, "bronze")
		site.Admin.Send("PATCH", "/codes/collection/han-stone", `{"public_max_side":125}`).Want(200)
		items := proposed(t, outsider, "{"+text+"}")
		wantBoxes(t, "the capped leaf", items, boxes, 8)
		for _, item := range items {
			testenv.Equal(t, "what is finer than the cap", [4]int{item.X % 4, item.Y % 4, item.Width % 4, item.Height % 4}, [4]int{})
		}

		site.Admin.Send("PATCH", "/images/I0001", `{"access":"restricted"}`).Want(200)
		outsider.Send("POST", route, "{"+text+"}").Want(404)
	})
}

func TestAnImageThatIsNotReadyIsRefused(t *testing.T) {
	site := testsite.Start(t, app.Location{}, "")
	file, _ := sheet(t, 1, 1, 40)
	site.Admin.Upload("leaf.png", file, "rubbing", site.Admin.Rubbing("1", "open")).Want(202)
	site.Admin.Send("POST", route, `{"text":"君"}`).Want(409, "no picture yet")
}

// BenchmarkLargeSheet proposes 1,000 characters on a colour image of 208 megapixels, through the route.
func BenchmarkLargeSheet(b *testing.B) {
	const enlargement = 7
	file, boxes := sheet(b, 25, 40, 63)
	for i, box := range boxes {
		boxes[i] = image.Rectangle{Min: box.Min.Mul(enlargement), Max: box.Max.Mul(enlargement)}
	}
	vips, folder := testenv.Tool(b, "vips", "libvips-tools"), b.TempDir()
	testsite.Must(b, os.WriteFile(filepath.Join(folder, "small.png"), file, 0o600))
	for _, arguments := range [][]string{
		{"linear", "small.png", "tinted.v", "1 0.94 0.8", "0", "--uchar"},
		{"copy", "tinted.v", "colour.v", "--interpretation", "srgb"},
		{"zoom", "colour.v", "large.jpg", fmt.Sprint(enlargement), fmt.Sprint(enlargement)},
	} {
		command := exec.CommandContext(b.Context(), vips, arguments...)
		command.Dir = folder
		testsite.Must(b, command.Run())
	}
	file, err := os.ReadFile(filepath.Join(folder, "large.jpg"))
	testsite.Must(b, err)
	site := testsite.New(b)
	site.Ready("large.jpg", file, "rubbing", site.Admin.Rubbing("1", "open"))

	lines := strings.Repeat(strings.Repeat("永", 40)+`\n`, 25)
	asked := 0
	for _, kind := range [][2]string{
		{"lines", `"text":"` + lines},
		{"running", `"run_on":true,"text":"` + strings.Repeat("永", 3000)},
	} {
		b.Run(kind[0], func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				// Another number of full stops keeps the answer from being cached.
				asked++
				wantBoxes(b, kind[0], proposed(b, site.Admin, "{"+kind[1]+strings.Repeat("。", asked)+`"}`), boxes, 25)
			}
		})
	}
}
