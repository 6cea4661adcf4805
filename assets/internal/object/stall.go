package object

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"time"
)

// impatient ends a request in which the server has moved no byte for some time. The length
// of a whole transfer is not limited, and nor is the time that the reader of a body takes.
type impatient struct {
	http.RoundTripper
	limit time.Duration
}

func (t impatient) RoundTrip(request *http.Request) (*http.Response, error) {
	limit := t.limit
	if request.Method == http.MethodPost && request.URL.Query().Has("uploadId") {
		limit = time.Hour // some servers join the parts of a large object in silence
	}
	ctx, cancel := context.WithCancelCause(request.Context())
	timer := time.AfterFunc(limit, func() { cancel(fmt.Errorf("the server was silent for %v", limit)) })
	request = request.WithContext(ctx)
	if request.Body != nil && request.Body != http.NoBody {
		request.Body = sentBody{request.Body, timer, limit}
	}
	response, err := t.RoundTripper.RoundTrip(request)
	if timer.Stop(); err != nil {
		cancel(nil)
		return nil, err
	}
	response.Body = receivedBody{response.Body, timer, limit, cancel}
	return response, nil
}

type sentBody struct {
	io.ReadCloser
	timer *time.Timer
	limit time.Duration
}

// Read is called again only when the server has taken what came before.
func (b sentBody) Read(p []byte) (int, error) {
	b.timer.Reset(b.limit)
	return b.ReadCloser.Read(p)
}

type receivedBody struct {
	io.ReadCloser
	timer  *time.Timer
	limit  time.Duration
	cancel context.CancelCauseFunc
}

func (b receivedBody) Read(p []byte) (int, error) {
	b.timer.Reset(b.limit)
	defer b.timer.Stop()
	return b.ReadCloser.Read(p)
}

func (b receivedBody) Close() error {
	defer b.cancel(nil)
	return b.ReadCloser.Close()
}
