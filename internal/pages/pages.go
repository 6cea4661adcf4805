// Package pages is the web application, rendered on the server.
package pages

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"maps"
	"net/http"
	"net/url"
	"path"

	"github.com/gin-gonic/gin"

	"tapian/internal/i18n"
	"tapian/internal/web"
	"tapian/metadata"
)

//go:embed templates
var templateFiles embed.FS

const languageCookie = "tapian_language"

// Nothing is loaded from another host, and no markup can carry a script or a style.
// The hash is of the one rule that OpenSeadragon adds to a page.
const contentPolicy = "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'sha256-9xTiqzfwFaL2SGb1rmr8gysEwVVjIvqWAgmZgqFqpEE='; " +
	"object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"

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
	get := func(path string, handler web.Handler) {
		router.Match([]string{http.MethodGet, http.MethodHead}, path, site.Handle(handler, p.fail))
	}
	post := func(path string, handler web.Handler) { router.POST(path, site.Handle(handler, p.fail)) }

	router.Match([]string{http.MethodGet, http.MethodHead}, "/static/*path", p.static.serve)
	get("/", p.list)
	get("/search", p.list)
	get("/rubbings/:id", p.rubbing)
	get("/sign-in", p.signInForm)
	post("/sign-in", p.signIn)
	post("/sign-out", p.signOut)
	get("/staff", p.desk)
	post("/staff/upload", p.upload)
	post("/staff/images/:id/retry", p.retry)
	return site.Handle(func(*gin.Context, metadata.Viewer) error {
		return metadata.Errorf(metadata.NotFound, "", "There is nothing at this address.")
	}, p.fail), nil
}

// parseTemplates makes each page once for each language, with the shared parts.
func (p *pages) parseTemplates() error {
	names, err := fs.Glob(templateFiles, "templates/*.html")
	if err != nil {
		return err
	}
	p.templates = map[i18n.Language]map[string]*template.Template{}
	for _, language := range i18n.Languages {
		p.templates[language] = map[string]*template.Template{}
		for _, name := range names {
			page, err := template.New("layout.html").Funcs(p.functions(language)).ParseFS(templateFiles, "templates/shared/*.html", name)
			if err != nil {
				return err
			}
			p.templates[language][path.Base(name)] = page
		}
	}
	return nil
}

// language is that of ?lang, else the one chosen before, else the browser's.
func (p *pages) language(c *gin.Context) i18n.Language {
	language := i18n.Match(c.GetHeader("Accept-Language"), i18n.Traditional)
	if chosen, err := c.Cookie(languageCookie); err == nil {
		language = i18n.Match(chosen, language)
	}
	return i18n.Match(c.Query("lang"), language)
}

// address is a page's own, from which its links are made.
type address struct {
	path  string
	query url.Values
}

// With is the address with some parameters set, or removed if they are empty.
func (a address) With(pairs ...any) string {
	query := url.Values{}
	maps.Copy(query, a.query)
	for i := 0; i+1 < len(pairs); i += 2 {
		name, value := fmt.Sprint(pairs[i]), fmt.Sprint(pairs[i+1])
		if query.Set(name, value); value == "" {
			query.Del(name)
		}
	}
	return a.path + map[bool]string{true: "?"}[len(query) > 0] + query.Encode()
}

func (p *pages) render(c *gin.Context, viewer metadata.Viewer, status int, name string, data gin.H) error {
	language := p.language(c)
	if c.Query("lang") != "" {
		http.SetCookie(c.Writer, p.Cookie(languageCookie, string(language), 365*24*60*60))
	}
	if data["Here"] == nil {
		data["Here"] = address{p.Prefix + c.Request.URL.EscapedPath(), c.Request.URL.Query()}
	}
	data["Viewer"], data["IsStaff"] = viewer, viewer.MayWrite(metadata.Images) == nil
	var body bytes.Buffer
	if err := p.templates[language][name+".html"].Execute(&body, data); err != nil {
		return err
	}
	c.Header("Content-Language", string(language))
	c.Header("Content-Security-Policy", contentPolicy)
	c.Header("Referrer-Policy", "same-origin")
	web.Send(c.Writer, status, "text/html; charset=utf-8", body.Bytes())
	return nil
}

func (p *pages) redirect(c *gin.Context, path string) error {
	c.Header("Location", p.Prefix+path)
	web.Send(c.Writer, http.StatusSeeOther, "text/plain", nil)
	return nil
}

func (p *pages) explain(c *gin.Context, err error) (int, []web.Fault) {
	return web.Explain(c.Writer, c.Request, p.language(c), err)
}

func (p *pages) fail(c *gin.Context, viewer metadata.Viewer, err error) {
	if refusal := new(*metadata.Error); errors.As(err, refusal) && (*refusal).Reason == metadata.Unauthenticated && c.Request.Method == http.MethodGet &&
		c.GetHeader("Authorization") == "" {
		_ = p.redirect(c, "/sign-in?"+url.Values{"next": {p.Prefix + c.Request.URL.RequestURI()}}.Encode())
		return
	}
	status, faults := p.explain(c, err)
	if err := p.render(c, viewer, status, "error", gin.H{"Status": status, "Faults": faults}); err != nil {
		web.Problem(c.Writer, c.Request, err)
	}
}
