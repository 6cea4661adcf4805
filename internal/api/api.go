// Package api is the REST API. One set of handlers serves every kind of record.
package api

import (
	"net/http"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/internal/web"
	"tapian/metadata"
)

// Root begins every route's path.
const Root = "/api/v1"

type api struct{ *web.Site }

// records is the API of one kind.
type records struct {
	api
	kind *metadata.Kind
}

// Register adds the routes.
func Register(router gin.IRouter, site *web.Site) {
	route := func(method, path string, handler web.Handler) {
		handle := site.Handle(handler, func(c *gin.Context, _ metadata.Viewer, err error) { web.Problem(c.Writer, c.Request, err) })
		router.Handle(method, Root+path, handle)
		if method == http.MethodGet {
			router.HEAD(Root+path, handle)
		}
	}
	a := api{site}
	for _, kind := range metadata.Kinds() {
		r, path := records{a, kind}, "/"+kind.Plural
		create := r.create
		if kind == metadata.Images {
			create = r.upload
			route(http.MethodGet, path+"/:id/master", r.master)
			route(http.MethodPost, path+"/:id/retry", r.retry)
		}
		route(http.MethodGet, path, r.list)
		route(http.MethodPost, path, create)
		route(http.MethodGet, path+"/:id", r.get)
		route(http.MethodPatch, path+"/:id", r.patch)
		route(http.MethodDelete, path+"/:id", r.delete)
	}
}

func (r records) list(c *gin.Context, viewer metadata.Viewer) (err error) {
	query := metadata.Query{Filters: map[string]string{}}
	for name, values := range c.Request.URL.Query() {
		switch value := values[0]; name {
		case "q":
			query.Text = value
		case "offset":
			query.Offset, err = count(name, value)
		case "limit":
			query.Limit, err = count(name, value)
		default:
			query.Filters[name] = value
		}
		if err != nil {
			return err
		}
	}
	result, err := r.Catalogue.List(c.Request.Context(), viewer, r.kind, query)
	if err == nil {
		err = r.represent(c, viewer, result.Items...)
	}
	if err == nil {
		web.JSON(c.Writer, http.StatusOK, gin.H{"total": result.Total, "items": append([]metadata.Record{}, result.Items...)})
	}
	return err
}

func count(name, value string) (int, error) {
	n, err := strconv.ParseUint(value, 10, 31)
	if err != nil {
		return 0, metadata.Errorf(metadata.Invalid, name, "%.40q is not a whole number of 0 or more.", value)
	}
	return int(n), nil
}

func (r records) get(c *gin.Context, viewer metadata.Viewer) error {
	record, err := r.Catalogue.Get(c.Request.Context(), viewer, r.kind, c.Param("id"))
	return r.answer(c, viewer, http.StatusOK, record, err)
}

func (r records) create(c *gin.Context, viewer metadata.Viewer) error {
	fields, err := r.readFields(c, viewer)
	if err != nil {
		return err
	}
	record, err := r.Catalogue.Create(c.Request.Context(), viewer, r.kind, fields)
	return r.answer(c, viewer, http.StatusCreated, record, err)
}

func (r records) patch(c *gin.Context, viewer metadata.Viewer) error {
	patch, err := r.readFields(c, viewer)
	if err != nil {
		return err
	}
	record, err := r.Catalogue.Update(c.Request.Context(), viewer, r.kind, c.Param("id"), expectedVersion(c), patch)
	return r.answer(c, viewer, http.StatusOK, record, err)
}

func (r records) delete(c *gin.Context, viewer metadata.Viewer) error {
	err := r.Catalogue.Delete(c.Request.Context(), viewer, r.kind, c.Param("id"), expectedVersion(c))
	if err == nil {
		c.Status(http.StatusNoContent)
	}
	return err
}

func (r records) readFields(c *gin.Context, viewer metadata.Viewer) (metadata.Record, error) {
	if err := viewer.MayWrite(r.kind); err != nil {
		return nil, err
	}
	fields, err := web.ReadJSON(c.Request.Body)
	for _, key := range addedKeys(r.kind) {
		delete(fields, key) // a record may be sent back as it was got
	}
	return fields, err
}

// expectedVersion reads If-Match: 0 for any version, and -1 for a tag that was never given out.
func expectedVersion(c *gin.Context) int64 {
	tag := strings.TrimSpace(c.GetHeader("If-Match"))
	if tag == "" || tag == "*" {
		return 0
	}
	// A proxy that compresses marks the tag as weak.
	if version, err := strconv.ParseInt(strings.Trim(strings.TrimPrefix(tag, "W/"), `"`), 10, 64); err == nil && version > 0 {
		return version
	}
	return -1
}

// answer sends the record that a call returned, unless it returned an error.
func (r records) answer(c *gin.Context, viewer metadata.Viewer, status int, record metadata.Record, err error) error {
	if err == nil {
		err = r.represent(c, viewer, record)
	}
	if err != nil {
		return err
	}
	c.Header("ETag", `"`+strconv.FormatInt(record.Int("version"), 10)+`"`)
	if status != http.StatusOK {
		c.Header("Location", r.BaseURL(c.Request)+Root+"/"+r.kind.Plural+"/"+record.ID())
	}
	web.JSON(c.Writer, status, record)
	return nil
}
