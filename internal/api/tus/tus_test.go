package tus_test

import (
	"encoding/base64"
	"testing"

	"tapian/internal/app"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

func TestWhatOtherClientsSend(t *testing.T) {
	site := testsite.Start(t, app.Location{}, "")
	site.Admin.Rubbing("001", "open")

	for _, version := range []string{"", "0.2.2"} {
		refused := site.Admin.Do("POST", "/api/v1/uploads/", nil, "Tus-Resumable", version, "Upload-Length", "9").Want(412)
		testenv.Equal(t, "Tus-Version", refused.Header.Get("Tus-Version"), "1.0.0")
	}

	options := site.Public.Do("OPTIONS", "/api/v1/uploads", nil).Want(200)
	testenv.Equal(t, "Tus-Version without the slash", options.Header.Get("Tus-Version"), "1.0.0")
	name := "filename " + base64.StdEncoding.EncodeToString([]byte("a.tif"))
	begun := site.Admin.Do("POST", "/api/v1/uploads", nil, "Tus-Resumable", "1.0.0", "Upload-Length", "999", "Upload-Metadata", name+",flag")
	site.Admin.Do("HEAD", begun.Want(201).Header.Get("Location"), nil, "Tus-Resumable", "1.0.0").Want(200)

	// Uppy sends the first three. Its type is a media type, and not the element of that name.
	master := testenv.Waves(60, 20)
	begun = site.Admin.Begin(len(master), "name", "甲.tif", "type", "image/tiff", "relativePath", "null",
		"size", "big", "id", "uppy-1", "binary", "\x00\xff", "rubbing", "001").Want(201)
	image := site.Admin.Get("/api/v1/images/" + site.Admin.Patch(begun, 0, master).Want(204).Header.Get("Tapian-Image")).JSON()
	testenv.Equal(t, "the image", []any{image["file_name"], image["rubbing"], image["type"]}, []any{"甲.tif", "R0001", "B"})
	site.Admin.Begin(9, "filename", "b.tif", "type", "no such code").Want(400, `"field":"type"`)
}
