// Package server joins the API, the pages and IIIF into one HTTP server.
package server

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/derivatives"
	"tapian/iiif"
	"tapian/internal/api"
	"tapian/internal/oai"
	"tapian/internal/pages"
	"tapian/internal/web"
	"tapian/metadata"
)

func init() { gin.SetMode(gin.ReleaseMode) }

// Server is the handler for the whole site.
type Server struct {
	site   *web.Site
	router *gin.Engine
	areas  []area
}

// area is the paths that begin alike, and are counted together in the metrics.
type area struct {
	prefix  string
	handler http.Handler
}

// New makes the handler.
func New(site *web.Site) (*Server, error) {
	s, monitor := &Server{site: site, router: gin.New()}, NewMonitor(site.App)
	// gin's own redirects know nothing of the path prefix.
	s.router.RedirectTrailingSlash = false
	s.router.HandleMethodNotAllowed = true

	sameOrigin := http.NewCrossOriginProtection()
	if site.Origin != "" {
		if err := sameOrigin.AddTrustedOrigin(site.Origin); err != nil {
			return nil, err
		}
	}
	s.router.Use(func(c *gin.Context) {
		if sameOrigin.Check(c.Request) != nil {
			web.Problem(c.Writer, c.Request, metadata.Errorf(metadata.Forbidden, "", "This request came from another site, and was refused."))
			c.Abort()
		}
	})
	reads := []string{http.MethodGet, http.MethodHead}
	s.router.Match(reads, "/healthz", gin.WrapH(monitor))
	s.router.Match(reads, "/readyz", gin.WrapH(monitor))
	s.router.Match(reads, "/metrics", gin.WrapH(s.limited(monitor)))
	s.router.Match(append(reads, http.MethodPost), "/oai", gin.WrapH(s.limited(oai.Handler(site))))
	api.Register(s.router, site)
	missingPage, err := pages.Register(s.router, site)
	s.router.NoRoute(func(c *gin.Context) {
		if strings.HasPrefix(c.Request.URL.Path, "/api/") {
			web.Problem(c.Writer, c.Request, metadata.Errorf(metadata.NotFound, "", "There is nothing at this address."))
		} else {
			missingPage(c)
		}
	})

	// Tiles go round gin, whose response writer would keep them from sendfile. They have no limit on their rate:
	// one zoom asks for dozens, a stored one costs little, and the others share a budget.
	protocols := &iiif.Server{
		Catalogue: site.Catalogue, Renderer: derivatives.NewRenderer(site.Catalogue, site.Store),
		BaseURL: site.BaseURL, Viewer: site.Identify, Fail: web.Problem,
	}
	images := monitor.measured("images", protocols)
	s.areas = []area{
		{"/iiif/3/", images}, {"/iiif/2/", images}, {"/iiif/", monitor.measured("iiif", s.limited(protocols))},
		{api.Root + "/uploads/", monitor.measured("uploads", s.router)}, {"/api/", monitor.measured("api", s.router)},
		{"/oai", monitor.measured("oai", s.router)}, {"", monitor.measured("pages", s.router)},
	}
	return s, err
}

// limited holds the public to its rate, on a route that does not go through Site.Handle.
func (s *Server) limited(handler http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if viewer, _ := s.site.Identify(r); viewer.Role == "" {
			if err := s.site.Admit(w, r); err != nil {
				w.Header().Set("Access-Control-Allow-Origin", "*")
				web.Problem(w, r, err)
				return
			}
		}
		handler.ServeHTTP(w, r)
	})
}

// Routes lists the routes that gin serves, which are all but those of IIIF.
func (s *Server) Routes() gin.RoutesInfo { return s.router.Routes() }

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// A proxy may pass the prefix on or take it off.
	if prefix := s.site.Prefix; prefix != "" {
		if rest, ok := strings.CutPrefix(r.URL.EscapedPath(), prefix); ok && (rest == "" || rest[0] == '/') {
			r.URL.RawPath = "/" + strings.TrimPrefix(rest, "/")
			r.URL.Path, _ = url.PathUnescape(r.URL.RawPath)
		}
	}
	w.Header()["X-Content-Type-Options"] = []string{"nosniff"}
	r, done := s.site.LimitTime(w, r)
	defer done()
	for _, a := range s.areas {
		if strings.HasPrefix(r.URL.Path, a.prefix) {
			a.handler.ServeHTTP(w, r)
			return
		}
	}
}
