package web

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"strings"

	"tapian/internal/i18n"
	"tapian/metadata"
)

var statusByReason = map[metadata.Reason]int{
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
	diskFull:                 http.StatusInsufficientStorage,
}

// Fault is one thing that is wrong, in the user's language.
type Fault struct {
	Field  string `json:"field,omitempty"`
	Detail string `json:"detail"`
}

// Explain returns an error's status and its wording for the user, and sets the headers that go with
// that status. The cause of a fault of the system goes only to the log.
func Explain(w http.ResponseWriter, r *http.Request, language i18n.Language, err error) (int, []Fault) {
	var archived *metadata.ArchivedError
	if errors.As(err, &archived) {
		refusal := explainArchived(w.Header(), archived)
		return http.StatusServiceUnavailable, []Fault{{Detail: language.T(refusal.Format, refusal.Args...)}}
	}

	refusals := metadata.Refusals(err)
	if len(refusals) == 0 {
		refusals = []*metadata.Error{systemFault(r, err)}
	}

	status := statusByReason[refusals[0].Reason]
	setErrorHeaders(w.Header(), status)

	faults := make([]Fault, len(refusals))
	for i, refusal := range refusals {
		faults[i] = Fault{Field: refusal.Field, Detail: language.WithoutFlags(refusal.Format, refusal.Args...)}
	}
	return status, faults
}

func setErrorHeaders(header http.Header, status int) {
	header.Set("Cache-Control", "no-store")
	switch status {
	case http.StatusServiceUnavailable:
		header.Set("Retry-After", "2")
	case http.StatusTooManyRequests, http.StatusInsufficientStorage:
		// The code that refused the request may have named a better time.
		if header.Get("Retry-After") == "" {
			header.Set("Retry-After", "60")
		}
	case http.StatusUnauthorized:
		header.Set("WWW-Authenticate", "Bearer")
	}
}

// systemFault logs an error that is not the user's doing, and returns what the user is told in its place.
func systemFault(r *http.Request, err error) *metadata.Error {
	timedOut := errors.Is(context.Cause(r.Context()), errTooSlow)
	if timedOut {
		err = fmt.Errorf("%w: %w", errTooSlow, err)
	}

	clientLeft := r.Context().Err() != nil && !timedOut
	if !clientLeft {
		// The query is not logged, since it says what someone looked for.
		slog.Error("a request failed", "method", r.Method, "path", r.URL.Path, "error", err)
	}

	switch {
	case isDiskFull(err):
		return metadata.Errorf(diskFull, "",
			"The server has run out of disk space, so this was not saved. Tell an admin, and try again once there is room.")
	case timedOut:
		return metadata.Errorf(metadata.Unavailable, "",
			"The server's database or storage did not answer in time. Try again shortly; if this goes on, tell an admin.")
	default:
		return metadata.Errorf(metadata.Unavailable, "",
			"The server could not reach its database or storage. Try again shortly; if this goes on, tell an admin, who will find the cause in the log.")
	}
}

// ProblemDetails is the body of an error.
type ProblemDetails struct {
	Type   string  `json:"type"`
	Title  string  `json:"title"`
	Status int     `json:"status"`
	Detail string  `json:"detail"`
	Errors []Fault `json:"errors"`
}

// Problem answers with an error in the form of RFC 9457.
func Problem(w http.ResponseWriter, r *http.Request, err error) {
	status, body := ProblemBody(w, r, err)
	Send(w, status, "application/problem+json", body)
}

// ProblemBody sets the headers of Problem's answer, and returns its status and body for the caller to send.
func ProblemBody(w http.ResponseWriter, r *http.Request, err error) (int, []byte) {
	language := i18n.Match(r.Header.Get("Accept-Language"), i18n.English)
	status, faults := Explain(w, r, language, err)

	problem := ProblemDetails{
		Type:   "about:blank",
		Title:  http.StatusText(status),
		Status: status,
		Detail: joinFaults(faults),
		Errors: faults,
	}
	return status, jsonBody(problem)
}

// joinFaults makes one text of some faults, each after the name of its field.
func joinFaults(faults []Fault) string {
	var sentences []string
	for _, fault := range faults {
		sentence := fault.Detail
		if fault.Field != "" {
			sentence = fault.Field + ": " + sentence
		}
		sentences = append(sentences, sentence)
	}
	return strings.Join(sentences, " ")
}
