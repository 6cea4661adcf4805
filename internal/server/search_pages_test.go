package server_test

import (
	"encoding/csv"
	"fmt"
	"html"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// searchedSite has five open rubbings, R0001 to R0005. The last has a restricted transcription.
func searchedSite(t *testing.T) *testsite.Site {
	site := testsite.New(t)
	for i, r := range []struct{ number, title, date, text, access string }{
		{"S-10", "曹全碑", "185", "君諱全，字景完。\n敦煌之人，君之子也", "open"},
		{"S-2", "張猛龍碑", "522", "太和□年=1+1之像", "open"},
		{"S-1", "嶧山刻石", "前219", "皇帝立國之", "open"},
		{"S-4", "漢千字文殘碑", "25-220", "天地玄黃，宇宙洪荒", "open"},
		{"S-3", "禮器碑", "156", "機密之文", "restricted"},
	} {
		site.Admin.Send("POST", "/originals", fmt.Sprintf(`{"collection":"han-stone","title":%q,"western_date":%q}`, r.title, r.date)).Want(201)
		site.Admin.Send("POST", "/rubbings", fmt.Sprintf(`{"collection":"han-stone","accession_no":%q,"title":%q,"access":"open",
			"original":"SU%04d","inscriptions":[{"transcriptions":[{"text":%q,"access":%q}]}]}`,
			r.number, r.title, i+1, r.text, r.access)).Want(201)
	}
	return site
}

// captures gives what the pattern's one group matches in a page, each time.
func captures(pattern string, page testsite.Response) []string {
	var found []string
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(page.Text, -1) {
		found = append(found, html.UnescapeString(match[1]))
	}
	return found
}

const markedText = `<mark[^>]*>([^<]*)</mark>`

func TestSearchPages(t *testing.T) {
	site := searchedSite(t)
	testHints(t, site)
	testHistogram(t, site)
	testControls(t, site)
	testContext(t, site)
	testMarks(t, site)
	testAdvancedForm(t, site)
	testOfferedNames(t, site)
}

func testHints(t *testing.T, site *testsite.Site) {
	for query, want := range map[string][]string{
		`"曹全`: {"unclosed_quote"}, "碑 OR": {"stray_or"}, "題名:": {"missing_word"}, "□□": {"only_wildcards"},
		"題目:碑": {"unknown_element", "題名"}, "titel:碑": {"unknown_element", "title"}, "xyzzyq:碑": {"unknown_element"},
		"釋字:之": {"unknown_element", "釋文"}, "題目:碑 OR 碑": nil, "題名:碑 -殘": nil,
	} {
		var got []string
		for _, hint := range site.Public.Get("/api/v1/rubbings?q=" + url.QueryEscape(query)).Want(200).JSON().Groups("hints") {
			got = append(append(got, hint.Text("code")), hint.Texts("suggestion")...)
		}
		testenv.Equal(t, query, got, want)
	}
	unclosed := "?q=" + url.QueryEscape(`"曹全`)
	site.Public.Get("/search"+unclosed).Want(200, "引號沒有成對", "/rubbings/R0001")
	site.Admin.Get("/staff/rubbings"+unclosed+"&lang=en").Want(200, "is never closed")
	site.Public.Get("/api/v1/rubbings"+unclosed, "Accept-Language", "zh-CN").Want(200, "引号没有成对")
}

func testHistogram(t *testing.T, site *testsite.Site) {
	var narrow func(query string, depth int)
	narrow = func(query string, depth int) {
		for _, bar := range site.Public.Get("/api/v1/rubbings?" + query).JSON().Groups("years") {
			years := fmt.Sprintf("year_from=%d&year_to=%d", bar.Int("from"), bar.Int("to"))
			testenv.Equal(t, years, site.Public.Get("/api/v1/rubbings?"+years).JSON().Int("total"), bar.Int("count"))
			if depth > 0 && bar.Int("count") > 1 {
				narrow(years, depth-1)
			}
		}
	}
	narrow("", 1)
	narrow("year_from=-3&year_to=160", 0)

	bars := captures(`<a rel="nofollow" href="[^"]*" title="([^"]*)"`, site.Public.Get("/search?lang=en"))
	testenv.Equal(t, "bars", bars, []string{
		"300 BC～201 BC: 1 in all", "1～100: 1 in all", "101～200: 3 in all", "201～300: 1 in all", "501～600: 1 in all",
	})
}

func testControls(t *testing.T, site *testsite.Site) {
	for sort, want := range map[string][]string{"accession_no": {"3", "2", "5", "4", "1"}, "-year": {"2", "1", "5", "4", "3"}} {
		page := site.Public.Get("/search?view=list&sort=" + sort).Want(200)
		testenv.Equal(t, sort, captures(`href="/rubbings/R000(\d)`, page), want)
	}

	search := url.Values{"q": {"之"}, "collection": {"han-stone"}, "year_from": {"100"}, "year_to": {"600"}, "sort": {"title"}, "view": {"list"}}
	page := site.Public.Get("/search?" + search.Encode()).Want(200)
	for _, link := range captures(`href="/search[a-z/]*\?([^"]*)"`, page) {
		kept, err := url.ParseQuery(link)
		testsite.Must(t, err)
		changed := map[string]bool{}
		for name := range search {
			if kept.Get(name) != search.Get(name) {
				changed[strings.Split(name, "_")[0]] = true
			}
		}
		if len(changed) > 1 {
			t.Errorf("%s changes %v", link, changed)
		}
	}
}

func testContext(t *testing.T, site *testsite.Site) {
	query := "?view=context&sort=year&lang=en&q=" + url.QueryEscape("之")
	page := site.Public.Get("/search" + query).Want(200).Without("機密")
	links := captures(`class="line" rel="nofollow" href="([^"#]*)#hit"`, page)
	testenv.Equal(t, "lines", len(links), 4)
	site.Public.Get(links[2]).Want(200, `君<mark id="hit">之</mark>子`, "敦煌<mark>之</mark>")

	file := site.Public.Get("/search/context.csv"+query).Want(200, "\uFEFF").Without("機密")
	rows, err := csv.NewReader(strings.NewReader(file.Text)).ReadAll()
	testsite.Must(t, err)
	testenv.Equal(t, "rows", len(rows), 5)
	testenv.Equal(t, "a row", rows[2][:7], []string{"S-10", "曹全碑", "185", "Transcriptions", "君諱全，字景完。／敦煌", "之", "人，君之子也"})
	testenv.Equal(t, "its link", rows[3][7], site.URL+links[2]+"#hit")
	site.Public.Get("/search/context.csv?q="+url.QueryEscape("和?年，")).Want(200, "和□年")
	site.Public.Get("/search/context.csv?q="+url.QueryEscape("年")).Want(200, "\t=1+1")
	site.Admin.Get("/search/context.csv"+query).Want(200, "機密")
}

func testMarks(t *testing.T, site *testsite.Site) {
	site.Ready("a.tif", testenv.Waves(20, 20), "rubbing", "R0001", "access", "open")
	for query, want := range map[string]struct{ page, iiif []string }{
		"全字景?敦":        {[]string{"全，字景完。\n敦"}, []string{"全，字景完。\n敦"}},
		"敦煌 OR 洛陽 -長安": {[]string{"敦煌"}, []string{"敦煌"}},
		"題名:全 釋文:君讳":   {[]string{"君諱", "全"}, []string{"君諱"}},
		"題名:全":         {[]string{"全"}, nil},
	} {
		q := "?q=" + url.QueryEscape(query)
		link := captures(`href="(/rubbings/R0001[^"]*)"`, site.Public.Get("/search"+q))[0]
		testenv.Equal(t, query+" on the page", captures(markedText, site.Public.Get(link)), want.page)

		var quotes []string
		for _, highlight := range site.Public.Get("/iiif/search/R0001" + q).JSON().Groups("annotations")[0].Groups("items") {
			quotes = append(quotes, highlight.Group("target").Groups("selector")[0].Text("exact"))
		}
		testenv.Equal(t, query+" in IIIF", quotes, want.iiif)
	}
	excluded := site.Public.Get("/iiif/search/R0001?q=" + url.QueryEscape("敦煌 -景完")).JSON()
	testenv.Equal(t, "annotations with an excluded word", len(excluded.Groups("items")), 0)
}

func testAdvancedForm(t *testing.T, site *testsite.Site) {
	form := url.Values{
		"q": {"碑"}, "sort": {"year"}, "year_from": {"100"}, "dynasty": {""},
		"field": {"any-Transcription", "accession_no", ""}, "match": {"any", "none", "all"}, "words": {"敦煌 太和", "S-2", ""},
	}
	results := site.Public.Get("/search/advanced?" + form.Encode()).Want(303).Header.Get("Location")
	want := url.Values{"q": {"碑 釋文:敦煌 OR 釋文:太和 -登錄號:S-2"}, "sort": {"year"}, "year_from": {"100"}}
	testenv.Equal(t, "address", results, "/search?"+want.Encode())
	testenv.Equal(t, "hits", captures(`href="/rubbings/(R\d+)`, site.Public.Get(results)), []string{"R0001"})

	site.Public.Get("/search/advanced").Want(200, "original.find_spot").Without("shelf_mark")
	site.Admin.Get("/search/advanced").Want(200, "holding.shelf_mark")
}

// testOfferedNames tries every name and example that the help gives.
func testOfferedNames(t *testing.T, site *testsite.Site) {
	for _, language := range []string{"en", "zh-Hant", "zh-Hans"} {
		help := site.Admin.Get("/search/help?lang=" + language).Want(200)
		names := captures(`<dd>([^< ]*:)</dd>`, help)
		if len(names) < 100 {
			t.Fatalf("the help has only %d names", len(names))
		}
		for some := range slices.Chunk(names, 8) {
			text := strings.Join(some, "龘 ") + "龘"
			hits, err := site.Catalogue.Search(t.Context(), site.Admin.Viewer, metadata.Query{Text: text})
			testsite.Must(t, err)
			testenv.Equal(t, "hints for "+text, len(hits.Hints), 0)
		}
		for _, example := range captures(`<dt><a rel="nofollow" href="([^"]*)"`, help) {
			site.Public.Get(example).Want(200, `href="/rubbings/R`).Without("notice hints")
		}
	}
}
