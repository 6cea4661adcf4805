package exchange_test

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/htmlindex"

	"tapian/internal/exchange"
	"tapian/internal/i18n"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

var admin = metadata.Viewer{Name: "admin", Role: metadata.Admin}

type catalogue struct {
	*metadata.Catalogue
	t testing.TB
}

func open(t testing.TB, location string) catalogue {
	c, err := metadata.Open(t.Context(), location)
	testsite.Must(t, err)
	t.Cleanup(func() { c.Close() })
	return catalogue{c, t}
}

func fresh(t testing.TB) catalogue { return open(t, testenv.SQLite(t)) }

// try returns the counts, or else the faults.
func (c catalogue) try(job exchange.Import, viewer metadata.Viewer, file string) string {
	job.Language = i18n.English
	report, err := job.Run(c.t.Context(), c.Catalogue, viewer, strings.NewReader(file))
	if err != nil {
		return err.Error()
	} else if len(report.Errors) > 0 {
		return fmt.Sprint(report.Errors)
	}
	return fmt.Sprint(report.Created, report.Updated, report.Unchanged, report.Changes)
}

func (c catalogue) take(file string, want ...string) {
	c.t.Helper()
	has(c.t, c.try(exchange.Import{}, admin, file), want...)
}

func (c catalogue) export(format string) string {
	c.t.Helper()
	found, err := exchange.FindFormat(format)
	var out bytes.Buffer
	testsite.Must(c.t, err)
	testsite.Must(c.t, exchange.Export{Format: found, Language: "zh-Hant"}.Run(c.t.Context(), c.Catalogue, admin, &out))
	return out.String()
}

func has(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Fatalf("no %q in %.3000s", part, text)
		}
	}
}

func encoded(t *testing.T, name, text string) string {
	encoding, _ := htmlindex.Get(name)
	file, err := encoding.NewEncoder().String(text)
	testsite.Must(t, err)
	return file
}

func TestTheCorpusSheetInEveryEncoding(t *testing.T) {
	file, err := os.ReadFile(testenv.Corpus(t, "sheets/rubbings.csv"))
	testsite.Must(t, err)
	testenv.Databases(t, func(t *testing.T, location string) {
		c := open(t, location)
		has(t, c.try(exchange.Import{DryRun: true}, admin, string(file)), "5 0 0")
		c.take(string(file), "5 0 0")
		for _, name := range []string{"utf-8", "utf-16le", "utf-16be", "big5", "gb18030"} {
			c.take(encoded(t, name, string(file)), "0 0 5")
			if name != "big5" {
				c.take(encoded(t, name, "\ufeff"+string(file)), "0 0 5")
			}
		}
		hits, err := c.Search(t.Context(), metadata.Viewer{}, metadata.Query{Filters: map[string]string{"dynasty": "東漢"}})
		if err != nil || hits.Total != 2 || hits.Items[0]["accession_no"] != "00123" {
			t.Error(hits.Items, err)
		}
	})
}

const clean = "登錄號,題名,資料庫類別,原拓尺寸,朝代\n00123,甲碑,漢代石刻畫象,18 × 14,東漢\n7-1,乙碑,青銅器,,西周\n"

