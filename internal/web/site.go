// Package web is what the pages and the REST API share: addresses, who is
// asking, errors, and the reading of forms and uploads.
package web

import (
	"cmp"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"sync"

	"github.com/gin-gonic/gin"

	"tapian/internal/accounts"
	"tapian/internal/app"
	"tapian/internal/throttle"
	"tapian/metadata"
)

// SessionCookie holds a browser's session.
const SessionCookie = "tapian_session"

// Site is an installation at its public address.
type Site struct {
	*app.App
	// Origin is the scheme and host of the base URL, and Prefix its path. Without a base URL both are empty.
	Origin, Prefix string

	proxies    []netip.Prefix
	requests   *throttle.Throttle // nil for no limit
	adviseOnce sync.Once
}

// NewSite checks the base URL, which may be empty.
func NewSite(a *app.App, baseURL string) (*Site, error) {
	if baseURL == "" {
		return &Site{App: a}, nil
	}
	u, err := url.Parse(baseURL)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || u.User != nil || u.RawQuery != "" || u.Fragment != "" {
		return nil, fmt.Errorf("the base URL %q must look like https://example.org or https://example.org/rubbings", baseURL)
	}
	return &Site{App: a, Origin: u.Scheme + "://" + u.Host, Prefix: strings.TrimRight(u.EscapedPath(), "/")}, nil
}

// BaseURL begins every address that is given out. No header is trusted
// for it: behind a proxy, the base URL must be set.
func (s *Site) BaseURL(r *http.Request) string {
	if s.Origin == "" {
		return "http://" + r.Host
	}
	return s.Origin + s.Prefix
}

// Cookie makes a cookie that scripts and other sites cannot use. A negative age deletes it.
func (s *Site) Cookie(name, value string, seconds int) *http.Cookie {
	return &http.Cookie{
		Name: name, Value: value, MaxAge: seconds, Path: s.Prefix + "/",
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: strings.HasPrefix(s.Origin, "https:"),
	}
}

// Identify says who is asking. A wrong token is an error, so that a program
// does not take the public's view for its own. An expired session is the public.
func (s *Site) Identify(r *http.Request) (metadata.Viewer, error) {
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		viewer, err := s.Accounts.Holder(r.Context(), accounts.Token, strings.TrimSpace(token))
		if err == nil && viewer.Role == "" {
			err = metadata.Errorf(metadata.Unauthenticated, "", "The API token is wrong or has been revoked.")
		}
		return viewer, err
	}
	if cookie, err := r.Cookie(SessionCookie); err == nil {
		return s.Accounts.Holder(r.Context(), accounts.Session, cookie.Value)
	}
	return metadata.Viewer{}, nil
}

// Handler is a route's work.
type Handler func(c *gin.Context, viewer metadata.Viewer) error

// Handle identifies the viewer and runs a handler. Fail writes the response for an error.
func (s *Site) Handle(handler Handler, fail func(*gin.Context, metadata.Viewer, error)) gin.HandlerFunc {
	return func(c *gin.Context) {
		// What is answered depends on who asks, and must not outlast a sign-out.
		c.Header("Cache-Control", "no-store")
		viewer, err := s.Identify(c.Request)
		if viewer.Role == "" {
			err = cmp.Or(s.Admit(c.Writer, c.Request), err)
		}
		if err == nil {
			err = handler(c, viewer)
		}
		if err != nil {
			fail(c, viewer, err)
		}
		finishReading(c)
	}
}
