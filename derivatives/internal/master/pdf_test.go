package master

import (
	"bytes"
	"fmt"
	"image/color"
	"image/jpeg"
	"strings"
	"testing"

	"tapian/derivatives/internal/pdf"
	"tapian/internal/testenv"
)

// pdfPage is a page with one image. Its box and the image's matrix are in points.
type pdfPage struct {
	entries, matrix, filter string
	image                   []byte
}

func pdfOf(pages ...pdfPage) []byte {
	stream := func(entries string, data []byte) string {
		return fmt.Sprintf("<< %s /Length %d >>\nstream\n%s\nendstream", entries, len(data), data)
	}
	objects, kids := []string{"<< /Type /Catalog /Pages 2 0 R >>", ""}, ""
	for _, page := range pages {
		n := len(objects) + 1
		kids += fmt.Sprintf("%d 0 R ", n)
		objects = append(objects,
			fmt.Sprintf("<< /Type /Page /Parent 2 0 R %s /Contents %d 0 R /Resources << /XObject << /I %d 0 R >> >> >>", page.entries, n+1, n+2),
			stream("", []byte(page.matrix+" cm /I Do")),
			stream(fmt.Sprintf("/Subtype /Image /Width %d /Height %d /ColorSpace /DeviceRGB /BitsPerComponent 8 %s",
				testWidth, testHeight, page.filter), page.image))
	}
	objects[1] = fmt.Sprintf("<< /Type /Pages /Count %d /Kids [%s] >>", len(pages), kids)
	file, table := "%PDF-1.4\n", fmt.Sprintf("xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		table += fmt.Sprintf("%010d 00000 n \n", len(file))
		file += fmt.Sprintf("%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return fmt.Appendf(nil, "%s%strailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n", file, table, len(objects)+1, len(file))
}

// checked is the original with detail that any resampling would blur.
func checked(x, y int) color.NRGBA {
	pixel := original(x, y)
	pixel.R = byte((x + y) % 2 * 255)
	return pixel
}

func scannedPage(resolution float64) pdfPage {
	width, height := testWidth*72/resolution, testHeight*72/resolution
	page := pdfPage{entries: fmt.Sprintf("/MediaBox [0 0 %f %f]", width, height), matrix: fmt.Sprintf("%f 0 0 %f 0 0", width, height)}
	for i, sample := range drawn(checked).Pix {
		if i%4 != 3 {
			page.image = append(page.image, sample)
		}
	}
	return page
}

func needPDFTools(t *testing.T) {
	for _, program := range []string{"pdfinfo", "pdfimages", "pdftocairo"} {
		testenv.Tool(t, program, "poppler-utils")
	}
}

func TestEachPageOfAPDFKeepsItsScansPixels(t *testing.T) {
	needPDFTools(t)
	turned, cover := scannedPage(600), scannedPage(300)
	turned.entries += " /Rotate 90"
	cover.entries = "/MediaBox [0 0 72 144]"
	pages, err := showBytes(t, pdfOf(scannedPage(300), scannedPage(157.3), turned, cover))
	must(t, err)
	var resolutions []float64
	var warnings []int
	for _, page := range pages {
		resolutions, warnings = append(resolutions, page.Facts.Resolution), append(warnings, len(page.Warnings))
	}
	testenv.Equal(t, "the resolutions", resolutions, []float64{300, 157.3, 600, 300})
	testenv.Equal(t, "the warnings", warnings, []int{0, 0, 0, 1})
	for i, page := range pages[:2] {
		testenv.Equal(t, fmt.Sprint("the error of page ", i+1), meanError(t, page.Raster, drawn(checked)), 0.0)
	}
	testenv.Equal(t, "the turned width", pages[2].Size().X, testHeight)
	corner := checked(0, testHeight-1)
	testenv.Equal(t, "the turned corner", pages[2].Row(0)[:3], []byte{corner.R, corner.G, corner.B})

	wantUnsupported(t, pdfOf(cover), "without a scanned page")
	// This is no scan but a backdrop. Text over it could not be read at its resolution.
	wantUnsupported(t, pdfOf(scannedPage(7)), "without a scanned page")
}

func TestAPageOfWholePointsKeepsItsScansSize(t *testing.T) {
	pages, err := pdf.Pages("Pages: 1\nPage 1 size: 595 x 842 pts\nPage 1 rot: 0\n", pdfImageLine("image", 2480, 3508, 300))
	must(t, err)
	testenv.Equal(t, "the size", []int{pages[0].Width, pages[0].Height}, []int{2480, 3508})
}

func TestADamagedScanInAPDFIsNotPassedOver(t *testing.T) {
	needPDFTools(t)
	var scan bytes.Buffer
	must(t, jpeg.Encode(&scan, drawn(checked), nil))
	whole, cut, garbled := scannedPage(300), scannedPage(300), scannedPage(300)
	whole.filter, whole.image = "/Filter /DCTDecode", scan.Bytes()
	cut.filter, cut.image = whole.filter, whole.image[:scan.Len()*3/4]
	garbled.filter = "/Filter /FlateDecode"
	pages, err := showBytes(t, pdfOf(whole, cut, garbled))
	must(t, err)
	var warned []bool
	for _, page := range pages {
		warned = append(warned, strings.Contains(strings.Join(page.Warnings, ""), "incomplete"))
	}
	testenv.Equal(t, "which pages have a warning", warned, []bool{false, true, true})
}

func TestAPDFNamesWhatWouldReadIt(t *testing.T) {
	t.Setenv("PATH", "")
	wantUnsupported(t, pdfOf(scannedPage(300)), "Install Poppler")
}

func TestAPDFWithAPasswordIsNotCalledDamaged(t *testing.T) {
	needPDFTools(t)
	// The empty password does not give this user's key, so a reader must ask for another.
	key := strings.Repeat("5a", 32)
	lock := fmt.Sprintf("/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <%s> /U <%[1]s> >> /ID [<01> <01>] /Root", key)
	wantUnsupported(t, bytes.Replace(pdfOf(scannedPage(300)), []byte("/Root"), []byte(lock), 1), "with a password")
}

const pdfInfo = "Title: x\nPages: 9\nPages: 1\nPage    1 size:  720 x 720 pts\nPage    1 rot:   0\n"

func pdfImageLine(kind string, width, height, resolution int) string {
	return fmt.Sprintf("1 0 %s %d %d gray 1 8 jpeg no 5 0 %d %d 30K 1%%\n", kind, width, height, resolution, resolution)
}

func TestThePDFResolutionThatCounts(t *testing.T) {
	background := pdfImageLine("image", 1000, 1000, 100)
	for what, c := range map[string]struct {
		images string
		width  int
	}{
		"a fine logo":  {background + pdfImageLine("image", 600, 600, 1200), 1000},
		"a fine mask":  {background + background + pdfImageLine("mask", 4000, 4000, 400), 4000},
		"many strips":  {strings.Repeat(pdfImageLine("image", 3000, 30, 300), 100), 3000},
		"wide margins": {pdfImageLine("image", 3000, 3000, 600), 6000},
	} {
		pages, err := pdf.Pages(pdfInfo, c.images)
		must(t, err)
		testenv.Equal(t, what, pages[0].Width, c.width)
	}
}

func FuzzPDFLists(f *testing.F) {
	f.Add(pdfInfo, pdfImageLine("image", 3000, 3000, 300))
	f.Fuzz(func(t *testing.T, info, images string) {
		pages, _ := pdf.Pages(info, images)
		for _, page := range pages {
			if min(page.Width, page.Height) < 1 || max(page.Width, page.Height) > 32_000 {
				t.Fatalf("%+v", page)
			}
		}
	})
}
