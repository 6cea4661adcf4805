package preserve_test

import (
	"archive/zip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"tapian/internal/app"
	"tapian/internal/client"
	"tapian/internal/preserve"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

var first, second = testenv.Waves(600, 20), testenv.Waves(601, 20)

// fill makes a rubbing with a re-scanned image, a code of its own, and a rubbing in the trash.
func fill(site *testsite.Site) {
	fillUpToRescan(site)
	site.Ready("a.tif", second, "rubbing", "001", "replace", "true")
}

func fillUpToRescan(site *testsite.Site) {
	site.Admin.Send("POST", "/codes/script", `{"label":{"zh-Hant":"魏碑"}}`).Want(201)
	site.Admin.Send("POST", "/import", "登錄號,題名,資料庫類別,使用限制,書體,朝代\n001,甲碑,han-stone,open,魏碑,北魏\n002,乙碑,han-stone,open").Want(200)
	site.Admin.Send("DELETE", "/rubbings/R0002", "").Want(204)
	site.Ready("a.tif", first, "rubbing", "001", "access", "open", "creators", "林", "resolution", "300.5")
}

// fillWithBoxes is fill, with boxes that were nudged on the first scan, and a re-scan that has been turned since.
func fillWithBoxes(t *testing.T, site *testsite.Site) {
	fillUpToRescan(site)
	const inscribed = `{"inscriptions":[{"script":"魏碑","transcriptions":[{"access":"open","text":"君諱"}]}]}`
	rubbing := site.Admin.Send("PATCH", "/rubbings/R0001", inscribed).Want(200).JSON()
	set := metadata.BoxSet{Transcription: rubbing.Groups("inscriptions")[0].Groups("transcriptions")[0].ID(), Image: "I0001"}
	for _, y := range []int{1, 2} {
		set.Boxes = []metadata.CharacterBox{{X: 30, Y: y, Width: 12, Height: 10, Accepted: true}, {Position: 1, X: 50, Width: 12, Height: 10}}
		_, err := site.Catalogue.SaveBoxSet(t.Context(), site.Admin.Viewer, "R0001", set)
		testsite.Must(t, err)
	}
	site.Ready("a.tif", second, "rubbing", "001", "replace", "true")
	site.Admin.Send("PATCH", "/images/I0002", `{"rotation":90}`).Want(200)
	site.Await("I0002")
}

func checkFilledWithBoxes(t *testing.T, site *testsite.Site) {
	t.Helper()
	checkFilledUnder(t, site, "I0002-r90")
	sets, err := site.Catalogue.BoxSets(t.Context(), metadata.Viewer{}, "R0001")
	testsite.Must(t, err)
	box := metadata.CharacterBox{Character: "君", X: 8, Y: 30, Width: 10, Height: 12, Accepted: true}
	testenv.Equal(t, "the public's boxes", sets[0].Boxes, []metadata.CharacterBox{box})

	changes, err := site.Catalogue.BoxHistory(t.Context(), site.Admin.Viewer, "R0001", 0)
	testsite.Must(t, err)
	testenv.Equal(t, "changes to the boxes", len(changes), 3)
	restored, err := site.Catalogue.RestoreBoxSet(t.Context(), site.Admin.Viewer, "R0001", changes[2].Number)
	testsite.Must(t, err)
	testenv.Equal(t, "before the nudge", []int{len(restored.Boxes), restored.Boxes[0].X}, []int{2, 9})
}

func checkFilled(t *testing.T, site *testsite.Site) {
	t.Helper()
	checkFilledUnder(t, site, "I0002")
}

// checkFilledUnder takes the identifier of the re-scan's picture.
func checkFilledUnder(t *testing.T, site *testsite.Site, picture string) {
	t.Helper()
	site.Await("I0002")
	site.Public.Get("/iiif/3/" + picture + "/full/max/0/default.jpg").Image()
	site.Public.Get("/api/v1/images/I0001").Want(404)
	site.Public.Get("/api/v1/rubbings?q=jiabei&script=魏碑&dynasty=北魏").Want(200, `"total":1`)
	site.Public.Get("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc").Want(200, `status="deleted"`)
	site.Admin.Get("/api/v1/images/I0001").Want(200, `"name":"林"`, `"resolution":300.5`, `"replaced_by":"I0002"`)
	site.Admin.Get("/api/v1/rubbings/R0001/history").Want(200, `"action":"import"`)
	site.Admin.Get("/api/v1/trash/rubbings").Want(200, "乙碑")
	_, err := site.Accounts.SignIn(t.Context(), "admin", testsite.Password, "")
	if err != nil || site.Admin.Get("/api/v1/images/I0001/master").Text != string(first) || site.Admin.Rubbing("new", "open") != "R0003" {
		t.Error("the account, a master or the ids were lost", err)
	}
}

func restore(t *testing.T, location app.Location, folder string, withoutFaulty bool) (preserve.Findings, error) {
	a, err := location.Open(t.Context())
	testsite.Must(t, err)
	defer a.Close()
	return a.Archive().Restore(t.Context(), folder, withoutFaulty)
}

func TestBackupsMoveBetweenBothKinds(t *testing.T) {
	site := testsite.New(t)
	fillWithBoxes(t, site)
	for _, location := range []app.Location{{Data: t.TempDir(), Database: testenv.Postgres(t), Storage: testenv.S3(t).Location()}, {Data: t.TempDir()}} {
		folder := t.TempDir()
		for _, copied := range []int{2, 0} {
			if found, err := site.Archive().Backup(t.Context(), folder); err != nil || found.Copied != copied || found.Faults != nil {
				t.Fatal(found, err)
			}
		}
		if _, err := site.Archive().Restore(t.Context(), folder, false); err == nil || !strings.Contains(err.Error(), "empty") {
			t.Error("restored over records:", err)
		}
		_, err := restore(t, location, folder, false)
		testsite.Must(t, err)
		site = testsite.Start(t, location, "").WithWorker()
		site.Await("I0002")
	}
	checkFilledWithBoxes(t, site)
}

func masterPath(site *testsite.Site, root, id string) string {
	digest := site.Admin.Get("/api/v1/images/" + id).JSON().Text("sha256")
	return filepath.Join(root, "masters", digest[:2], digest)
}

func TestDamageIsNamedAndMended(t *testing.T) {
	site, folder := testsite.New(t), t.TempDir()
	fill(site)
	objects := filepath.Join(site.Location.Data, "objects")
	_, err := site.Archive().Backup(t.Context(), folder)
	testsite.Must(t, err)
	for _, root := range []string{objects, folder} {
		testsite.Must(t, os.Remove(masterPath(site, root, "I0001")))
		testsite.Must(t, os.WriteFile(masterPath(site, root, "I0002"), make([]byte, len(second)), 0o600))
	}
	named := func(found preserve.Findings, err error) {
		t.Helper()
		if faults := strings.Join(found.Faults, "\n"); err != nil || !strings.Contains(faults, "I0001: the master is missing") || !strings.Contains(faults, "I0002: the master is damaged") {
			t.Fatal(found, err)
		}
	}
	named(site.Archive().Backup(t.Context(), t.TempDir()))
	named(site.Archive().Verify(t.Context(), metadata.FixityQuery{}, 0))
	site.Public.Get("/metrics").Want(200, "tapian_masters_faulty 2")
	site.Admin.Get("/staff").Want(200, "/staff/masters")
	site.Admin.Get("/staff/masters").Want(200, "I0001", "I0002", "a.tif")

	target := app.Location{Data: t.TempDir()}
	named(restore(t, target, folder, false))
	named(restore(t, target, folder, true)) // which shows that the first left it empty
	testsite.Start(t, target, "").Public.Get("/metrics").Want(200, "tapian_masters_faulty 2")

	// The command mends a current image, and the page any master. Neither makes an image.
	site.Admin.Get("/api/v1/images/I0002").Want(200, `"master_state":"damaged"`)
	site.Public.Get("/api/v1/images/I0002").Want(200, `"master_state":null`)
	path := filepath.Join(t.TempDir(), "a.tif")
	testsite.Must(t, os.WriteFile(path, second, 0o600))
	testsite.Must(t, (&client.Client{Server: site.URL, Token: site.Admin.Token}).Upload(t.Context(), client.Batch{Paths: []string{path}, Report: io.Discard, Progress: io.Discard}))
	mend := func(content []byte) testsite.Response {
		body, mediaType := testsite.Multipart("a.tif", content)
		return site.Admin.Do("POST", "/staff/masters?lang=en", body, "Content-Type", mediaType)
	}
	mend(testenv.Waves(9, 9)).Want(400, "very file", "I0001")
	mend(first).Want(303)
	site.Admin.Get("/api/v1/images/I0003").Want(404)
	site.Public.Get("/metrics").Want(200, "tapian_masters_faulty 0")
	if found, err := site.Archive().Verify(t.Context(), metadata.FixityQuery{}, 0); err != nil || found.Masters != 2 || found.Faults != nil {
		t.Error(found, err)
	}

	catalogues, _ := filepath.Glob(filepath.Join(folder, "catalogues", "*"))
	testsite.Must(t, os.Truncate(catalogues[0], 8192))
	if _, err := restore(t, app.Location{Data: t.TempDir()}, folder, true); err == nil || !strings.Contains(err.Error(), "checksum") {
		t.Error("restored a damaged catalogue:", err)
	}
}

func TestAnUnreadableMasterStopsNothing(t *testing.T) {
	site, folder := testsite.New(t), t.TempDir()
	fill(site)
	_, err := site.Archive().Backup(t.Context(), folder)
	testsite.Must(t, err)
	// A folder in a master's place fails every read, as a bad sector does. A file in the place of .scratch is as good as read-only media.
	for _, root := range []string{filepath.Join(site.Location.Data, "objects"), folder} {
		testsite.Must(t, errors.Join(os.Remove(masterPath(site, root, "I0001")), os.Mkdir(masterPath(site, root, "I0001"), 0o700)))
	}
	testsite.Must(t, errors.Join(os.Remove(filepath.Join(folder, ".scratch")), os.WriteFile(filepath.Join(folder, ".scratch"), nil, 0o600)))
	named := func(found preserve.Findings, err error) {
		t.Helper()
		if err != nil || found.Masters != 2 || len(found.Faults) != 1 || !strings.HasPrefix(found.Faults[0], "I0001: the master is damaged") {
			t.Error(found, err)
		}
	}
	named(site.Archive().Verify(t.Context(), metadata.FixityQuery{}, 0))
	site.Public.Get("/metrics").Want(200, "tapian_masters_faulty 1")
	named(site.Archive().Backup(t.Context(), t.TempDir()))
	named(restore(t, app.Location{Data: t.TempDir()}, folder, true))
}

func TestTheScheduleChecksWhatIsDue(t *testing.T) {
	testsite.Both(t, func(t *testing.T, site *testsite.Site) {
		fill(site)
		_, err := site.Catalogue.DB().Exec("UPDATE fixity SET checked_at = '2001-01-01T00:00:00.000Z', state = 'damaged'")
		testsite.Must(t, err)
		site.Public.Get("/metrics").Want(200, "tapian_masters_faulty 2")
		second := testsite.Start(t, site.Location, "")
		second.VerifyRate = 20
		second.WithWorker()
		testsite.Eventually(t, "the masters are checked", func() bool { return strings.Contains(site.Public.Get("/metrics").Text, "tapian_masters_faulty 0") })
		if found, err := site.Archive().Verify(t.Context(), metadata.FixityQuery{CheckedBefore: time.Now().Add(-time.Hour)}, 0); err != nil || found.Masters != 0 {
			t.Error("still due:", found, err)
		}
	})
}

func TestOrphansAndRebuilding(t *testing.T) {
	site := testsite.New(t)
	fill(site)
	for _, key := range []string{"pyramids/old.zip", "pyramids/new.zip"} {
		testsite.Must(t, site.Store.Put(t.Context(), key, func(io.Writer) error { return nil }))
	}
	long, objects := time.Now().Add(-48*time.Hour), filepath.Join(site.Location.Data, "objects")
	built, _ := filepath.Glob(filepath.Join(objects, "*", "*", "*"))
	for _, path := range append(built, filepath.Join(objects, "pyramids/old.zip")) {
		testsite.Must(t, os.Chtimes(path, long, long))
	}
	testenv.Equal(t, "number of stored objects", len(built), 4)
	orphans, err := site.Store.Orphans(t.Context(), site.Catalogue, site.Admin.Viewer)
	testsite.Must(t, err)
	testenv.Equal(t, "orphans", orphans, []string{"pyramids/old.zip"})

	lost := built[len(built)-1]
	testsite.Must(t, os.Truncate(lost, 0))
	_, err = site.Catalogue.Rebuild(t.Context(), site.Admin.Viewer)
	testsite.Must(t, err)
	site.Public.Get("/api/v1/images/I0002").Want(200)
	checkFilled(t, site)
	testsite.Eventually(t, "the old pyramid is gone", func() bool { _, err := os.Stat(lost); return err != nil })
}

// Each archive in testdata has a data folder and a backup that a release made with fill or, from schema 22, with fillWithBoxes.
// None may ever be changed or removed.
func TestWhatReleasesStoredStillOpens(t *testing.T) {
	if keep := os.Getenv("TAPIAN_TEST_KEEP"); keep != "" {
		t.Run("keep", func(t *testing.T) {
			site := testsite.Start(t, app.Location{Data: filepath.Join(keep, "data")}, "").WithWorker()
			fillWithBoxes(t, site)
			_, err := site.Archive().Backup(t.Context(), filepath.Join(keep, "backup"))
			testsite.Must(t, err)
		})
	}
	releases, _ := filepath.Glob("testdata/*.zip")
	if len(releases) == 0 {
		t.Fatal("testdata is empty")
	}
	for _, release := range releases {
		files, err := zip.OpenReader(release)
		testsite.Must(t, err)
		folder := t.TempDir()
		testsite.Must(t, os.CopyFS(folder, files))
		testsite.Must(t, files.Close())
		check := checkFilledWithBoxes
		if slices.Contains([]string{"schema-7.zip", "schema-16.zip", "schema-21.zip"}, filepath.Base(release)) {
			check = checkFilled
		}
		check(t, testsite.Start(t, app.Location{Data: filepath.Join(folder, "data")}, ""))
		restored := app.Location{Data: t.TempDir()}
		_, err = restore(t, restored, filepath.Join(folder, "backup"), false)
		testsite.Must(t, err)
		check(t, testsite.Start(t, restored, "").WithWorker())
	}
}
