package api

import (
	"net/http"

	"tapian/internal/api/tus"
)

func (a api) tusRoutes() []route {
	serve := tus.Server{Site: a.Site, Path: Root + "/uploads/"}.Serve
	return []route{
		{
			method:  http.MethodOptions,
			path:    "/uploads/",
			summary: "tus 1.0: what the server supports",
			handler: serve,
		},
		{
			method: http.MethodPost,
			path:   "/uploads/",
			summary: "tus 1.0: begin an upload. " +
				"Upload-Metadata holds filename, and any of sha256, replace and the image's elements",
			handler: serve,
			status:  http.StatusCreated,
		},
		{
			method:  http.MethodOptions,
			path:    "/uploads",
			summary: "tus 1.0: the same as with the final slash",
			handler: serve,
		},
		{
			method:  http.MethodPost,
			path:    "/uploads",
			summary: "tus 1.0: the same as with the final slash",
			handler: serve,
			status:  http.StatusCreated,
		},
		{
			method:  http.MethodHead,
			path:    "/uploads/:upload",
			summary: "tus 1.0: get the offset. A complete upload has a Tapian-Image header",
			handler: serve,
		},
		{
			method:  http.MethodPatch,
			path:    "/uploads/:upload",
			summary: "tus 1.0: send bytes",
			handler: serve,
			request: tus.ContentType,
			status:  http.StatusNoContent,
		},
		{
			method:  http.MethodPost,
			path:    "/uploads/:upload",
			summary: "tus 1.0: the method that X-HTTP-Method-Override names",
			handler: serve,
			status:  http.StatusNoContent,
		},
		{
			method:  http.MethodDelete,
			path:    "/uploads/:upload",
			summary: "tus 1.0: cancel",
			handler: serve,
			status:  http.StatusNoContent,
		},
	}
}
