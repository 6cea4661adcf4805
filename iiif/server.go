// Package iiif serves the IIIF protocols: the Image API 3.0 and 2.1,
// Presentation 3.0, Content Search 2.0 and Change Discovery 1.0.
package iiif

import (
	"bytes"
	"encoding/json"
	"hash/fnv"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"tapian/derivatives"
	"tapian/metadata"
)

// Server is the handler for every path that begins with /iiif/. All of its fields must be set.
type Server struct {
	Catalogue *metadata.Catalogue
	Renderer  *derivatives.Renderer
	// BaseURL is the public address that /iiif/ follows, without a final slash.
	BaseURL func(*http.Request) string
	// Viewer says who is asking.
	Viewer func(*http.Request) (metadata.Viewer, error)
	// Fail writes the response for an error.
	Fail func(http.ResponseWriter, *http.Request, error)
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// Any site may read what is open. Browsers send no cookies to an origin of "*".
	w.Header()["Access-Control-Allow-Origin"] = []string{"*"}
	var err error
	switch r.Method {
	case http.MethodGet, http.MethodHead:
		err = s.route(w, r)
	case http.MethodOptions:
		w.Header().Set("Access-Control-Allow-Methods", "GET, HEAD, OPTIONS")
		w.Header().Set("Access-Control-Allow-Headers", "Authorization, *")
		w.Header().Set("Access-Control-Max-Age", "86400")
		w.WriteHeader(http.StatusNoContent)
	default:
		w.Header().Set("Allow", "GET, HEAD, OPTIONS")
		w.WriteHeader(http.StatusMethodNotAllowed)
	}
	if err != nil {
		w.Header().Del("Etag")
		w.Header().Del("Link")
		s.Fail(w, r, err)
	}
}

func (s *Server) route(w http.ResponseWriter, r *http.Request) error {
	// An escaped slash belongs to its segment, so the path is split before it is unescaped.
	path := strings.Split(strings.TrimPrefix(r.URL.EscapedPath(), "/iiif/"), "/")
	for i := range path {
		path[i], _ = url.PathUnescape(path[i])
	}
	// A step that is not there is empty.
	step := slices.Concat(path, []string{"", ""})
	serve := func(context string, build func(asking) (object, error)) error {
		return s.serveDocument(w, r, context, build)
	}
	switch {
	case len(path) == 2 && path[0] == "manifest":
		return serve(presentationContext, func(a asking) (object, error) { return a.manifest(path[1]) })
	case len(path) == 5 && path[0] == "manifest" && path[2] == "canvas" && path[4] == "transcriptions":
		return serve(presentationContext, func(a asking) (object, error) { return a.transcriptions(path[1], path[3]) })
	case len(path) == 2 && path[0] == "search":
		return serve(searchContext, func(a asking) (object, error) { return a.search(path[1]) })
	case len(path) == 1 && path[0] == "collection":
		return serve(presentationContext, asking.topCollection)
	case len(path) <= 3 && path[0] == "collection":
		return serve(presentationContext, func(a asking) (object, error) { return a.collection(step[1], step[2]) })
	case len(path) <= 2 && path[0] == "activity":
		return serve(discoveryContext, func(a asking) (object, error) { return a.activity(step[1]) })
	case len(path) >= 2 && path[0] == "3":
		return s.serveImageAPI(w, r, 3, path[1], path[2:])
	case len(path) >= 2 && path[0] == "2":
		return s.serveImageAPI(w, r, 2, path[1], path[2:])
	}
	return errNoRoute
}

var errNoRoute = metadata.Errorf(metadata.NotFound, "", "There is nothing at this address.")

// The values of Cache-Control. A copy of what is open may outlive its being
// restricted by max-age; what is restricted is checked again on every use.
const (
	cacheOpen       = "public, max-age=600"
	cacheRestricted = "private, no-cache"
)

// unchanged sets the ETag, and answers a request that has it already.
func unchanged(w http.ResponseWriter, r *http.Request, cacheControl string, content ...[]byte) bool {
	hash := fnv.New64a()
	for _, part := range content {
		hash.Write(part)
	}
	tag := `"` + strconv.FormatUint(hash.Sum64(), 36) + `"`
	w.Header()["Etag"] = []string{tag}
	w.Header()["Cache-Control"] = []string{cacheControl}
	if held := r.Header.Get("If-None-Match"); held != "*" && !strings.Contains(held, tag) {
		return false
	}
	w.WriteHeader(http.StatusNotModified)
	return true
}

// serveJSON answers with JSON-LD, or with plain JSON to a client that asks for
// that. Version 2 has it the other way round.
func serveJSON(w http.ResponseWriter, r *http.Request, cacheControl, context string, document any) error {
	var body bytes.Buffer
	encoder := json.NewEncoder(&body)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(document); err != nil {
		return err
	}
	mediaType, accept := `application/ld+json;profile="`+context+`"`, r.Header.Get("Accept")
	if !strings.Contains(accept, "application/ld+json") && (context == imageContext(2) || strings.Contains(accept, "application/json")) {
		mediaType = "application/json"
	}
	w.Header().Add("Vary", "Accept")
	if !unchanged(w, r, cacheControl, body.Bytes(), []byte(mediaType)) {
		w.Header().Set("Content-Type", mediaType)
		w.Header().Set("Content-Length", strconv.Itoa(body.Len()))
		_, _ = w.Write(body.Bytes())
	}
	return nil
}
