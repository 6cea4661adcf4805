package api

import (
	"maps"
	"reflect"

	"github.com/gin-gonic/gin"

	"tapian/internal/api/boxes"
	"tapian/internal/api/concordance"
	"tapian/internal/api/openapi"
	"tapian/internal/api/proposal"
	"tapian/internal/carry"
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
	schemas := gin.H{"settings": openapi.Object(openapi.Properties(metadata.Settings.Elements))}
	for name, goType := range schemaTypes {
		schemas[name] = openapi.TypeSchema(goType)
	}

	schemas["proposal"].(gin.H)["properties"].(gin.H)["region"] = gin.H{
		"type":        []string{"object", "array", "string", "null"},
		"description": `x, y, width and height in pixels: as an object, as an array, or as "x,y,w,h".`,
	}

	for _, kind := range metadata.Kinds() {
		properties := openapi.Properties(kind.Elements)
		maps.Copy(properties, addedFields(kind))
		schemas[kind.Key] = openapi.Object(properties)
	}
	return schemas
}
