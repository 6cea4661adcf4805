// Package pages is the web application, rendered on the server.
package pages

import (
	"embed"
	"html/template"
	"io/fs"
	"net/http"
	"path"

	"github.com/gin-gonic/gin"

	"tapian/internal/i18n"
	"tapian/internal/web"
	"tapian/metadata"
)

//go:embed templates
var templateFiles embed.FS

type pages struct {
	*web.Site
	static    *staticFiles
	templates map[i18n.Language]map[string]*template.Template
}

// Register adds the pages' routes, and returns the handler for any other address.
func Register(router gin.IRouter, site *web.Site) (gin.HandlerFunc, error) {
	p := &pages{Site: site, static: loadStatic(site.Prefix)}
	if err := p.parseTemplates(); err != nil {
		return nil, err
	}
	get := func(path string, work func(*visit) error) {
		router.Match([]string{http.MethodGet, http.MethodHead}, path, p.handler(work))
	}
	post := func(path string, work func(*visit) error) { router.POST(path, p.handler(work)) }
	both := func(path string, show, change func(*visit) error) { get(path, show); post(path, change) }

	router.Match([]string{http.MethodGet, http.MethodHead}, "/static/*path", p.static.serve)
	get("/", (*visit).home)
	get("/search", (*visit).search)
	get("/browse/:facet", (*visit).browse)
	get("/compare", (*visit).compare)
	get("/sitemap.xml", (*visit).sitemap)
	get("/robots.txt", (*visit).robots)
	both("/sign-in", (*visit).signInForm, (*visit).signIn)
	post("/sign-out", (*visit).signOut)
	both("/account", (*visit).account, (*visit).changeAccount)

	get("/staff", (*visit).desk)
	get("/staff/feed", (*visit).feed)
	post("/staff/upload", (*visit).upload)
	post("/staff/images/:id/retry", (*visit).retry)
	get("/staff/rubbings/:id/images", (*visit).lightTable)
	both("/staff/import", (*visit).importForm, (*visit).importFile)
	both("/staff/masters", (*visit).masters, (*visit).mendMaster)
	both("/staff/users", (*visit).users, (*visit).changeUsers)
	both("/staff/codes/:list", (*visit).codes, (*visit).changeCodes)
	both("/staff/characters", (*visit).characters, (*visit).changeCharacters)
	both("/staff/settings", (*visit).settings, (*visit).changeSettings)

	for _, kind := range metadata.Kinds() {
		of := func(work func(*visit, *metadata.Kind) error) func(*visit) error {
			return func(v *visit) error { return work(v, kind) }
		}
		staff := func(work func(*visit, *metadata.Kind) error) func(*visit) error {
			return func(v *visit) error {
				if err := v.viewer.MayWrite(kind); err != nil {
					return err
				}
				return work(v, kind)
			}
		}
		get("/"+kind.Plural, of((*visit).index))
		get("/"+kind.Plural+"/:id", of((*visit).record))
		all := "/staff/" + kind.Plural
		both(all, staff((*visit).staffList), staff((*visit).bulk))
		both(all+"/new", staff((*visit).form), staff((*visit).save))
		both(all+"/:id", staff((*visit).form), staff((*visit).save))
		both(all+"/:id/history", staff((*visit).history), staff((*visit).revert))
		both("/staff/trash/"+kind.Plural, staff((*visit).trash), staff((*visit).changeTrash))
	}
	return p.handler(func(*visit) error { return errNoPage }), nil
}

var errNoPage = metadata.Errorf(metadata.NotFound, "", "There is nothing at this address.")

// parseTemplates makes each page once for each language, with the shared parts.
func (p *pages) parseTemplates() error {
	names, err := fs.Glob(templateFiles, "templates/*.html")
	if err != nil {
		return err
	}
	p.templates = map[i18n.Language]map[string]*template.Template{}
	for _, language := range i18n.Languages {
		p.templates[language] = map[string]*template.Template{}
		shared, err := template.New("layout.html").Funcs(p.functions(language)).ParseFS(templateFiles, "templates/shared/*.html")
		if err != nil {
			return err
		}
		for _, name := range names {
			if p.templates[language][path.Base(name)], err = template.Must(shared.Clone()).ParseFS(templateFiles, name); err != nil {
				return err
			}
		}
	}
	return nil
}
