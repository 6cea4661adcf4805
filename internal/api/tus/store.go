package tus

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"github.com/gin-gonic/gin"
	tusd "github.com/tus/tusd/v2/pkg/handler"

	"tapian/internal/element"
	"tapian/internal/uploads"
	"tapian/internal/web"
	"tapian/metadata"
)

// imageHeader names the image in the responses about a complete upload.
const imageHeader = "Tapian-Image"

// Tus clients name the file by one of these keys in the Upload-Metadata header.
const (
	tusFileName = "filename"
	tusName     = "name"
)

// tusStore gives tusd the uploads of one request's viewer.
type tusStore struct {
	uploads uploads.Uploads
	c       *gin.Context
	viewer  metadata.Viewer
}

func (s *tusStore) NewUpload(ctx context.Context, info tusd.FileInfo) (tusd.Upload, error) {
	fields, replace, err := web.ImageFields(imageForm(info.MetaData))
	if err != nil {
		return nil, s.tusError(err)
	}
	request := uploads.Request{
		Fields:   fields,
		Replace:  replace,
		SHA256:   strings.ToLower(info.MetaData[element.SHA256]),
		Metadata: info.MetaData,
	}

	// The request that creates an upload may also carry the first bytes of the file.
	hasBytes := s.c.ContentType() == ContentType && s.c.Request.ContentLength != 0
	upload, err := s.uploads.Begin(ctx, s.viewer, info.Size, request, hasBytes)
	if err != nil {
		return nil, s.tusError(err)
	}
	return tusUpload{store: s, upload: upload}, nil
}

// imageForm turns an upload's metadata into the form that would describe its image.
func imageForm(sent tusd.MetaData) url.Values {
	form := url.Values{}
	for name, value := range sent {
		if describesImage(name, value) {
			form.Set(name, value)
		}
	}

	if form.Get(element.FileName) == "" {
		form.Set(element.FileName, cmp.Or(sent[tusFileName], sent[tusName]))
	}
	return form
}

var mediaType = regexp.MustCompile(`^[a-z]+/[\w.+-]+$`)

// describesImage reports whether a key of the metadata is a field of an upload.
// Clients add keys of their own accord, such as filetype and size, and the protocol has those ignored.
func describesImage(key, value string) bool {
	switch key {
	case web.ReplaceField, element.Collection, element.AccessionNo:
		return true
	case element.Type:
		// Uppy sends the file's media type under this key.
		return !mediaType.MatchString(value)
	}
	// A slip within a known group, such as creators.0.nmae, is still refused.
	first, _, _ := strings.Cut(key, ".")
	declared := metadata.Images.Element(first)
	return declared != nil && !declared.ReadOnly
}

func (s *tusStore) GetUpload(ctx context.Context, id string) (tusd.Upload, error) {
	upload, err := s.uploads.Find(ctx, s.viewer, id)
	if err != nil {
		return nil, s.tusError(err)
	}
	return tusUpload{store: s, upload: upload}, nil
}

func (s *tusStore) AsTerminatableUpload(upload tusd.Upload) tusd.TerminatableUpload {
	return upload.(tusUpload)
}

// tusError wraps an error so that tusd answers with Tapian's own problem JSON.
func (s *tusStore) tusError(err error) error {
	if errors.Is(err, uploads.ErrOvertaken) {
		return tusd.ErrMismatchOffset
	}

	status, body := web.ProblemBody(s.c.Writer, s.c.Request, err)
	if status == http.StatusConflict {
		// A tus client would take 409 for a wrong offset.
		status = http.StatusUnprocessableEntity
	}
	return tusd.Error{
		ErrorCode: "ERR_REFUSED",
		HTTPResponse: tusd.HTTPResponse{
			StatusCode: status,
			Body:       string(body),
			Header:     tusd.HTTPHeader{"Content-Type": "application/problem+json"},
		},
	}
}

// tusUpload gives tusd one upload.
type tusUpload struct {
	store  *tusStore
	upload *uploads.Upload
}

func (u tusUpload) GetInfo(context.Context) (tusd.FileInfo, error) {
	u.setHeaders()
	return tusd.FileInfo{
		ID:       u.upload.ID,
		Size:     u.upload.Size,
		Offset:   u.upload.Received,
		MetaData: u.upload.Request.Metadata,
	}, nil
}

func (u tusUpload) WriteChunk(ctx context.Context, offset int64, body io.Reader) (int64, error) {
	if offset != u.upload.Received {
		return 0, tusd.ErrMismatchOffset
	}

	web.LiftTimeLimit(u.store.c.Request)
	err := u.upload.Append(ctx, body)

	// Some bytes may have been kept even if there was an error.
	u.setHeaders()
	written := u.upload.Received - offset
	if err != nil {
		return written, u.store.tusError(err)
	}
	return written, nil
}

func (u tusUpload) Terminate(ctx context.Context) error {
	if err := u.upload.Discard(ctx); err != nil {
		return u.store.tusError(err)
	}
	return nil
}

// FinishUpload has nothing left to do, because the last WriteChunk made the image.
func (tusUpload) FinishUpload(context.Context) error {
	return nil
}

// GetReader is never called, because downloads are turned off.
func (tusUpload) GetReader(context.Context) (io.ReadCloser, error) {
	return nil, errors.ErrUnsupported
}

// setHeaders adds the headers that tusd does not know of.
func (u tusUpload) setHeaders() {
	expires := u.upload.Touched.Add(uploads.Life)
	u.store.c.Header("Upload-Expires", expires.UTC().Format(http.TimeFormat))
	u.store.c.Header(imageHeader, u.upload.Image)
}
