package server_test

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

func importMany(site *testsite.Site, count int) {
	file := "登錄號,題名,資料庫類別,使用限制\n"
	for i := range count {
		file += fmt.Sprintf("%d,<石&%d>,bronze,open\n", i+1, i+1)
	}
	site.Admin.Send("POST", "/import", file+secret+","+secret+",han-stone,restricted\n").Want(200)
}

func TestOAI(t *testing.T) {
	schema, xmllint := testenv.Corpus(t, "schemas/all.xsd"), testenv.Tool(t, "xmllint", "libxml2-utils")
	testsite.Both(t, func(t *testing.T, site *testsite.Site) {
		var replies []string
		folder := t.TempDir()
		ask := func(query string, want ...string) string {
			t.Helper()
			// A harvest is the public's, whoever asks.
			text := site.Admin.Get("/oai?"+query).Want(200, want...).Without(secret).Text
			replies = append(replies, filepath.Join(folder, fmt.Sprint(len(replies))))
			testsite.Must(t, os.WriteFile(replies[len(replies)-1], []byte(text), 0o600))
			return text
		}
		const list, get = "verb=ListRecords&metadataPrefix=oai_dc", "verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:127.0.0.1:"
		ask(list, "noRecordsMatch")
		importMany(site, 205)
		ask("verb=Identify", "persistent")
		ask("verb=ListSets", "<setSpec>bronze<")
		ask("verb=ListMetadataFormats&identifier=oai:127.0.0.1:R0001", "marcxml")
		ask(get+"R0001", "&lt;石&amp;1&gt;")
		ask("verb=ListRecords&metadataPrefix=marc21", `tag="245"`)
		ask("verb=GetRecord&metadataPrefix=marc21&identifier=oai:127.0.0.1:R0001", `tag="245"`, "/rubbings/R0001<")
		site.Public.Get("/oai?verb=ListRecords&metadataPrefix=marcxml").Want(200, `tag="129"`, `format="CMARC"`).Without(secret, "MARC21")
		// This token is of an earlier release, which listed in the order of ids.
		oldToken := base64.RawURLEncoding.EncodeToString([]byte("after=R0200&cursor=200&metadataPrefix=oai_dc&verb=ListIdentifiers"))
		ask("verb=ListIdentifiers&resumptionToken="+oldToken, ":R0201<", `completeListSize="205"`)
		site.Public.Do("POST", "/oai", strings.NewReader(get+"R0002"), "Content-Type", "application/x-www-form-urlencoded").Want(200, "石&amp;2")

		site.Admin.Send("PATCH", "/rubbings/R0001", `{"access":"restricted"}`).Want(200)
		site.Admin.Send("DELETE", "/rubbings/R0002", "").Want(204)
		site.Admin.Send("DELETE", "/trash/rubbings/R0002", "").Want(204)
		for _, id := range []string{"R0001", "R0002"} {
			if strings.Contains(ask(get+id, `status="deleted"`), "石") {
				t.Error(id, "is still described")
			}
		}
		today := time.Now().UTC()
		for _, verb := range []string{"ListRecords", "ListIdentifiers"} {
			all := ask("verb=" + verb + "&metadataPrefix=oai_dc&set=bronze&from=2020-01-01&until=" + today.Format(time.DateOnly))
			for page := all; !strings.Contains(page, `cursor="200"></`); all += page {
				page = ask("verb="+verb+"&resumptionToken="+regexp.MustCompile(`>([\w-]+)</resumptionToken`).FindStringSubmatch(page)[1], `completeListSize="205"`)
			}
			if strings.Count(all, "<header") != 205 || strings.Count(all, ":R0101<") != 1 {
				t.Error(verb, "gave", strings.Count(all, "<header"))
			}
		}
		for query, code := range map[string]string{
			"": "badVerb", "verb=Identify&verb=Identify": "badVerb", "verb=Identify&%00=1": "badArgument", "verb=ListRecords": "badArgument", list + "&set=a+b": "badArgument",
			list + "&from=2020-02-30": "badArgument", list + "&from=2020-01-01&until=2030-01-01T00:00:00Z": "badArgument", list + "&from=2021-01-01&until=2020-01-01": "badArgument",
			list + "&resumptionToken=x": "badArgument", "verb=ListRecords&resumptionToken=%3C": "badResumptionToken", "verb=ListSets&resumptionToken=x": "badResumptionToken",
			"verb=ListRecords&metadataPrefix=mods": "cannotDisseminateFormat", get + "R0206": "idDoesNotExist", get + "R0999": "idDoesNotExist", get + "R99999999999": "idDoesNotExist", get: "idDoesNotExist",
			list + "&set=han-stone": "noRecordsMatch", list + "&until=2020-01-01": "noRecordsMatch", list + "&from=" + today.Add(time.Minute).Format(time.RFC3339): "noRecordsMatch",
		} {
			ask(query, `code="`+code+`"`)
		}
		if out, err := exec.CommandContext(t.Context(), xmllint, append([]string{"--noout", "--nonet", "--schema", schema}, replies...)...).CombinedOutput(); err != nil {
			t.Errorf("%.3000s", out)
		}
	})
}

