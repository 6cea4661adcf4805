package server_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"os"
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

func TestAnUploadGoesOnAtAnotherServer(t *testing.T) {
	testsite.Both(t, func(t *testing.T, site *testsite.Site) {
		master := testenv.Waves(900, 900)
		begun := site.Admin.Begin(len(master), "filename", "武梁祠.tif", "rubbing", site.Admin.Rubbing("1", "open"), "device", "H5").Want(201)
		site.Admin.Patch(begun, 0, master[:40_000]).Want(204)
		site.Admin.Patch(begun, 0, master[:40_000]).Want(409)
		site.User("other", metadata.Admin).Patch(begun, 40_000, master[40_000:]).Want(404)

		second := testsite.Start(t, site.Location, "")
		id := second.Admin.Patch(begun, 40_000, master[40_000:]).Want(204).Header.Get("Tapian-Image")
		if image := site.Await(id); image["status"] != "ready" || image["file_name"] != "武梁祠.tif" || image["device"] != "H5" {
			t.Errorf("got %v", image)
		}
		site.Admin.Get("/api/v1/images/"+id+"/master").Want(200, string(master))
		if done := site.Admin.Do("HEAD", begun.Header.Get("Location"), nil, "Tus-Resumable", "1.0.0").Want(200); done.Header.Get("Tapian-Image") != id {
			t.Errorf("a complete upload has the headers %v", done.Header)
		}
	})
}

func TestTheCornersOfTus(t *testing.T) {
	site, master := testsite.New(t), testenv.Waves(900, 900)
	if extensions := site.Public.Do("OPTIONS", "/api/v1/uploads/", nil).Header.Get("Tus-Extension"); extensions != "creation,creation-with-upload,termination,expiration" {
		t.Errorf("the extensions are %s", extensions)
	}
	begun := site.Admin.Begin(len(master), "filename", "a.tif", "sha256", fmt.Sprintf("%x", sha256.Sum256(master))).Want(201)
	address := begun.Header.Get("Location")
	site.Admin.Do("POST", address, bytes.NewReader(master[:999]),
		"Tus-Resumable", "1.0.0", "X-HTTP-Method-Override", "PATCH", "Upload-Offset", "0", "Content-Type", "application/offset+octet-stream").Want(204)
	state := site.Admin.Do("HEAD", address, nil, "Tus-Resumable", "1.0.0").Want(200).Header
	if state.Get("Upload-Offset") != "999" || !strings.Contains(state.Get("Upload-Metadata"), "filename YS50aWY=") {
		t.Errorf("got %v", state)
	}
	// The same file again, with its bytes in the creation.
	if site.Admin.Do("POST", "/api/v1/uploads/", bytes.NewReader(master), "Tus-Resumable", "1.0.0", "Upload-Length", strconv.Itoa(len(master)),
		"Upload-Metadata", state.Get("Upload-Metadata"), "Content-Type", "application/offset+octet-stream").Want(201).Header.Get("Tapian-Image") != "I0001" {
		t.Error("it made no image")
	}

	testsite.Must(t, os.RemoveAll(site.Location.Data+"/objects/uploads"))
	site.Admin.Patch(begun, 999, master[999:]).Want(404, "Send the file again")
}

type deadlines struct {
	http.ResponseWriter
	last *atomic.Pointer[time.Time]
}

func (d deadlines) SetReadDeadline(at time.Time) error { d.last.Store(&at); return nil }

func TestNoDeadlineRunsWhileAMasterIsStored(t *testing.T) {
	site, master := testsite.New(t), testenv.Waves(900, 9)
	var last atomic.Pointer[time.Time]
	begun := site.Admin.Begin(len(master), "filename", "a.tif").Want(201)
	site.Intercept(func(w http.ResponseWriter, r *http.Request) { site.Server.ServeHTTP(deadlines{w, &last}, r) })
	if site.Admin.Patch(begun, 0, master).Want(204); !last.Load().IsZero() {
		t.Error("after the last byte, the connection has the deadline", last.Load())
	}
}

