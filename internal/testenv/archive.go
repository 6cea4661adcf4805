package testenv

import (
	"encoding/xml"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"path"
	"strings"
	"sync"
	"testing"
)

// ArchiveS3 is a bucket on the real S3 server, behind a mock that adds archive tiers as Amazon documents them.
type ArchiveS3 struct {
	Bucket
	server http.Handler

	mutex sync.Mutex
	// objects has those that have a storage class, by the path of their address.
	objects  map[string]*classedObject
	restores int
	refuse   func(*http.Request) (status int, code string)
}

type classedObject struct {
	class                         string
	archived, restoring, restored bool
}

// NewArchiveS3 makes the bucket. Its Location leads through the mock.
func NewArchiveS3(t testing.TB) *ArchiveS3 {
	t.Helper()
	bucket := S3(t)
	target, err := url.Parse(bucket.Endpoint)
	must(t, err)
	a := &ArchiveS3{Bucket: bucket, server: httputil.NewSingleHostReverseProxy(target), objects: map[string]*classedObject{}}
	mock := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !a.answer(w, r) {
			a.server.ServeHTTP(w, r)
		}
	}))
	t.Cleanup(mock.Close)
	a.Endpoint = mock.URL
	return a
}

// MasterKey is the key of the master with a SHA-256, for the bucket's Client.
func (a *ArchiveS3) MasterKey(digest string) string {
	return path.Join("a/prefix/masters", digest[:2], digest)
}

// Archive moves a master into the archive tier of a class, as a lifecycle rule does. Any restored copy is gone.
func (a *ArchiveS3) Archive(digest, class string) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.objects["/"+a.Name+"/"+a.MasterKey(digest)] = &classedObject{class: class, archived: true}
}

// FinishRestores ends the restores that are under way.
func (a *ArchiveS3) FinishRestores() {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	for _, object := range a.objects {
		if !object.restoring {
			continue
		}
		object.restoring = false
		if object.class == "INTELLIGENT_TIERING" {
			object.archived = false
		} else {
			object.restored = true
		}
	}
}

// Restores counts the requests for a restore, whatever their answer.
func (a *ArchiveS3) Restores() int {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return a.restores
}

// Classes gives the storage class of each object that has one, by a name such as masters/SHA256.
func (a *ArchiveS3) Classes() map[string]string {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	classes := map[string]string{}
	for name, object := range a.objects {
		classes[path.Base(path.Dir(path.Dir(name)))+"/"+path.Base(name)] = object.class
	}
	return classes
}

// Refuse has the mock answer with an error each request for which refuse gives a status. With nil it refuses none.
func (a *ArchiveS3) Refuse(refuse func(*http.Request) (status int, code string)) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.refuse = refuse
}

// answer returns false for a request that is to go on to the real server.
func (a *ArchiveS3) answer(w http.ResponseWriter, r *http.Request) bool {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.refuse != nil {
		if status, code := a.refuse(r); status != 0 {
			S3Error(w, status, code)
			return true
		}
	}

	object, query := a.objects[r.URL.Path], r.URL.Query()
	switch {
	case query.Has("restore"):
		a.restores++
		restore(w, r, object)
		return true
	case r.Method == http.MethodPut && !query.Has("uploadId"), r.Method == http.MethodPost && query.Has("uploads"):
		delete(a.objects, r.URL.Path)
		if class := r.Header.Get("X-Amz-Storage-Class"); class != "" {
			a.objects[r.URL.Path] = &classedObject{class: class, archived: class == "GLACIER" || strings.Contains(class, "ARCHIVE")}
		}
	case object == nil:
	case r.Method == http.MethodGet && object.archived && !object.restored:
		S3Error(w, http.StatusForbidden, "InvalidObjectState")
		return true
	case r.Method == http.MethodHead:
		// The real server's own headers are added after these.
		w.Header().Set("X-Amz-Storage-Class", object.class)
		if object.restoring {
			w.Header().Set("X-Amz-Restore", `ongoing-request="true"`)
		} else if object.restored {
			w.Header().Set("X-Amz-Restore", `ongoing-request="false", expiry-date="Thu, 01 Jan 2099 00:00:00 GMT"`)
		}
	}
	return false
}

func restore(w http.ResponseWriter, r *http.Request, object *classedObject) {
	var request struct{ Days *int }
	err := xml.NewDecoder(r.Body).Decode(&request)
	switch {
	case object == nil || !object.archived:
		S3Error(w, http.StatusForbidden, "ObjectAlreadyInActiveTierError")
	case err != nil, (request.Days == nil) != (object.class == "INTELLIGENT_TIERING"):
		S3Error(w, http.StatusBadRequest, "MalformedXML")
	case object.restoring:
		S3Error(w, http.StatusConflict, "RestoreAlreadyInProgress")
	case object.restored:
		w.WriteHeader(http.StatusOK)
	default:
		object.restoring = true
		w.WriteHeader(http.StatusAccepted)
	}
}

// S3Error answers as an S3 server does.
func S3Error(w http.ResponseWriter, status int, code string) {
	w.Header().Set("Content-Type", "application/xml")
	w.WriteHeader(status)
	_, _ = fmt.Fprintf(w, "<Error><Code>%s</Code><Message>The server says %[1]s.</Message></Error>", code)
}
