package iiif_test

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"tapian/iiif"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// validDocuments returns a function that gets a public document, and checks it against the schema of Presentation 3.0.
func validDocuments(t *testing.T, site *testsite.Site) func(address string) metadata.Record {
	schema, err := jsonschema.NewCompiler().Compile(testenv.Corpus(t, "iiif/presentation-3.schema.json"))
	testsite.Must(t, err)
	return func(address string) metadata.Record {
		t.Helper()
		document := site.Public.Get(address).Want(200).JSON()
		testsite.Must(t, schema.Validate(map[string]any(document)))
		return document
	}
}

// itemNames lists the last segment of the id of each of a document's items.
func itemNames(document metadata.Record) []string {
	var names []string
	for _, item := range document.Groups("items") {
		names = append(names, path.Base(item.ID()))
	}
	return names
}

func TestARubbingWithoutAPictureIsListedNowhere(t *testing.T) {
	iiif.SetPartSize(t, 2)
	testsite.Both(t, func(t *testing.T, site *testsite.Site) {
		valid := validDocuments(t, site)
		for i := range 6 {
			site.Admin.Rubbing(fmt.Sprint(i), "open")
		}
		site.Admin.Send("POST", "/series",
			`{"title":"叢","collection":"han-stone","access":"open","members":["R0006","R0001","R0002","R0003","R0004"]}`).Want(201)
		for _, id := range []string{"R0001", "R0004"} {
			site.Admin.Send("POST", "/highlights", `{"rubbing":"`+id+`"}`).Want(201)
		}
		for _, key := range []string{"han-stone", "SR0001", "_highlights"} {
			testenv.Equal(t, "the items of "+key, valid("/iiif/collection/" + key)["items"], []any{})
		}

		// R0001 has no image, R0002 has a restricted one, and R0003 has only a thumbnail that is hidden from browsing.
		site.Ready("2.tif", testenv.Waves(9, 9), "rubbing", "R0002")
		site.Ready("3.tif", testenv.Waves(10, 9), "rubbing", "R0003", "access", "open", "display_order", "0")
		site.Admin.Send("PATCH", "/rubbings/R0003", `{"thumbnail_image":"I0002"}`).Want(200)
		for i, id := range []string{"R0004", "R0005", "R0006"} {
			site.Ready(id+".tif", testenv.Waves(11+i, 9), "rubbing", id, "access", "open")
		}

		for key, want := range map[string][]string{
			"han-stone":   {"1", "2"},
			"han-stone/1": {"R0004", "R0005"},
			"han-stone/2": {"R0006"},
			"SR0001":      {"R0006", "R0004"},
			"_highlights": {"R0004"},
		} {
			testenv.Equal(t, "the items of "+key, itemNames(valid("/iiif/collection/"+key)), want)
		}
		site.Public.Get("/iiif/collection/han-stone").Want(200, " 1–2", " 3–3")
		site.Public.Get("/iiif/collection/han-stone/3").Want(404)
		staffs := site.Admin.Get("/iiif/collection/han-stone/1").JSON()
		testenv.Equal(t, "what staff are listed", itemNames(staffs), []string{"R0002", "R0004"})

		for _, id := range []string{"R0001", "R0002", "R0003"} {
			manifest := valid("/iiif/manifest/" + id)
			testenv.Equal(t, "the canvases of "+id, itemNames(manifest), []string{"blank"})
			testenv.Equal(t, "the collections of "+id, manifest["partOf"], nil)
			site.Public.Get("/rubbings/" + id).Want(200).Without("/iiif/manifest/")
		}
		site.Public.Get("/rubbings/R0004").Want(200, "/iiif/manifest/R0004")
	})
}

