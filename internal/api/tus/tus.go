// Package tus serves resumable uploads by the tus protocol.
package tus

import (
	"io"
	"net/http"

	"github.com/gin-gonic/gin"
	tusd "github.com/tus/tusd/v2/pkg/handler"
	expslog "golang.org/x/exp/slog"

	"tapian/assets"
	"tapian/internal/web"
	"tapian/metadata"
)

// ContentType is the media type of the bytes of an upload.
const ContentType = "application/offset+octet-stream"

const version = "1.0.0"

// silentLogger keeps tusd from logging every request and every refusal. Package web logs the faults of the system.
var silentLogger = expslog.New(
	expslog.NewTextHandler(io.Discard, &expslog.HandlerOptions{Level: expslog.LevelError + 1}),
)

// Server takes the uploads of a site.
type Server struct {
	*web.Site
	// Path begins the path of every upload, and ends with a slash.
	Path string
}

// Serve answers one request. The route names the upload by the parameter upload.
func (s Server) Serve(c *gin.Context, viewer metadata.Viewer) error {
	// The protocol wants the first on every response and the second on a 412, which tusd leaves out.
	c.Header("Tus-Resumable", version)
	if c.GetHeader("Tus-Resumable") != version {
		c.Header("Tus-Version", version)
	}

	// Anyone may ask what the server supports.
	if c.Request.Method != http.MethodOptions {
		if err := viewer.MayWrite(metadata.Images); err != nil {
			return err
		}
	}

	handler, err := s.newHandler(c, viewer)
	if err != nil {
		return err
	}
	request := c.Request.Clone(c.Request.Context())
	request.URL.Path = c.Param("upload")
	handler.ServeHTTP(writerWithoutDeadlines{ResponseWriter: c.Writer}, request)

	// The header can still be changed, because gin holds back a response that has no body.
	if extensions := c.Writer.Header().Get("Tus-Extension"); extensions != "" {
		c.Header("Tus-Extension", extensions+",expiration")
	}
	return nil
}

// newHandler makes a handler for one request, because its store must know the viewer.
func (s Server) newHandler(c *gin.Context, viewer metadata.Viewer) (*tusd.Handler, error) {
	store := &tusStore{uploads: s.Uploads, c: c, viewer: viewer}
	composer := tusd.NewStoreComposer()
	composer.UseCore(store)
	composer.UseTerminater(store)

	return tusd.NewHandler(tusd.Config{
		StoreComposer:        composer,
		BasePath:             s.BaseURL(c.Request) + s.Path,
		MaxSize:              assets.MaxMasterSize,
		DisableDownload:      true,
		DisableConcatenation: true,
		Cors:                 &tusd.CorsConfig{Disable: true},
		Logger:               silentLogger,
	})
}

// writerWithoutDeadlines hides the connection's deadlines from tusd, which would leave one running while the
// master is stored. When that deadline passed, net/http would cancel every later request on the connection.
type writerWithoutDeadlines struct{ http.ResponseWriter }
