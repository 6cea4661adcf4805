package server_test

import (
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"tapian/internal/testsite"
	"tapian/metadata"
)

func TestOpenAPIHoldsToTheRoutes(t *testing.T) {
	site := newWorld(t)
	document := site.Public.Get("/api/v1/openapi.json").Want(200).JSON()
	compiler := jsonschema.NewCompiler()
	testsite.Must(t, compiler.AddResource("openapi.json", map[string]any(document)))
	documented := 0
	for path := range document.Group("paths") {
		documented += len(document.Group("paths").Group(path))
	}
	for _, route := range site.Server.Routes() {
		path, isAPI := strings.CutPrefix(route.Path, "/api/v1")
		if !isAPI || route.Method == "HEAD" && !strings.HasPrefix(path, "/uploads") {
			continue
		}
		written := regexp.MustCompile(`:(\w+)`).ReplaceAllString(path, "{$1}")
		operation := document.Group("paths").Group(written).Group(strings.ToLower(route.Method))
		if documented--; operation == nil {
			t.Errorf("%s %s is not in the document", route.Method, path)
		}
		if route.Method != "GET" || operation.Group("responses").Group("200").Group("content").Group("application/json")["schema"] == nil {
			continue
		}
		schema, err := compiler.Compile("openapi.json#/paths/" + url.PathEscape(strings.ReplaceAll(written, "/", "~1")) + "/get/responses/200/content/application~1json/schema")
		testsite.Must(t, err)
		address := strings.Replace(addresses(route.Path)[0], "/alignment", "/alignment?with=I0004", 1)
		if err := schema.Validate(map[string]any(site.Admin.Get(address).Want(200).JSON())); err != nil {
			t.Errorf("%s: %v", address, err)
		}
		for _, parameter := range operation.Groups("parameters") {
			if parameter["in"] == "query" {
				site.Admin.Get(address + "?" + parameter.Text("name") + "=1").Without("no filter of this name")
			}
		}
	}
	if documented != 0 {
		t.Errorf("the document has %d operations that are no routes", documented)
	}
}

func TestCatalogueByAPI(t *testing.T) {
	site := newWorld(t)
	curator := site.User("curator", metadata.Curator, "han-stone")
	curator.Send("POST", "/codes/script", `{"label":{"zh-Hant":"魏碑"}}`).Want(201, `"key":"魏碑"`)
	curator.Send("PATCH", "/rubbings/R0001", `{"inscriptions":[{"script":"魏碑"},{"authors":[{"role":"撰文"}]}]}`).Want(400, `"field":"inscriptions.1.authors.0.name"`)
	curator.Send("PATCH", "/rubbings/R0001", `{"inscriptions":[{"script":"魏碑"}]}`).Want(200)
	curator.Send("PATCH", "/codes/script/魏碑", `{"label":{"en":"Wei stele"}}`).Want(200, `"zh-Hant":"魏碑"`)
	curator.Send("PATCH", "/codes/script/魏碑", `{"position":"first"}`).Want(400, `"field":"position"`)
	site.Public.Get("/api/v1/rubbings?q=gongkai").Want(200, `"en":"Wei stele"`, `{"text":"公開","match":true}`)
	curator.Send("DELETE", "/codes/script/魏碑", "").Want(409, "in use")
	site.Public.Get("/api/v1/references/B0001").Want(200, `"url":"https://example.org/?q=%E5%85%AC%E9%96%8B"`)
	if size := site.Public.Get("/api/v1/glyphs/⿰金會").Image().Bounds().Dx(); size != 160 {
		t.Errorf("the glyph is %d wide", size)
	}
	curator.Send("PUT", "/glyphs/⿰金和", "<svg/>").Want(400, "PNG")

	curator.Send("POST", "/trash/rubbings/R0003/restore", "").Want(200)
	curator.Send("POST", "/trash/images/I0003/restore", "").Want(200)
	site.Public.Get("/iiif/3/I0003/info.json").Want(200)
	objects := len(filesUnder(site.Location.Data + "/objects"))
	curator.Send("DELETE", "/rubbings/R0003", "").Want(204)
	site.Admin.Send("DELETE", "/trash/rubbings/R0003", "").Want(204)
	if left := len(filesUnder(site.Location.Data + "/objects")); left != objects-2 {
		t.Errorf("a purge left %d of %d objects", left, objects)
	}
}
