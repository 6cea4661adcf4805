// Package server joins the API, the pages and IIIF into one HTTP server.
package server

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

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

const oaiPath = "/oai"

// New makes the handler.
func New(site *web.Site) (*Server, error) {
	s := &Server{site: site, router: gin.New()}
	monitor := NewMonitor(site.App)
	monitor.awaitsIndex.Store(true)
	if err := s.addRoutes(monitor); err != nil {
		return nil, err
	}

	// IIIF goes round gin, whose response writer would keep tiles from sendfile.
	protocols := &iiif.Server{
		Catalogue: site.Catalogue,
		Renderer:  site.Renderer,
		BaseURL:   site.BaseURL,
		Viewer:    site.Identify,
		Fail:      web.Problem,
	}
	// Images have no limit on their rate. One zoom asks for dozens of tiles,
	// a stored one costs little, and the others share a budget.
	images := monitor.measured("images", protocols)
	s.areas = []area{
		{prefix: "/iiif/3/", handler: images},
		{prefix: "/iiif/2/", handler: images},
		{prefix: "/iiif/", handler: monitor.measured("iiif", s.rateLimited(protocols))},
		{prefix: api.Root + "/uploads", handler: monitor.measured("uploads", s.router)},
		{prefix: "/api/", handler: monitor.measured("api", s.router)},
		{prefix: oaiPath, handler: monitor.measured("oai", s.router)},
		{prefix: "", handler: monitor.measured("pages", s.router)},
	}
	return s, nil
}

// addRoutes gives gin every route but those of IIIF.
func (s *Server) addRoutes(monitor *Monitor) error {
	// gin's own redirects know nothing of the path prefix.
	s.router.RedirectTrailingSlash = false
	s.router.HandleMethodNotAllowed = true

	sameOrigin, err := refuseOtherOrigins(s.site.Origin)
	if err != nil {
		return err
	}
	s.router.Use(sameOrigin)

	reads := []string{http.MethodGet, http.MethodHead}
	s.router.Match(reads, "/healthz", gin.WrapH(monitor))
	s.router.Match(reads, "/readyz", gin.WrapH(monitor))
	s.router.Match(reads, "/metrics", gin.WrapH(s.rateLimited(monitor)))
	s.router.Match(append(reads, http.MethodPost), oaiPath, gin.WrapH(s.rateLimited(oai.Handler(s.site))))
	api.Register(s.router, s.site)

	missingPage, err := pages.Register(s.router, s.site)
	if err != nil {
		return err
	}
	s.router.NoRoute(func(c *gin.Context) {
		if !strings.HasPrefix(c.Request.URL.Path, "/api/") {
			missingPage(c)
			return
		}
		web.Problem(c.Writer, c.Request, metadata.Errorf(metadata.NotFound, "", "There is nothing at this address."))
	})
	return nil
}

// refuseOtherOrigins keeps another site from making changes through a user's browser. The origin may be empty.
func refuseOtherOrigins(origin string) (gin.HandlerFunc, error) {
	protection := http.NewCrossOriginProtection()
	if origin != "" {
		if err := protection.AddTrustedOrigin(origin); err != nil {
			return nil, err
		}
	}

	refusal := metadata.Errorf(metadata.Forbidden, "", "This request came from another site, and was refused.")
	return func(c *gin.Context) {
		if protection.Check(c.Request) != nil {
			web.Problem(c.Writer, c.Request, refusal)
			c.Abort()
		}
	}, nil
}

// Routes lists the routes that gin serves, which are all but those of IIIF.
func (s *Server) Routes() gin.RoutesInfo { return s.router.Routes() }

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.stripPrefix(r.URL)
	w.Header()["X-Content-Type-Options"] = []string{"nosniff"}

	r, done := s.site.LimitTime(w, r)
	defer done()
	if err := checkLengths(r); err != nil {
		refuseBeforeRouting(w, r, err)
		return
	}

	for _, a := range s.areas {
		if strings.HasPrefix(r.URL.Path, a.prefix) {
			a.handler.ServeHTTP(w, r)
			return
		}
	}
}

// stripPrefix takes the site's path prefix off an address, unless a proxy has done so already.
func (s *Server) stripPrefix(address *url.URL) {
	if s.site.Prefix == "" {
		return
	}
	rest, found := strings.CutPrefix(address.EscapedPath(), s.site.Prefix)
	wholeSegments := rest == "" || strings.HasPrefix(rest, "/")
	if !found || !wholeSegments {
		return
	}
	address.RawPath = "/" + strings.TrimPrefix(rest, "/")
	address.Path, _ = url.PathUnescape(address.RawPath)
}
