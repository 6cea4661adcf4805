package boxes_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"strings"
	"testing"

	"tapian/internal/align/simulate"
	"tapian/internal/carry"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// A leaf has three rows of four characters.
const side, across, onLeaf = 60, 4, 12

func upload(t *testing.T, site *testsite.Site, rubbing, name string, picture image.Image) string {
	var file bytes.Buffer
	testsite.Must(t, png.Encode(&file, picture))
	return site.Ready(name+".png", file.Bytes(), "rubbing", rubbing, "access", "open").ID()
}

func cell(i int) image.Rectangle {
	return image.Rect(4, 4, side-4, side-4).Add(image.Pt(i%across*side, i/across*side))
}

func TestBoxesAreCarriedFromTheLeafThatAligns(t *testing.T) {
	site := testsite.New(t)
	transcription := addRubbing(site, "1", "君諱全字景完敦煌效穀人也"+"其先蓋周之胄武王秉乾之機")
	var leaves []image.Image
	for leaf := range 2 {
		leaves = append(leaves, simulate.Stone(1, simulate.Text(uint64(leaf), onLeaf), across, side))
		var boxes []string
		for i := range onLeaf {
			boxes = append(boxes, fmt.Sprintf(`{"x":%d,"y":%d,"width":%[3]d,"height":%[3]d}`, cell(i).Min.X, cell(i).Min.Y, cell(i).Dx()))
		}
		body := fmt.Sprintf(`{"transcription":%q,"image":%q,"from":%d,"accepted":%t,"boxes":[%s]}`,
			transcription, upload(t, site, "R0001", fmt.Sprint(leaf), leaves[leaf]), leaf*onLeaf, leaf == 1, strings.Join(boxes, ","))
		site.Admin.Send("PUT", path, body).Want(200)
	}

	// The other impression has lost the second leaf's last row, and lies on a wider mount.
	shift := image.Pt(25, 15)
	mounted := image.NewGray(image.Rect(0, 0, across*side+50, 2*side+shift.Y))
	draw.Draw(mounted, mounted.Rect.Add(shift), leaves[1], image.Point{}, draw.Src)
	addRubbing(site, "2", "其先盖周，□胄武主")
	target := upload(t, site, "R0002", "later", mounted)
	ask := func(client *testsite.Client, image, body string) (offer carry.Offer) {
		testsite.Must(t, json.Unmarshal([]byte(client.Send("POST", "/images/"+image+"/characters/carry", body).Want(200).Text), &offer))
		return offer
	}

	offer := ask(site.Admin, target, `{"source":"R0001"}`)
	testenv.Equal(t, "the leaves that align", offer.Aligned, []string{"I0002"})
	testenv.Equal(t, "outside and unmatched", []int{offer.Outside, offer.Unmatched}, []int{4, 1})
	var characters string
	for i, box := range offer.Items {
		characters += box.Character
		miss := box.Rectangle().Min.Sub(cell(i).Min.Add(shift))
		testenv.Equal(t, box.Character+" is in its place", miss.In(image.Rect(-2, -2, 3, 3)), true)
		testenv.Equal(t, box.Character+" is an undoubted draft", []bool{box.Accepted, box.Doubtful}, []bool{false, false})
	}
	testenv.Equal(t, "the characters", characters, "其先盖周□胄武")
	site.Admin.Get("/api/v1/rubbings/R0002/characters").Want(200, `"items":[]`)

	offer = ask(site.Admin, target, `{"source":"I0001"}`)
	testenv.Equal(t, "another leaf", offer, carry.Offer{Aligned: []string{}, Transcription: offer.Transcription, Items: offer.Items[:0], Tried: 1})

	t.Run("by a curator of another collection, who has no transcription", func(t *testing.T) {
		curator := site.User("curator", metadata.Curator, "bronze")
		curator.Send("POST", "/rubbings", `{"accession_no":"3","title":"碑","collection":"bronze","inscriptions":[{"lines":"3"}]}`).Want(201)
		mounted.Pix[0]++
		own := upload(t, site, "R0003", "own", mounted)
		curator.Send("POST", "/images/"+target+"/characters/carry", `{"source":"R0001"}`).Want(403)
		curator.Send("POST", "/images/"+own+"/characters/carry", `{"source":"R0001"}`).Want(400, `"field":"transcription"`)
		// The first leaf has only drafts, which are not theirs to see.
		curator.Send("POST", "/images/"+own+"/characters/carry", `{"source":"I0001","copy_transcription":true}`).Want(400, `"field":"source"`)

		for range 2 {
			offer = ask(curator, own, `{"source":"R0001","copy_transcription":true}`)
			testenv.Equal(t, "the first position", offer.Items[0].Position, onLeaf)
			rubbing := curator.Get("/api/v1/rubbings/R0003").Want(200, `"version":2`).JSON()
			inscription := rubbing.Groups("inscriptions")[0]
			copied := inscription.Groups("transcriptions")[0]
			testenv.Equal(t, "the copy", []string{copied.ID(), copied.Text("access"), inscription.Text("lines")},
				[]string{offer.Transcription, "restricted", "3"})
		}
	})
}
