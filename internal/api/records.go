package api

import (
	"net/http"
	"strconv"

	"github.com/gin-gonic/gin"

	"tapian/internal/element"
	"tapian/internal/i18n"
	"tapian/internal/web"
	"tapian/metadata"
)

// kindAPI has the handlers for the records of one kind.
type kindAPI struct {
	api
	kind *metadata.Kind
}

func (k kindAPI) list(c *gin.Context, viewer metadata.Viewer) error {
	query, err := web.ReadQuery(c.Request.URL.Query())
	if err != nil {
		return err
	}
	return k.sendList(c, viewer, query)
}

func (k kindAPI) get(c *gin.Context, viewer metadata.Viewer) error {
	record, err := k.Catalogue.Get(c.Request.Context(), viewer, k.kind, c.Param("id"))
	if err != nil {
		return err
	}
	return k.sendRecord(c, viewer, http.StatusOK, record)
}

func (k kindAPI) create(c *gin.Context, viewer metadata.Viewer) error {
	fields, err := k.readFields(c, viewer)
	if err != nil {
		return err
	}

	record, err := k.Catalogue.Create(c.Request.Context(), viewer, k.kind, fields)
	if err != nil {
		return err
	}
	return k.sendRecord(c, viewer, http.StatusCreated, record)
}

func (k kindAPI) patch(c *gin.Context, viewer metadata.Viewer) error {
	patch, err := k.readFields(c, viewer)
	if err != nil {
		return err
	}

	record, err := k.Catalogue.Update(c.Request.Context(), viewer, k.kind, c.Param("id"), expectedVersion(c), patch)
	if err != nil {
		return err
	}
	return k.sendRecord(c, viewer, http.StatusOK, record)
}

func (k kindAPI) delete(c *gin.Context, viewer metadata.Viewer) error {
	if err := k.Catalogue.Delete(c.Request.Context(), viewer, k.kind, c.Param("id"), expectedVersion(c)); err != nil {
		return err
	}
	c.Status(http.StatusNoContent)
	return nil
}

// readFields reads the record or patch in a request's body, if the viewer may write this kind.
func (k kindAPI) readFields(c *gin.Context, viewer metadata.Viewer) (metadata.Record, error) {
	if err := viewer.MayWrite(k.kind); err != nil {
		return nil, err
	}
	fields, err := web.ReadJSON(c.Request.Body)
	if err != nil {
		return nil, err
	}

	// A client may send a record back just as it got it.
	for key := range addedFields(k.kind) {
		delete(fields, key)
	}
	return fields, nil
}

// sendRecord answers with one record, whose version is its ETag.
func (k kindAPI) sendRecord(c *gin.Context, viewer metadata.Viewer, status int, record metadata.Record) error {
	if err := k.represent(c, viewer, record); err != nil {
		return err
	}

	version := strconv.FormatInt(record.Int(element.Version), 10)
	c.Header("ETag", `"`+version+`"`)
	if status != http.StatusOK {
		c.Header("Location", k.BaseURL(c.Request)+Root+k.listPath()+"/"+record.ID())
	}
	web.JSON(c.Writer, status, record)
	return nil
}

// sendList answers with a page of the records that match a query.
func (k kindAPI) sendList(c *gin.Context, viewer metadata.Viewer, query metadata.Query) error {
	hits, err := k.Catalogue.Select(c.Request.Context(), viewer, k.kind, query)
	if err != nil {
		return err
	}
	if err := k.represent(c, viewer, hits.Items...); err != nil {
		return err
	}

	body := listBody(hits.Items)
	body["total"] = hits.Total
	if hits.Facets != nil {
		body["facets"] = hits.Facets
		body["years"] = hits.Years
		body["hints"] = web.WordHints(i18n.Match(c.GetHeader("Accept-Language"), i18n.English), hits.Hints)
		for _, item := range hits.Items {
			item[snippetsField] = emptyIfNil(hits.Snippets[item.ID()])
		}
	}
	web.JSON(c.Writer, http.StatusOK, body)
	return nil
}
