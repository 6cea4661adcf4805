// Package api is the REST API. One set of handlers serves every kind of record.
package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"tapian/internal/web"
	"tapian/metadata"
)

// Root begins every route's path.
const Root = "/api/v1"

type api struct{ *web.Site }

// route is a handler, and what the OpenAPI document says of it.
type route struct {
	method, path, summary string
	handler               web.Handler
	// body and reply name a schema, or a media type if they hold a slash. A leading [] makes a list of items.
	body, reply string
	status      int
	query       []string
}

// Register adds the routes.
func Register(router gin.IRouter, site *web.Site) {
	for _, r := range (api{site}).routes() {
		handle := site.Handle(r.handler, func(c *gin.Context, _ metadata.Viewer, err error) { web.Problem(c.Writer, c.Request, err) })
		router.Handle(r.method, Root+r.path, handle)
		if r.method == http.MethodGet {
			router.HEAD(Root+r.path, handle)
		}
	}
}

func (a api) routes() []route {
	routes := append(a.tusRoutes(), a.exchangeRoutes()...)
	for _, kind := range metadata.Kinds() {
		routes = append(routes, records{a, kind}.routes()...)
	}
	return append(routes, []route{
		{method: "GET", path: "/history", summary: "List the changes to everything (admin)", handler: a.history, reply: "[]change", query: []string{"below"}},
		{method: "GET", path: "/codes", summary: "List the code lists", handler: a.codeLists, reply: "[]code-list"},
		{method: "GET", path: "/codes/:list", summary: "List a list's codes, each before its children", handler: a.codes, reply: "[]code"},
		{method: "POST", path: "/codes/:list", summary: "Add a code, or a collection (admin)", handler: a.saveCode, body: "code", reply: "code", status: 201},
		{method: "PATCH", path: "/codes/:list/:key", summary: "Rename, move or retire a code", handler: a.saveCode, body: "code", reply: "code"},
		{method: "DELETE", path: "/codes/:list/:key", summary: "Delete a code that is neither built in nor in use", handler: a.deleteCode, status: 204},
		{method: "GET", path: "/variants", summary: "List the variant characters that staff added", handler: a.variants, reply: "[]variants"},
		{method: "POST", path: "/variants", summary: "Declare characters the same to a searcher", handler: a.addVariants, body: "variants", reply: "variants", status: 201},
		{method: "DELETE", path: "/variants/:characters", summary: "Take back a set of variants", handler: a.deleteVariants, status: 204},
		{method: "GET", path: "/glyphs", summary: "List the description sequences that have a glyph (staff)", handler: a.glyphs, reply: "[]glyph"},
		{method: "GET", path: "/glyphs/:sequence", summary: "Get a glyph", handler: a.glyph, reply: "image/png"},
		{method: "PUT", path: "/glyphs/:sequence", summary: "Register a PNG or JPEG as a glyph", handler: a.setGlyph, body: "image/*", status: 204},
		{method: "DELETE", path: "/glyphs/:sequence", summary: "Remove a glyph", handler: a.deleteGlyph, status: 204},
		{method: "GET", path: "/settings", summary: "Get the defaults and link templates", handler: a.settings, reply: "settings"},
		{method: "PATCH", path: "/settings", summary: "Change the settings (admin)", handler: a.updateSettings, body: "settings", reply: "settings"},
		{method: "GET", path: "/openapi.json", summary: "Get this document", handler: a.openAPI, reply: "application/json"},
	}...)
}

// reply sends a value, unless the call that gave it failed.
func reply(c *gin.Context, status int, value any, err error) error {
	if err == nil && value == nil {
		c.Status(status)
	} else if err == nil {
		web.JSON(c.Writer, status, value)
	}
	return err
}

func items[T any](all []T) gin.H { return gin.H{"items": append([]T{}, all...)} }
