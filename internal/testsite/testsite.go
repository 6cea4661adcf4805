// Package testsite runs a whole installation for a test, and talks to it as a client would.
package testsite

import (
	"bytes"
	"context"
	"encoding/json"
	"image"
	_ "image/jpeg" // for Response.Image
	_ "image/png"  // for Response.Image
	"io"
	"log/slog"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	_ "golang.org/x/image/tiff" // for Response.Image

	"tapian/internal/app"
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
	URL      string
	// Admin and Public are clients.
	Admin, Public *Client
	t             testing.TB
	intercept     atomic.Pointer[http.HandlerFunc]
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
	s := &Site{App: a, Location: location, Server: handler, t: t}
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

// Client sends requests with a user's token, or with none.
type Client struct {
	site   *Site
	Viewer metadata.Viewer
	Token  string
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

// Response is a whole response.
type Response struct {
	*http.Response
	Text string
	t    testing.TB
}

var noRedirects = &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

// Do sends a request to a path or a URL. Headers are names and values in turn.
func (c *Client) Do(method, path string, body io.Reader, headers ...string) Response {
	t := c.site.t
	t.Helper()
	if strings.HasPrefix(path, "/") {
		path = c.site.URL + path
	}
	request, err := http.NewRequestWithContext(context.Background(), method, path, body)
	Must(t, err)
	if c.Token != "" {
		request.Header.Set("Authorization", "Bearer "+c.Token)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := noRedirects.Do(request)
	Must(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	Must(t, err)
	return Response{response, string(text), t}
}

// Get sends a GET.
func (c *Client) Get(path string, headers ...string) Response {
	c.site.t.Helper()
	return c.Do(http.MethodGet, path, nil, headers...)
}

// Send sends JSON to a path under /api/v1.
func (c *Client) Send(method, path, body string, headers ...string) Response {
	c.site.t.Helper()
	return c.Do(method, "/api/v1"+path, strings.NewReader(body), append(headers, "Content-Type", "application/json")...)
}

// Rubbing makes a rubbing of the Han stones, and returns its id.
func (c *Client) Rubbing(number, access string) string {
	c.site.t.Helper()
	return c.Send("POST", "/rubbings", `{"accession_no":"`+number+`","title":"拓片`+number+`","collection":"han-stone","access":"`+access+`"}`).Want(201).JSON().ID()
}

// Multipart makes an upload's body and its media type. Fields are names and values in turn, and follow the file.
func Multipart(name string, content []byte, fields ...string) (*bytes.Buffer, string) {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	file, _ := form.CreateFormFile("file", name)
	_, _ = file.Write(content)
	for i := 0; i < len(fields); i += 2 {
		_ = form.WriteField(fields[i], fields[i+1])
	}
	_ = form.Close()
	return &body, form.FormDataContentType()
}

// Upload posts a master.
func (c *Client) Upload(name string, content []byte, fields ...string) Response {
	c.site.t.Helper()
	body, mediaType := Multipart(name, content, fields...)
	return c.Do("POST", "/api/v1/images", body, "Content-Type", mediaType)
}

// Await returns an image once it is ready or has failed.
func (s *Site) Await(id string) metadata.Record {
	s.t.Helper()
	for deadline := time.Now().Add(4 * time.Minute); time.Now().Before(deadline); time.Sleep(15 * time.Millisecond) {
		if image := s.Admin.Get("/api/v1/images/" + id).Want(200).JSON(); image["status"] == "ready" || image["status"] == "failed" {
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
	if image["status"] != "ready" {
		s.t.Fatalf("%s failed: %v", name, image["error"])
	}
	return image
}

// Want ends the test unless the response has this status and holds each text.
func (r Response) Want(status int, texts ...string) Response {
	r.t.Helper()
	if r.StatusCode != status {
		r.t.Fatalf("%s %s: status %d, want %d: %.600s", r.Request.Method, r.Request.URL, r.StatusCode, status, r.Text)
	}
	for _, text := range texts {
		if !strings.Contains(r.Text, text) {
			r.t.Fatalf("%s %s: no %q in %.3000s", r.Request.Method, r.Request.URL, text, r.Text)
		}
	}
	return r
}

// Without ends the test if the response holds any of the texts.
func (r Response) Without(texts ...string) Response {
	r.t.Helper()
	for _, text := range texts {
		if at := strings.Index(r.Text, text); at >= 0 {
			r.t.Fatalf("%s %s gives away %q: …%.300s", r.Request.Method, r.Request.URL, text, r.Text[max(at-100, 0):])
		}
	}
	return r
}

// JSON decodes an object. Its numbers are float64.
func (r Response) JSON() (object metadata.Record) {
	r.t.Helper()
	Must(r.t, json.Unmarshal([]byte(r.Text), &object))
	return object
}

// Image decodes an image.
func (r Response) Image() image.Image {
	r.t.Helper()
	decoded, _, err := image.Decode(strings.NewReader(r.Want(200).Text))
	Must(r.t, err)
	return decoded
}
