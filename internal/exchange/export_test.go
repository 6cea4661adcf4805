package exchange_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

var dates = regexp.MustCompile(`"(created|updated)_at":"[^"]*"`)

var awkward = rapid.SampledFrom([]string{"00123", "=1+1", "-5", "@x", `"引",號;`, "<b>&amp;", "𠀀\U000E0100⿰金會", "1E5", "2003-09", "_x0041_", "＝１２", "a b", "'x", `="7"`, "#N/A?"})

// draw fills elements at random. Links lead to the records made so far.
func draw(t *rapid.T, c catalogue, elements []*metadata.Element, made map[string][]string) metadata.Record {
	record := metadata.Record{}
	for _, e := range elements {
		skip := e.ReadOnly || e.Specialist && e.Key != "han_stone" || slices.Contains(strings.Fields("region latitude longitude to image best_version"), e.Key)
		if skip || !e.Required && e.Key != "title" && rapid.IntRange(0, 2).Draw(t, e.Key) == 0 {
			if e.Key == "direction" {
				record[e.Key] = "" // refuses the default
			}
			continue
		}
		var values []any
		for range rapid.IntRange(1, map[bool]int{false: 1, true: 2}[e.Repeatable]).Draw(t, "entries") {
			switch e.Type {
			case metadata.Group:
				values = append(values, draw(t, c, e.Children, made))
			case metadata.Coded:
				values = append(values, rapid.SampledFrom(c.Codes(t.Context(), e.Codes)).Draw(t, e.Key).Key)
			case metadata.Link:
				if targets := made[e.Targets[0]]; targets != nil {
					values = append(values, rapid.SampledFrom(targets).Draw(t, e.Key))
				}
			case metadata.Integer, metadata.Number:
				values = append(values, rapid.IntRange(1, 1e9).Draw(t, e.Key))
			default:
				values = append(values, awkward.Draw(t, e.Key)+map[bool]string{true: "\n次行"}[e.Type == metadata.LongText])
			}
		}
		if record[e.Key] = values; !e.Repeatable {
			record[e.Key] = append(values, nil)[0]
		}
	}
	return record
}

func TestRoundTrips(t *testing.T) {
	testenv.SeedProperties(t)
	rounds := 0
	rapid.Check(t, func(rt *rapid.T) {
		if rounds++; rounds > 8 && !t.Failed() {
			return // each round makes two catalogues
		}
		c, made := fresh(t), map[string][]string{}
		_, err := c.SaveCode(t.Context(), admin, "script", "", func(code *metadata.Code) error { code.Label.Hant, code.Position = "魏碑", 1; return nil })
		testsite.Must(t, err)
		_, err = c.AddVariants(t.Context(), admin, "嵩崇")
		testsite.Must(t, err)
		testsite.Must(t, c.SetGlyph(t.Context(), admin, "⿰金會", []byte("\x89PNG…")))
		for _, kind := range []*metadata.Kind{metadata.References, metadata.Originals, metadata.Seals, metadata.Knowledge, metadata.Rubbings, metadata.Series, metadata.Highlights} {
			for i := range 3 {
				fields := draw(rt, c, kind.Elements, made)
				for key, value := range map[string]string{"accession_no": fmt.Sprint("00", i), "seal_no": fmt.Sprint(i), "collection": "han-stone"} {
					if e := kind.Element(key); e != nil && !e.ReadOnly {
						fields[key] = value
					}
				}
				record, err := c.Create(t.Context(), admin, kind, fields)
				testsite.Must(t, err)
				if i == 0 {
					testsite.Must(t, c.Delete(t.Context(), admin, kind, record.ID(), 0)) // leaves a gap in the ids
				} else {
					made[kind.Key] = append(made[kind.Key], record.ID())
				}
			}
		}
		_, err = c.UpdateSettings(t.Context(), admin, metadata.Record{"institution": "館"})
		testsite.Must(t, err)

		whole, other := c.export("json"), fresh(t)
		if other.take(whole, "14 0 0"); other.export("json") != whole {
			t.Fatalf("%s\nbecame\n%s", whole, other.export("json"))
		}
		other.take(whole, "0 0 14")
		for _, format := range []string{"csv", "xlsx"} {
			c.take(c.export(format), "0 0 2")
		}
	})
}

func TestJSONCarriesImagesWithoutTheirMasters(t *testing.T) {
	first, master := testsite.New(t), testenv.Waves(600, 400)
	first.Ready("a.tif", master, "rubbing", first.Admin.Rubbing("1", "open"), "caption", "全形", "creators", "林")
	first.Admin.Send("PATCH", "/rubbings/R0001", `{"inscriptions":[{"region":{"image":"I0001","x":1,"y":1,"width":9,"height":9}}]}`).Want(200)
	first.Admin.Send("POST", "/codes/script", `{"label":{"zh-Hant":"魏碑"}}`).Want(201)
	whole := first.Admin.Get("/api/v1/export").Want(200).Text
	testsite.Both(t, func(t *testing.T, site *testsite.Site) {
		site.Admin.Send("POST", "/import?dry_run=true", whole).Want(200, `"created":2`)
		site.Admin.Get("/api/v1/codes/script").Without("魏碑")
		site.Admin.Send("POST", "/import", whole).Want(200, `"created":2`)
		has(t, site.Await("I0001").Text("error"), "master is missing")
		site.Admin.Upload("a.tif", master, "rubbing", "1").Want(200)
		site.Await("I0001")
		if again := site.Admin.Get("/api/v1/export").Text; dates.ReplaceAllString(again, "") != dates.ReplaceAllString(whole, "") {
			t.Errorf("%s\nbecame\n%s", whole, again)
		}
	})
}

