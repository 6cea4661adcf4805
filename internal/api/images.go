package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"tapian/internal/api/openapi"
	"tapian/internal/web"
	"tapian/metadata"
)

// uploadRoute takes the place of the route that creates a record of any other kind.
func (k kindAPI) uploadRoute() route {
	return route{
		method:   http.MethodPost,
		path:     k.listPath(),
		summary:  "Upload a master; 200 if the bytes were there already",
		handler:  k.upload,
		request:  openapi.MultipartForm,
		response: k.kind.Key,
		status:   http.StatusAccepted,
	}
}

// imageRoutes are the routes that only images have.
func (k kindAPI) imageRoutes() []route {
	return []route{
		{
			method:   http.MethodGet,
			path:     k.recordPath() + "/master",
			summary:  "Get the uploaded bytes, with Range (staff); 503 with Retry-After while an archived master is restored",
			handler:  k.downloadMaster,
			response: "image/*",
		},
		{
			method:   http.MethodPost,
			path:     k.recordPath() + "/retry",
			summary:  "Queue a failed image again",
			handler:  k.retry,
			response: k.kind.Key,
			status:   http.StatusAccepted,
		},
	}
}

func (k kindAPI) upload(c *gin.Context, viewer metadata.Viewer) error {
	var upload web.Upload
	defer upload.Close()
	if err := k.ReadUpload(c, viewer, &upload); err != nil {
		return err
	}

	image, isNew, err := upload.Accept(c, viewer, upload.Form)
	if err != nil {
		return err
	}
	if !isNew {
		return k.sendRecord(c, viewer, http.StatusOK, image)
	}
	return k.sendRecord(c, viewer, http.StatusAccepted, image)
}

func (k kindAPI) retry(c *gin.Context, viewer metadata.Viewer) error {
	image, err := k.Catalogue.Retry(c.Request.Context(), viewer, c.Param("id"))
	if err != nil {
		return err
	}
	return k.sendRecord(c, viewer, http.StatusAccepted, image)
}