func TestALargeImportLeavesNoTemporaryFile(t *testing.T) {
	site, temporary := testsite.New(t), t.TempDir()
	t.Setenv("TMPDIR", temporary)
	body, mediaType := testsite.Multipart("a.csv", make([]byte, 33<<20), "misspelt", "1")
	site.Admin.Do("POST", "/staff/import", body, "Content-Type", mediaType).Want(400)
	testsite.Eventually(t, "none is left", func() bool { return len(filesUnder(temporary)) == 0 })
}

func TestUploadCommandWhenTheLastReplyIsLostOrTheFileShrinks(t *testing.T) {
	site := testsite.New(t)
	folder := writeFiles(t, map[string][]byte{"a.tif": testenv.Waves(900, 9), "b.tif": testenv.Waves(901, 9)})
	var begun, sent atomic.Int32
	site.Intercept(func(w http.ResponseWriter, r *http.Request) {
		cutOffForms(r)
		if r.Method == "POST" && strings.HasSuffix(r.URL.Path, "/uploads/") && begun.Add(1) == 2 {
			_ = os.Truncate(filepath.Join(folder, "b.tif"), 999)
		}
		if r.Method == "PATCH" && sent.Add(1) == 1 {
			site.Server.ServeHTTP(discarding{w}, r)
			panic(http.ErrAbortHandler)
		}
		site.Server.ServeHTTP(w, r)
	})
	var report strings.Builder
	c := client.Client{Server: site.URL, Token: site.Admin.Token, Patience: time.Minute}
	err := c.Upload(t.Context(), client.Batch{Paths: []string{folder}, Report: &report, Progress: io.Discard})
	if err == nil || !strings.Contains(report.String(), "a.tif: I0001") || !strings.Contains(report.String(), "b.tif: the file became shorter") || sent.Load() != 3 {
		t.Errorf("%v after %d requests with bytes:\n%s", err, sent.Load(), &report)
	}
}

func TestRefusedAndAbandonedUploadsLeaveNothing(t *testing.T) {
	site := testsite.New(t)
	master := testenv.Waves(900, 900)
	site.Ready("a.tif", testenv.Waves(9, 9), "rubbing", site.Admin.Rubbing("1", "open"))
	objects := len(filesUnder(site.Location.Data + "/objects"))
	site.Admin.Begin(9, "filename", "a.tif", "rubbing", "none").Want(400, `"field":"rubbing"`)
	site.Admin.Begin(0, "filename", "a.tif").Want(415, "empty")
	site.Admin.Begin(9, "filename", "a.tif", "rubbing", "1", "sha256", strings.Repeat("1", 64)).Want(422, "Duplicate")
	site.Admin.Patch(site.Admin.Begin(1e9, "filename", "a.tif").Want(201), 0, bytes.Repeat([]byte("text"), 200)).Want(415, "not an image")
	site.Admin.Patch(site.Admin.Begin(len(master), "filename", "a.tif", "rubbing", "1").Want(201), 0, master).Want(422, "Duplicate")
	site.Admin.Patch(site.Admin.Begin(len(master), "filename", "b.tif", "sha256", strings.Repeat("1", 64)).Want(201), 0, master).Want(400, "checksum")

	abandoned := site.Admin.Begin(len(master), "filename", "b.tif").Want(201)
	site.Admin.Patch(abandoned, 0, master[:999]).Want(204)
	testsite.Must(t, site.Uploads.Expire(t.Context(), time.Now().Add(uploads.Life-time.Hour)))
	site.Admin.Patch(abandoned, 999, master[999:2000]).Want(204)
	testsite.Must(t, site.Uploads.Expire(t.Context(), time.Now().Add(uploads.Life+time.Hour)))
	site.Admin.Patch(abandoned, 2000, master[2000:]).Want(404, "expired")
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

func isUploadForm(r *http.Request) bool { return r.Method == "POST" && r.URL.Path == "/api/v1/images" }

// cutOffForms has the upload command send even small files by tus.
func cutOffForms(r *http.Request) {
	if isUploadForm(r) {
		panic(http.ErrAbortHandler)
	}
}

// flaky cuts each request for bytes off after so many, and counts those that got through.
func flaky(site *testsite.Site, after int64) *atomic.Int64 {
	var passed atomic.Int64
	site.Intercept(func(w http.ResponseWriter, r *http.Request) {
		cutOffForms(r)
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
