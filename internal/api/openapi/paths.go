// Package openapi describes routes, elements and Go types in the terms of OpenAPI.
package openapi

import (
	"cmp"
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"
)

// MultipartForm is the body of an upload.
const MultipartForm = "multipart/form-data"

var pathParameter = regexp.MustCompile(`:(\w+)`)

// Route is what the document says of one.
type Route struct {
	Method, Path, Summary, Tag string
	// Query names its parameters, and QueryDocs describes some of them.
	Query     []string
	QueryDocs map[string]string
	// Request and Response are each a media type, or the name of a schema, which has [] before it for a list.
	Request, Response string
	// Status is that of a success, if it is not 200.
	Status int
}

// Paths describes some routes, by path and method.
func Paths(routes []Route) map[string]gin.H {
	paths := map[string]gin.H{}
	for _, r := range routes {
		path := pathParameter.ReplaceAllString(r.Path, "{$1}")
		if paths[path] == nil {
			paths[path] = gin.H{}
		}
		paths[path][strings.ToLower(r.Method)] = r.operation()
	}
	return paths
}

func (r Route) operation() gin.H {
	operation := gin.H{
		"summary":    r.Summary,
		"tags":       []string{r.Tag},
		"parameters": r.parameters(),
		"responses":  r.responses(),
	}
	if r.Request != "" {
		operation["requestBody"] = gin.H{"required": true, "content": describeBody(r.Request)}
	}
	return operation
}

// tag groups a route by the first part of its path. The routes of the trash go with their kind.

func (r Route) parameters() []gin.H {
	text := gin.H{"type": "string"}

	parameters := []gin.H{}
	for _, match := range pathParameter.FindAllStringSubmatch(r.Path, -1) {
		parameters = append(parameters, gin.H{"name": match[1], "in": "path", "required": true, "schema": text})
	}
	for _, name := range r.Query {
		parameter := gin.H{"name": name, "in": "query", "schema": text}
		if description := r.QueryDocs[name]; description != "" {
			parameter["description"] = description
		}
		parameters = append(parameters, parameter)
	}
	return parameters
}

func (r Route) responses() gin.H {
	status := cmp.Or(r.Status, http.StatusOK)
	success := gin.H{"description": http.StatusText(status)}
	if r.Response != "" {
		success["content"] = describeBody(r.Response)
	}

	refusal := gin.H{
		"description": "A refusal, with each field at fault",
		"content":     content("application/problem+json", Ref("problem")),
	}
	return gin.H{strconv.Itoa(status): success, "default": refusal}
}

// describeBody returns the OpenAPI content for the request or the response of a route.
func describeBody(body string) gin.H {
	if body == MultipartForm {
		return content(MultipartForm, uploadSchema())
	}
	if strings.Contains(body, "/") {
		return gin.H{body: gin.H{}}
	}
	if item, isList := strings.CutPrefix(body, "[]"); isList {
		return content("application/json", listSchema(item))
	}
	return content("application/json", Ref(body))
}

func content(mediaType string, schema gin.H) gin.H {
	return gin.H{mediaType: gin.H{"schema": schema}}
}
