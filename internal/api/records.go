package api

import (
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/internal/web"
	"tapian/metadata"
)

// records is the API of one kind.
type records struct {
	api
	kind *metadata.Kind
}

// lookUps are the filters for which rubbings are listed from SQL, without ranks or facets.
var lookUps = []string{"accession_no", "original", "linked"}

func (r records) routes() []route {
	all, one, name := "/"+r.kind.Plural, "/"+r.kind.Plural+"/:id", r.kind.Key
	paging := []string{"q", "offset", "limit", "sort", "collection"}
	list := route{method: "GET", path: all, summary: "List or search", handler: r.list, reply: "[]" + name, query: slices.Concat(paging, []string{"linked"})}
	create := route{method: "POST", path: all, summary: "Create", handler: r.create, body: name, reply: name, status: 201}
	var more []route
	switch r.kind {
	case metadata.Rubbings:
		list.query = slices.Concat(paging, lookUps, []string{"year_from", "year_to"})
		for _, facet := range metadata.Facets()[1:] {
			list.query = append(list.query, facet.Key)
		}
	case metadata.Seals:
		list.query = append(list.query, "seal_no")
	case metadata.Images:
		list.query = append(list.query, "rubbing", "seal", "unassigned", "access", "status", "type", "range", "source", "device", "album", "photo", "sha256")
		create.summary, create.handler, create.body, create.status = "Upload a master; 200 if the bytes were there already", r.upload, "multipart/form-data", 202
		more = []route{
			{method: "GET", path: one + "/master", summary: "Get the uploaded bytes, with Range (staff)", handler: r.master, reply: "image/*"},
			{method: "POST", path: one + "/retry", summary: "Queue a failed image again", handler: r.retry, reply: name, status: 202},
		}
	}
	return append(more, list, create,
		route{method: "GET", path: one, summary: "Get", handler: r.get, reply: name},
		route{method: "PATCH", path: one, summary: "Change by JSON Merge Patch; If-Match and a version in the body are honoured", handler: r.patch, body: name, reply: name},
		route{method: "DELETE", path: one, summary: "Move to the trash", handler: r.delete, status: 204},
		route{method: "GET", path: one + "/history", summary: "List the changes, the latest first", handler: r.history, reply: "[]change", query: []string{"below"}},
		route{method: "POST", path: one + "/history/:change/restore", summary: "Restore the description as it was after a change", handler: r.revert, reply: name},
		route{method: "GET", path: "/trash" + all, summary: "List the trash", handler: r.list, reply: "[]" + name, query: paging},
		route{method: "POST", path: "/trash" + one + "/restore", summary: "Bring back from the trash", handler: r.undelete, reply: name},
		route{method: "DELETE", path: "/trash" + one, summary: "Purge for good, with images and masters (admin)", handler: r.purge, status: 204},
	)
}

func readQuery(c *gin.Context) (query metadata.Query, err error) {
	query.Filters = map[string]string{}
	for name, values := range c.Request.URL.Query() {
		switch value := values[0]; {
		case len(values) > 1:
			err = metadata.Errorf(metadata.Invalid, name, "This field was sent more than once.")
		case name == "q":
			query.Text = value
		case name == "offset":
			query.Offset, err = count(name, value)
		case name == "limit":
			query.Limit, err = count(name, value)
		case name == "sort" && value != "newest":
			err = metadata.Errorf(metadata.Invalid, name, "%q is not in the code list. Use one of: %s.", value, "newest")
		case name == "sort":
			query.Newest = true
		default:
			query.Filters[name] = value
		}
		if err != nil {
			break
		}
	}
	return query, err
}

func count(name, value string) (int, error) {
	n, err := strconv.ParseUint(value, 10, 31)
	if err != nil {
		return 0, metadata.Errorf(metadata.Invalid, name, "%.40q is not a whole number of 0 or more.", value)
	}
	return int(n), nil
}

func (r records) list(c *gin.Context, viewer metadata.Viewer) error {
	query, err := readQuery(c)
	if query.Trash = strings.HasPrefix(c.FullPath(), Root+"/trash/"); err == nil && query.Trash {
		err = viewer.MayWrite(r.kind)
	}
	if err != nil {
		return err
	}
	var hits metadata.Hits
	if r.kind != metadata.Rubbings || query.Trash || slices.ContainsFunc(lookUps, func(key string) bool { return query.Filters[key] != "" }) {
		hits.Result, err = r.Catalogue.List(c.Request.Context(), viewer, r.kind, query)
	} else {
		hits, err = r.Catalogue.Search(c.Request.Context(), viewer, query)
	}
	if err == nil {
		err = r.represent(c, viewer, hits.Items...)
	}
	page := items(hits.Items)
	if page["total"] = hits.Total; hits.Facets != nil {
		page["facets"] = hits.Facets
		for _, item := range hits.Items {
			item["snippets"] = append([]metadata.Snippet{}, hits.Snippets[item.ID()]...)
		}
	}
	return reply(c, http.StatusOK, page, err)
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
	return reply(c, http.StatusNoContent, nil, r.Catalogue.Delete(c.Request.Context(), viewer, r.kind, c.Param("id"), expectedVersion(c)))
}

func (r records) undelete(c *gin.Context, viewer metadata.Viewer) error {
	record, err := r.Catalogue.Undelete(c.Request.Context(), viewer, r.kind, c.Param("id"))
	return r.answer(c, viewer, http.StatusOK, record, err)
}

func (r records) purge(c *gin.Context, viewer metadata.Viewer) error {
	return reply(c, http.StatusNoContent, nil, r.Intake.Purge(c.Request.Context(), viewer, r.kind, c.Param("id")))
}

func (a api) history(c *gin.Context, viewer metadata.Viewer) error {
	below, err := count("below", c.DefaultQuery("below", "0"))
	if err != nil {
		return err
	}
	changes, err := a.Catalogue.History(c.Request.Context(), viewer, c.Param("id"), int64(below))
	return reply(c, http.StatusOK, items(changes), err)
}

func (r records) revert(c *gin.Context, viewer metadata.Viewer) error {
	number, err := count("change", c.Param("change"))
	if err != nil {
		return err
	}
	record, err := r.Catalogue.Revert(c.Request.Context(), viewer, r.kind, c.Param("id"), expectedVersion(c), int64(number))
	return r.answer(c, viewer, http.StatusOK, record, err)
}

func (r records) readFields(c *gin.Context, viewer metadata.Viewer) (metadata.Record, error) {
	if err := viewer.MayWrite(r.kind); err != nil {
		return nil, err
	}
	fields, err := web.ReadJSON(c.Request.Body)
	for key := range added(r.kind) {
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
	return reply(c, status, record, nil)
}
