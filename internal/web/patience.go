package web

import (
	"context"
	"errors"
	"io"
	"net/http"
	"sync/atomic"
	"time"
)

const (
	// StallLimit is how long a client may neither send nor take a byte.
	StallLimit = time.Minute
	// A request that takes long is ended if the database or the storage does not answer. If
	// both do, it waits for something else, such as an import, and may do so up to waitLimit.
	probeEvery = 15 * time.Second
	waitLimit  = 5 * time.Minute
)

var errTooSlow = errors.New("no answer in time")

type unhurriedKey struct{}

// LimitTime gives a request its time limits. Done must be called when it has been answered.
func (s *Site) LimitTime(w http.ResponseWriter, r *http.Request) (limited *http.Request, done func()) {
	ctx, cancel := context.WithCancelCause(r.Context())
	unhurried := new(atomic.Bool)
	// Few requests last long enough to need the goroutine.
	watch := time.AfterFunc(probeEvery, func() {
		for waited := probeEvery; !unhurried.Load() && ctx.Err() == nil; waited += probeEvery {
			if waited >= waitLimit || s.Ready(ctx) != nil {
				cancel(errTooSlow)
			}
			select {
			case <-time.After(probeEvery):
			case <-ctx.Done():
			}
		}
	})
	limited = r.WithContext(context.WithValue(ctx, unhurriedKey{}, unhurried))
	if r.ContentLength != 0 {
		body := &patientBody{ReadCloser: r.Body, controller: http.NewResponseController(w)}
		body.wait() // net/http itself reads a body that the handler leaves
		limited.Body = body
	}
	return limited, func() {
		watch.Stop()
		cancel(nil)
		// net/http removes the temporary files only of the request that it made itself.
		if limited.MultipartForm != nil {
			_ = limited.MultipartForm.RemoveAll()
		}
	}
}

// Unhurried lifts the limit on the whole, for a request whose time depends on the size of a file.
func Unhurried(r *http.Request) {
	if unhurried, ok := r.Context().Value(unhurriedKey{}).(*atomic.Bool); ok {
		unhurried.Store(true)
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
