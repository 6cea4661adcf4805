package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

func TestExchangeAndPreservationCommands(t *testing.T) {
	site, folder := testsite.New(t), t.TempDir()
	t.Setenv("TAPIAN_DATA", site.Location.Data)
	says := func(succeeds bool, want string, args ...string) {
		t.Helper()
		var out bytes.Buffer
		err := run(t.Context(), "", &out, args...)
		if err != nil {
			out.WriteString(err.Error())
		}
		if (err == nil) != succeeds || !strings.Contains(out.String(), want) {
			t.Fatalf("%v: %s", args, &out)
		}
	}
	sheet, backup, elsewhere := filepath.Join(folder, "a.csv"), filepath.Join(folder, "backup"), filepath.Join(folder, "data")
	testsite.Must(t, os.WriteFile(sheet, []byte("登錄號,題名\n01,甲\n"), 0o600))
	says(false, "Row 2, column Collection", "import", sheet)
	says(true, "create 01", "import", sheet, "--collection", "bronze", "--dry-run")
	says(true, "1 new", "import", sheet, "--collection", "bronze")
	says(true, `"rubbings":[]`, "export", "--public")
	digest := site.Ready("a.tif", testenv.Waves(600, 9), "rubbing", "01").Text("sha256")

	says(true, "copied 1 of its 1", "backup", backup)
	says(false, "no catalogue", "backup", backup, "--data", elsewhere)
	says(true, "Restored", "restore", backup, "--data", elsewhere)
	says(true, "甲", "export", "--format", "dc", "--data", elsewhere)
	says(true, "Checked 1", "verify", "--data", elsewhere)
	says(true, "Queued 1", "rebuild", "--data", elsewhere)
	says(false, "I0009", "rebuild", "I0009")

	bag := filepath.Join(folder, "bag")
	says(true, "", "export", "--format", "bagit", "--collection", "bronze", "--output", bag)
	says(false, "new folder", "export", "--format", "bagit", "--output", bag)
	check := exec.CommandContext(t.Context(), testenv.Tool(t, "sha256sum", "coreutils"), "--strict", "--check", "manifest-sha256.txt", "tagmanifest-sha256.txt")
	check.Dir = bag
	if out, err := check.CombinedOutput(); err != nil || strings.Count(string(out), "\n") != 8 || !strings.Contains(string(out), "data/masters/R0001/I0001.tif") {
		t.Error(string(out), err)
	}
	says(true, "2 new", "import", filepath.Join(bag, "data", "catalogue.json"), "--data", t.TempDir())

	testsite.Must(t, os.Truncate(filepath.Join(site.Location.Data, "objects", "masters", digest[:2], digest), 9))
	says(false, "I0001: the master is damaged", "verify")
	says(false, "I0001: the master is damaged", "export", "--format", "bagit", "--output", bag+"2")
}
