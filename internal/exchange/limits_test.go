package exchange_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"tapian/internal/testsite"
)

func TestDeepNestingIsRefused(t *testing.T) {
	c := fresh(t)
	nested := func(opening, closing string, depth int) string {
		return strings.Repeat(opening, depth) + strings.Repeat(closing, depth)
	}
	remarks := func(depth int) string {
		return `{"tapian":1,"rubbings":[{"accession_no":"1","title":"甲","collection":"bronze","remarks":` + nested("[", "]", depth) + `}]}`
	}
	c.take(remarks(100_000), "The JSON is broken", "max depth")
	c.take(strings.Replace(remarks(9000), "[]", "[1]", 1), "takes text")
	c.take(nested("<collection>", "</collection>", 1000), "nested more than 100 deep")
	c.take("<record>"+nested("<note>", "</note>", 1000)+"</record>", "nested more than 100 deep")
	c.take(workbook(t, map[string]string{worksheet: sheetOf(nested("<x>", "</x>", 1000))}), "nested more than 100 deep")
}

const worksheet = "xl/worksheets/sheet1.xml"

func sheetOf(rows string) string {
	return `<worksheet xmlns="` + excelize.NameSpaceSpreadSheet.Value + `"><sheetData><row r="1"><c r="A1" t="inlineStr"><is><t>登錄號</t></is></c></row>` + rows + `</sheetData></worksheet>`
}

// workbook is an empty one with some parts replaced or added.
func workbook(t *testing.T, parts map[string]string) string {
	empty, err := excelize.NewFile().WriteToBuffer()
	testsite.Must(t, err)
	files, err := zip.NewReader(bytes.NewReader(empty.Bytes()), int64(empty.Len()))
	testsite.Must(t, err)
	var packed strings.Builder
	out := zip.NewWriter(&packed)
	for _, file := range files.File {
		if parts[file.Name] == "" {
			testsite.Must(t, out.Copy(file))
		}
	}
	for name, content := range parts {
		part, err := out.Create(name)
		testsite.Must(t, err)
		_, err = io.WriteString(part, content)
		testsite.Must(t, err)
	}
	testsite.Must(t, out.Close())
	return packed.String()
}

func TestASmallWorkbookThatHoldsTooMuchIsRefused(t *testing.T) {
	c := fresh(t)
	rows := func(count int, cell string) string {
		var all strings.Builder
		for row := 2; row < count+2; row++ {
			fmt.Fprintf(&all, `<row r="%[1]d">`+cell+`</row>`, row)
		}
		return all.String()
	}
	padded, megabyte := map[string]string{}, strings.Repeat(" ", 1<<20)
	for i := range 513 {
		padded[fmt.Sprintf("xl/media/%d.bin", i)] = megabyte
	}
	c.take(workbook(t, map[string]string{worksheet: sheetOf(rows(3, `<c r="XFD%[1]d"/>`))}), "0 0 0")
	c.take(workbook(t, padded), "more than 512 MB")
	c.take(workbook(t, map[string]string{worksheet: sheetOf(rows(700, `<c r="XFD%[1]d"/>`))}), "more than 10 million cells")
	c.take(workbook(t, map[string]string{
		worksheet:              sheetOf(rows(600, `<c r="A%[1]d" t="s"><v>0</v></c>`)),
		"xl/sharedStrings.xml": `<sst xmlns="` + excelize.NameSpaceSpreadSheet.Value + `"><si><t>` + strings.Repeat("a", 1<<20) + "</t></si></sst>",
	}), "more than 512 MB")
}
