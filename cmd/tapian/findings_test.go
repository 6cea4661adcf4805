package main

import (
	"bytes"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"tapian/internal/app"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

func TestMastersThatWereNotReadHaveTheirOwnExitStatus(t *testing.T) {
	bucket := testenv.NewArchiveS3(t)
	site := testsite.Start(t, app.Location{Storage: bucket.Location()}, "")
	t.Setenv("TAPIAN_DATA", site.Location.Data)
	t.Setenv("TAPIAN_STORAGE", bucket.Location())
	bucket.Archive(site.Admin.Upload("a.tif", testenv.Waves(60, 9)).Want(202).JSON().Text("sha256"), "GLACIER")
	ends := func(status int, want string, args ...string) {
		t.Helper()
		var out bytes.Buffer
		err := run(t.Context(), "", &out, args...)
		if err == nil || exitStatus(err) != status || !strings.Contains(out.String(), want) {
			t.Errorf("%v: %v: %s", args, err, &out)
		}
	}
	commands := [][]string{{"verify"}, {"backup", t.TempDir()}, {"export", "--format", "bagit", "--output", filepath.Join(t.TempDir(), "bag")}}

	for _, args := range commands {
		ends(3, "Archived, and not read: 1 masters", args...)
	}
	testenv.Equal(t, "restores", bucket.Restores(), 0)
	for _, args := range commands {
		ends(3, "Run this again after", append(args, "--restore-archived")...)
	}
	testenv.Equal(t, "restores when asked", bucket.Restores(), 1)

	bucket.Refuse(func(r *http.Request) (int, string) {
		if strings.Contains(r.URL.Path, "/masters/") {
			return http.StatusForbidden, "AccessDenied"
		}
		return 0, ""
	})
	for _, args := range commands {
		ends(2, "I0001: the master could not be reached", args...)
	}
}
