package preserve_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tapian/internal/app"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

func TestABagHasTheMastersThatItDescribes(t *testing.T) {
	location := app.Location{Data: t.TempDir()}
	t.Run("ready", func(t *testing.T) {
		site := testsite.Start(t, location, "").WithWorker()
		site.Ready("a.tif", first, "rubbing", site.Admin.Rubbing("001", "open"))
	})
	// Without a worker, nothing more becomes ready. I0002 waits to replace I0001, and I0004 replaces I0003 at once.
	site, folder := testsite.Start(t, location, ""), filepath.Join(t.TempDir(), "bag")
	site.Admin.Upload("a.tif", second, "rubbing", "001", "replace", "true").Want(202)
	site.Admin.Upload("b.tif", testenv.Waves(602, 20), "rubbing", "001").Want(202)
	site.Admin.Upload("b.tif", testenv.Waves(603, 20), "rubbing", "001", "replace", "true").Want(202)
	_, unwritten := site.Archive().Bag(t.Context(), folder, "")
	testsite.Must(t, unwritten)

	read := func(name string) []byte {
		content, err := os.ReadFile(filepath.Join(folder, "data", name))
		testsite.Must(t, err)
		return content
	}
	var catalogue struct{ Images []struct{ ID string } }
	testsite.Must(t, json.Unmarshal(read("catalogue.json"), &catalogue))
	var described, held []string
	for _, image := range catalogue.Images {
		described = append(described, image.ID)
	}
	masters, _ := filepath.Glob(filepath.Join(folder, "data", "masters", "*", "*"))
	for _, path := range masters {
		held = append(held, strings.TrimSuffix(filepath.Base(path), ".tif"))
	}
	want := []string{"I0001", "I0004"}
	testenv.Equal(t, "images in catalogue.json", described, want)
	testenv.Equal(t, "masters", held, want)
	testenv.Equal(t, "file names in images.csv", strings.Count(string(read("images.csv")), ".tif"), 2)
	site.Admin.Send("POST", "/import", string(read("images.csv"))).Want(200, `"unchanged":2`)
}
