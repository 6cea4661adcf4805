// Package iiif serves the IIIF protocols: the Image API 3.0 and 2.1,
// Presentation 3.0, Content Search 2.0 and 1.0, and Change Discovery 1.0.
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

	switch {
	case len(path) >= 2 && path[0] == "3":
		return s.serveImageAPI(w, r, 3, path[1], path[2:])
	case len(path) >= 2 && path[0] == "2":
		return s.serveImageAPI(w, r, 2, path[1], path[2:])
	case len(path) == 1 && path[0] == blankFile:
		return serveBlank(w, r)
	}

	context, build := findDocument(path)
	if build == nil {
		return errNoRoute
	}
	return s.serveDocument(w, r, context, build)
}

// findDocument returns the JSON-LD context and the builder of the document at a path, or a nil builder.
func findDocument(path []string) (context string, build documentBuilder) {
	// A segment that is not there is empty.
	segment := slices.Concat(path, []string{"", ""})

	switch {
	case len(path) == 2 && path[0] == "manifest":
		return presentationContext, func(r documentRequest) (object, error) { return r.manifest(path[1]) }
	case len(path) == 5 && path[0] == "manifest" && path[2] == "canvas" && path[4] == "transcriptions":
		return presentationContext, func(r documentRequest) (object, error) { return r.transcriptions(path[1], path[3]) }
	case len(path) == 2 && path[0] == "search":
		return searchContext, func(r documentRequest) (object, error) { return r.search(path[1]) }
	case len(path) == 3 && path[0] == "search" && path[1] == "1":
		return search1Context, func(r documentRequest) (object, error) { return r.search1(path[2]) }
	case len(path) == 1 && path[0] == "collection":
		return presentationContext, documentRequest.topCollection
	case len(path) <= 3 && path[0] == "collection":
		return presentationContext, func(r documentRequest) (object, error) { return r.collection(path[1], segment[2]) }
	case len(path) <= 2 && path[0] == "activity":
		return discoveryContext, func(r documentRequest) (object, error) { return r.activity(segment[1]) }
	}
	return "", nil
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

	held := r.Header.Get("If-None-Match")
	if held != "*" && !strings.Contains(held, tag) {
		return false
	}
	w.WriteHeader(http.StatusNotModified)
	return true
}

func serveJSON(w http.ResponseWriter, r *http.Request, cacheControl, context string, document any) error {
	var body bytes.Buffer
	encoder := json.NewEncoder(&body)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(document); err != nil {
		return err
	}

	mediaType := jsonMediaType(r.Header.Get("Accept"), context)
	w.Header().Add("Vary", "Accept")
	if unchanged(w, r, cacheControl, body.Bytes(), []byte(mediaType)) {
		return nil
	}

	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Length", strconv.Itoa(body.Len()))
	_, _ = w.Write(body.Bytes())
	return nil
}

// jsonMediaType is JSON-LD or plain JSON, whichever the client asks for.
// The default is JSON-LD, except in version 2 of the Image API.
func jsonMediaType(accept, context string) string {
	linkedData := `application/ld+json;profile="` + context + `"`
	switch {
	case strings.Contains(accept, "application/ld+json"):
		return linkedData
	case strings.Contains(accept, "application/json"), context == imageContext(2):
		return "application/json"
	default:
		return linkedData
	}
}
