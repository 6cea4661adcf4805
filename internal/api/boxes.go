package api

import (
	"net/http"

	"tapian/internal/api/boxes"
)

func (a api) boxRoutes() []route {
	const path = "/rubbings/:id/characters"
	handlers := boxes.Handlers{Site: a.Site}
	return []route{
		{
			method:   http.MethodGet,
			path:     path,
			summary:  "List the character boxes, in a set for each transcription and picture",
			handler:  handlers.List,
			query:    []string{"transcription", "image"},
			response: "[]box-set",
		},
		{
			method:   http.MethodPut,
			path:     path,
			summary:  "Replace the boxes of one transcription on one picture",
			handler:  handlers.Replace,
			request:  "sent-box-set",
			response: "box-set",
		},
		{
			method:   http.MethodGet,
			path:     path + "/history",
			summary:  "List the changes to the boxes, the latest first",
			handler:  handlers.History,
			query:    []string{"below"},
			response: "[]change",
		},
		{
			method:   http.MethodPost,
			path:     path + "/history/:change/restore",
			summary:  "Restore a set of boxes as it was after a change",
			handler:  handlers.Restore,
			response: "box-set",
		},
		{
			method:   http.MethodPost,
			path:     "/images/:id/characters/carry",
			summary:  "Offer the boxes of another impression for this image; stores no box",
			handler:  handlers.Carry,
			request:  "carry-request",
			response: "carried-boxes",
		},
	}
}
