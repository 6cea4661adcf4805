package api

import (
	"cmp"
	"io"
	"maps"
	"mime"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/gin-gonic/gin"

	"tapian/assets"
	"tapian/internal/element"
	"tapian/internal/web"
	"tapian/metadata"
)

func (k kindAPI) downloadMaster(c *gin.Context, viewer metadata.Viewer) error {
	image, err := k.Catalogue.Master(c.Request.Context(), viewer, c.Param("id"))
	if err != nil {
		return err
	}
	err = k.sendMaster(c, viewer, image)

	// The pages link here, so someone who followed a link gets a page.
	if err != nil && k.ShowErrorPage != nil && strings.Contains(c.GetHeader("Accept"), "text/html") {
		k.ShowErrorPage(c, viewer, err)
		return nil
	}
	return err
}

// sendMaster returns an error only if nothing has been sent.
func (k kindAPI) sendMaster(c *gin.Context, viewer metadata.Viewer, image metadata.Record) error {
	ctx := c.Request.Context()
	digest := image.Text(element.SHA256)
	isDownload := c.Request.Method == http.MethodGet

	master, err := k.Store.OpenMaster(ctx, digest)
	// A restore costs money, so HEAD asks for none.
	if isDownload {
		err = k.Store.FollowRead(ctx, k.Catalogue, digest, err)
	}
	if err != nil {
		return err
	}
	source := &watchedSource{file: master}
	defer source.close()

	web.LiftTimeLimit(c.Request)
	response := &heldResponse{target: c.Writer, header: http.Header{}}
	response.header.Set("Content-Type", assets.MediaType(image.Text(element.Format)))
	response.header.Set("Content-Disposition", attachment(image.Text(element.FileName)))
	response.header.Set("ETag", `"`+digest+`"`)
	// The download is logged as it begins, since it may take hours.
	response.begins = func(status int) {
		if isDownload && (status == http.StatusOK || status == http.StatusPartialContent) {
			k.Catalogue.LogDownload(viewer, image.ID(), status == http.StatusPartialContent)
		}
	}
	http.ServeContent(response, c.Request, "", time.Time{}, source)

	if failure := source.failure(); failure != nil && !response.hasBegun {
		return failure
	}
	response.begin()
	return nil
}

// watchedSource remembers why a read failed, which http.ServeContent does not tell.
// For several ranges it is read by another goroutine, which may outlast the response.
type watchedSource struct {
	mutex sync.Mutex
	file  io.ReadSeekCloser
	err   error
}

func (s *watchedSource) Read(p []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	n, err := s.file.Read(p)
	if n == 0 {
		s.err = cmp.Or(s.err, err)
	}
	return n, err
}

func (s *watchedSource) Seek(offset int64, whence int) (int64, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.file.Seek(offset, whence)
}

func (s *watchedSource) failure() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.err
}

func (s *watchedSource) close() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	_ = s.file.Close()
}

// heldResponse holds back a status and its headers until there is a byte to send.
type heldResponse struct {
	target http.ResponseWriter
	header http.Header
	status int
	// begins is called just before the status is sent.
	begins   func(status int)
	hasBegun bool
}

func (r *heldResponse) Header() http.Header { return r.header }

func (r *heldResponse) WriteHeader(status int) { r.status = status }

func (r *heldResponse) Write(p []byte) (int, error) {
	r.begin()
	return r.target.Write(p)
}

func (r *heldResponse) begin() {
	if r.hasBegun {
		return
	}
	r.hasBegun = true
	status := cmp.Or(r.status, http.StatusOK)
	r.begins(status)
	maps.Copy(r.target.Header(), r.header)
	r.target.WriteHeader(status)
}

// attachment returns the Content-Disposition of a download.
func attachment(fileName string) string {
	return mime.FormatMediaType("attachment", map[string]string{"filename": fileName})
}
