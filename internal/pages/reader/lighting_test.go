package reader_test

import (
	"encoding/json"
	"html"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

const page = "/rubbings/R0001?"

// twoLeaves runs a site whose R0001 has a text of 12 characters on two leaves. The box of the last is not accepted.
func twoLeaves(t *testing.T) (site *testsite.Site, transcription string) {
	site = testsite.New(t)
	rubbing := site.Admin.Rubbing("1", "open")
	transcription = site.Transcribe(rubbing, "君諱𠀋\n之⿰金會完，\n敦□之\n穀之也。")
	for i, name := range []string{"1.tif", "2.tif"} {
		leaf := site.Ready(name, testenv.Waves(1000, 1200+i), "rubbing", rubbing, "access", "open")
		set := metadata.BoxSet{Transcription: transcription, Image: leaf.ID(), Boxes: testsite.Columns(6*i, 2, 3)}
		set.Boxes[5].Accepted = i == 0
		site.SaveBoxes(rubbing, set)
	}
	return site, transcription
}

// part gives what the group of a pattern matches in a page, or "".
func part(response testsite.Response, pattern string) string {
	found := regexp.MustCompile(pattern).FindStringSubmatch(response.Text)
	if found == nil {
		return ""
	}
	return html.UnescapeString(found[1])
}

// opening is the picture and the region at which a page opens, and the text that it leads to.
func opening(response testsite.Response) [3]string {
	return [3]string{
		part(response, `data-image="(.*?)"`), part(response, `data-xywh="(.*?)"`), part(response, `(?s)<mark id="hit">(.*?)</mark>`),
	}
}

func TestAnAddressOpensAtItsCharacterOrMatch(t *testing.T) {
	site, id := twoLeaves(t)
	for query, want := range map[string][3]string{
		"at=" + id + ".2":                          {"I0001", "0,50,400,400", "𠀋"},
		"at=" + id + ".8":                          {"I0002", "0,50,400,400", "之"},
		"at=" + id + ".8&image=I0001&xywh=1,2,3,4": {"I0002", "0,50,400,400", "之"},
		"at=" + id + ".8&image=I0002&xywh=1,2,3,4": {"I0002", "1,2,3,4", "之"},
		"at=" + id + ".0&q=敦":                      {"I0001", "0,0,400,400", "君"},
		"q=穀之":                                     {"I0002", "0,0,540,540", "穀之"},
		"q=穀之&passage=1":                           {"I0002", "0,0,540,540", "穀之"},
		"q=完敦":                                     {"I0001", "0,50,400,400", "完，\n敦"},
		"q=之&at=inscriptions.0.transcriptions.0.text-36":   {"I0002", "0,50,400,400", "之"},
		"q=之+也&at=inscriptions.0.transcriptions.0.text-46": {"I0001", "", "也"},
		"q=之&image=I0002": {"I0002", "", ""},
		"q=也":             {"I0001", "", ""},
	} {
		testenv.Equal(t, query, opening(site.Public.Get(page+query).Want(200)), want)
	}

	site.Public.Get(page+"at="+id+".2").Want(200, `href="/characters/`+url.PathEscape("𠀋")+`"`,
		`/I0001/0,50,400,400/400,400/0/default.jpg`, `viewBox="0 50 400 400"`, `class="chosen" d="M103 203H197V297H103Z"`)
	site.Public.Get(page+"at="+id+".7").Want(200, `id="concordance" hidden`)

	// Without scripts, links step through the matches and go round.
	var steps []string
	for address := page + "q=之"; len(steps) < 4; {
		response := site.Public.Get(address).Want(200)
		steps = append(steps, opening(response)[0]+" "+part(response, `id="match-number">(.*?)<`))
		address = part(response, `id="next-match".*?href="(.*?)"`)
	}
	testenv.Equal(t, "steps", steps, []string{"I0001 1", "I0002 2", "I0002 3", "I0001 1"})

	site.Admin.Send("PATCH", "/codes/collection/han-stone", `{"public_max_side":600}`).Want(200)
	site.Public.Get(page+"at="+id+".2").Want(200, `/I0001-s600/0,25,200,200/200,200/0/default.jpg`, `data-xywh="0,50,400,400"`)
}

func TestAPageTellsNothingOfHiddenBoxes(t *testing.T) {
	site, id := twoLeaves(t)
	isIgnored := func(client *testsite.Client, ats ...string) {
		t.Helper()
		for _, query := range []string{"", "q=之"} {
			want := client.Get(page + query).Want(200).Text
			for _, at := range ats {
				testenv.Equal(t, query+" at "+at, client.Get(page+query+"&at="+at).Want(200).Text, want)
			}
		}
	}
	type told struct {
		Units string
		Boxes [][5]int
	}
	script := func(client *testsite.Client, query string) told {
		var data struct{ Texts []told }
		testsite.Must(t, json.Unmarshal([]byte(part(client.Get(page+query), `id="lighting">(.*?)</script>`)), &data))
		return data.Texts[0]
	}

	isIgnored(site.Public, id+".11", id+".12", id+".-1", id+".99999999999999999999", id, id+".", ".1", "nosuch.1", "%00")
	testenv.Equal(t, "units", script(site.Public, "").Units, "bbb-.bb--b..blb.bbu")
	testenv.Equal(t, "boxes of a leaf with a proposal, for staff", len(script(site.Admin, "image=I0002").Boxes), 5)

	site.Admin.Send("PATCH", "/images/I0002", `{"access":"restricted"}`).Want(200)
	isIgnored(site.Public, id+".8")
	site.Public.Get(page+"q=之").Want(200, "</span> / 1<").Without("I0002")
	testenv.Equal(t, "units without the second leaf", script(site.Public, "").Units, "bbb-.bb--b..uuu.uuu")
	testenv.Equal(t, "for staff", opening(site.Admin.Get(page + "at=" + id + ".8"))[0], "I0002")

	rubbing := site.Admin.Send("GET", "/rubbings/R0001", "").Want(200).JSON()
	inscriptions, err := json.Marshal(rubbing["inscriptions"])
	testsite.Must(t, err)
	restricted := strings.ReplaceAll(string(inscriptions), "open", "restricted")
	site.Admin.Send("PATCH", "/rubbings/R0001", `{"inscriptions":`+restricted+`}`).Want(200)
	isIgnored(site.Public, id+".0")
	site.Public.Get(page+"at="+id+".0").Want(200).Without(id, "君", "lighting", "boxed")
	site.Admin.Get(page+"at="+id+".0&as=public").Want(200).Without(id, "君", "lighting", "boxed")
	site.Admin.Get(page+"at="+id+".0").Want(200, `<mark id="hit">君</mark>`)
}
