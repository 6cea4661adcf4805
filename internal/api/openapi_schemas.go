package api

import (
	"fmt"
	"maps"
	"reflect"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/internal/api/boxes"
	"tapian/internal/api/concordance"
	"tapian/internal/api/proposal"
	"tapian/internal/carry"
	"tapian/internal/element"
	"tapian/internal/exchange"
	"tapian/internal/web"
	"tapian/metadata"
)

// schemaTypes has the Go type of each body that is not a record, by the name of its schema.
var schemaTypes = map[string]reflect.Type{
	"alignment":     reflect.TypeFor[alignment](),
	"batch":         reflect.TypeFor[batchBody](),
	"batch-order":   reflect.TypeFor[batchOrder](),
	"batch-preview": reflect.TypeFor[metadata.BatchPreview](),
	"box-set":       reflect.TypeFor[boxes.Set](),
	"carried-boxes": reflect.TypeFor[carry.Offer](),
	"carry-request": reflect.TypeFor[boxes.CarryRequest](),
	"change":        reflect.TypeFor[metadata.Change](),
	"code":          reflect.TypeFor[metadata.Code](),
	"code-list":     reflect.TypeFor[metadata.CodeList](),
	"facet-value":   reflect.TypeFor[metadata.FacetValue](),
	"glyph":         reflect.TypeFor[glyph](),
	"hint":          reflect.TypeFor[web.Hint](),
	"link":          reflect.TypeFor[metadata.OutwardLink](),
	"match":         reflect.TypeFor[metadata.ScanMatch](),
	"names":         reflect.TypeFor[fileNames](),
	"occurrence":    reflect.TypeFor[concordance.Item](),
	"page":          reflect.TypeFor[page](),
	"problem":       reflect.TypeFor[web.ProblemDetails](),
	"proposal":      reflect.TypeFor[proposal.Request](),
	"proposed-box":  reflect.TypeFor[proposal.Item](),
	"report":        reflect.TypeFor[exchange.Report](),
	"sent-box-set":  reflect.TypeFor[boxes.SentSet](),
	"snippet":       reflect.TypeFor[metadata.Snippet](),
	"variants":      reflect.TypeFor[variantSet](),
	"year-count":    reflect.TypeFor[metadata.YearCount](),
}

// namedSchemas returns every schema that a route or another schema may refer to.
func namedSchemas() gin.H {
	schemas := gin.H{"settings": objectSchema(elementSchemas(metadata.Settings.Elements))}
	for name, goType := range schemaTypes {
		schemas[name] = typeSchema(goType)
	}

	schemas["proposal"].(gin.H)["properties"].(gin.H)["region"] = gin.H{
		"type":        []string{"object", "array", "string", "null"},
		"description": `x, y, width and height in pixels: as an object, as an array, or as "x,y,w,h".`,
	}

	for _, kind := range metadata.Kinds() {
		properties := elementSchemas(kind.Elements)
		maps.Copy(properties, addedFields(kind))
		schemas[kind.Key] = objectSchema(properties)
	}
	return schemas
}

func schemaRef(name string) gin.H {
	return gin.H{"$ref": "#/components/schemas/" + name}
}

func arraySchema(item gin.H) gin.H {
	return gin.H{"type": "array", "items": item}
}

func objectSchema(properties gin.H) gin.H {
	return gin.H{"type": "object", "properties": properties, "additionalProperties": false}
}

// listSchema describes a list whose items have the named schema.
func listSchema(item string) gin.H {
	return objectSchema(gin.H{
		"items":  arraySchema(schemaRef(item)),
		"total":  gin.H{"type": "integer"},
		"years":  arraySchema(schemaRef("year-count")),
		"hints":  arraySchema(schemaRef("hint")),
		"facets": gin.H{"type": "object", "additionalProperties": arraySchema(schemaRef("facet-value"))},
	})
}

// uploadSchema describes the form with which a master is uploaded.
func uploadSchema() gin.H {
	properties := elementSchemas(metadata.Images.Elements)
	properties["file"] = gin.H{"type": "string", "contentMediaType": "application/octet-stream"}
	properties[element.Collection].(gin.H)["readOnly"] = false
	properties["replace"] = gin.H{
		"type":        "string",
		"description": "The id of the image that this replaces, or true for the one of the same file name.",
	}
	return gin.H{"type": "object", "properties": properties, "required": []string{"file"}}
}

// elementSchemas returns the schema of each element, by its key.
func elementSchemas(elements []*metadata.Element) gin.H {
	properties := gin.H{}
	for _, e := range elements {
		schema := valueSchema(e)
		if e.Repeatable {
			schema = arraySchema(schema)
		}

		// Every element may be null, because that is how a patch clears it.
		schema["type"] = []any{schema["type"], "null"}
		schema["readOnly"] = e.ReadOnly
		schema["description"] = describeElement(e)
		properties[e.Key] = schema
	}
	return properties
}

// valueSchema describes one value of an element.
func valueSchema(e *metadata.Element) gin.H {
	switch e.Type {
	case metadata.Integer:
		return gin.H{"type": "integer"}
	case metadata.Number:
		return gin.H{"type": "number"}
	case metadata.Group:
		return objectSchema(elementSchemas(e.Children))
	default:
		return gin.H{"type": "string"}
	}
}

func describeElement(e *metadata.Element) string {
	description := fmt.Sprintf("%s (%s).", e.Label.En, e.Label.Hant)
	switch {
	case e.Type == metadata.Coded && e.Free:
		description += fmt.Sprintf(" A key of /codes/%s, or free text.", e.Codes)
	case e.Type == metadata.Coded:
		description += fmt.Sprintf(" A key of /codes/%s.", e.Codes)
	case e.Type == metadata.Link:
		description += fmt.Sprintf(" The id of: %s.", strings.Join(e.Targets, ", "))
	}

	// A patch may leave out any element, so only the description says that one is required.
	if e.Required && !e.ReadOnly {
		description += " Required."
	}
	return description
}

// typeSchema describes the JSON of a Go type.
func typeSchema(goType reflect.Type) gin.H {
	switch goType.Kind() {
	case reflect.String:
		return gin.H{"type": "string"}
	case reflect.Bool:
		return gin.H{"type": "boolean"}
	case reflect.Int, reflect.Int64:
		return gin.H{"type": "integer"}
	case reflect.Float64:
		return gin.H{"type": "number"}
	case reflect.Pointer:
		return typeSchema(goType.Elem())
	case reflect.Slice, reflect.Array:
		return gin.H{"type": []string{"array", "null"}, "items": typeSchema(goType.Elem())}
	case reflect.Struct:
		return structSchema(goType)
	default:
		return gin.H{"type": []string{"object", "null"}}
	}
}

func structSchema(goType reflect.Type) gin.H {
	properties := gin.H{}
	for _, field := range reflect.VisibleFields(goType) {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if !field.Anonymous && name != "-" {
			properties[name] = typeSchema(field.Type)
		}
	}
	return objectSchema(properties)
}
