package boxes_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"tapian/internal/api/boxes"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

const path = "/rubbings/R0001/characters"

// addRubbing makes an open rubbing with an open transcription, and returns the id of that.
func addRubbing(site *testsite.Site, number, text string) string {
	body := fmt.Sprintf(`{"accession_no":%q,"title":"碑","collection":"han-stone","access":"open",
		"inscriptions":[{"transcriptions":[{"text":%q,"access":"open"}]}]}`, number, text)
	rubbing := site.Admin.Send("POST", "/rubbings", body).Want(201).JSON()
	return rubbing.Groups("inscriptions")[0].Groups("transcriptions")[0].ID()
}

func setsOf(t *testing.T, client *testsite.Client, query string) []boxes.Set {
	var list struct{ Items []boxes.Set }
	testsite.Must(t, json.Unmarshal([]byte(client.Get("/api/v1"+path+query).Want(200).Text), &list))
	return list.Items
}

func TestAProposalIsStoredAcceptedAndRestored(t *testing.T) {
	site := testsite.New(t)
	text := addRubbing(site, "1", "君諱，全\n字景")
	site.Ready("a.tif", testenv.Waves(300, 200), "rubbing", "R0001", "access", "open")
	curator := site.User("curator", metadata.Curator, "han-stone")
	put := func(rest string) testsite.Response {
		return curator.Send("PUT", path, `{"transcription":"`+text+`","image":"I0001"`+rest+`}`)
	}

	const proposal = `,"from":1,"boxes":[{"character":"諱","x":1,"y":2,"width":30,"height":40,"doubtful":true,"line":0},
		{"position":3,"x":50,"y":2,"width":30,"height":40},{"character":"景","x":50,"y":50,"width":30,"height":40,"line":1}]`
	want := []metadata.CharacterBox{
		{Position: 1, Character: "諱", X: 1, Y: 2, Width: 30, Height: 40, Doubtful: true},
		{Position: 3, Character: "字", X: 50, Y: 2, Width: 30, Height: 40},
		{Position: 4, Character: "景", X: 50, Y: 50, Width: 30, Height: 40},
	}
	put(proposal).Want(200, `"version":2`, `"picture":"I0001"`)
	testenv.Equal(t, "the draft", setsOf(t, curator, "")[0].Boxes, want)
	testenv.Equal(t, "the public's sets of a draft", len(setsOf(t, site.Public, "")), 0)
	testenv.Equal(t, "the sets of another image", len(setsOf(t, curator, "?image=I0002")), 0)

	put(`,"accepted":true,"version":1` + proposal).Want(412)
	put(`,"accepted":true,"version":2,"picture":"I0001"` + proposal).Want(200)
	testenv.Equal(t, "the public's boxes", len(setsOf(t, site.Public, "?transcription="+text)[0].Boxes), 3)

	// What was read can be sent back as it is.
	read, err := json.Marshal(setsOf(t, curator, "")[0])
	testsite.Must(t, err)
	curator.Send("PUT", path, string(read)).Want(200, `"version":3`)

	put(``).Want(400, `"field":"boxes"`)
	put(`,"boxes":[{"character":"全","x":1,"y":1,"width":9,"height":9}]`).Want(409)
	put(`,"boxes":[{"x":299,"y":1,"width":9,"height":9}]`).Want(400, `"field":"boxes.0"`)
	put(`,"picture":"I0002","boxes":[]`).Want(400, `"field":"picture"`)
	put(`,"boxes":[]`).Want(200, `"boxes":[]`)

	changes := curator.Get("/api/v1" + path + "/history").Want(200).JSON().Groups("items")
	testenv.Equal(t, "changes", len(changes), 3)
	testenv.Equal(t, "what the last one did", changes[0].Group("after"), metadata.Record{
		"transcription": text, "image": "I0001", "page": 1.0, "boxes": 0.0, "accepted": 0.0, "added": 0.0, "moved": 0.0, "removed": 3.0,
	})
	logged := site.Admin.Get("/api/v1/history?kind=boxes").Want(200).JSON().Groups("items")
	testenv.Equal(t, "the change log", logged, changes)
	curator.Send("POST", fmt.Sprintf("%s/history/%v/restore", path, changes[1]["number"]), "").Want(200)
	testenv.Equal(t, "the restored boxes", setsOf(t, curator, "")[0].Boxes, want)

	curator.Send("PATCH", "/images/I0001", `{"rotation":90}`).Want(200)
	site.Await("I0001")
	testsite.Eventually(t, "the turn", func() bool { return setsOf(t, curator, "")[0].PictureID == "I0001-r90" })
	put(`,"picture":"I0001"` + proposal).Want(412)
}

func TestOddInputIsRefusedAndBreaksNothing(t *testing.T) {
	testsite.Both(t, func(_ *testing.T, site *testsite.Site) {
		text := addRubbing(site, "1", "君諱全")
		site.Ready("a.tif", testenv.Waves(300, 200), "rubbing", "R0001", "access", "open")
		set := `{"transcription":"` + text + `","image":"I0001","picture":"I0001","page":1,"from":0,"accepted":true,
			"boxes":[{"character":"君","x":1,"y":2,"width":30,"height":40}]}`
		site.Admin.Send("PUT", path, set).Want(200)

		const nul, huge = `\u0000`, "9223372036854775807"
		for old, now := range map[string]string{
			`"image":"I0001`:   `"image":"I0001` + nul,
			`"picture":"I0001`: `"picture":"I0001` + nul,
			text:               text + nul,
			`"page":1`:         `"page":` + huge,
			`"from":0`:         `"from":` + huge,
			`"x":1`:            `"x":` + huge,
			`"width":30`:       `"width":` + huge,
		} {
			site.Admin.Send("PUT", path, strings.Replace(set, old, now, 1)).Want(400)
		}
		for _, body := range []string{`{"source":"R0001` + nul + `"}`, `{"source":"I0001` + nul + `"}`, `{"page":` + huge + `}`} {
			site.Admin.Send("POST", "/images/I0001/characters/carry", body).Want(400)
		}
		site.Admin.Send("POST", path+"/history/2147483647/restore", "").Want(404)
		site.Admin.Send("POST", "/images/I0001%00/characters/propose", `{"text":"君"}`).Want(404)

		for address, status := range map[string]int{
			"/api/v1/rubbings/R0001%00/characters":         404,
			"/api/v1/images/I0001/alignment?with=I0001%00": 404,
			"/api/v1/characters?q=%00":                     400,
			"/api/v1/characters?q=君&form=%FF":              400,
			"/api/v1/characters?q=君&offset=2147483647":     200,
			"/characters/%FF":                              400,
			"/characters/君?page=" + huge:                   200,
			"/rubbings/R0001?at=" + text + "." + huge:      200,
		} {
			site.Public.Get(address).Want(status)
		}
	})
}
