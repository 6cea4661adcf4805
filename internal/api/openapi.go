package api

import (
	"cmp"
	"maps"
	"net/http"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/internal/exchange"
	"tapian/internal/web"
	"tapian/metadata"
)

// The OpenAPI document is made from the routes, the declared schema and the Go types.

func ref(name string) gin.H { return gin.H{"$ref": "#/components/schemas/" + name} }

func listOf(item gin.H) gin.H { return gin.H{"type": "array", "items": item} }

func objectOf(properties gin.H) gin.H {
	return gin.H{"type": "object", "properties": properties, "additionalProperties": false}
}

func elementsSchema(elements []*metadata.Element) gin.H {
	properties := gin.H{}
	for _, e := range elements {
		schema, about := gin.H{"type": "string"}, e.Label.En+" ("+e.Label.Hant+")."
		switch e.Type {
		case metadata.Integer, metadata.Number:
			schema["type"] = string(e.Type)
		case metadata.Group:
			schema = objectOf(elementsSchema(e.Children))
		case metadata.Coded:
			about += " A key of /codes/" + e.Codes + map[bool]string{true: ", or free text"}[e.Free] + "."
		case metadata.Link:
			about += " The id of: " + strings.Join(e.Targets, ", ") + "."
		}
		if e.Repeatable {
			schema = listOf(schema)
		}
		// A patch may leave out or clear any element, so being required is said in words.
		schema["type"], schema["readOnly"] = []any{schema["type"], "null"}, e.ReadOnly
		schema["description"] = about + map[bool]string{true: " Required."}[e.Required && !e.ReadOnly]
		properties[e.Key] = schema
	}
	return properties
}

func typeSchema(t reflect.Type) gin.H {
	switch t.Kind() {
	case reflect.String:
		return gin.H{"type": "string"}
	case reflect.Bool:
		return gin.H{"type": "boolean"}
	case reflect.Int, reflect.Int64:
		return gin.H{"type": "integer"}
	case reflect.Pointer:
		return typeSchema(t.Elem())
	case reflect.Slice, reflect.Array:
		return gin.H{"type": []string{"array", "null"}, "items": typeSchema(t.Elem())}
	case reflect.Struct:
		properties := gin.H{}
		for field := range t.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			properties[name] = typeSchema(field.Type)
		}
		return objectOf(properties)
	}
	return gin.H{"type": []string{"object", "null"}}
}

func schemas() gin.H {
	all := gin.H{"settings": objectOf(elementsSchema(metadata.Settings.Elements))}
	for name, value := range map[string]any{
		"code": metadata.Code{}, "code-list": metadata.CodeList{}, "change": metadata.Change{}, "link": metadata.OutwardLink{}, "snippet": metadata.Snippet{},
		"facet-value": metadata.FacetValue{}, "page": page{}, "variants": variants{}, "glyph": glyph{}, "names": fileNames{}, "match": metadata.FileMatch{}, "problem": web.ProblemDetails{},
		"report": exchange.Report{},
	} {
		all[name] = typeSchema(reflect.TypeOf(value))
	}
	for _, kind := range metadata.Kinds() {
		properties := elementsSchema(kind.Elements)
		maps.Copy(properties, added(kind))
		all[kind.Key] = objectOf(properties)
	}
	return all
}

func content(name string) gin.H {
	item, isList := strings.CutPrefix(name, "[]")
	switch {
	case name == "multipart/form-data":
		properties := elementsSchema(metadata.Images.Elements)
		properties["file"] = gin.H{"type": "string", "contentMediaType": "application/octet-stream"}
		properties["replace"] = gin.H{"type": "string", "description": "The id of the image that this replaces, or true for the one of the same file name."}
		return gin.H{name: gin.H{"schema": gin.H{"type": "object", "properties": properties, "required": []string{"file"}}}}
	case strings.Contains(name, "/"):
		return gin.H{name: gin.H{}}
	case isList:
		facets := gin.H{"type": "object", "additionalProperties": listOf(ref("facet-value"))}
		return gin.H{"application/json": gin.H{"schema": objectOf(gin.H{"items": listOf(ref(item)), "total": gin.H{"type": "integer"}, "facets": facets})}}
	}
	return gin.H{"application/json": gin.H{"schema": ref(name)}}
}

var pathParameter = regexp.MustCompile(`:(\w+)`)

func (r route) operation() gin.H {
	parameters := []gin.H{}
	for _, match := range pathParameter.FindAllStringSubmatch(r.path, -1) {
		parameters = append(parameters, gin.H{"name": match[1], "in": "path", "required": true, "schema": gin.H{"type": "string"}})
	}
	for _, name := range r.query {
		parameters = append(parameters, gin.H{"name": name, "in": "query", "schema": gin.H{"type": "string"}})
	}
	status := cmp.Or(r.status, http.StatusOK)
	success := gin.H{"description": http.StatusText(status)}
	if r.reply != "" {
		success["content"] = content(r.reply)
	}
	operation := gin.H{
		"summary": r.summary, "tags": []string{strings.Split(strings.TrimPrefix(r.path, "/trash"), "/")[1]}, "parameters": parameters,
		"responses": gin.H{
			strconv.Itoa(status): success,
			"default":            gin.H{"description": "A refusal, with each field at fault", "content": gin.H{"application/problem+json": gin.H{"schema": ref("problem")}}},
		},
	}
	if r.body != "" {
		operation["requestBody"] = gin.H{"required": true, "content": content(r.body)}
	}
	return operation
}

func (a api) openAPI(c *gin.Context, _ metadata.Viewer) error {
	paths := map[string]gin.H{}
	for _, r := range a.routes() {
		path := pathParameter.ReplaceAllString(r.path, "{$1}")
		if paths[path] == nil {
			paths[path] = gin.H{}
		}
		paths[path][strings.ToLower(r.method)] = r.operation()
	}
	return reply(c, http.StatusOK, gin.H{
		"openapi": "3.1.0", "info": gin.H{"title": "Tapian", "version": "1"}, "servers": []gin.H{{"url": a.BaseURL(c.Request) + Root}},
		"paths": paths, "security": []gin.H{{}, {"token": []string{}}},
		"components": gin.H{"schemas": schemas(), "securitySchemes": gin.H{"token": gin.H{"type": "http", "scheme": "bearer"}}},
	}, nil)
}