func TestSheetsAsPeopleSaveThem(t *testing.T) {
	book := excelize.NewFile()
	padded, _ := book.NewStyle(&excelize.Style{CustomNumFmt: new("00000")})
	for i, row := range [][]any{{"目錄"}, {}, {"登錄號", "題名", "資料庫類別", "原拓尺寸", "朝代"}, {123, "甲碑", "漢代石刻畫象", "18 × 14", "東漢"}, {"7-1", "乙碑", "青銅器", nil, "西周"}} {
		testsite.Must(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
	}
	testsite.Must(t, book.SetCellStyle("Sheet1", "A4", "A4", padded))
	workbook, _ := book.WriteToBuffer()
	reference := fresh(t)
	reference.take(clean, "2 0 0")
	for name, file := range map[string]string{
		"tabs and CR":     strings.NewReplacer(",", "\t", "\n", "\r").Replace(clean),
		"semicolons":      "sep=;\r\n" + strings.ReplaceAll(clean, ",", ";"),
		"title and gaps":  "拓片目錄,,\n\n" + strings.ReplaceAll(clean, "\n", ",,\n , ,\n"),
		"spaces and wide": strings.NewReplacer(",", " ,\u00a0", "00123", "００１２３").Replace(clean),
		"guarded":         strings.Replace(clean, "00123", `"=""00123"""`, 1),
		"English":         "DYNASTY,title,Accession No.,collection,Dimensions\n漢-東漢,甲碑,00123,han-stone,18 × 14\nWestern Zhou,乙碑,7-1,Bronzes\n",
		"English in Big5": encoded(t, "big5", "accession_no,title,collection,size,dynasty\n"+strings.SplitN(clean, "\n", 2)[1]),
		"Simplified":      encoded(t, "gbk", "登录号,题名,数据库类别,原拓尺寸,朝代\n00123,甲碑,汉代石刻画象,18 × 14,东汉\n7-1,乙碑,青铜器,,西周\n"),
		"workbook":        workbook.String(),
	} {
		t.Run(name, func(t *testing.T) {
			c := fresh(t)
			if c.take(file, "2 0 0"); c.export("csv") != reference.export("csv") {
				t.Error(c.export("csv"))
			}
		})
	}
}

func TestExcelsDatesAndLongNumbers(t *testing.T) {
	book := excelize.NewFile()
	date, _ := book.NewStyle(&excelize.Style{NumFmt: 14})
	for i, row := range [][]any{{"登錄號", "題名", "資料庫類別", "入藏日期"}, {123456789012345, "甲", "bronze", 37887}, {2, "乙"}} {
		testsite.Must(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
	}
	testsite.Must(t, book.SetCellStyle("Sheet1", "D2", "D2", date))
	testsite.Must(t, book.MergeCell("Sheet1", "C2", "C3"))
	file, _ := book.WriteToBuffer()
	c := fresh(t)
	c.take(file.String(), "2 0 0")
	has(t, c.export("json"), `"accession_no":"123456789012345"`, `"accession_date":"2003-09-23"`)
}

func TestAFaultyFileChangesNothing(t *testing.T) {
	testenv.Databases(t, func(t *testing.T, location string) {
		c := open(t, location)
		c.take(clean, "2 0 0")
		before := c.export("json")
		c.take("登錄號,題名,資料庫類別,朝代,顏色\n9,\"好\n\",bronze\n\n10,,bronze\n11,丙,bronze,大宋國\n９,丁,bronze\n123,戊,bronze\n1.2E+11,己,bronze\n12,庚,bronze,,,x\n",
			"{1 顏色 No field", "{4 題名 This field is required", "{5 朝代 \"大宋國\" is not", "{6 登錄號 Rows 2 and 6", "{7 登錄號 The catalogue has \"00123\"", "{8 登錄號 The spreadsheet", "{9 F This column has no heading")
		c.take(encoded(t, "big5", "accession_no,title,collection\n9,丙,bronze\n"), "--encoding")
		c.take("登錄號,題名\n9,\"丙\n10,丁\n", "line 2")
		c.take("登錄號,題名\n9,丙\n10,\xff\n", "line 3")
		c.take("a,b\n1,2\n", "No header")
		c.take(`{"tapian":2}`, "newer")
		c.take(`{"tapian":1,"rubbings":[{"id":"R0001","accession_no":"x"},null],"series":[{"id":"SR0001","title":"環","collection":"bronze","members":["SR0001"]}]}`, "another record", "required", "itself")
		curator := metadata.Viewer{Name: "chen", Role: metadata.Curator, Collections: []string{"bronze"}}
		has(t, c.try(exchange.Import{}, curator, "登錄號,題名,資料庫類別\n00123,改,bronze\n8,新,han-stone\n"), "{2 登錄號 Another record", "does not cover")
		has(t, c.try(exchange.Import{DryRun: true}, curator, "登錄號,題名,資料庫類別\n123,新,bronze\n"), "1 0 0") // no word of the restricted 00123
		has(t, c.try(exchange.Import{}, curator, before), "role")
		if c.export("json") != before {
			t.Error("the catalogue changed")
		}
		has(t, c.try(exchange.Import{ExactNumbers: true, Ignore: []string{"顏色"}, Collection: "bronze", Encoding: "big5"}, admin, encoded(t, "big5", "登錄號,題名,顏色\n123,戊,黑\n")), "1 0 0")
	})
}

func TestImportingAgainUpdatesWhatItMentions(t *testing.T) {
	c := fresh(t)
	c.take("登錄號,題名,資料庫類別,釋文,銘刻 2 > 釋文,品名,朝代\n1,甲,bronze,子孫,永寶,鼎,西周\n2,乙,bronze,,,鼎,西周\n", "2 0 0")
	c.take("登錄號,書體,題名\n1,金文,\n2\n", "0 1 1")
	c.take("登錄號,朝代\n1,西周\n2,商\n", "Rows 2 and 3 share an original")
	all := c.export("json")
	has(t, all, `"script":"金文","transcriptions":[{"access":"restricted","text":"子孫"}]`, "永寶", `"title":"甲"`, `"rubbings":["R0001","R0002"]`)
	changes, err := c.History(t.Context(), admin, "", 0)
	if err != nil || len(changes) != 6 || changes[0].Record != "import" || changes[1].Action != "import" || changes[1].Record != "R0001" {
		t.Error(changes, err)
	}
}

func TestDescribingImages(t *testing.T) {
	site := testsite.New(t)
	for i := range 2 {
		site.Ready("a.tif", testenv.Waves(600+i, 9), "rubbing", site.Admin.Rubbing(fmt.Sprint("0", i), "open"), "type", "C")
	}
	digitizer := site.User("lin", metadata.Digitizer, "han-stone")
	digitizer.Send("POST", "/import", "檔名,說明\na.tif,甲\nb.tif,乙").Want(400, "Several images", "No image is named")
	digitizer.Send("POST", "/import", "登錄號,檔名,使用限制\n00,a.tif,開放").Want(400, "Only a curator")
	digitizer.Send("POST", "/import?dryrun=true", "").Want(400, "dryrun")
	for i, code := range []string{"B", "黑白照", "B-黑白照"} {
		digitizer.Send("POST", "/import", "登錄號,圖檔檔名,影像類型\n01,A.TIF,"+code).Want(200, fmt.Sprintf(`"unchanged":%d`, min(i, 1)))
	}
	digitizer.Get("/api/v1/images/I0002").Want(200, `"type":"B"`, `"file_name":"a.tif"`)
	digitizer.Send("POST", "/import", digitizer.Get("/api/v1/export?format=xlsx&kind=images&lang=en").Want(200).Text).Want(200, `"unchanged":2`)
	for _, kind := range []string{"rubbings", "images"} {
		site.Admin.Send("POST", "/import", site.Admin.Get("/api/v1/export?format=xlsx&template=true&kind="+kind).Want(200).Text).Want(200, `"errors":[]`)
	}
}

func BenchmarkImport(b *testing.B) {
	file := "登錄號,題名,資料庫類別,使用限制,原拓尺寸,裝潢,朝代,西曆,書體\n"
	var rows strings.Builder
	for i := range 40_000 {
		fmt.Fprintf(&rows, "%06d,石刻第%d號,漢代石刻畫象,開放,184 × 140,托裱,東漢,151AD,隸書\n", i, i)
	}
	for name, location := range map[string]func(testing.TB) string{"sqlite": testenv.SQLite, "postgres": testenv.Postgres} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				open(b, location(b)).take(file+rows.String(), "40000 0 0")
			}
		})
	}
}
