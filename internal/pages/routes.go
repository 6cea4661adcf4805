package pages

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"tapian/internal/pages/account"
	"tapian/internal/pages/admin"
	"tapian/internal/pages/batches"
	"tapian/internal/pages/changes"
	"tapian/internal/pages/concordance"
	"tapian/internal/pages/imports"
	"tapian/internal/pages/inbox"
	"tapian/internal/pages/lighttable"
	"tapian/internal/pages/publish"
	"tapian/internal/pages/reader"
	"tapian/internal/pages/render"
	"tapian/internal/pages/review"
	"tapian/internal/pages/search"
	"tapian/internal/pages/staff"
	"tapian/metadata"
)

var readMethods = []string{http.MethodGet, http.MethodHead}

type routes struct {
	router   gin.IRouter
	renderer *render.Renderer
}

func (t routes) addReaderPages() {
	t.get("/", reader.Home)
	t.get("/compare", reader.Compare)
	t.get("/sitemap.xml", reader.Sitemap)
	t.get("/robots.txt", reader.Robots)

	for _, kind := range metadata.Kinds() {
		if kind != metadata.Rubbings {
			t.get("/"+kind.Plural, forAnyone(kind, reader.Index))
		}
		t.get("/"+kind.Plural+"/:id", forAnyone(kind, reader.Record))
	}
}

func (t routes) addSearchPages() {
	t.get("/search", search.Results)
	t.get("/"+metadata.Rubbings.Plural, search.Results)
	t.get("/search/advanced", search.Advanced)
	t.get("/search/help", search.Help)
	t.get("/search/context.csv", search.Download)
	t.get("/browse/:facet", search.Browse)
	t.get("/characters", concordance.Start)
	// A description in brackets may have a slash in it.
	t.get("/characters/*text", concordance.Show)
}

func (t routes) addAccountPages() {
	t.form("/sign-in", account.SignInForm, account.SignIn)
	t.get(account.ProviderPath, account.ToProvider)
	t.get(account.CallbackPath, account.FromProvider)
	t.form(account.SetupPath+":key", account.SetupForm, account.Setup)
	t.post("/sign-out", account.SignOut)
	t.form("/account", account.Own, account.ChangeOwn)
	t.form("/staff/users", account.Users, account.ChangeUsers)
}

func (t routes) addStaffPages() {
	t.get("/staff", staff.Desk)
	t.get("/staff/feed", staff.Feed)
	t.post("/staff/upload", staff.Upload)
	t.form("/staff/inbox", inbox.Show, inbox.Assign)
	t.post("/staff/images/:id/retry", staff.Retry)
	t.form("/staff/rubbings/:id/images", lighttable.Show, lighttable.Change)
	t.form("/staff/rubbings/:id/publish", publish.Show, publish.Apply)
	t.form("/staff/rubbings/:id/characters", review.Show, review.CopyTranscriptions)
	t.post("/staff/rubbings/:id/characters/follow", review.Follow)
	t.post("/staff/rubbings/:id/characters/restore", review.Restore)
	t.form("/staff/import", imports.Form, imports.Submit)

	for _, kind := range metadata.Kinds() {
		list := "/staff/" + kind.Plural
		t.form(list, forWriters(kind, staff.List), forWriters(kind, staff.Bulk))
		t.form(list+"/new", forWriters(kind, staff.Edit), forWriters(kind, staff.Save))
		t.form(list+"/:id", forWriters(kind, staff.Edit), forWriters(kind, staff.Save))
		t.form(list+"/:id/history", forWriters(kind, staff.History), forWriters(kind, staff.Revert))
		t.form("/staff/trash/"+kind.Plural, forWriters(kind, staff.Trash), forWriters(kind, staff.ChangeTrash))
	}
}

func (t routes) addBatchPages() {
	starter := &batches.Starter{}
	t.get("/staff/batches", batches.List)
	t.form("/staff/batches/new", batches.Preview, starter.Submit)
	t.get("/staff/batches/:id", batches.Show)
	t.post("/staff/batches/:id/undo", batches.Undo)
	t.post("/staff/batches/:id/retry", batches.Retry)
}

func (t routes) addAdminPages() {
	t.form("/staff/codes/:list", admin.Codes, admin.ChangeCodes)
	t.get("/staff/changes", changes.Log)
	t.form("/staff/characters", admin.Characters, admin.ChangeCharacters)
	t.form("/staff/settings", admin.Settings, admin.ChangeSettings)
	t.form("/staff/masters", admin.Masters, admin.MendMaster)
}

func (t routes) get(path string, handler render.Handler) {
	t.router.Match(readMethods, path, t.renderer.Handle(handler))
}

func (t routes) post(path string, handler render.Handler) {
	t.router.POST(path, t.renderer.Handle(handler))
}

// form adds a page whose form is posted to the page's own address.
func (t routes) form(path string, show, submit render.Handler) {
	t.get(path, show)
	t.post(path, submit)
}

// kindHandler answers for a page that every kind of record has.
type kindHandler func(*render.Request, *metadata.Kind) error

func forAnyone(kind *metadata.Kind, handler kindHandler) render.Handler {
	return func(r *render.Request) error { return handler(r, kind) }
}

// forWriters refuses a viewer who may not write records of the kind.
func forWriters(kind *metadata.Kind, handler kindHandler) render.Handler {
	return func(r *render.Request) error {
		if err := r.Viewer.MayWrite(kind); err != nil {
			return err
		}
		return handler(r, kind)
	}
}
