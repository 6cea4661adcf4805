package iiif_test

import (
	"fmt"
	"path"
	"slices"
	"testing"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

const twoLeaves = "君諱全\n字景完，\n敦煌效\n穀人也。"

// withTwoLeaves makes R0001, whose two leaves have two columns of three characters. It returns their sets, which are not saved yet.
func withTwoLeaves(site *testsite.Site) []metadata.BoxSet {
	rubbing := site.Admin.Rubbing("1", "open")
	transcription := site.Transcribe(rubbing, twoLeaves)
	var sets []metadata.BoxSet
	for i, name := range []string{"1.tif", "2.tif"} {
		leaf := site.Ready(name, testenv.Waves(200, 400+i), "rubbing", rubbing, "access", "open")
		sets = append(sets, metadata.BoxSet{Transcription: transcription, Image: leaf.ID(), Boxes: testsite.Columns(6*i, 2, 3)})
	}
	return sets
}

// placesOf gives the body and the end of the target of each annotation.
func placesOf(annotations []metadata.Record) []string {
	var places []string
	for _, a := range annotations {
		places = append(places, a.Group("body").Text("value")+" "+path.Base(a.Text("target")))
	}
	return places
}

func found(client *testsite.Client, query string) []string {
	return placesOf(client.Get(searchPath + query).Want(200).JSON().Groups("items"))
}

func onCanvases(client *testsite.Client) []string {
	var places []string
	for _, canvas := range client.Get("/iiif/manifest/R0001").Want(200).JSON().Groups("items") {
		for _, page := range canvas.Groups("annotations") {
			places = append(places, placesOf(page.Groups("items"))...)
		}
	}
	return places
}

func TestHitsLandOnTheirCharacters(t *testing.T) {
	site := testsite.New(t)
	sets := withTwoLeaves(site)
	sets[1].Boxes[5].Accepted = false
	site.SaveBoxes("R0001", sets[0])
	site.SaveBoxes("R0001", sets[1])

	for query, want := range map[string][]string{
		"讳全":  {"諱全 I0001#xywh=110,110,80,180"},
		"全字":  {"全 I0001#xywh=110,210,80,80", "字 I0001#xywh=10,10,80,80"},
		"景完敦": {"景完 I0001#xywh=10,110,80,180", "敦 I0002#xywh=110,10,80,80"},
		"也":   {twoLeaves + " I0001"},
		"人+也": {"人 I0002#xywh=10,110,80,80", twoLeaves + " I0001"},
		"":    onCanvases(site.Public),
	} {
		testenv.Equal(t, query, found(site.Public, query), want)
		testenv.Equal(t, query+" for staff", found(site.Admin, query), want)
	}

	page := site.Public.Get(searchPath + "全字").JSON()
	target := highlights(page)[1].Group("target")
	testenv.Equal(t, "source", target.Text("source"), page.Groups("items")[1].ID())
	testenv.Equal(t, "quote", target.Groups("selector")[0].Text("exact"), "字")

	list := site.Public.Get("/iiif/search/1/R0001?q=完敦").Want(200, "I0001#xywh=10,210,80,80", "I0002#xywh=110,10,80,80").JSON()
	resources, hits := list.Groups("resources"), list.Groups("hits")
	testenv.Equal(t, "hits", len(hits), 1)
	testenv.Equal(t, "annotations of the hit", hits[0].Texts("annotations"), []string{resources[0].Text("@id"), resources[1].Text("@id")})
	testenv.Equal(t, "match", hits[0].Text("match"), "完，\n敦")

	setCap(site, 200)
	testenv.Equal(t, "capped", found(site.Public, "諱全"), []string{"諱全 I0001-s200#xywh=55,55,40,90"})
	setCap(site, 0)
	site.Admin.Send("PATCH", "/images/I0001", `{"rotation":90}`).Want(200)
	testsite.Eventually(t, "the turn", func() bool {
		return slices.Equal(found(site.Public, "諱全"), []string{"諱全 I0001-r90#xywh=110,110,180,80"})
	})

	site.Admin.Send("PATCH", "/images/I0002", `{"access":"restricted"}`).Want(200)
	site.Public.Get(searchPath+"敦煌").Want(200, "敦煌").Without("I0002", "xywh")
	site.Public.Get("/iiif/manifest/R0001").Want(200, "穀人也").Without("I0002")
}

func TestEachCanvasHasItsPartAndHarvestersHearOfIt(t *testing.T) {
	testsite.Both(t, func(t *testing.T, site *testsite.Site) {
		sets := withTwoLeaves(site)
		announces := func(set metadata.BoxSet) bool {
			before := site.Public.Get("/iiif/activity").Want(200).Text
			site.SaveBoxes("R0001", set)
			return site.Public.Get("/iiif/activity").Want(200).Text != before
		}

		proposed := sets[0]
		proposed.Boxes = []metadata.CharacterBox{{Position: 0, Width: 9, Height: 9}}
		testenv.Equal(t, "a proposal is announced", announces(proposed), false)
		testenv.Equal(t, "with a proposal", onCanvases(site.Admin), []string{twoLeaves + " I0001"})

		testenv.Equal(t, "accepting is announced", announces(sets[0]) && announces(sets[1]), true)
		want := []string{"君諱全\n字景完， I0001#xywh=10,10,180,280", "敦煌效\n穀人也。 I0002#xywh=10,10,180,280"}
		testenv.Equal(t, "accepted", onCanvases(site.Public), want)
		page := site.Public.Get("/iiif/manifest/R0001/canvas/I0002/transcriptions").Want(200).JSON()
		testenv.Equal(t, "the canvas's own page", placesOf(page.Groups("items")), want[1:])

		inscription := site.Admin.Send("GET", "/rubbings/R0001", "").JSON().Groups("inscriptions")[0].ID()
		edit := `{"inscriptions":[{"id":%q,"region":{"image":"I0002","x":1,"y":2,"width":3,"height":4},
			"transcriptions":[{"id":%q,"text":"君諱全字景完敦煌效穀人也","access":%q}]}]}`
		site.Admin.Send("PATCH", "/rubbings/R0001", fmt.Sprintf(edit, inscription, sets[0].Transcription, "open")).Want(200)
		testenv.Equal(t, "with a region", onCanvases(site.Public), []string{"君諱全字景完敦煌效穀人也 I0002#xywh=1,2,3,4"})
		testenv.Equal(t, "a hit beside the region", found(site.Public, "君"), []string{"君 I0001#xywh=110,10,80,80"})

		site.Admin.Send("PATCH", "/rubbings/R0001", fmt.Sprintf(edit, inscription, sets[0].Transcription, "restricted")).Want(200)
		testenv.Equal(t, "work on a restricted text is announced", announces(proposed), false)
		testenv.Equal(t, "restricted", slices.Concat(onCanvases(site.Public), found(site.Public, "敦"), found(site.Public, "")), []string(nil))
	})
}
