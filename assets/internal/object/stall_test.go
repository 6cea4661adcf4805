package object

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

func TestASilentServerIsGivenUpAndASlowReaderIsNot(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/mute" {
			_, _ = w.Write(make([]byte, 8<<20))
		}
		if r.URL.Path != "/whole" {
			<-r.Context().Done()
		}
	}))
	defer server.Close()
	client := &http.Client{Transport: impatient{http.DefaultTransport, time.Second}}
	for path, silent := range map[string]bool{"/mute": true, "/half": true, "/whole": false} {
		request, _ := http.NewRequestWithContext(t.Context(), "GET", server.URL+path, nil)
		response, err := client.Do(request)
		if err == nil {
			if !silent {
				time.Sleep(1500 * time.Millisecond)
			}
			_, err = io.Copy(io.Discard, response.Body)
			response.Body.Close()
		}
		if silent != (err != nil) || silent && !strings.Contains(err.Error(), "silent for 1s") {
			t.Errorf("%s: %v", path, err)
		}
	}
}
