package iiif_test

import (
	"database/sql/driver"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"
	"modernc.org/sqlite"

	"tapian/iiif"
	"tapian/internal/app"
	"tapian/internal/element"
	"tapian/internal/exchange"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

var harvestSeed = flag.Uint64("harvest.seed", 1, "seed of the writes that run beside a harvest")

func TestHarvestersEndWithExactlyTheOpenRecords(t *testing.T) {
	iiif.ShortenActivityPages(t, 2)
	testenv.Databases(t, func(t *testing.T, database string) {
		// Staff work on one server, and harvesters ask another.
		location := app.Location{Data: t.TempDir(), Database: database}
		w := newWriter(t, testsite.Start(t, location, "").WithWorker())
		site := testsite.Start(t, location, "")

		var harvesters []*harvester
		for _, goesOnFrom := range []func(responseDates, datestamps []string) string{
			func(responseDates, _ []string) string { return responseDates[0] },
			func(responseDates, _ []string) string { return slices.Max(responseDates) },
			func(_, datestamps []string) string { return slices.Max(datestamps) },
		} {
			harvesters = append(harvesters, &harvester{site: site, titles: map[string]string{}, goesOnFrom: goesOnFrom})
		}
		crawlers := []*crawler{
			{site: site, manifests: map[string]bool{}, start: "last", step: "prev"},
			{site: site, manifests: map[string]bool{}, start: "first", step: "next"},
		}
		visit := func(meanwhile func()) {
			for _, h := range harvesters {
				h.harvest(t, meanwhile)
			}
			for _, c := range crawlers {
				c.crawl(t, meanwhile)
			}
		}

		for round := range 4 {
			switch round {
			case 0:
				w.startSlowWrite()
				visit(func() {})
			case 1:
				// So many rows are written in turns.
				w.startImport(310)
				visit(w.step)
			default:
				visit(w.step)
			}
			w.finish()
			visit(func() {})

			titles, manifests := whatIsOpen(t, site)
			for i, h := range harvesters {
				testenv.Equal(t, fmt.Sprintf("the copy of harvester %d after round %d", i, round), h.titles, titles)
			}
			for _, c := range crawlers {
				testenv.Equal(t, fmt.Sprintf("the manifests of the crawl from the %s page after round %d", c.start, round), c.manifests, manifests)
			}
		}
	})
}

// whatIsOpen returns the titles of the rubbings that the public sees, and those of them that have a picture.
func whatIsOpen(t *testing.T, site *testsite.Site) (titles map[string]string, manifests map[string]bool) {
	titles, manifests = map[string]string{}, map[string]bool{}
	public := metadata.Viewer{}
	testsite.Must(t, site.Catalogue.Each(t.Context(), public, metadata.Rubbings, metadata.Query{}, func(rubbings []metadata.Record) error {
		pictures, err := site.Catalogue.Pictures(t.Context(), public, metadata.Rubbings, rubbings...)
		for _, rubbing := range rubbings {
			titles[rubbing.ID()] = rubbing.Text(element.Title)
			if len(pictures[rubbing.ID()]) > 0 {
				manifests[rubbing.ID()] = true
			}
		}
		return err
	}))
	return titles, manifests
}

// writer changes a catalogue at random. Its imports, batches and images go on by themselves, beside whatever comes next.
type writer struct {
	t      *testing.T
	site   *testsite.Site
	random *rand.Rand
	// steps is what remains of a shuffled list of every kind of write.
	steps []func()
	// database is for playing a slow disk, and a server whose clock is fast.
	database *sqlx.DB

	serial                    int
	rubbings, images, batches []string
	imports                   sync.WaitGroup
}

func newWriter(t *testing.T, site *testsite.Site) *writer {
	driverName, source := "sqlite", site.Location.Database+"?_pragma=busy_timeout(60000)"
	if strings.HasPrefix(source, "postgres") {
		driverName, source = "pgx", site.Location.Database
	}
	w := &writer{t: t, site: site, random: rand.New(rand.NewPCG(*harvestSeed, 0)), database: sqlx.MustOpen(driverName, source)}
	t.Cleanup(func() {
		w.imports.Wait()
		w.database.Close()
	})

	for range 8 {
		id := site.Admin.Rubbing(w.newName(), "open")
		w.rubbings = append(w.rubbings, id)
		w.upload(id)
	}
	w.startImport(130)
	w.finish()
	return w
}

func (w *writer) newName() string {
	w.serial++
	return fmt.Sprint("n", w.serial)
}

func (w *writer) pick(texts ...string) string { return texts[w.random.IntN(len(texts))] }

// try sends a request that may well be refused, since its record may be in the trash, or not be there.
func (w *writer) try(method, path, body string) testsite.Response {
	response := w.site.Admin.Send(method, path, body)
	if response.StatusCode >= 500 {
		w.t.Fatalf("%s %s: %s", method, path, response.Text)
	}
	return response
}

// slowCommit is how long the slow write takes after it has its stamp. A datestamp counts whole seconds.
const slowCommit = 1600 * time.Millisecond

func init() {
	sqlite.MustRegisterScalarFunction("pause", 0, func(*sqlite.FunctionContext, []driver.Value) (driver.Value, error) {
		time.Sleep(slowCommit)
		return int64(0), nil
	})
}

// startSlowWrite makes a rubbing, and returns when that has had its stamp for over a second and is not yet committed.
func (w *writer) startSlowWrite() {
	var last int
	testsite.Must(w.t, w.database.Get(&last, "SELECT max(number) FROM rubbings"))
	trigger := fmt.Sprintf("CREATE TRIGGER slow AFTER UPDATE ON publications FOR EACH ROW WHEN (NEW.number = %d) ", last+1)
	if w.database.DriverName() == "pgx" {
		w.database.MustExec(fmt.Sprintf(
			"CREATE FUNCTION pause() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(%f); RETURN NULL; END'", slowCommit.Seconds()))
		w.database.MustExec(trigger + "EXECUTE FUNCTION pause()")
	} else {
		w.database.MustExec(trigger + "BEGIN SELECT pause(); END")
	}

	rubbing := metadata.Record{element.AccessionNo: "slow", element.Title: "慢", element.Collection: "bronze", element.Access: "open"}
	w.imports.Go(func() {
		if _, err := w.site.Catalogue.Create(w.t.Context(), w.site.Admin.Viewer, metadata.Rubbings, rubbing); err != nil {
			w.t.Error(err)
		}
	})
	time.Sleep(slowCommit * 3 / 4)
}

// step makes the next changes, and lets time pass.
func (w *writer) step() {
	// This is one of the first import's, so no other write is likely to make up for a change that a harvester has missed.
	w.try("PATCH", fmt.Sprintf("/rubbings/R%04d", 20+w.random.IntN(100)), `{"title":"`+w.newName()+`"}`)
	for range 2 {
		if len(w.steps) == 0 {
			w.steps = w.everyWrite()
			w.random.Shuffle(len(w.steps), func(i, j int) { w.steps[i], w.steps[j] = w.steps[j], w.steps[i] })
		}
		w.steps[0]()
		w.steps = w.steps[1:]
		w.tellALaterTime()
	}
}

func (w *writer) everyWrite() []func() {
	rubbing := func() string { return "/rubbings/" + w.pick(w.rubbings...) }
	image := func() string { return "/images/" + w.pick(w.images...) }
	trashed, trashedImage, purged := rubbing(), image(), rubbing()
	return []func(){
		func() {
			w.rubbings = append(w.rubbings, w.site.Admin.Rubbing(w.newName(), w.pick("open", "restricted")))
		},
		func() { w.try("PATCH", rubbing(), `{"title":"`+w.newName()+`"}`) },
		func() { w.try("PATCH", rubbing(), `{"access":"open"}`) },
		func() { w.try("PATCH", rubbing(), `{"access":"restricted"}`) },
		func() { w.try("DELETE", trashed, "") },
		func() { w.try("POST", "/trash"+trashed+"/restore", "") },
		func() { w.try("DELETE", purged, "") },
		func() { w.try("DELETE", "/trash"+purged, "") },
		func() { w.upload(w.pick(w.rubbings...)) },
		func() { w.try("PATCH", image(), `{"access":"`+w.pick("open", "restricted")+`"}`) },
		func() { w.try("PATCH", image(), `{"rubbing":"`+w.pick(w.rubbings...)+`"}`) },
		func() { w.try("PATCH", image(), `{"display_order":`+w.pick("0", "1")+`}`) },
		func() { w.try("DELETE", trashedImage, "") },
		func() { w.try("POST", "/trash"+trashedImage+"/restore", "") },
		func() { w.startImport(3) },
		w.startBatch,
		w.undoBatch,
	}
}

// tellALaterTime does what a server does whose clock runs fast. So every write falls into a second of its own.
func (w *writer) tellALaterTime() {
	told, err := w.site.Catalogue.PublishedUntil(w.t.Context())
	testsite.Must(w.t, err)
	later := told.Add(time.Hour).UTC().Format("2006-01-02T15:04:05.000Z")

	// A server does this in its turn to write. SQLite gives the turn by itself, and PostgreSQL by a lock.
	const writeLock = 0x74617069616e02
	tx := w.database.MustBegin()
	if w.database.DriverName() == "pgx" {
		tx.MustExec("SELECT pg_advisory_xact_lock($1)", writeLock)
	}
	tx.MustExec("DELETE FROM publication_clock")
	tx.MustExec(tx.Rebind("INSERT INTO publication_clock VALUES (1, ?)"), later)
	testsite.Must(w.t, tx.Commit())
}

func (w *writer) upload(rubbing string) {
	name := w.newName()
	response := w.site.Admin.Upload(name+".tif", testenv.Waves(8+w.serial, 8), "rubbing", rubbing, "access", "open")
	if response.StatusCode == 202 {
		w.images = append(w.images, response.JSON().ID())
	}
}

func (w *writer) startImport(rows int) {
	file := "登錄號,題名,資料庫類別,使用限制\n"
	for range rows {
		file += w.newName() + ",碑,bronze," + w.pick("open", "open", "open", "open", "open", "restricted") + "\n"
	}
	w.imports.Go(func() {
		report, err := exchange.Import{}.Run(w.t.Context(), w.site.Catalogue, w.site.Admin.Viewer, strings.NewReader(file))
		if err != nil || report.Created != rows {
			w.t.Errorf("an import made %d of %d rubbings: %v", report.Created, rows, err)
		}
	})
}

func (w *writer) startBatch() {
	ids := `"` + w.pick(w.rubbings...) + `","` + w.pick(w.rubbings...) + `","` + w.pick(w.rubbings...) + `"`
	action := w.pick("open", "open", "restrict", "trash", "restore")
	started := w.try("POST", "/batches", `{"kind":"rubbings","ids":[`+ids+`],"action":"`+action+`"}`)
	if started.StatusCode == 202 {
		w.batches = append(w.batches, started.JSON().ID())
	}
}

func (w *writer) undoBatch() {
	if len(w.batches) == 0 {
		return
	}
	if started := w.try("POST", "/batches/"+w.pick(w.batches...)+"/undo", ""); started.StatusCode == 202 {
		w.batches = append(w.batches, started.JSON().ID())
	}
}

// finish waits for all that goes on by itself.
func (w *writer) finish() {
	w.imports.Wait()
	testsite.Eventually(w.t, "all batches and images are finished", func() bool {
		var unfinished int
		testsite.Must(w.t, w.database.Get(&unfinished, `SELECT (SELECT count(*) FROM batches WHERE status IN ('queued', 'running'))
			+ (SELECT count(*) FROM images WHERE status NOT IN ('ready', 'failed') AND deleted_at IS NULL)`))
		return unfinished == 0
	})
}

func TestAManifestIsAnnouncedWhileItHasACanvas(t *testing.T) {
	site := testsite.New(t)
	wantActivity := func(when, want string) {
		t.Helper()
		last := site.Public.Get("/iiif/activity").Want(200).JSON().Group("last").ID()
		var types []string
		for _, activity := range site.Public.Get(last).Want(200).JSON().Groups("orderedItems") {
			types = append(types, activity.Text("type"))
		}
		testenv.Equal(t, "the activities "+when, types, []string{want})
	}

	id := site.Admin.Rubbing("1", "open")
	wantActivity("before any image", "Refresh")
	image := site.Ready("a.tif", testenv.Waves(9, 9), "rubbing", id, "access", "open").ID()
	wantActivity("with the first image", "Create")
	site.Admin.Send("PATCH", "/rubbings/"+id, `{"title":"碑"}`).Want(200)
	wantActivity("after an edit", "Update")
	site.Admin.Send("DELETE", "/images/"+image, "").Want(204)
	wantActivity("without the last image", "Delete")
	site.Admin.Send("POST", "/trash/images/"+image+"/restore", "").Want(200)
	wantActivity("when that is back", "Create")

	site.Public.Get("/iiif/activity/0?as_of=1").Want(200, `"Create"`)
	site.Public.Get("/iiif/activity/0?as_of=3").Want(200, `"Delete"`)
	site.Public.Get("/iiif/activity/0?as_of=x").Want(404)
	site.Public.Get("/iiif/activity/1").Want(404)
}
