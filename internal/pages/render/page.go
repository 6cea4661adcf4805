package render

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"tapian/internal/web"
	"tapian/metadata"
)

// contentPolicy lets nothing load from another host, and no markup carry a script or a style.
// The hash is of the one rule that OpenSeadragon adds to a page.
const contentPolicy = "default-src 'self'; img-src 'self' data: blob:; " +
	"style-src 'self' 'sha256-9xTiqzfwFaL2SGb1rmr8gysEwVVjIvqWAgmZgqFqpEE='; " +
	"object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"

// Page is the data of a template: a pointer to a struct that embeds Layout.
type Page interface {
	layout() *Layout
}

// Layout is what every page's template can use.
type Layout struct {
	// SearchText fills the search box in the masthead. A page may set it.
	SearchText string
	// SearchKeeps are the parameters that the search box passes on with new words. A page may set them.
	SearchKeeps url.Values
	// IsPreview shows a banner that says that nothing was saved. A page may set it.
	IsPreview bool

	// The other fields are filled in from the request when the page is rendered.
	Here     Address
	BaseURL  string
	Viewer   metadata.Viewer
	AsPublic bool
	Faults   []web.Fault
	prefix   string
}

func (l *Layout) layout() *Layout { return l }

// MayWrite reports whether the viewer may write records of a kind.
func (l *Layout) MayWrite(kind *metadata.Kind) bool { return l.Viewer.MayWrite(kind) == nil }

// IsStaff reports whether the viewer may upload, as every member of staff may.
func (l *Layout) IsStaff() bool { return l.MayWrite(metadata.Images) }

// IsCurator reports whether the viewer may catalogue and publish.
func (l *Layout) IsCurator() bool { return l.MayWrite(metadata.Rubbings) }

// IsAdmin reports whether the viewer may administer the site.
func (l *Layout) IsAdmin() bool { return l.Viewer.MayAdminister() == nil }

// IsAt reports whether the page has this path, which is given without the site's prefix.
func (l *Layout) IsAt(path string) bool { return l.Here.Path == l.prefix+path }

// IsUnder reports whether the page's path begins with this one.
func (l *Layout) IsUnder(path string) bool { return strings.HasPrefix(l.Here.Path, l.prefix+path) }

// Render answers with the named page.
func (r *Request) Render(name string, page Page) error {
	return r.RenderPart(name, layoutTemplate, page)
}

// RenderPart answers with one template that the named page defines, for a script to put into that page.
func (r *Request) RenderPart(name, part string, page Page) error {
	// Nothing is sent until the template has run to its end, so that its error can still be shown.
	var body bytes.Buffer
	if err := r.WritePart(&body, name, part, page); err != nil {
		return err
	}

	if r.Query("lang") != "" {
		http.SetCookie(r.Gin.Writer, r.Cookie(languageCookie, string(r.Language), languageCookieSeconds))
	}
	r.Gin.Header("Content-Language", string(r.Language))
	r.Gin.Header("Content-Security-Policy", contentPolicy)
	r.Gin.Header("Referrer-Policy", "same-origin")
	web.Send(r.Gin.Writer, r.status, "text/html; charset=utf-8", body.Bytes())
	return nil
}

// WritePart writes one template that the named page defines. It sets no status and no headers.
func (r *Request) WritePart(w io.Writer, name, part string, page Page) error {
	parse := r.renderer.templates[templateKey{page: name, language: r.Language}]
	if parse == nil {
		return fmt.Errorf("no page is named %s", name)
	}
	parsed, err := parse()
	if err != nil {
		return err
	}

	layout := page.layout()
	layout.Here = r.Here
	layout.BaseURL = r.BaseURL(r.Gin.Request)
	layout.Viewer = r.Viewer
	layout.AsPublic = r.asPublic
	layout.Faults = r.Faults
	layout.prefix = r.Prefix
	return parsed.ExecuteTemplate(w, part, page)
}

type errorPage struct {
	Layout
	NotFound bool
	Posted   bool
}

func (r *Request) showError(cause error) {
	r.Refuse(cause)
	if err := r.renderError(cause); err != nil {
		web.Problem(r.Gin.Writer, r.Gin.Request, err)
	}
}

func (r *Request) renderError(cause error) error {
	request := r.Gin.Request

	var archived *metadata.ArchivedError
	if errors.As(cause, &archived) {
		return r.Render("archived", &archivedPage{ReadyAt: archived.ReadyAt, Image: r.Param("id")})
	}

	// A browser that only needs to sign in is sent to do so, and comes back afterwards.
	isBrowsing := request.Method == http.MethodGet && request.Header.Get("Authorization") == ""
	if r.status == http.StatusUnauthorized && isBrowsing && !r.asPublic {
		next := url.Values{"next": {r.Prefix + request.URL.RequestURI()}}
		return r.Redirect("/sign-in?" + next.Encode())
	}

	return r.Render("error", &errorPage{
		NotFound: r.status == http.StatusNotFound,
		Posted:   request.Method == http.MethodPost,
	})
}
