package api

import (
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/internal/api/openapi"
	"tapian/internal/web"
	"tapian/metadata"
)

// multipartForm is the media type of an upload.
func (a api) openAPIRoutes() []route {
	return []route{
		{
			method:   http.MethodGet,
			path:     "/openapi.json",
			summary:  "Get this document",
			handler:  a.getOpenAPI,
			response: "application/json",
		},
	}
}

// getOpenAPI makes the OpenAPI document from the routes, the declared schema and the Go types.
func (a api) getOpenAPI(c *gin.Context, _ metadata.Viewer) error {
	anonymous := gin.H{}
	withToken := gin.H{"token": []string{}}

	web.JSON(c.Writer, http.StatusOK, gin.H{
		"openapi":  "3.1.0",
		"info":     gin.H{"title": "Tapian", "version": "1"},
		"servers":  []gin.H{{"url": a.BaseURL(c.Request) + Root}},
		"paths":    describePaths(a.routes()),
		"security": []gin.H{anonymous, withToken},
		"components": gin.H{
			"schemas":         namedSchemas(),
			"securitySchemes": gin.H{"token": gin.H{"type": "http", "scheme": "bearer"}},
		},
	})
	return nil
}

// describePaths returns the operations of some routes, by path and then by method.
func describePaths(routes []route) map[string]gin.H {
	described := make([]openapi.Route, len(routes))
	for i, r := range routes {
		described[i] = openapi.Route{
			Method: r.method, Path: r.path, Summary: r.summary, Tag: r.tag(), Query: r.query, QueryDocs: r.queryDocs,
			Request: r.request, Response: r.response, Status: r.status,
		}
	}
	return openapi.Paths(described)
}

func (r route) tag() string {
	path := strings.TrimPrefix(r.path, trashPrefix)
	first, _, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/")
	return first
}
