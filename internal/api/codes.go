package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"tapian/internal/web"
	"tapian/metadata"
)

func (a api) codeRoutes() []route {
	return []route{
		{
			method:   http.MethodGet,
			path:     "/codes",
			summary:  "List the code lists",
			handler:  a.listCodeLists,
			response: "[]code-list",
		},
		{
			method:   http.MethodGet,
			path:     "/codes/:list",
			summary:  "List a list's codes, each before its children",
			handler:  a.listCodes,
			response: "[]code",
		},
		{
			method:   http.MethodPost,
			path:     "/codes/:list",
			summary:  "Add a code, or a collection (admin)",
			handler:  a.saveCode,
			request:  "code",
			response: "code",
			status:   http.StatusCreated,
		},
		{
			method:   http.MethodPatch,
			path:     "/codes/:list/:key",
			summary:  "Rename, move or retire a code, or give it other names",
			handler:  a.saveCode,
			request:  "code",
			response: "code",
		},
		{
			method:  http.MethodDelete,
			path:    "/codes/:list/:key",
			summary: "Delete a code that is neither built in nor in use",
			handler: a.deleteCode,
			status:  http.StatusNoContent,
		},
	}
}

func (a api) listCodeLists(c *gin.Context, _ metadata.Viewer) error {
	web.JSON(c.Writer, http.StatusOK, listBody(metadata.CodeLists()))
	return nil
}

func (a api) listCodes(c *gin.Context, viewer metadata.Viewer) error {
	if err := viewer.MayReadCodes(c.Param("list")); err != nil {
		return err
	}
	codes := a.Catalogue.Codes(c.Request.Context(), c.Param("list"))
	if codes == nil {
		return metadata.Errorf(metadata.NotFound, "", "There is nothing at this address.")
	}
	web.JSON(c.Writer, http.StatusOK, listBody(codes))
	return nil
}

// saveCode changes the code that the route names, or adds one if the route has no key.
func (a api) saveCode(c *gin.Context, viewer metadata.Viewer) error {
	list := c.Param("list")
	key := c.Param("key")
	if err := viewer.MayEditCodes(list); err != nil {
		return err
	}
	fields, err := web.ReadJSON(c.Request.Body)
	if err != nil {
		return err
	}

	edit := func(code *metadata.Code) error { return web.MergeIntoStruct(fields, code) }
	code, err := a.Catalogue.SaveCode(c.Request.Context(), viewer, list, key, edit)
	if err != nil {
		return err
	}

	status := http.StatusOK
	if key == "" {
		status = http.StatusCreated
	}
	web.JSON(c.Writer, status, code)
	return nil
}

func (a api) deleteCode(c *gin.Context, viewer metadata.Viewer) error {
	if err := a.Catalogue.DeleteCode(c.Request.Context(), viewer, c.Param("list"), c.Param("key")); err != nil {
		return err
	}
	c.Status(http.StatusNoContent)
	return nil
}
