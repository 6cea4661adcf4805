package server_test

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"tapian/internal/client"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/internal/uploads"
	"tapian/metadata"
)

func begin(c *testsite.Client, size int, fields ...string) testsite.Response {
	var pairs []string
	for i := 0; i < len(fields); i += 2 {
		pairs = append(pairs, fields[i]+" "+base64.StdEncoding.EncodeToString([]byte(fields[i+1])))
	}
	return c.Do("POST", "/api/v1/uploads/", nil, "Tus-Resumable", "1.0.0", "Upload-Length", strconv.Itoa(size), "Upload-Metadata", strings.Join(pairs, ","))
}

func patch(c *testsite.Client, begun testsite.Response, offset int, data []byte) testsite.Response {
	return c.Do("PATCH", "/api/v1/uploads/"+path.Base(begun.Header.Get("Location")), bytes.NewReader(data),
		"Tus-Resumable", "1.0.0", "Upload-Offset", strconv.Itoa(offset), "Content-Type", "application/offset+octet-stream")
}

func TestAnUploadGoesOnAtAnotherServer(t *testing.T) {
	testsite.Both(t, func(t *testing.T, site *testsite.Site) {
		master := testenv.Waves(900, 900)
		begun := begin(site.Admin, len(master), "filename", "武梁祠.tif", "rubbing", site.Admin.Rubbing("1", "open"), "device", "H5").Want(201)
		patch(site.Admin, begun, 0, master[:40_000]).Want(204)
		patch(site.Admin, begun, 0, master[:40_000]).Want(409)
		patch(site.User("other", metadata.Admin), begun, 40_000, master[40_000:]).Want(404)

		second := testsite.Start(t, site.Location, "")
		id := patch(second.Admin, begun, 40_000, master[40_000:]).Want(204).Header.Get("Tapian-Image")
		if image := site.Await(id); image["status"] != "ready" || image["file_name"] != "武梁祠.tif" || image["device"] != "H5" {
			t.Errorf("got %v", image)
		}
		site.Admin.Get("/api/v1/images/"+id+"/master").Want(200, string(master))
		if done := site.Admin.Do("HEAD", begun.Header.Get("Location"), nil, "Tus-Resumable", "1.0.0").Want(200); done.Header.Get("Tapian-Image") != id {
			t.Errorf("a complete upload has the headers %v", done.Header)
		}
	})
}

func TestRefusedAndAbandonedUploadsLeaveNothing(t *testing.T) {
	site := testsite.New(t)
	master := testenv.Waves(900, 900)
	site.Ready("a.tif", testenv.Waves(9, 9), "rubbing", site.Admin.Rubbing("1", "open"))
	objects := len(filesUnder(site.Location.Data + "/objects"))
	begin(site.Admin, 9, "filename", "a.tif", "rubbing", "none").Want(400, `"field":"rubbing"`)
	begin(site.Admin, 0, "filename", "a.tif").Want(415, "empty")
	begin(site.Admin, 9, "filename", "a.tif", "rubbing", "1", "sha256", strings.Repeat("1", 64)).Want(422, "Duplicate")
	patch(site.Admin, begin(site.Admin, 1e9, "filename", "a.tif").Want(201), 0, bytes.Repeat([]byte("text"), 200)).Want(415, "not an image")
	patch(site.Admin, begin(site.Admin, len(master), "filename", "a.tif", "rubbing", "1").Want(201), 0, master).Want(422, "Duplicate")
	patch(site.Admin, begin(site.Admin, len(master), "filename", "b.tif", "sha256", strings.Repeat("1", 64)).Want(201), 0, master).Want(400, "checksum")

	abandoned := begin(site.Admin, len(master), "filename", "b.tif").Want(201)
	patch(site.Admin, abandoned, 0, master[:999]).Want(204)
	testsite.Must(t, site.Uploads.Expire(t.Context(), time.Now().Add(uploads.Life-time.Hour)))
	patch(site.Admin, abandoned, 999, master[999:2000]).Want(204)
	testsite.Must(t, site.Uploads.Expire(t.Context(), time.Now().Add(uploads.Life+time.Hour)))
	patch(site.Admin, abandoned, 2000, master[2000:]).Want(404, "expired")
	if left := filesUnder(site.Location.Data + "/objects"); len(left) != objects {
		t.Errorf("left behind: %v", left)
	}
}

