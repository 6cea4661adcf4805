package web

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"strconv"
	"strings"

	"tapian/internal/i18n"
	"tapian/metadata"
)

var statuses = map[metadata.Reason]int{
	metadata.Invalid:         http.StatusBadRequest,
	metadata.Unauthenticated: http.StatusUnauthorized,
	metadata.Forbidden:       http.StatusForbidden,
	metadata.NotFound:        http.StatusNotFound,
	metadata.Conflict:        http.StatusConflict,
	metadata.Stale:           http.StatusPreconditionFailed,
	metadata.TooLarge:        http.StatusRequestEntityTooLarge,
	metadata.Unsupported:     http.StatusUnsupportedMediaType,
	metadata.Throttled:       http.StatusTooManyRequests,
	metadata.Damaged:         http.StatusInternalServerError,
	metadata.Unavailable:     http.StatusServiceUnavailable,
	noRoom:                   http.StatusInsufficientStorage,
}

// Fault is one thing that is wrong, in the user's language.
type Fault struct {
	Field  string `json:"field,omitempty"`
	Detail string `json:"detail"`
}

// Explain gives an error's status and its wording for the user. The cause of a
// fault of the system goes to the log alone.
func Explain(w http.ResponseWriter, r *http.Request, language i18n.Language, err error) (int, []Fault) {
	refusals := metadata.Refusals(err)
	if len(refusals) == 0 {
		refusals = append(refusals, systemFault(r, err))
	}
	status := statuses[refusals[0].Reason]
	w.Header().Set("Cache-Control", "no-store")
	switch status {
	case http.StatusServiceUnavailable:
		w.Header().Set("Retry-After", "2")
	case http.StatusTooManyRequests, http.StatusInsufficientStorage:
		w.Header().Set("Retry-After", cmp.Or(w.Header().Get("Retry-After"), "60"))
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	faults := make([]Fault, len(refusals))
	for i, refusal := range refusals {
		faults[i] = Fault{refusal.Field, language.T(refusal.Format, refusal.Args...)}
	}
	return status, faults
}

func systemFault(r *http.Request, err error) *metadata.Error {
	late := errors.Is(context.Cause(r.Context()), errTooSlow)
	if late {
		err = fmt.Errorf("%w: %w", errTooSlow, err)
	}
	// A client that has left is no fault. The query is not logged, since it says what someone looked for.
	if late || r.Context().Err() == nil {
		slog.Error("a request failed", "method", r.Method, "path", r.URL.Path, "error", err)
	}
	switch {
	case isFull(err):
		return metadata.Errorf(noRoom, "", "The server has run out of disk space, so this was not saved. Tell an admin, and try again once there is room.")
	case late:
		return metadata.Errorf(metadata.Unavailable, "", "The server's database or storage did not answer in time. Try again shortly; if this goes on, tell an admin.")
	}
	return metadata.Errorf(metadata.Unavailable, "",
		"The server could not reach its database or storage. Try again shortly; if this goes on, tell an admin, who will find the cause in the log.")
}

// ProblemDetails is the body of an error.
type ProblemDetails struct {
	Type   string  `json:"type"`
	Title  string  `json:"title"`
	Status int     `json:"status"`
	Detail string  `json:"detail"`
	Errors []Fault `json:"errors"`
}

// Problem answers with an error as RFC 9457 has it.
func Problem(w http.ResponseWriter, r *http.Request, err error) {
	status, body := ProblemBody(w, r, err)
	Send(w, status, "application/problem+json", body)
}

// ProblemBody sets the headers of Problem's answer, and leaves the rest to the caller.
func ProblemBody(w http.ResponseWriter, r *http.Request, err error) (int, []byte) {
	status, faults := Explain(w, r, i18n.Match(r.Header.Get("Accept-Language"), i18n.English), err)
	details := make([]string, len(faults))
	for i, fault := range faults {
		details[i] = strings.TrimPrefix(fault.Field+": "+fault.Detail, ": ")
	}
	return status, encode(ProblemDetails{"about:blank", http.StatusText(status), status, strings.Join(details, " "), faults})
}

// JSON answers with a value.
func JSON(w http.ResponseWriter, status int, value any) {
	Send(w, status, "application/json", encode(value))
}

func encode(value any) []byte {
	var body bytes.Buffer
	encoder := json.NewEncoder(&body)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		panic(err) // only maps, lists, texts and numbers come here
	}
	return body.Bytes()
}

// Send answers with a whole body.
func Send(w http.ResponseWriter, status int, mediaType string, body []byte) {
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	w.WriteHeader(status)
	_, _ = w.Write(body)
}
