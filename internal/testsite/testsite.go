// Package testsite runs a whole installation for a test, and talks to it as a client would.
package testsite

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"tapian/internal/app"
	"tapian/internal/element"
	"tapian/internal/server"
	"tapian/internal/testenv"
	"tapian/internal/web"
	"tapian/metadata"
)

// Password is that of every account.
const Password = "correct horse"

// Site is a running installation.
type Site struct {
	*app.App
	Location app.Location
	Server   *server.Server
	Web      *web.Site
	URL      string
	// Admin and Public are clients.
	Admin, Public *Client
	// Transport, if set, carries the clients' requests.
	Transport http.RoundTripper
	t         testing.TB
	intercept atomic.Pointer[http.HandlerFunc]
}

// Intercept hands all requests from now on to another handler, which plays the network or another server.
func (s *Site) Intercept(handler http.HandlerFunc) { s.intercept.Store(&handler) }

func init() { slog.SetDefault(slog.New(slog.DiscardHandler)) }

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Eventually ends the test unless something comes true within a minute.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("a minute passed, and it is not so that " + what)
		}
	}
}

// New runs an installation on SQLite and a folder, with a worker.
func New(t testing.TB) *Site { return Start(t, app.Location{}, "").WithWorker() }

// Both runs a test on SQLite with a folder, and on PostgreSQL with S3.
func Both(t *testing.T, test func(*testing.T, *Site)) {
	t.Run("sqlite and folder", func(t *testing.T) { test(t, New(t)) })
	t.Run("postgres and s3", func(t *testing.T) {
		test(t, Start(t, app.Location{Database: testenv.Postgres(t), Storage: testenv.S3(t).Location()}, "").WithWorker())
	})
}

// Start runs a server without a worker. The base URL may be empty.
func Start(t testing.TB, location app.Location, baseURL string) *Site {
	t.Helper()
	if location.Data == "" {
		location.Data = t.TempDir()
	}
	a, err := location.Open(t.Context())
	Must(t, err)
	t.Cleanup(func() { Must(t, a.Close()) })
	site, err := web.NewSite(a, baseURL)
	Must(t, err)
	handler, err := server.New(site)
	Must(t, err)
	s := &Site{App: a, Location: location, Server: handler, Web: site, t: t}
	running := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if intercept := s.intercept.Load(); intercept != nil {
			(*intercept)(w, r)
		} else {
			handler.ServeHTTP(w, r)
		}
	}))
	t.Cleanup(running.Close)
	s.URL = running.URL
	s.Public = &Client{site: s}
	s.Admin = s.User("admin", metadata.Admin)
	return s
}

// Remote is a site that another process serves, with an admin's token. It has no App.
func Remote(t testing.TB, url, token string) *Site {
	s := &Site{URL: url, t: t}
	s.Public, s.Admin = &Client{site: s}, &Client{site: s, Token: token}
	return s
}

// WithWorker starts a worker.
func (s *Site) WithWorker() *Site {
	ctx, stop := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- s.Work(ctx, 1) }()
	s.t.Cleanup(func() {
		stop()
		Must(s.t, <-done)
	})
	return s
}

// User makes an account, unless it is there.
func (s *Site) User(name string, role metadata.Role, collections ...string) *Client {
	s.t.Helper()
	viewer := metadata.Viewer{Name: name, Role: role, Collections: collections}
	if _, missing := s.Accounts.User(s.t.Context(), name); missing != nil {
		Must(s.t, s.Accounts.Add(s.t.Context(), viewer, Password))
	}
	token, err := s.Accounts.NewToken(s.t.Context(), name)
	Must(s.t, err)
	return &Client{site: s, Viewer: viewer, Token: token}
}

// Await returns an image once it is ready or has failed.
func (s *Site) Await(id string) metadata.Record {
	s.t.Helper()
	for deadline := time.Now().Add(4 * time.Minute); time.Now().Before(deadline); time.Sleep(15 * time.Millisecond) {
		image := s.Admin.Get("/api/v1/images/" + id).Want(200).JSON()
		if image[element.Status] == "ready" || image[element.Status] == "failed" {
			return image
		}
	}
	s.t.Fatalf("%s was never processed", id)
	return nil
}

// Ready uploads a master as the admin, and returns the image once it is ready.
func (s *Site) Ready(name string, content []byte, fields ...string) metadata.Record {
	s.t.Helper()
	image := s.Await(s.Admin.Upload(name, content, fields...).Want(202).JSON().ID())
	if image[element.Status] != "ready" {
		s.t.Fatalf("%s failed: %v", name, image[element.Error])
	}
	return image
}

// AwaitBatch waits until the batch that a response has started is finished, and returns it.
func (s *Site) AwaitBatch(started Response) metadata.Record {
	s.t.Helper()
	id := started.Want(http.StatusAccepted).JSON().ID()
	Eventually(s.t, "the batch is finished", func() bool {
		return !strings.Contains(s.Admin.Get("/api/v1/batches/"+id).Want(http.StatusOK).Text, `"finished_at":""`)
	})
	return s.Admin.Get("/api/v1/batches/" + id).JSON()
}
