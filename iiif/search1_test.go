package iiif_test

import (
	"net/url"
	"slices"
	"strings"
	"testing"

	"tapian/internal/testenv"
	"tapian/metadata"
)

const search1Path = "/iiif/search/1/R0001?q="

func TestSearch1(t *testing.T) {
	site := transcribed(t, "甲門下<b>乙門下", "無")
	service := site.Public.Get("/iiif/manifest/R0001").JSON().Groups("service")[1]
	testenv.Equal(t, "profile", service.Text("profile"), "http://iiif.io/api/search/1/search")

	list := site.Public.Get(service.Text("@id") + "?user=x&motivation=non-painting&q=" + url.QueryEscape("门下")).Want(200).JSON()
	testenv.Equal(t, "layer", list.Group("within"), metadata.Record{"@type": "sc:Layer", "total": 1.0, "ignored": []any{"user"}})
	resource, hit := list.Groups("resources")[0], list.Groups("hits")[0]
	testenv.Equal(t, "target", resource.Text("on"), site.URL+"/iiif/manifest/R0001/canvas/I0001#xywh=0,0,20,20")
	testenv.Equal(t, "text", resource.Group("resource").Text("chars"), "甲門下<\u200bb>乙門下")
	testenv.Equal(t, "the hit's annotations", hit.Texts("annotations"), []string{resource.Text("@id")})
	testenv.Equal(t, "selectors", hit.Groups("selectors"), []metadata.Record{
		{"@type": "oa:TextQuoteSelector", "prefix": "甲", "exact": "門下", "suffix": "<\u200bb>乙門下"},
		{"@type": "oa:TextQuoteSelector", "prefix": "甲門下<\u200bb>乙", "exact": "門下", "suffix": ""},
	})

	site.Admin.Send("PATCH", "/rubbings/R0001", `{"inscriptions":[{"transcriptions":[{"text":"機密","access":"restricted"}]}]}`).Want(200)
	for _, query := range []string{"", url.QueryEscape("機密")} {
		testenv.Equal(t, "restricted resources", site.Admin.Get(search1Path + query).Want(200).JSON()["resources"], []any{})
	}
	site.Admin.Send("PATCH", "/rubbings/R0001", `{"access":"restricted"}`).Want(200)
	site.Public.Get(search1Path).Want(404)
}

func TestBothVersionsOfSearchPageThroughTheSameHits(t *testing.T) {
	site := transcribed(t, slices.Repeat([]string{strings.Repeat("門下", 100)}, 12)...)
	query := url.QueryEscape("門下")

	var want []string
	for address := searchPath + query; address != ""; {
		page := site.Public.Get(address).Want(200).JSON()
		for _, item := range page.Groups("items") {
			want = append(want, item.ID())
		}
		address = page.Group("next").ID()
	}

	var got []string
	pages := 0
	for address := search1Path + query; address != ""; pages++ {
		list := site.Public.Get(address).Want(200).JSON()
		testenv.Equal(t, "startIndex", list["startIndex"], float64(len(got)))
		testenv.Equal(t, "total", list.Group("within")["total"], 12.0)
		for _, resource := range list.Groups("resources") {
			got = append(got, resource.Text("@id"))
		}
		address = list.Text("next")
	}
	testenv.Equal(t, "pages", pages, 3)
	testenv.Equal(t, "hits", got, want)
}
