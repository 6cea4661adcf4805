package server_test

import (
	"bytes"
	"mime/multipart"
	"net/url"
	"strings"
	"testing"

	"tapian/internal/app"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

func TestADictionarysTableOfVariants(t *testing.T) {
	site := testsite.Start(t, app.Location{}, "")
	const page = "/staff/characters?lang=en"
	load := func(button, table string) testsite.Response {
		var body bytes.Buffer
		parts := multipart.NewWriter(&body)
		testsite.Must(t, parts.WriteField("load_pairs", button))
		file, err := parts.CreateFormFile("file", "dictionary.csv")
		testsite.Must(t, err)
		_, err = file.Write([]byte(table))
		testsite.Must(t, err)
		testsite.Must(t, parts.Close())
		return site.Admin.Do("POST", page, &body, "Content-Type", parts.FormDataContentType())
	}
	finds := func(query string, want bool) {
		t.Helper()
		found := site.Admin.Get("/api/v1/rubbings?q=" + url.QueryEscape(query)).Want(200).Text
		testenv.Equal(t, "whether "+query+" finds it", strings.Contains(found, "V-1"), want)
	}
	site.Admin.Send("POST", "/rubbings", `{"accession_no":"V-1","title":"白㐂寺王碑","collection":"han-stone"}`).Want(201)

	const table = "字表\n正字,异体字\n馬,㐂、㐃（古文）,U+3404\n牛,㐂㐂\n玉,王\n犬馬,㐆\n羊,⿰金會 㐇\n豕,\n"
	load("load", "甲,乙\n馬,㐂\n").Want(400, "must name the columns")
	load("check", table).Want(200, "5 new", "Pairs in the table: 0.")
	finds("白馬寺", false)
	load("load", table).Want(200, "5 new", "1 left out", "characters: 玉王", "Row 6:", "Row 7:", "Row 8 has", "Pairs in the table: 5.")
	load("load", table).Want(200, "0 new, 5 already")
	log := site.Admin.Get("/staff/changes?lang=en&kind=variants").Want(200).Text
	testenv.Equal(t, "entries in the change log", strings.Count(log, "dictionary.csv"), 1)
	finds("白马寺", true)
	finds("白牛寺", true)
	finds("玉碑", false)

	site.Admin.Get(page+"&character="+url.QueryEscape("㐂")).Want(200, "馬 → 㐂", "牛 → 㐂").Without("㐃")
	post(site.Admin, page, form("delete_pair", "牛㐂")).Want(303)
	finds("白牛寺", false)
	finds("白馬寺", true)
	post(site.Admin, page, form("delete_pairs", "on")).Want(303)
	finds("白馬寺", false)
}
