package pages

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"log/slog"
	"net/http"
	"path"
	"regexp"
	"strings"
	"sync"

	"github.com/gin-gonic/gin"

	"tapian/internal/web"
)

// static/lib holds the browser libraries, which make installs and git ignores.
//
//go:embed static
var staticFS embed.FS

// The system's own table of media types is wrong for .js on some Windows machines.
var staticTypes = map[string]string{".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".svg": "image/svg+xml"}

var scriptMessage = regexp.MustCompile(`\bt\(\s*"([^"]*)"`)

type staticFile struct {
	content []byte
	packed  func() []byte
}

// staticFiles serves the embedded files under /static/VERSION/. The version
// changes with any of them, so they can be cached for good and modules can import each other.
type staticFiles struct {
	base         string
	version      string
	files        map[string]staticFile
	hasLibraries bool
	// messages are the texts that the scripts give to t.
	messages []string
}

func loadStatic(prefix string) *staticFiles {
	s, hash := &staticFiles{files: map[string]staticFile{}}, sha256.New()
	_ = fs.WalkDir(staticFS, "static", func(name string, _ fs.DirEntry, _ error) error {
		if content, err := staticFS.ReadFile(name); err == nil && staticTypes[path.Ext(name)] != "" {
			hash.Write(content)
			if strings.HasPrefix(name, "static/js/") {
				for _, match := range scriptMessage.FindAllSubmatch(content, -1) {
					s.messages = append(s.messages, string(match[1]))
				}
			}
			s.files[strings.TrimPrefix(name, "static/")] = staticFile{content, sync.OnceValue(func() []byte {
				var packed bytes.Buffer
				w := gzip.NewWriter(&packed)
				_, _ = w.Write(content)
				_ = w.Close()
				return packed.Bytes()
			})}
		}
		return nil
	})
	s.version = fmt.Sprintf("%x", hash.Sum(nil)[:5])
	s.base = prefix + "/static/" + s.version + "/"
	if _, s.hasLibraries = s.files["lib/openseadragon.min.js"]; !s.hasLibraries {
		slog.Warn("this program was built without its browser libraries, so pages zoom by links and upload by a plain form; build it with `make build` for the rest")
	}
	return s
}

func (s *staticFiles) url(name string) string { return s.base + name }

func (s *staticFiles) serve(c *gin.Context) {
	version, name, _ := strings.Cut(strings.TrimPrefix(c.Param("path"), "/"), "/")
	file, ok := s.files[name]
	if !ok {
		c.Status(http.StatusNotFound)
		return
	}
	// During an upgrade, a page from one server may ask another for its files.
	if c.Header("Cache-Control", "no-cache"); version == s.version {
		c.Header("Cache-Control", "public, max-age=31536000, immutable")
	}
	c.Header("Vary", "Accept-Encoding")
	if strings.Contains(c.GetHeader("Accept-Encoding"), "gzip") {
		c.Header("Content-Encoding", "gzip")
		file.content = file.packed()
	}
	web.Send(c.Writer, http.StatusOK, staticTypes[path.Ext(name)], file.content)
}
