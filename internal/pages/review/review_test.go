package review_test

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"strings"
	"testing"

	"tapian/internal/align/simulate"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// A leaf has three columns of four characters, each in a square.
const side, columns, rows, onLeaf = 80, 3, 4, 12

const (
	reviewPath = "/staff/rubbings/R0001/characters"
	albumText  = "君諱全字，\n景完敦煌\n效穀人也。\n其先蓋周\n之胄武王\n秉乾之機\n翦伐殷商\n既定爾勳\n福祿攸同"
)

func leafPicture(number int) *image.Gray {
	return simulate.Stone(1, simulate.Text(uint64(number), onLeaf), columns, side)
}

func upload(t *testing.T, site *testsite.Site, rubbing, name string, picture image.Image) {
	var file bytes.Buffer
	testsite.Must(t, png.Encode(&file, picture))
	site.Ready(name+".png", file.Bytes(), "rubbing", rubbing, "access", "open")
}

// newAlbum has R0001 with an open transcription and some leaves, and R0002 of the same original with neither.
// It returns the id of the transcription.
func newAlbum(t *testing.T, leaves int) (*testsite.Site, string) {
	site := testsite.New(t)
	const common = `"title":"曹全碑","collection":"han-stone"`
	site.Admin.Send("POST", "/originals", `{`+common+`}`).Want(201)
	rubbing := site.Admin.Send("POST", "/rubbings", fmt.Sprintf(`{"accession_no":"1",%s,"access":"open","original":"SU0001",
		"inscriptions":[{"transcriptions":[{"text":%q,"access":"open"}]}]}`, common, albumText)).Want(201).JSON()
	site.Admin.Send("POST", "/rubbings", `{"accession_no":"2",`+common+`,"original":"SU0001"}`).Want(201)
	for number := range leaves {
		upload(t, site, "R0001", fmt.Sprint("leaf", number+1), leafPicture(number))
	}
	return site, rubbing.Groups("inscriptions")[0].Groups("transcriptions")[0].ID()
}

func boxSets(t *testing.T, site *testsite.Site, viewer metadata.Viewer, rubbing string) []metadata.BoxSet {
	sets, err := site.Catalogue.BoxSets(t.Context(), viewer, rubbing)
	testsite.Must(t, err)
	return sets
}

func TestThePageSaysWhatKeepsBoxesFromThePublic(t *testing.T) {
	site, transcription := newAlbum(t, 1)
	const notice = "The public will not see these boxes yet"
	site.Admin.Get(reviewPath+"?lang=en").Want(200, `{"text":"景","before":"，\n","line":1}`).Without(notice)
	site.Admin.Get("/staff/rubbings/R0001").Want(200, reviewPath+"?transcription="+transcription)
	site.Admin.Get("/rubbings/R0001").Want(200, reviewPath+"?image=I0001")
	site.Public.Get("/rubbings/R0001").Want(200).Without(reviewPath)

	site.Admin.Send("PUT", "/rubbings/R0001/characters",
		`{"transcription":"`+transcription+`","image":"I0001","accepted":true,"boxes":[{"x":1,"y":1,"width":9,"height":9}]}`).Want(200)
	site.Admin.Send("PATCH", "/images/I0001", `{"access":"restricted","display_order":0}`).Want(200)
	site.Admin.Get(reviewPath+"?lang=en").
		Want(200, notice, "The image is restricted.", "The image is hidden from browsing.").
		Without("The rubbing is restricted.", "The transcription is restricted.")
}

func TestChangesToBoxesAreListedAndRestored(t *testing.T) {
	site, transcription := newAlbum(t, 1)
	put := func(boxes string) {
		site.Admin.Send("PUT", "/rubbings/R0001/characters",
			`{"transcription":"`+transcription+`","image":"I0001","accepted":true,"boxes":[`+boxes+`]}`).Want(200)
	}
	put(`{"x":101,"y":1,"width":9,"height":9},{"x":1,"y":20,"width":9,"height":9}`)
	put(`{"x":102,"y":1,"width":9,"height":9}`)

	counts := []string{"2 added · Boxes: 2, accepted: 2", "1 moved · 1 removed · Boxes: 1, accepted: 1"}
	history := site.Admin.Get("/staff/rubbings/R0001/history?lang=en").Want(200, append(counts, "leaf1.png")...)
	site.Admin.Get("/staff/changes?lang=en&kind=boxes").Want(200, append(counts, "曹全碑", reviewPath+"?image=I0001")...).Without("101,", "boxes:")

	_, ofBoxes, _ := strings.Cut(history.Text, `id="boxes"`)
	buttons := strings.Split(ofBoxes, `name="change" value="`)[1:]
	testenv.Equal(t, "changes that can be restored", len(buttons), 1)
	number, _, _ := strings.Cut(buttons[0], `"`)
	site.Admin.Do("POST", reviewPath+"/restore", strings.NewReader("change="+number)).Want(303)
	testenv.Equal(t, "the boxes", boxSets(t, site, site.Admin.Viewer, "R0001")[0].Boxes, []metadata.CharacterBox{
		{Position: 0, Character: "君", X: 101, Y: 1, Width: 9, Height: 9, Accepted: true},
		{Position: 1, Character: "諱", X: 1, Y: 20, Width: 9, Height: 9},
	})
}
