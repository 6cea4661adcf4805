// Package web is what the pages and the REST API share: addresses, who is
// asking, errors, and the reading of forms and uploads.
package web

import (
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"sync"

	"github.com/gin-gonic/gin"

	"tapian/derivatives"
	"tapian/internal/accounts"
	"tapian/internal/app"
	"tapian/internal/sso"
	"tapian/internal/throttle"
	"tapian/metadata"
)

// SessionCookie is the name of the cookie that holds a browser's session.
const SessionCookie = "tapian_session"

// Site is an installation at its public address.
type Site struct {
	*app.App
	// Renderer is the one that IIIF uses too, so that all work on pixels shares its budget.
	Renderer *derivatives.Renderer
	// Origin is the scheme and host of the base URL. It is empty if there is no base URL.
	Origin string
	// Prefix is the path of the base URL, without a slash at its end.
	Prefix string
	// LocationFlags lead a command to this installation, in a hint to an admin. They are empty, or begin with a space.
	LocationFlags string
	// SSO is the provider for single sign-on, or nil.
	SSO *sso.Provider
	// ShowErrorPage answers with an error as a page. The pages set it, for the routes of the API to which they link.
	ShowErrorPage func(*gin.Context, metadata.Viewer, error)

	trustedProxies []netip.Prefix
	// rateLimit is nil if there is no limit.
	rateLimit *throttle.Throttle
	// proxyWarning logs the advice to name a proxy only once.
	proxyWarning sync.Once
}

// NewSite checks the base URL, which may be empty.
func NewSite(a *app.App, baseURL string) (*Site, error) {
	site := &Site{App: a, Renderer: derivatives.NewRenderer(a.Catalogue, a.Store)}
	if baseURL == "" {
		return site, nil
	}

	parsed, err := url.Parse(baseURL)
	if err != nil || !isBaseURL(parsed) {
		return nil, fmt.Errorf(
			"the base URL %q must look like https://example.org or https://example.org/rubbings", baseURL)
	}

	site.Origin = parsed.Scheme + "://" + parsed.Host
	site.Prefix = strings.TrimRight(parsed.EscapedPath(), "/")
	return site, nil
}

// isBaseURL reports whether an address is an HTTP or HTTPS host with at most a path.
func isBaseURL(u *url.URL) bool {
	if u.Scheme != "http" && u.Scheme != "https" {
		return false
	}
	return u.Host != "" && u.User == nil && u.RawQuery == "" && u.Fragment == ""
}

// BaseURL begins every address that is given out. No forwarding header is
// trusted for it, so behind a proxy the base URL must be set.
func (s *Site) BaseURL(r *http.Request) string {
	if s.Origin == "" {
		return "http://" + r.Host
	}
	return s.Origin + s.Prefix
}

// Cookie makes a cookie that scripts and other sites cannot use. A negative age deletes it.
func (s *Site) Cookie(name, value string, seconds int) *http.Cookie {
	return &http.Cookie{
		Name:     name,
		Value:    value,
		MaxAge:   seconds,
		Path:     s.Prefix + "/",
		HttpOnly: true,
		SameSite: http.SameSiteLaxMode,
		Secure:   strings.HasPrefix(s.Origin, "https:"),
	}
}

// Identify says who is asking. A browser whose session has expired is the public.
func (s *Site) Identify(r *http.Request) (metadata.Viewer, error) {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if strings.EqualFold(scheme, "Bearer") {
		return s.identifyByToken(r, strings.TrimSpace(token))
	}

	if cookie, err := r.Cookie(SessionCookie); err == nil {
		return s.Accounts.Holder(r.Context(), accounts.Session, cookie.Value)
	}
	return metadata.Viewer{}, nil
}

// identifyByToken refuses a wrong token, so that a program does not take the public's view for its own.
func (s *Site) identifyByToken(r *http.Request, token string) (metadata.Viewer, error) {
	viewer, err := s.Accounts.Holder(r.Context(), accounts.Token, token)
	if err != nil {
		return viewer, err
	}
	if viewer.Role == "" {
		return viewer, metadata.Errorf(metadata.Unauthenticated, "", "The API token is wrong or has been revoked.")
	}
	return viewer, nil
}

// Handler does the work of a route.
type Handler func(c *gin.Context, viewer metadata.Viewer) error

// Handle identifies the viewer and runs a handler. If either fails, it calls fail to write the response.
func (s *Site) Handle(handler Handler, fail func(*gin.Context, metadata.Viewer, error)) gin.HandlerFunc {
	return func(c *gin.Context) {
		// The answer depends on who asks, and must not outlast a sign-out.
		c.Header("Cache-Control", "no-store")

		viewer, err := s.identifyAndAdmit(c)
		if err != nil {
			fail(c, viewer, err)
			return
		}

		if err := handler(c, viewer); err != nil {
			fail(c, viewer, err)
		}
		drainUpload(c)
	}
}

// identifyAndAdmit says who is asking, and holds the public to the rate limit.
// A request with a wrong token counts too, so that tokens cannot be guessed at speed.
func (s *Site) identifyAndAdmit(c *gin.Context) (metadata.Viewer, error) {
	viewer, identifyErr := s.Identify(c.Request)
	if viewer.Role == "" {
		if err := s.Admit(c.Writer, c.Request); err != nil {
			return viewer, err
		}
	}
	return viewer, identifyErr
}
