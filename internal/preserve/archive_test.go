package preserve_test

import (
	"bytes"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/minio/minio-go/v7"

	"tapian/internal/app"
	"tapian/internal/client"
	"tapian/internal/preserve"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

const download = "/api/v1/images/I0001/master"

// archiveSite has one open image, in a bucket that has archive tiers.
type archiveSite struct {
	*testsite.Site
	t      *testing.T
	bucket *testenv.ArchiveS3
	digest string
}

func newArchiveSite(t *testing.T, database, options string) archiveSite {
	bucket := testenv.NewArchiveS3(t)
	site := testsite.Start(t, app.Location{Database: database, Storage: bucket.Location() + options}, "").WithWorker()
	site.Admin.Rubbing("001", "open")
	image := site.Ready("a.tif", first, "rubbing", "001", "access", "open")
	return archiveSite{Site: site, t: t, bucket: bucket, digest: image.Text("sha256")}
}

func (s archiveSite) state() string {
	return s.Admin.Get("/api/v1/images/I0001").Want(200).JSON().Text("master_state")
}

func (s archiveSite) verify() preserve.Findings {
	s.t.Helper()
	found, err := s.Archive().Verify(s.t.Context(), metadata.FixityQuery{}, 0)
	testsite.Must(s.t, err)
	return found
}

// wakeSnoozedJob waits until a job has been put off, and lets that time pass. It returns the attempts that the job has used up.
func (s archiveSite) wakeSnoozedJob() (attempts int) {
	s.t.Helper()
	db := s.Catalogue.DB()
	testsite.Eventually(s.t, "a job is put off", func() bool {
		return db.Get(&attempts, "SELECT attempt FROM river_job WHERE state = 'scheduled'") == nil
	})
	_, err := db.Exec("UPDATE river_job SET state = 'available', scheduled_at = created_at WHERE state = 'scheduled'")
	testsite.Must(s.t, err)
	return attempts
}

func hoursToWait(t *testing.T, response testsite.Response) int {
	t.Helper()
	seconds, err := strconv.Atoi(response.Header.Get("Retry-After"))
	testsite.Must(t, err)
	return (seconds + 1800) / 3600
}

func TestADownloadAsksForTheRestoreOnce(t *testing.T) {
	testenv.Databases(t, func(t *testing.T, database string) {
		site := newArchiveSite(t, database, "")
		site.bucket.Archive(site.digest, "DEEP_ARCHIVE")
		site.Public.Get("/iiif/3/I0001/full/max/0/default.jpg").Image()
		site.Public.Get(download).Want(401)
		site.Admin.Do("HEAD", download, nil).Want(503)
		testenv.Equal(t, "restores before a download", site.bucket.Restores(), 0)

		testenv.Equal(t, "hours", hoursToWait(t, site.Admin.Get(download).Want(503, "about 12 hours")), 12)
		site.Admin.Get(download, "Range", "bytes=9-").Want(503)
		for language, want := range map[string]string{"en": "about 12 hours", "zh-TW": "12 小時後", "zh-CN": "12 小时后"} {
			page := site.Admin.Get(download, "Accept", "text/html", "Accept-Language", language).Want(503, want, "<time")
			testenv.Equal(t, "hours on the page", hoursToWait(t, page), 12)
		}
		testenv.Equal(t, "restores", site.bucket.Restores(), 1)
		testenv.Equal(t, "state", site.state(), "archived")
		site.Public.Get("/metrics").Want(200, "masters_archived 1", "masters_restoring 1", "masters_faulty 0")
		site.Admin.Get("/staff?lang=en").Want(200, "Archived: 1. Being restored: 1.").Without("Damaged or missing")
		site.Admin.Get("/staff/masters?lang=en").Want(200, "No check has found a fault", "a.tif", "Being restored")
		for _, page := range []string{"/staff/images/I0001", "/images/I0001", "/rubbings/R0001"} {
			site.Admin.Get(page).Want(200, `id="archived-master"`)
		}
		site.Public.Get("/images/I0001").Want(200).Without("archived-master")

		site.bucket.FinishRestores()
		site.Admin.Get(download, "Range", "bytes=9-").Want(206, string(first[9:]))
		site.Public.Get("/metrics").Want(200, "masters_archived 1", "masters_restoring 0")

		// The restored copy expires.
		site.bucket.Archive(site.digest, "GLACIER")
		testenv.Equal(t, "hours after the expiry", hoursToWait(t, site.Admin.Get(download).Want(503)), 5)
		testenv.Equal(t, "restores after the expiry", site.bucket.Restores(), 2)
	})
}

func TestATurnWaitsForTheRestoreAndGoesOn(t *testing.T) {
	site := newArchiveSite(t, "", "")
	site.bucket.Archive(site.digest, "INTELLIGENT_TIERING")
	site.bucket.Refuse(func(r *http.Request) (int, string) {
		if r.URL.Query().Has("restore") {
			return http.StatusForbidden, "AccessDenied"
		}
		return 0, ""
	})
	site.Admin.Get(download).Want(503, "could not be requested")
	site.Admin.Send("PATCH", "/images/I0001", `{"rotation":90}`).Want(200)
	testenv.Equal(t, "attempts used while restores are denied", site.wakeSnoozedJob(), 0)
	site.bucket.Refuse(nil)
	testenv.Equal(t, "attempts used while waiting", site.wakeSnoozedJob(), 0)
	testsite.Eventually(t, "the restore is asked for", func() bool {
		return strings.Contains(site.Admin.Get("/staff/images/I0001?lang=en").Text, "by itself")
	})
	site.Public.Get("/iiif/3/I0001/full/max/0/default.jpg").Image()
	site.Public.Get("/metrics").Want(200, "images_failed 0")

	testsite.Eventually(t, "the job is put off again", func() bool {
		var waiting int
		return site.Catalogue.DB().Get(&waiting, "SELECT id FROM river_job WHERE state = 'scheduled'") == nil
	})
	for _, page := range []string{"/staff/rubbings/R0001/images", "/staff/images", "/staff/feed"} {
		site.Admin.Get(page+"?lang=en").Want(200, "Its restore should be done by")
	}
	site.bucket.FinishRestores()
	site.wakeSnoozedJob()
	image := site.Await("I0001")
	testenv.Equal(t, "status and width", []any{image["status"], image["width"]}, []any{"ready", 20.0})
	testenv.Equal(t, "restores", site.bucket.Restores(), 1)
	testenv.Equal(t, "state once it is back for good", site.state(), "sound")
}

func TestTheReviewAfterAnUpgradeOrdersNoRestore(t *testing.T) {
	site := newArchiveSite(t, "", "")
	site.bucket.Archive(site.digest, "GLACIER")
	db := site.Catalogue.DB()
	_, err := db.Exec("UPDATE images SET old_reading = 'unchecked'")
	testsite.Must(t, err)

	testsite.Start(t, site.Location, "").WithWorker()
	testsite.Eventually(t, "the master is known to be archived", func() bool { return site.state() == "archived" })
	site.Admin.Get("/api/v1/images/I0001").Want(200, `"status":"ready"`)
	testenv.Equal(t, "restores that nobody asked for", site.bucket.Restores(), 0)

	_, err = site.Store.RequestRestore(t.Context(), site.Catalogue, site.digest)
	testsite.Must(t, err)
	site.bucket.FinishRestores()
	testsite.Start(t, site.Location, "").WithWorker()
	testsite.Eventually(t, "the image is reviewed", func() bool {
		var id string
		return db.Get(&id, "SELECT id FROM images WHERE old_reading IS NULL") == nil
	})
	testenv.Equal(t, "restores", site.bucket.Restores(), 1)
}

func TestChecksAndCopiesCountArchivedMastersApart(t *testing.T) {
	site, folder, bag := newArchiveSite(t, "", ""), t.TempDir(), filepath.Join(t.TempDir(), "bag")
	site.Ready("b.tif", second, "rubbing", "001")
	site.bucket.Archive(site.digest, "GLACIER")
	_, err := site.Catalogue.DB().Exec("UPDATE fixity SET checked_at = '2001-01-01T00:00:00.000Z'")
	testsite.Must(t, err)
	wantArchived := func(found preserve.Findings, err error) {
		t.Helper()
		testsite.Must(t, err)
		testenv.Equal(t, "masters, archived and faults", []int{found.Masters, found.Archived, len(found.Faults)}, []int{2, 1, 0})
	}

	testsite.Must(t, site.Archive().CheckDue(t.Context(), 0))
	testenv.Equal(t, "state", site.state(), "archived")
	due, err := site.Archive().Verify(t.Context(), metadata.FixityQuery{CheckedBefore: time.Now().Add(-time.Hour)}, 0)
	testsite.Must(t, err)
	testenv.Equal(t, "masters that are still due", due.Masters, 0)
	wantArchived(site.verify(), nil)
	wantArchived(site.Archive().Backup(t.Context(), folder))
	wantArchived(site.Archive().Bag(t.Context(), bag, ""))
	testenv.Equal(t, "restores", site.bucket.Restores(), 0)
	site.Admin.Get("/staff?lang=en").Want(200, "Archived masters were passed over").Without("No faults")

	// The bucket outlives its database. Another storage would lack the master.
	wantArchived(restore(t, app.Location{Data: t.TempDir(), Storage: site.Location.Storage}, folder, false))
	elsewhere, err := restore(t, app.Location{Data: t.TempDir()}, folder, false)
	testsite.Must(t, err)
	testenv.Equal(t, "faults in another storage", len(elsewhere.Faults), 1)

	asking := site.Archive()
	asking.RestoreArchived = true
	wantArchived(asking.Backup(t.Context(), folder))
	wantArchived(asking.Bag(t.Context(), bag, ""))
	testenv.Equal(t, "restores when asked", site.bucket.Restores(), 1)
	site.bucket.FinishRestores()
	backedUp, err := site.Archive().Backup(t.Context(), folder)
	testsite.Must(t, err)
	testenv.Equal(t, "the later backup", []any{backedUp.Copied, backedUp.IsWhole(), site.verify().IsWhole()}, []any{1, true, true})
}

func refuseMasters(status int, code string) func(*http.Request) (int, string) {
	return func(r *http.Request) (int, string) {
		if strings.Contains(r.URL.Path, "/masters/") {
			return status, code
		}
		return 0, ""
	}
}

func TestARefusalIsNotDamageAndClearsNone(t *testing.T) {
	site := newArchiveSite(t, "", "")
	for code, status := range map[string]int{"SlowDown": 503, "AccessDenied": 403} {
		site.bucket.Refuse(refuseMasters(status, code))
		found := site.verify()
		testenv.Equal(t, code+": faults and unreachable", []int{len(found.Faults), len(found.Unreachable)}, []int{0, 1})
		testenv.Equal(t, code+": state", site.state(), "sound")
	}
	site.bucket.Refuse(refuseMasters(403, "AccessDenied"))
	found, err := site.Archive().Backup(t.Context(), t.TempDir())
	testsite.Must(t, err)
	testenv.Equal(t, "a backup's faults and unreachable", []int{len(found.Faults), len(found.Unreachable)}, []int{0, 1})
	site.Admin.Get(download).Want(503)

	site.bucket.Refuse(nil)
	zeros := bytes.NewReader(make([]byte, len(first)))
	_, err = site.bucket.Client.PutObject(t.Context(), site.bucket.Name, site.bucket.MasterKey(site.digest), zeros, zeros.Size(), minio.PutObjectOptions{})
	testsite.Must(t, err)
	site.verify()
	site.bucket.Refuse(refuseMasters(403, "AccessDenied"))
	testenv.Equal(t, "faults while refused", len(site.verify().Faults), 1)
	site.bucket.Refuse(nil)
	site.bucket.Archive(site.digest, "GLACIER")
	testenv.Equal(t, "faults while archived", len(site.verify().Faults), 1)
	site.Admin.Get(download).Want(503)
	testenv.Equal(t, "state", site.state(), "damaged")

	site.Admin.Upload("a.tif", first, "rubbing", "001").Want(200)
	testenv.Equal(t, "state after a real mend", site.state(), "sound")
	site.Admin.Get(download).Want(200, string(first))
}

func TestSendingAnArchivedMasterAgainMendsNothing(t *testing.T) {
	site := newArchiveSite(t, "", "")
	site.bucket.Archive(site.digest, "GLACIER")
	site.verify()
	checkedAt := site.Admin.Get("/api/v1/images/I0001").JSON()["master_checked_at"]

	path := filepath.Join(t.TempDir(), "001.tif")
	testsite.Must(t, os.WriteFile(path, first, 0o600))
	command := &client.Client{Server: site.URL, Token: site.Admin.Token}
	testsite.Must(t, command.Upload(t.Context(), client.Batch{Paths: []string{path}, Report: io.Discard, Progress: io.Discard}))
	site.Admin.Upload("a.tif", first, "rubbing", "001").Want(200)
	body, mediaType := testsite.Multipart("a.tif", first)
	site.Admin.Do("POST", "/staff/masters?lang=en", body, "Content-Type", mediaType).Want(409, "needs no mending")

	// The same bytes for another rubbing need tiles of their own.
	site.Admin.Rubbing("002", "open")
	site.Ready("a.tif", first, "rubbing", "002")
	testenv.Equal(t, "classes", site.bucket.Classes(), map[string]string{"masters/" + site.digest: "GLACIER"})
	testenv.Equal(t, "last check", site.Admin.Get("/api/v1/images/I0001").JSON()["master_checked_at"], checkedAt)
	testenv.Equal(t, "state", site.state(), "archived")
	testenv.Equal(t, "restores", site.bucket.Restores(), 0)
}

func TestAMasterThatIsArchivedAtOnceGetsTiles(t *testing.T) {
	site := newArchiveSite(t, "", "&master_class=DEEP_ARCHIVE")
	begun := site.Admin.Begin(len(first), "filename", "a.tif", "rubbing", "001").Want(201)
	site.Admin.Patch(begun, 0, first[:999]).Want(204)
	testenv.Equal(t, "classes", site.bucket.Classes(), map[string]string{"masters/" + site.digest: "DEEP_ARCHIVE"})
	testenv.Equal(t, "state", site.state(), "archived")
	testenv.Equal(t, "archived in a check", site.verify().Archived, 1)

	folder := t.TempDir()
	found, err := site.Archive().Backup(t.Context(), folder)
	testsite.Must(t, err)
	testenv.Equal(t, "copied to a backup", found.Copied, 1)
	testsite.Must(t, site.Store.SweepWorkingCopies(t.Context(), site.Catalogue, time.Now()))
	site.Admin.Get(download).Want(200, string(first))

	// A restored installation gets its tiles too, however long its worker takes to begin.
	nextWeek := time.Now().Add(8 * 24 * time.Hour)
	other := testenv.NewArchiveS3(t)
	location := app.Location{Data: t.TempDir(), Storage: other.Location() + "&master_class=GLACIER"}
	_, err = restore(t, location, folder, false)
	testsite.Must(t, err)
	restored := testsite.Start(t, location, "")
	testsite.Must(t, restored.Store.SweepWorkingCopies(t.Context(), restored.Catalogue, nextWeek))
	testenv.Equal(t, "status after a restore", restored.WithWorker().Await("I0001")["status"], "ready")
	testenv.Equal(t, "restores", site.bucket.Restores()+other.Restores(), 0)

	testsite.Must(t, site.Store.SweepWorkingCopies(t.Context(), site.Catalogue, nextWeek))
	site.Admin.Get(download).Want(503, "12 hours")
}

func TestNoDownloadBeginsBeforeItsFirstByte(t *testing.T) {
	site := newArchiveSite(t, "", "")
	site.bucket.Refuse(func(r *http.Request) (int, string) {
		if r.Method == http.MethodGet && r.Header.Get("Range") != "bytes=0-0" {
			return http.StatusForbidden, "AccessDenied"
		}
		return 0, ""
	})
	for _, span := range []string{"", "bytes=100-199"} {
		refused := site.Admin.Get(download, "Range", span).Want(503, "storage")
		testenv.Equal(t, "headers of a download", refused.Header.Get("Content-Disposition")+refused.Header.Get("Content-Range"), "")
	}
	site.Public.Get("/iiif/3/I0001/0,0,512,20/max/0/default.jpg").Want(503)

	local := testsite.New(t)
	local.Ready("a.tif", first)
	local.Admin.Get(download, "Range", "bytes=1-2,7-8").Want(206, string(first[1:3]))
	local.Admin.Get(download, "Range", "bytes=999999-").Want(416)
	stored, _ := filepath.Glob(filepath.Join(local.Location.Data, "objects", "*", "*", "*"))
	for _, path := range stored {
		testsite.Must(t, os.Truncate(path, 0))
	}
	local.Admin.Get(download).Want(500, "checksum")
	local.Admin.Get("/iiif/3/I0001/0,0,512,20/max/0/default.jpg").Want(503)
}
