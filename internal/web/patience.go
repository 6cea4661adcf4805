package web

import (
	"context"
	"errors"
	"io"
	"net/http"
	"time"
)

const (
	// StallLimit is how long a client may neither send nor take a byte.
	StallLimit = time.Minute
	// How long a request may wait for the database and the storage. A change may have to wait for an import.
	readLimit   = 15 * time.Second
	changeLimit = time.Minute
)

var errTooSlow = errors.New("no answer in time")

type clockKey struct{}

// LimitTime gives a request its time limits. Done must be called when it has been answered.
func LimitTime(w http.ResponseWriter, r *http.Request) (limited *http.Request, done func()) {
	limit := changeLimit
	if r.Method == http.MethodGet || r.Method == http.MethodHead {
		limit = readLimit
	}
	ctx, cancel := context.WithCancelCause(r.Context())
	clock := time.AfterFunc(limit, func() { cancel(errTooSlow) })
	limited = r.WithContext(context.WithValue(ctx, clockKey{}, clock))
	if r.ContentLength != 0 {
		body := &patientBody{ReadCloser: r.Body, controller: http.NewResponseController(w)}
		body.wait() // net/http itself reads a body that the handler leaves
		limited.Body = body
	}
	return limited, func() {
		clock.Stop()
		cancel(nil)
	}
}

// Unhurried lifts the limit on the whole, for a request whose time depends on the size of a file.
func Unhurried(r *http.Request) {
	if clock, ok := r.Context().Value(clockKey{}).(*time.Timer); ok {
		clock.Stop()
	}
}

// patientBody gives up on a client that stalls, however long the whole body takes.
type patientBody struct {
	io.ReadCloser
	controller *http.ResponseController
	ended      error
}

func (b *patientBody) wait() { _ = b.controller.SetReadDeadline(time.Now().Add(StallLimit)) }

func (b *patientBody) Read(p []byte) (n int, _ error) {
	if b.ended != nil {
		return 0, b.ended
	}
	b.wait()
	if n, b.ended = b.ReadCloser.Read(p); errors.Is(b.ended, io.EOF) {
		// The work that follows may take longer, and must not look like a stall.
		_ = b.controller.SetReadDeadline(time.Time{})
	}
	return n, b.ended
}
