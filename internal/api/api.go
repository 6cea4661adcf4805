// Package api is the REST API. One set of handlers serves every kind of record.
package api

import (
	"net/http"
	"slices"

	"github.com/gin-gonic/gin"

	"tapian/internal/web"
	"tapian/metadata"
)

// Root begins every route's path.
const Root = "/api/v1"

// api has the handlers that do not depend on a kind of record.
type api struct{ *web.Site }

// route is a handler, and what the OpenAPI document says of it.
type route struct {
	method  string
	path    string
	summary string
	handler web.Handler
	// query names the parameters that the route takes.
	query []string
	// queryDocs describes some of them.
	queryDocs map[string]string
	// request and response describe the bodies. Each is a media type if it holds a slash, and
	// otherwise the name of a schema. A name after [] stands for a list of such items.
	request, response string
	// status is that of a success. It may be left out if it is 200.
	status int
}

// Register adds the API's routes to a router.
func Register(router gin.IRouter, site *web.Site) {
	a := api{Site: site}
	for _, r := range a.routes() {
		handle := site.Handle(r.handler, sendProblem)
		router.Handle(r.method, Root+r.path, handle)
		if r.method == http.MethodGet {
			router.HEAD(Root+r.path, handle)
		}
	}
}

func (a api) routes() []route {
	var recordRoutes []route
	for _, kind := range metadata.Kinds() {
		recordRoutes = append(recordRoutes, kindAPI{api: a, kind: kind}.routes()...)
	}

	return slices.Concat(
		a.tusRoutes(),
		a.matchRoutes(),
		a.proposalRoutes(),
		a.exchangeRoutes(),
		a.batchRoutes(),
		recordRoutes,
		a.alignmentRoutes(),
		a.historyRoutes(),
		a.boxRoutes(),
		a.concordanceRoutes(),
		a.codeRoutes(),
		a.variantRoutes(),
		a.glyphRoutes(),
		a.settingsRoutes(),
		a.openAPIRoutes(),
	)
}

func sendProblem(c *gin.Context, _ metadata.Viewer, err error) {
	web.Problem(c.Writer, c.Request, err)
}

// listBody wraps some items as every list of the API is wrapped.
func listBody[T any](items []T) gin.H {
	return gin.H{"items": emptyIfNil(items)}
}

// emptyIfNil makes an empty list encode as [] rather than as null.
func emptyIfNil[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}
