// Package pages is the web application, rendered on the server. This package only joins its parts:
//
//   - reader has the pages that anyone may open.
//   - search has the results, the advanced form, the help and browsing.
//   - concordance shows a character as each stone has it.
//   - staff has the pages on which records are made and changed.
//   - imports has the page on which files are imported.
//   - inbox has the page on which scans wait for their rubbings.
//   - lighttable has the page on which a rubbing's images are ordered and turned.
//   - review has the page on which the boxes round characters are proposed, corrected and accepted.
//   - batches has the pages on which one thing is done to many records, and undone.
//   - publish has the dialog in which one rubbing is opened or withdrawn.
//   - admin has the pages for code lists, characters, settings and faulty masters.
//   - overview is the part of the staff's home page that says where things stand.
//   - changes has the change log.
//   - account has signing in, and the pages for accounts.
//   - form lays out the fields of a form from the schema.
//   - render is what they all share: the request, the templates and the static files.
package pages

import (
	"embed"
	"fmt"
	"io/fs"

	"github.com/gin-gonic/gin"

	"tapian/internal/pages/account"
	"tapian/internal/pages/admin"
	"tapian/internal/pages/batches"
	"tapian/internal/pages/changes"
	"tapian/internal/pages/concordance"
	"tapian/internal/pages/form"
	"tapian/internal/pages/imports"
	"tapian/internal/pages/inbox"
	"tapian/internal/pages/lighttable"
	"tapian/internal/pages/overview"
	"tapian/internal/pages/publish"
	"tapian/internal/pages/reader"
	"tapian/internal/pages/render"
	"tapian/internal/pages/review"
	"tapian/internal/pages/search"
	"tapian/internal/pages/staff"
	"tapian/internal/web"
)

// staticFolder includes static/lib, the browser libraries, which make installs and git ignores.
//
//go:embed static
var staticFolder embed.FS

// Register adds the pages' routes, and returns the handler for any other address.
func Register(router gin.IRouter, site *web.Site) (gin.HandlerFunc, error) {
	static, err := fs.Sub(staticFolder, "static")
	if err != nil {
		return nil, err
	}
	renderer, err := render.New(site, static,
		reader.Templates, staff.Templates, admin.Templates, account.Templates, form.Templates,
		batches.Templates,
		publish.Templates, search.Templates, concordance.Templates,
		lighttable.Templates, review.Templates, inbox.Templates, imports.Templates,
		overview.Templates, changes.Templates)
	if err != nil {
		return nil, fmt.Errorf("preparing the pages: %w", err)
	}

	site.ShowErrorPage = renderer.ShowError
	router.Match(readMethods, "/static/*path", renderer.ServeStatic)
	table := routes{router: router, renderer: renderer}
	table.addReaderPages()
	table.addSearchPages()
	table.addAccountPages()
	table.addStaffPages()
	table.addBatchPages()
	table.addAdminPages()

	return renderer.Handle(func(*render.Request) error { return render.ErrNoPage }), nil
}
