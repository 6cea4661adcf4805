// Package server joins the API, the pages and IIIF into one HTTP server.
package server

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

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
	iiif   *iiif.Server
}

// New makes the handler.
func New(site *web.Site) (*Server, error) {
	s := &Server{site: site, router: gin.New()}
	s.iiif = &iiif.Server{
		Catalogue: site.Catalogue, Renderer: derivatives.NewRenderer(site.Catalogue, site.Store),
		BaseURL: site.BaseURL, Viewer: site.Identify, Fail: web.Problem,
	}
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
	s.router.Match([]string{http.MethodGet, http.MethodHead}, "/healthz", func(c *gin.Context) { c.String(http.StatusOK, "ok\n") })
	s.router.Match([]string{http.MethodGet, http.MethodHead}, "/readyz", s.ready)
	s.router.GET("/metrics", s.metrics)
	s.router.Match([]string{http.MethodGet, http.MethodHead, http.MethodPost}, "/oai", gin.WrapF(oai.Handler(site)))
	api.Register(s.router, site)
	missingPage, err := pages.Register(s.router, site)
	s.router.NoRoute(func(c *gin.Context) {
		if strings.HasPrefix(c.Request.URL.Path, "/api/") {
			web.Problem(c.Writer, c.Request, metadata.Errorf(metadata.NotFound, "", "There is nothing at this address."))
		} else {
			missingPage(c)
		}
	})
	return s, err
}

// Routes lists the routes that gin serves, which are all but those of IIIF.
func (s *Server) Routes() gin.RoutesInfo { return s.router.Routes() }

func (s *Server) ready(c *gin.Context) {
	ctx, cancel := context.WithTimeout(c.Request.Context(), 3*time.Second)
	defer cancel()
	if err := errors.Join(s.site.Catalogue.DB().PingContext(ctx), s.site.Store.Check(ctx)); err != nil {
		web.Problem(c.Writer, c.Request, err)
		return
	}
	c.String(http.StatusOK, "ok\n")
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// A proxy may pass the prefix on or take it off.
	if prefix := s.site.Prefix; prefix != "" {
		if rest, ok := strings.CutPrefix(r.URL.EscapedPath(), prefix); ok && (rest == "" || rest[0] == '/') {
			r.URL.RawPath = "/" + strings.TrimPrefix(rest, "/")
			r.URL.Path, _ = url.PathUnescape(r.URL.RawPath)
		}
	}
	w.Header()["X-Content-Type-Options"] = []string{"nosniff"}
	// Tiles go round gin, whose response writer would keep them from sendfile.
	if strings.HasPrefix(r.URL.Path, "/iiif/") {
		s.iiif.ServeHTTP(w, r)
	} else {
		s.router.ServeHTTP(w, r)
	}
}

// Serve serves until ctx ends, and then gives requests under way some time to finish.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler: s, ReadHeaderTimeout: 20 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 64 << 10,
		ErrorLog: slog.NewLogLogger(slog.Default().Handler(), slog.LevelWarn),
	}
	// The first search builds the index, which no reader should have to wait for.
	go func() { _, _ = s.site.Catalogue.Search(ctx, metadata.Viewer{}, metadata.Query{Limit: 1}) }()
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 25*time.Second)
	defer cancel()
	if server.Shutdown(grace) != nil {
		return server.Close()
	}
	return nil
}