func TestFileNamesAreMatched(t *testing.T) {
	site := testsite.New(t)
	for _, number := range []string{"28107-01", "購拓_000001", "62.53.3521"} {
		site.Admin.Rubbing(number, "open")
	}
	check := func(c *testsite.Client, cases map[string]string) {
		t.Helper()
		for name, want := range cases {
			m := c.Send("POST", "/matches", `{"names":["`+name+`"]}`).Want(200).JSON().Groups("items")[0]
			if got := m.Text("rubbing") + m.Text("type") + m.Text("range"); got != want {
				t.Errorf("%s: got %q, want %q", name, got, want)
			}
		}
	}
	check(site.Admin, map[string]string{
		"28107-01_C_W.tif": "R0001CW", "２８１０７－０１_b_z_02.TIF": "R0001BZ", "28107-01_X.jpg": "R0001X", "購拓_000001.tif": "R0002", "62.53.3521_C_I.tif": "R0003CI",
		"28107_C_W.tif": "CW", "28107-012.tif": "", "": "",
	})
	check(site.User("elsewhere", metadata.Digitizer, "bronze"), map[string]string{"28107-01.tif": ""})
	site.Admin.Send("PATCH", "/settings", `{"file_name_pattern":"{number}"}`).Want(400, "{accession}")
	site.Admin.Send("PATCH", "/settings", `{"file_name_pattern":"FSN({range}) {accession}"}`).Want(200)
	check(site.Admin, map[string]string{"fsn(Z) 28107-01.tif": "R0001Z", "28107-01_C_W.tif": ""})
}

// flaky cuts each request for bytes off after so many, and counts those that got through.
func flaky(site *testsite.Site, after int64) *atomic.Int64 {
	var passed atomic.Int64
	site.Intercept(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != "PATCH" {
			site.Server.ServeHTTP(w, r)
			return
		}
		data, _ := io.ReadAll(io.LimitReader(r.Body, after))
		passed.Add(int64(len(data)))
		r.Body = io.NopCloser(bytes.NewReader(data))
		if int64(len(data)) < after {
			site.Server.ServeHTTP(w, r)
			return
		}
		site.Server.ServeHTTP(discarding{w}, r)
		panic(http.ErrAbortHandler)
	})
	return &passed
}

type discarding struct{ http.ResponseWriter }

func (discarding) WriteHeader(int) {}

func writeFiles(t *testing.T, files map[string][]byte) (folder string) {
	folder = t.TempDir()
	for name, content := range files {
		testsite.Must(t, os.MkdirAll(filepath.Dir(filepath.Join(folder, name)), 0o700))
		testsite.Must(t, os.WriteFile(filepath.Join(folder, name), content, 0o600))
	}
	return folder
}

func TestUploadCommandOverAFlakyNetwork(t *testing.T) {
	site := testsite.New(t)
	site.Admin.Rubbing("28107", "open")
	files := map[string][]byte{"28107_C_Z.TIF": testenv.Waves(2000, 900), "箱二/其他 1+1.tif": testenv.Waves(700, 9), "broken.jpg": []byte("text"), "notes.txt": nil, "._28107.tif": nil}
	folder, passed := writeFiles(t, files), flaky(site, 50_001)
	c := client.Client{Server: site.URL + "/", Token: site.User("lin", metadata.Digitizer, "han-stone").Token, Patience: time.Minute}
	run := func(texts ...string) {
		t.Helper()
		var report strings.Builder
		err := c.Upload(t.Context(), client.Batch{Paths: []string{folder}, Fields: map[string]string{"device": "H5"}, Report: &report, Progress: io.Discard})
		for _, text := range texts {
			if fmt.Fprint(&report, err); !strings.Contains(report.String(), text) {
				t.Errorf("no %q in:\n%s", text, &report)
			}
		}
	}
	run("I0001, in 28107", "I0002, in the inbox", "not an image", "notes.txt: not named as a master", "1 of 3 files")
	if whole := len(files["28107_C_Z.TIF"]) + len(files["箱二/其他 1+1.tif"]) + 4; passed.Load() != int64(whole) {
		t.Errorf("%d bytes were sent for %d", passed.Load(), whole)
	}
	site.Admin.Get("/api/v1/images/I0001").Want(200, `"type":"C"`, `"range":"Z"`, `"device":"H5"`)
	run("already there as I0001", "already there as I0002")
	c.Token = "wrong"
	run("token is wrong")
}
