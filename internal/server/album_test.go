package server_test

import (
	"bytes"
	"io"
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"tapian/internal/client"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

// sendPaths runs the upload command, and returns its report.
func sendPaths(t *testing.T, site *testsite.Site, paths ...string) string {
	t.Helper()
	var report strings.Builder
	sender := client.Client{Server: site.URL, Token: site.Admin.Token, Patience: time.Minute}
	testsite.Must(t, sender.Upload(t.Context(), client.Batch{Paths: paths, Report: &report, Progress: io.Discard}))
	return report.String()
}

func TestASmallFileTakesOneRequestUnlessThatFails(t *testing.T) {
	site := testsite.New(t)
	leaves := [][]byte{testenv.Waves(90, 9), testenv.Waves(91, 9), testenv.Waves(92, 9)}
	folder := writeFiles(t, map[string][]byte{"1.tif": leaves[0], "2.tif": leaves[1], "3.tif": leaves[2]})
	var forms, resumed atomic.Int32
	site.Intercept(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == "PATCH" {
			resumed.Add(1)
		}
		if isUploadForm(r) {
			switch forms.Add(1) {
			case 2: // The answer is lost.
				site.Server.ServeHTTP(discarding{w}, r)
				panic(http.ErrAbortHandler)
			case 3: // A byte changes on the way.
				body, _ := io.ReadAll(r.Body)
				body[bytes.Index(body, leaves[2])+len(leaves[2])/2]++
				r.Body = io.NopCloser(bytes.NewReader(body))
			}
		}
		site.Server.ServeHTTP(w, r)
	})

	sendPaths(t, site, folder)
	testenv.Equal(t, "files that were sent again by tus", resumed.Load(), int32(2))
	site.Admin.Get("/api/v1/images").Want(200, `"total":3`)
	for i, id := range []string{"I0001", "I0002", "I0003"} {
		testenv.Equal(t, "the master of "+id, []byte(site.Admin.Get("/api/v1/images/"+id+"/master").Text), leaves[i])
	}
}

func TestPDFsAmongImagesAreSentOnlyByName(t *testing.T) {
	site := testsite.New(t)
	folder := writeFiles(t, map[string][]byte{
		"box/leaves/1.tif": testenv.Waves(90, 9),
		"box/Report.PDF":   []byte("%PDF-1.4 a report"),
		"box/named.pdf":    []byte("%PDF-1.4 a scan"),
		"scans/album.pdf":  []byte("%PDF-1.4 another scan"),
	})
	box := filepath.Join(folder, "box")
	report := sendPaths(t, site, box, filepath.Join(folder, "scans"), filepath.Join(box, "named.pdf"))
	testenv.Equal(t, "sent", slices.Sorted(maps.Keys(placesOf(site))), []string{"box/leaves/1.tif", "box/named.pdf", "scans/album.pdf"})
	if !strings.Contains(report, "Report.PDF: a PDF among images") {
		t.Errorf("the report does not name what was left out:\n%s", report)
	}
}
