package openapi

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/internal/element"
	"tapian/metadata"
)

// Ref stands for one of the named schemas.
func Ref(name string) gin.H {
	return gin.H{"$ref": "#/components/schemas/" + name}
}

// Array is the schema of an array.
func Array(item gin.H) gin.H {
	return gin.H{"type": "array", "items": item}
}

// Object is the schema of an object that has no other properties.
func Object(properties gin.H) gin.H {
	return gin.H{"type": "object", "properties": properties, "additionalProperties": false}
}

// listSchema describes a list whose items have the named schema.
func listSchema(item string) gin.H {
	return Object(gin.H{
		"items":  Array(Ref(item)),
		"total":  gin.H{"type": "integer"},
		"years":  Array(Ref("year-count")),
		"hints":  Array(Ref("hint")),
		"facets": gin.H{"type": "object", "additionalProperties": Array(Ref("facet-value"))},
	})
}

// uploadSchema describes the form with which a master is uploaded.
func uploadSchema() gin.H {
	properties := Properties(metadata.Images.Elements)
	properties["file"] = gin.H{"type": "string", "contentMediaType": "application/octet-stream"}
	properties[element.Collection].(gin.H)["readOnly"] = false
	properties["replace"] = gin.H{
		"type":        "string",
		"description": "The id of the image that this replaces, or true for the one of the same file name.",
	}
	return gin.H{"type": "object", "properties": properties, "required": []string{"file"}}
}

// Properties returns the schema of each element, by its key.
// Properties has the schema of each element, by its key.
func Properties(elements []*metadata.Element) gin.H {
	properties := gin.H{}
	for _, e := range elements {
		schema := valueSchema(e)
		if e.Repeatable {
			schema = Array(schema)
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
		return Object(Properties(e.Children))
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

// TypeSchema describes the JSON of a Go type.
// TypeSchema is that of a Go type as JSON.
func TypeSchema(goType reflect.Type) gin.H {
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
		return TypeSchema(goType.Elem())
	case reflect.Slice, reflect.Array:
		return gin.H{"type": []string{"array", "null"}, "items": TypeSchema(goType.Elem())}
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
			properties[name] = TypeSchema(field.Type)
		}
	}
	return Object(properties)
}
