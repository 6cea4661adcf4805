package exchange_test

import (
	"encoding/json"
	"encoding/xml"
	"os"
	"strings"
	"testing"

	"tapian/internal/element"
	"tapian/internal/exchange"
	"tapian/internal/exchange/marc"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

func (c catalogue) create(kind *metadata.Kind, description string) {
	c.t.Helper()
	var record metadata.Record
	testsite.Must(c.t, json.Unmarshal([]byte(description), &record))
	_, err := c.Create(c.t.Context(), admin, kind, record)
	testsite.Must(c.t, err)
}

// describedCatalogue has one rubbing with a text for most fields of MARC.
func describedCatalogue(t *testing.T) catalogue {
	c := newCatalogue(t)
	c.create(metadata.Originals, `{"title":"九成宮碑","collection":"han-stone","dynasties":[{"from":"唐"}],"chinese_date":"貞觀六年",
		"creators":[{"name":"某氏","role":"立"}],"find_spot":{"old_name":"麟遊"},"holding":{"name":"麟遊縣博物館"}}`)
	c.create(metadata.Rubbings, `{"accession_no":"T-01","title":"九成宮醴泉銘<&>","collection":"han-stone","original":"SU0001",
		"types":["墓誌"],"other_titles":[{"title":"醴泉銘","type":"額題"}],"other_numbers":["舊7"],"subjects":["書法","宮殿"],
		"dimensions":[{"value":"173*85"}],"quantity":"1幅","paper":"宣紙","ink":"朱拓","mounting":"冊頁","edition":"清拓本",
		"making":{"maker":"王石工","date":"清乾隆","place":"西安","other_makers":[{"name":"李墨","role":"監拓"}],"compiler":"張編"},
		"inscriptions":[{"script":"楷書","languages":["漢文","滿文"],"authors":[{"name":"魏徵","role":"撰文"},{"name":"歐陽詢","role":"撰書"}],
			"transcriptions":[{"text":"維貞觀六年"}]}],
		"colophons":[{"author":"翁方綱","text":"跋"}],"decoration":{"description":"螭首\n方座"},"copyright":"館藏","remarks":"有裂紋。\n缺一角。",
		"holding":{"institution":"某館","country":"日本","shelf_mark":"架九","former_owners":["端方"],"provenance":"購入"}}`)
	return c
}

func (c catalogue) marcRecords(format string) []marc.Record {
	c.t.Helper()
	records, _, err := marc.Read([]byte(c.export(format)), "")
	testsite.Must(c.t, err)
	return records
}

// throughStylesheet reads what one of YAZ's stylesheets makes of some MARCXML.
func throughStylesheet(t *testing.T, name, marcXML string, result any) {
	t.Helper()
	stylesheet := "/usr/share/yaz/etc/" + name
	if _, err := os.Stat(stylesheet); err != nil {
		t.Skip("needs YAZ's stylesheets: install libyaz-dev")
	}
	output := runOnFile(t, marcXML, testenv.Tool(t, "xsltproc", "xsltproc"), "--nonet", stylesheet)
	testsite.Must(t, xml.Unmarshal([]byte(output), result))
}

func TestYAZReadsMARC21(t *testing.T) {
	c := describedCatalogue(t)
	format, err := exchange.FindFormat("marc21xml")
	testsite.Must(t, err)
	var out strings.Builder
	testsite.Must(t, exchange.Export{Format: format, BaseURL: "https://example.org"}.Run(t.Context(), c.Catalogue, admin, &out))
	file := out.String()
	xmllint(t, file, "--noout", "--nonet", "--schema", testenv.Corpus(t, "schemas/all.xsd"))

	type dublinCore struct {
		Title      string   `xml:"title"`
		Creators   []string `xml:"creator"`
		Date       string   `xml:"date"`
		Identifier string   `xml:"identifier"`
		Language   string   `xml:"language"`
		Subjects   []string `xml:"subject"`
	}
	var dc dublinCore
	throughStylesheet(t, "MARC21slim2DC.xsl", file, &dc)
	testenv.Equal(t, "the Dublin Core", dc, dublinCore{
		Title:      "九成宮醴泉銘<&>",
		Creators:   []string{"魏徵撰文", "歐陽詢撰書", "王石工傳拓", "李墨傳拓", "張編叢拓編製", "某氏立"},
		Date:       "清乾隆",
		Identifier: "https://example.org/rubbings/R0001",
		Language:   "chi",
		Subjects:   []string{"書法", "宮殿"},
	})

	type description struct {
		Titles     []string `xml:"mods>titleInfo>title"`
		Names      []string `xml:"mods>name>namePart"`
		Dates      []string `xml:"mods>publicationInfo>dateIssued"`
		Type       string   `xml:"mods>typeOfResource"`
		Identifier string   `xml:"mods>identifier"`
		Location   string   `xml:"mods>location"`
	}
	var mods description
	throughStylesheet(t, "MARC21slim2MODS.xsl", file, &mods)
	testenv.Equal(t, "the MODS", mods, description{
		Titles:     []string{"九成宮醴泉銘<&>", "醴泉銘"},
		Names:      []string{"魏徵", "歐陽詢", "王石工", "李墨", "張編", "某氏"},
		Dates:      []string{"清乾隆", "1736", "1795"},
		Type:       "still image",
		Identifier: "https://example.org/rubbings/R0001",
		Location:   "某館 漢代石刻畫象 T-01",
	})

	// The first line is the leader, in which only ISO 2709 has lengths.
	_, fromXML, _ := strings.Cut(marcdump(t, c.export("marc21xml"), "marcxml"), "\n")
	_, fromISO, _ := strings.Cut(marcdump(t, c.export("marc21"), "marc"), "\n")
	testenv.Equal(t, "the fields in ISO 2709", fromISO, fromXML)
	wantParts(t, fromISO, "007 kj ao|\n", "040    $a 某館 $b chi $c 某館\n", "041 0  $a chi $a mnc\n", "045 0  $b d0632\n", "245 10 ")
	testenv.Equal(t, "whether the shelf is told", strings.Contains(file, "架九"), false)
}

func TestTheCodedFieldsOfMARC(t *testing.T) {
	c := newCatalogue(t)
	c.wantImported(lines(
		"登錄號,題名,資料庫類別,拓製年代,中曆,語文",
		"1,甲,bronze,,,",
		"2,乙,bronze,民國十九年,東漢中平二年,漢文",
		"3,丙,bronze,清乾隆,,藏文",
		"4,丁,bronze,不詳,,某文",
	), counts{Created: 4})

	type coded struct{ Fixed21, DatesCMARC, LanguageCMARC, Agency string }
	var got []coded
	cmarc := c.marcRecords("cmarc")
	for i, record := range c.marcRecords("marc21") {
		general := cmarc[i].Value("100", "a")
		testenv.Equal(t, "the length of 100$a", len(general), 36)
		got = append(got, coded{record.Control("008")[6:], general[8:17], cmarc[i].Value("101", "a"), cmarc[i].Value("801", "b")})
	}
	testenv.Equal(t, "the coded fields", got, []coded{
		{"nuuuuuuuuxx nnn            knund d", "u        ", "", "Tapian"},
		{"s1930    xx nnn            knchi d", "d1930    ", "chi", "Tapian"},
		{"q17361795xx nnn            kntib d", "f17361795", "tib", "Tapian"},
		{"nuuuuuuuuxx nnn            knund d", "u        ", "und", "Tapian"},
	})
	testenv.Equal(t, "the agency's country", describedCatalogue(t).marcRecords("marcxml")[0].Value("801", "a"), "jp")
}

func TestAnExportInMARC21ComesBack(t *testing.T) {
	c := describedCatalogue(t)
	exported := c.marcRecords("marc21")[0].Fields
	// A colophon has no place of its own in MARC 21, so it comes back as a remark.
	withoutNotes := func(fields []marc.Field) (rest []marc.Field) {
		for _, f := range fields {
			if f.Tag != "500" && f.Tag != "562" {
				rest = append(rest, f)
			}
		}
		return rest
	}

	for _, format := range []string{"marc21", "marc21xml"} {
		other := newCatalogue(t)
		other.wantImported(c.export(format), counts{Created: 1})
		testenv.Equal(t, "the export of the copy", withoutNotes(other.marcRecords("marc21")[0].Fields), withoutNotes(exported))
		testenv.Equal(t, "the copy's remarks", other.stored("R0001").Text(element.Remarks), "有裂紋。\n缺一角。\n題記：翁方綱")
		other.wantImported(c.export(format), counts{Unchanged: 1})
	}

	before, original := c.stored("R0001"), c.stored("SU0001")
	c.wantImported(c.export("marc21"), counts{Updated: 1})
	after := c.stored("R0001")
	for _, key := range []string{element.CMARC, element.Version, element.UpdatedAt} {
		delete(before, key)
		delete(after, key)
	}
	testenv.Equal(t, "the rubbing, but for its codes", after, before)
	testenv.Equal(t, "its original", c.stored("SU0001"), original)
}

func TestALongNoteFitsISO2709(t *testing.T) {
	c := newCatalogue(t)
	remarks := strings.Repeat("𠀀", 5000)
	c.wantImported(lines("登錄號,題名,資料庫類別,備註", "1,甲,bronze,一"+remarks), counts{Created: 1})
	var notes string
	for _, f := range c.marcRecords("marc21")[0].Fields {
		if f.Tag == "500" {
			notes += f.Value("a")
		}
	}
	testenv.Equal(t, "the notes together", notes, "一"+remarks)
}

func TestCMARCThatEarlierReleasesCalledMARCXMLImports(t *testing.T) {
	c := newCatalogue(t)
	c.wantImported(`<collection xmlns="http://www.loc.gov/MARC21/slim"><record>
		<leader>00000num0 22000003  4500</leader><controlfield tag="001">R0007</controlfield>
		<datafield tag="100" ind1=" " ind2=" "><subfield code="a">20260101u        u  u0chiy50      ea</subfield></datafield>
		<datafield tag="129" ind1=" " ind2=" "><subfield code="a">aabuuuu</subfield></datafield>
		<datafield tag="200" ind1="1" ind2=" "><subfield code="a">鼎</subfield><subfield code="b">拓片</subfield></datafield>
		<datafield tag="805" ind1=" " ind2=" "><subfield code="b">青銅器</subfield><subfield code="c">01</subfield></datafield>
		</record></collection>`, counts{Created: 1})
	rubbing := c.stored("R0001")
	testenv.Equal(t, "the number and title", []string{rubbing.Text(element.AccessionNo), rubbing.Text(element.Title)}, []string{"01", "鼎"})
}
