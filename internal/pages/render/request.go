package render

import (
	"context"
	"net/http"
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/internal/i18n"
	"tapian/internal/web"
	"tapian/metadata"
)

// ErrNoPage is the error for an address that leads nowhere.
var ErrNoPage = metadata.Errorf(metadata.NotFound, "", "There is nothing at this address.")

// Request is one request for a page.
type Request struct {
	*web.Site
	Gin      *gin.Context
	Ctx      context.Context
	Language i18n.Language
	// Viewer is the public if a user has asked to see the page as the public does.
	Viewer metadata.Viewer
	// Here is the address from which the page's links are made. A page that
	// answers at several addresses sets it to the main one.
	Here Address
	// Faults are what Refuse was told. The page that is rendered next shows them.
	Faults []web.Fault

	renderer *Renderer
	status   int
	asPublic bool
}

// Handler answers a request. An error that it returns is shown on the error page.
type Handler func(*Request) error

// Handle makes a route's function from a handler.
func (r *Renderer) Handle(handler Handler) gin.HandlerFunc {
	answer := func(c *gin.Context, viewer metadata.Viewer) error {
		return handler(r.newRequest(c, viewer))
	}
	return r.site.Handle(answer, r.ShowError)
}

// ShowError answers with the error page.
func (r *Renderer) ShowError(c *gin.Context, viewer metadata.Viewer, err error) {
	r.newRequest(c, viewer).showError(err)
}

func (r *Renderer) newRequest(c *gin.Context, viewer metadata.Viewer) *Request {
	request := &Request{
		Site:     r.site,
		Gin:      c,
		Ctx:      c.Request.Context(),
		Language: chooseLanguage(c),
		Viewer:   viewer,
		Here:     Address{Path: r.site.Prefix + c.Request.URL.EscapedPath(), Query: c.Request.URL.Query()},
		renderer: r,
		status:   http.StatusOK,
	}
	if request.SignedIn() && c.Query("as") == "public" {
		request.asPublic = true
		request.Viewer = metadata.Viewer{}
	}
	return request
}

const (
	languageCookie        = "tapian_language"
	languageCookieSeconds = 365 * 24 * 60 * 60
)

// chooseLanguage takes the language of ?lang, else the one that was chosen before, else the browser's.
func chooseLanguage(c *gin.Context) i18n.Language {
	language := i18n.Match(c.GetHeader("Accept-Language"), i18n.Traditional)
	if chosenBefore, err := c.Cookie(languageCookie); err == nil {
		language = i18n.Match(chosenBefore, language)
	}
	return i18n.Match(c.Query("lang"), language)
}

// SignedIn reports whether the viewer has an account, and is not the public.
func (r *Request) SignedIn() bool {
	return r.Viewer.Role != ""
}

// Param is a part of the path, by the name that the route gives it.
func (r *Request) Param(name string) string {
	return r.Gin.Param(name)
}

// Query is a parameter of the address.
func (r *Request) Query(name string) string {
	return r.Gin.Query(name)
}

// ReadForm reads the URL-encoded form that was posted.
func (r *Request) ReadForm() (url.Values, error) {
	return web.ReadForm(r.Gin.Request.Body)
}

// Refuse gives the next page that is rendered an error's status and wording.
// A form that was refused is shown again in this way, with what was typed.
func (r *Request) Refuse(err error) {
	r.status, r.Faults = web.Explain(r.Gin.Writer, r.Gin.Request, r.Language, err)
}

// IsRefusal reports whether an error is meant for the user, rather than a fault of the system.
func IsRefusal(err error) bool {
	return len(metadata.Refusals(err)) > 0
}

// Redirect answers by sending the browser to a path, which is given without the site's prefix.
// It cannot fail, and returns nil so that a handler can end with it.
func (r *Request) Redirect(path string) error {
	r.Gin.Header("Location", r.Prefix+path)
	web.Send(r.Gin.Writer, http.StatusSeeOther, "text/plain", nil)
	return nil
}

// RedirectSaved answers a form that was accepted. The page that it returns to says "Saved."
func (r *Request) RedirectSaved(form url.Values) error {
	return r.Redirect(r.NextPath(form, r.Gin.Request.URL.EscapedPath()+"?saved=1"))
}

// NextPath is the path that a form names in its field "next", without the site's prefix.
// It is the fallback if the form names none, or one that could lead to another site.
func (r *Request) NextPath(form url.Values, fallback string) string {
	path, hasPrefix := strings.CutPrefix(form.Get("next"), r.Prefix)
	if !hasPrefix || !isLocalPath(path) {
		return fallback
	}
	return path
}

func isLocalPath(path string) bool {
	if _, err := url.ParseRequestURI(path); err != nil {
		return false
	}
	// Browsers take both //host and /\host for another host.
	return strings.HasPrefix(path, "/") && !strings.HasPrefix(path, "//") && !strings.Contains(path, `\`)
}