func TestSheetsKeepTextAsText(t *testing.T) {
	c := fresh(t)
	c.take("登錄號,題名,資料庫類別,版本\n00123,=1+1,bronze,2003-09\n", "1 0 0")
	has(t, c.export("csv"), "\ufeff登錄號,", "\"\t00123\",\"\t=1+1\",青銅器,限制,\"\t2003-09\"\r\n")
	book, err := excelize.OpenReader(strings.NewReader(c.export("xlsx")))
	testsite.Must(t, err)
	rows, _ := book.GetRows("Sheet1")
	if formula, _ := book.GetCellFormula("Sheet1", "B2"); formula != "" || rows[1][0] != "00123" || rows[1][1] != "=1+1" {
		t.Error(formula, rows)
	}
	for _, format := range []string{"csv", "xlsx"} {
		other := fresh(t)
		if other.take(c.export(format), "1 0 0"); other.export("csv") != c.export("csv") {
			t.Error(other.export("csv"))
		}
	}
}

func outside(t *testing.T, file, tool, debianPackage string, args ...string) string {
	path := filepath.Join(t.TempDir(), "file")
	testsite.Must(t, os.WriteFile(path, []byte(file), 0o600))
	out, err := exec.CommandContext(t.Context(), testenv.Tool(t, tool, debianPackage), append(args, path)...).CombinedOutput()
	if err != nil || bytes.Contains(out, []byte("<!--")) { // which is how yaz complains
		t.Fatal(err, string(out))
	}
	return string(out)
}

func TestCMARC(t *testing.T) {
	c := fresh(t)
	// The two worked examples of the format: one inferred from the description, one from its own codes.
	c.take("登錄號,題名,資料庫類別,類型,書體,製作方式,墨色\n01,甲<&,han-stone,墓誌-墓誌,楷書,陰刻,墨拓\n", "1 0 0")
	c.take("登錄號,題名,資料庫類別,拓片形式,拓製方法,cmarc.type,cmarc.script,文體,cmarc.ink\n02,乙,han-stone,冊頁,摹拓,傳記,隸書,陰文,朱墨合拓\n", "1 0 0")
	for format, from := range map[string]string{"cmarc": "marc", "marcxml": "marcxml"} {
		has(t, outside(t, c.export(format), "yaz-marcdump", "yaz", "-i", from), "129    $a aadcc a\n200 1  $a 甲<&", "129    $a badbb d\n")
		other := fresh(t)
		other.take(c.export(format), "2 0 0")
		has(t, other.export("csv"), "甲<&,漢代石刻畫象,限制,單幅,摹拓,墓誌,楷書,陰文,墨拓", "乙,漢代石刻畫象,限制,冊頁,摹拓,傳記,隸書,陰文,朱墨合拓")
		other.take(strings.Replace(c.export(format), "badbb d", "baqqb d", 1), "{2 129$a")
		other.take(c.export(format)[:300], map[string]string{"cmarc": "record 2 is broken", "marcxml": "not whole"}[format])
	}
	outside(t, c.export("marcxml"), "xmllint", "libxml2-utils", "--noout", "--nonet", "--schema", testenv.Corpus(t, "schemas/all.xsd"))
}

func TestStandards(t *testing.T) {
	c := fresh(t)
	c.take("登錄號,題名,資料庫類別,拓製年代,朝代,中曆,銘刻 > 作者,其他題名,其他題名 > 種類,出土地點 > 緯度,出土地點 > 經度,拓片材質,釋文\n"+
		"1,多寶塔碑,buddhist-stone,宋,唐,天寶十一載,岑勛,感應碑,首題,34.25,108.9,紙,<粵>\n2,殘石拓片,bronze\n", "2 0 0")
	has(t, outside(t, c.export("wwt0093"), "xmllint", "libxml2-utils", "--noblanks", "--encode", "utf-8"),
		`<formalTitle pinyin="song ta tang tian bao shi yi zai cen xun duo bao ta bei ta pian">宋拓唐天寶十一載岑勛多寶塔碑拓片<`, ">感應碑</firstTitle>", ">殘石拓片</formalTitle>",
		`&lt;粵&gt;</fullText><lacks element="measurements/quantity"/></rubbing>`, `<lacks element="materials"/>`, `<lacks element="originalObjectDescription/creationDate"/>`)
	has(t, outside(t, c.export("dc"), "xmllint", "libxml2-utils"), "<dc:creator>岑勛<", "<dc:title>感應碑<")
	has(t, outside(t, c.export("cdwa"), "xmllint", "libxml2-utils"), "<displayCreationDate>宋<", "<displayCreationDate>unknown<")
	if places := c.export("geojson"); strings.Count(places, `"Feature"`) != 1 || !strings.Contains(places, "[108.9,34.25]") {
		t.Error(places)
	}
}
