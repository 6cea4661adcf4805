package api

import (
	"net/http"

	"tapian/internal/api/concordance"
)

func (a api) concordanceRoutes() []route {
	return []route{{
		method:  http.MethodGet,
		path:    "/characters",
		summary: "List the open occurrences of a character, in order of date",
		handler: concordance.Handlers{Site: a.Site}.List,
		query:   []string{"q", "dynasty", "script", "collection", "form", "offset", "limit"},
		queryDocs: map[string]string{
			"q":    "One or more characters, which also find their variants unless they are in quotes. Without it, all are listed.",
			"form": "One of the forms that q finds.",
		},
		response: "[]occurrence",
	}}
}