func TestPaging(t *testing.T) {
	site := testsite.New(t)
	valid := validDocuments(t, site)
	site.Ready("1.tif", testenv.Waves(20, 30), "rubbing", site.Admin.Rubbing("1", "open"), "access", "open")
	site.Admin.Get("/staff/rubbings/R0001").Want(200, `value="paged-no-cover"`)

	type layout struct {
		Behavior  []string
		Direction string
		Canvases  []string
	}
	paged, individuals, leaf := []string{"paged"}, []string{"individuals"}, []string{"I0001"}
	for typed, want := range map[string]layout{
		"是":                   {Behavior: paged, Direction: "right-to-left", Canvases: leaf},
		"无封面":                 {Behavior: paged, Direction: "right-to-left", Canvases: []string{"blank", "I0001"}},
		"paged-left-to-right": {Behavior: paged, Direction: "left-to-right", Canvases: leaf},
		"每張影像為一開":             {Behavior: individuals, Direction: "right-to-left", Canvases: leaf},
		"No":                  {Behavior: individuals, Canvases: leaf},
	} {
		site.Admin.Send("POST", "/import", "登錄號,翻頁方式\n1,"+typed+"\n").Want(200)
		manifest := valid("/iiif/manifest/R0001")
		got := layout{Behavior: manifest.Texts("behavior"), Direction: manifest.Text("viewingDirection"), Canvases: itemNames(manifest)}
		testenv.Equal(t, typed, got, want)
	}

	site.Admin.Send("PATCH", "/rubbings/R0001", `{"paging":null,"mounting":"冊頁"}`).Want(200)
	testenv.Equal(t, "the behavior of an album that is not marked", valid("/iiif/manifest/R0001")["behavior"], nil)
}

func TestPhysicalScaleFollowsAStretchAndATurn(t *testing.T) {
	site := testsite.New(t)
	valid := validDocuments(t, site)
	described := []string{"rubbing", site.Admin.Rubbing("1", "open"), "access", "open", "original_format", "拓片"}
	// The scan has 127 pixels an inch across and 254 down, so it is shown twice as wide as it is stored.
	const xResolution, yResolution = 282, 283
	tags := testenv.PlainTags(100, 100, 1).With(testenv.Tags{xResolution: []uint32{127}, yResolution: []uint32{254}})
	site.Ready("1.tif", testenv.TIFF(make([]byte, 100*100), tags), append(described, "method", "scan")...)
	site.Ready("2.tif", testenv.Waves(200, 100), append(described, "method", "photography", "resolution", "300")...)

	sizeInCM := func() [2]float64 {
		canvases := valid("/iiif/manifest/R0001").Groups("items")
		testenv.Equal(t, "the services of a camera's picture", canvases[1]["service"], nil)
		service := canvases[0].Groups("service")[0]
		testenv.Equal(t, "profile", service.Text("profile"), "http://iiif.io/api/annex/services/physdim")
		testenv.Equal(t, "units", service.Text("physicalUnits"), "cm")
		factor := service["physicalScale"].(float64)
		return [2]float64{canvases[0]["width"].(float64) * factor, canvases[0]["height"].(float64) * factor}
	}
	testenv.Equal(t, "size", sizeInCM(), [2]float64{2, 1})

	site.Admin.Send("PATCH", "/images/I0001", `{"rotation":90}`).Want(200)
	testsite.Eventually(t, "the turn", func() bool { return itemNames(valid("/iiif/manifest/R0001"))[0] == "I0001-r90" })
	testenv.Equal(t, "size after a turn", sizeInCM(), [2]float64{1, 2})
}

func TestRights(t *testing.T) {
	site := testsite.New(t)
	valid := validDocuments(t, site)
	site.Admin.Rubbing("1", "open")
	const page = "https://rightsstatements.org/page/InC/1.0/?language=en"
	const canonical = "http://rightsstatements.org/vocab/InC/1.0/"
	const chooser = "https://creativecommons.org/choose/"

	site.Admin.Send("PATCH", "/settings", `{"rights_url":"`+chooser+`"}`).Want(400, "with its version")
	saved := site.Admin.Send("PATCH", "/settings", `{"rights_url":"`+page+`"}`).Want(200).JSON()
	testenv.Equal(t, "the setting", saved.Text("rights_url"), canonical)

	// An export brings the setting back as an earlier release stored it.
	for stored, want := range map[string]string{page: canonical, chooser: ""} {
		export := site.Admin.Get("/api/v1/export?format=json").Want(200).Text
		present := site.Admin.Get("/api/v1/settings").JSON().Text("rights_url")
		site.Admin.Send("POST", "/import", strings.Replace(export, present, stored, 1)).Want(200)
		saved := site.Admin.Send("PATCH", "/settings", `{"institution":"館","rights_url":"`+stored+`"}`).Want(200).JSON()
		testenv.Equal(t, "the setting after another has changed", saved.Text("rights_url"), stored)

		manifest := valid("/iiif/manifest/R0001")
		testenv.Equal(t, "rights for "+stored, manifest.Text("rights"), want)
		isShown := slices.ContainsFunc(manifest.Groups("metadata"), func(fact metadata.Record) bool {
			return slices.Contains(fact.Group("value").Texts("none"), stored)
		})
		testenv.Equal(t, "whether the metadata has "+stored, isShown, want == "")
	}
}
