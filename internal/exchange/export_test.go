package exchange_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"tapian/internal/exchange"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

func TestSheetsKeepTextAsText(t *testing.T) {
	c := newCatalogue(t)
	c.wantImported(lines("登錄號,題名,資料庫類別,版本", "00123,=1+1,bronze,2003-09"), counts{Created: 1})
	wantParts(t, c.export("csv"), "\ufeff登錄號,", "\"\t00123\",\"\t=1+1\",青銅器,限制,\"\t2003-09\",R0001 v1 e0\r\n")

	book, err := excelize.OpenReader(strings.NewReader(c.export("xlsx")))
	testsite.Must(t, err)
	rows, err := book.GetRows(firstSheet)
	testsite.Must(t, err)
	testenv.Equal(t, "the first cells", rows[1][:2], []string{"00123", "=1+1"})
	formula, err := book.GetCellFormula(firstSheet, "B2")
	testsite.Must(t, err)
	testenv.Equal(t, "the formula of the title", formula, "")

	for _, format := range []string{"csv", "xlsx"} {
		other := newCatalogue(t)
		other.wantImported(c.export(format), counts{Created: 1})
		testenv.Equal(t, "the copy made through "+format, other.export("csv"), c.export("csv"))
	}
}

// runOnFile runs a program on a file with some content, and returns its output. It fails if the program complains.
func runOnFile(t *testing.T, content, program string, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	testsite.Must(t, os.WriteFile(path, []byte(content), 0o600))

	output, err := exec.CommandContext(t.Context(), program, append(args, path)...).CombinedOutput()
	// The complaints of yaz-marcdump are XML comments, and it succeeds all the same.
	if err != nil || strings.Contains(string(output), "<!--") {
		t.Fatalf("%s: %v\n%s", program, err, output)
	}
	return string(output)
}

func xmllint(t *testing.T, content string, args ...string) string {
	t.Helper()
	return runOnFile(t, content, testenv.Tool(t, "xmllint", "libxml2-utils"), args...)
}

func marcdump(t *testing.T, content, format string) string {
	t.Helper()
	return runOnFile(t, content, testenv.Tool(t, "yaz-marcdump", "yaz"), "-i", format)
}

func TestCMARC(t *testing.T) {
	// These are the format's two worked examples. One is inferred from its description, and one has its own codes.
	inferred := lines(
		"登錄號,題名,資料庫類別,類型,書體,製作方式,墨色",
		"01,甲<&,han-stone,墓誌-墓誌,楷書,陰刻,墨拓",
	)
	coded := lines(
		"登錄號,題名,資料庫類別,拓片形式,拓製方法,cmarc.type,cmarc.script,文體,cmarc.ink",
		"02,乙,han-stone,冊頁,摹拓,傳記,隸書,陰文,朱墨合拓",
	)
	c := newCatalogue(t)
	c.wantImported(inferred, counts{Created: 1})
	c.wantImported(coded, counts{Created: 1})

	tests := []struct {
		format, yazFormat, whenCutShort string
	}{
		{format: "cmarc", yazFormat: "marc", whenCutShort: "record 2 is broken"},
		{format: "marcxml", yazFormat: "marcxchange", whenCutShort: "not whole"},
	}
	for _, test := range tests {
		file := c.export(test.format)
		wantParts(t, marcdump(t, file, test.yazFormat), "129    $a aadcc a\n200 1  $a 甲<&", "129    $a badbb d\n")

		other := newCatalogue(t)
		other.wantImported(file, counts{Created: 2})
		wantParts(t, other.export("csv"),
			"甲<&,漢代石刻畫象,限制,單幅,摹拓,墓誌,楷書,陰文,墨拓",
			"乙,漢代石刻畫象,限制,冊頁,摹拓,傳記,隸書,陰文,朱墨合拓",
		)

		withUnknownType := strings.Replace(file, "badbb d", "baqqb d", 1)
		other.wantFaults(withUnknownType, []exchange.Fault{{Row: 2, Column: "129$a", Detail: `"qq"`, IsQuestion: true}})
		other.wantRefused(file[:300], test.whenCutShort)
	}
}

func TestStandards(t *testing.T) {
	file := lines(
		"登錄號,題名,資料庫類別,版本,拓製年代,朝代,中曆,銘刻 > 作者,其他題名,其他題名 > 種類,出土地點 > 緯度,出土地點 > 經度,拓片材質,釋文",
		"1,多寶塔碑,buddhist-stone,宋拓,宋,唐,天寶十一載,岑勛,感應碑,首題,34.25,108.9,紙,<粵>",
		"2,殘石拓片,bronze",
	)
	c := newCatalogue(t)
	c.wantImported(file, counts{Created: 2})

	wantParts(t, xmllint(t, c.export("wwt0093"), "--noblanks", "--encode", "utf-8"),
		`<formalTitle pinyin="song ta tang tian bao shi yi zai cen xun duo bao ta bei ta pian">宋拓唐天寶十一載岑勛多寶塔碑拓片<`,
		`>感應碑</firstTitle>`,
		`>殘石拓片</formalTitle>`,
		`&lt;粵&gt;</fullText><lacks element="measurements/quantity"/></rubbing>`,
		`<lacks element="materials"/>`,
		`<lacks element="originalObjectDescription/creationDate"/>`,
	)
	wantParts(t, xmllint(t, c.export("dc")), "<dc:creator>岑勛<", "<dc:title>感應碑<")
	wantParts(t, xmllint(t, c.export("cdwa")), "<displayCreationDate>宋<", "<displayCreationDate>unknown<")

	places := c.export("geojson")
	testenv.Equal(t, "the number of features", strings.Count(places, `"Feature"`), 1)
	wantParts(t, places, "[108.9,34.25]")
}