func TestCollectionsAndChanges(t *testing.T) {
	site := testsite.New(t)
	importMany(site, 205)
	site.Public.Get("/iiif/collection").Want(200, "/iiif/collection/bronze", `"en":["Bronzes"]`)
	site.Ready("a.tif", testenv.Waves(600, 9), "rubbing", "R0003", "access", "open")
	site.Admin.Send("DELETE", "/rubbings/R0001", "").Want(204)
	site.Public.Get("/iiif/activity").Want(200, `"totalItems":1`)
	site.Admin.Get("/iiif/activity/0").Want(200, `"Create"`, "R0003").Without("R0001", "R0002", "R0206")
}

func annotated(t *testing.T) *testsite.Site {
	site := testsite.New(t)
	site.Admin.Send("POST", "/import", "登錄號,題名,資料庫類別,使用限制,裝潢,朝代,出土地點 > 緯度,出土地點 > 經度\n1,石,han-stone,open,冊頁,東漢,35.5,116.25").Want(200)
	site.Ready("a.tif", testenv.Waves(2000, 1500), "rubbing", "1", "access", "open")
	site.Admin.Send("PATCH", "/rubbings/R0001", `{"inscriptions":[{"transcriptions":[{"text":"門下功曹<b>","access":"open"},{"text":"門下`+secret+`"}],
		"region":{"image":"I0001","x":10,"y":20,"width":300,"height":400}}]}`).Want(200)
	return site
}

func TestManifestAndContentSearch(t *testing.T) {
	site := annotated(t)
	site.Admin.Send("PATCH", "/settings", `{"rights_url":"https://example.org/"}`).Want(400, "rightsstatements.org")
	site.Admin.Send("PATCH", "/settings", `{"institution":"館","copyright":"館藏","rights_url":"https://creativecommons.org/licenses/by/4.0/"}`).Want(200)
	manifest := site.Admin.Get("/iiif/manifest/R0001").Want(200, "/canvas/I0001#xywh=10,20,300,400", `"viewingDirection":"right-to-left"`, "[116.25,35.5]", "navplace/context.json",
		`"rights":"http://creativecommons.org/`, `"zh-Hans":["东汉"]`, `"none":["館"]`, `"none":["館藏"]`).Without(secret).JSON()
	for _, linked := range append(manifest.Groups("seeAlso"), manifest.Groups("items")[0].Groups("annotations")[0]) {
		site.Public.Get(linked.ID()).Want(200, "門下功曹")
	}
	search := manifest.Groups("service")[0].ID()
	site.Admin.Get(search+"?q=门下&user=x").Want(200, `"exact":"門下"`, `"suffix":"功曹<`, "xywh=10,20", `"ignored":["user"]`).Without(secret)
	for _, query := range []string{"q=门下+孔子", "q=" + secret, "q=门下&motivation=painting"} {
		site.Public.Get(search + "?" + query).Want(200).Without("TextualBody")
	}
}

func TestMiradorInTheBrowser(t *testing.T) {
	const library = "../../node_modules/mirador/dist/mirador.min.js"
	if _, err := os.Stat(library); err != nil {
		t.Skip("needs Mirador: run npm ci")
	}
	site := annotated(t)
	elsewhere := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/mirador.js" {
			http.ServeFile(w, r, library)
			return
		}
		fmt.Fprintf(w, `<!doctype html><meta charset="utf-8"><div id="viewer"></div><script src="/mirador.js"></script>
			<script>Mirador.viewer({ id: "viewer", windows: [{ manifestId: %q, sideBarOpen: true, sideBarPanel: "annotations" }] })</script>`, site.URL+"/iiif/manifest/R0001")
	}))
	defer elsewhere.Close()
	b := site.Browse(t)
	b.Do(chromedp.Navigate(elsewhere.URL))
	b.Await(`document.body.innerText.replaceAll("\u200b", "").includes("門下功曹<b>")`)
	b.AwaitResponse("a tile", regexp.MustCompile(`/iiif/3/I0001/\d+,\d+,\d+,\d+/`).MatchString)
	expectFaults(t, b, `console.error "Accessing element.ref`) // Mirador's own use of React
}
