package object

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"tapian/internal/testenv"
)

// answering is a transport that answers by itself, so that no host is contacted.
type answering http.HandlerFunc

func (a answering) RoundTrip(r *http.Request) (*http.Response, error) {
	recorder := httptest.NewRecorder()
	a(recorder, r)
	if r.Method == http.MethodHead {
		recorder.Body.Reset()
	}
	return recorder.Result(), nil
}

func answeredS3(t *testing.T, location string, answer answering) *S3 {
	t.Helper()
	t.Setenv("AWS_ACCESS_KEY_ID", "test")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "test")
	t.Setenv("AWS_REGION", "")
	t.Setenv("AWS_DEFAULT_REGION", "")
	address, err := parseS3Address(location)
	if err != nil {
		t.Fatal(err)
	}
	store, err := connectS3(address, answer)
	if err != nil {
		t.Fatal(err)
	}
	return store
}

func TestAddressingStyles(t *testing.T) {
	for options, want := range map[string]string{
		"endpoint=https://cos.ap-beijing.myqcloud.com":                           "scans-125.cos.ap-beijing.myqcloud.com/",
		"endpoint=https://cos.ap-beijing.myqcloud.com&addressing=path":           "cos.ap-beijing.myqcloud.com/scans-125/",
		"endpoint=https://oss-cn-hangzhou.aliyuncs.com&region=cn-hangzhou":       "scans-125.oss-cn-hangzhou.aliyuncs.com/",
		"endpoint=https://minio.example.org&region=us-east-1":                    "minio.example.org/scans-125/",
		"endpoint=https://minio.example.org&region=us-east-1&addressing=virtual": "scans-125.minio.example.org/",
	} {
		var asked []string
		store := answeredS3(t, "s3://scans-125?"+options, func(_ http.ResponseWriter, r *http.Request) {
			asked = append(asked, r.URL.Host+r.URL.Path)
		})
		if err := store.Check(t.Context()); err != nil {
			t.Fatal(err)
		}
		testenv.Equal(t, options, asked, []string{want})
	}
}

const answeredLocation = "s3://scans?endpoint=https://s3.example.org&region=here"

func TestARefusalAtStartNamesItsCause(t *testing.T) {
	for code, want := range map[string]string{
		"PathStyleDomainForbidden": "takes only virtual-host style",
		"SignatureDoesNotMatch":    "AWS_SECRET_ACCESS_KEY",
		"AccessDenied":             "s3:ListBucket",
	} {
		store := answeredS3(t, answeredLocation, func(w http.ResponseWriter, _ *http.Request) {
			testenv.S3Error(w, http.StatusForbidden, code)
		})
		err := store.ExplainRefusal(t.Context(), store.Check(t.Context()))
		if !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", code, err)
		}
	}
}

func TestRestoreRequests(t *testing.T) {
	for _, c := range []struct {
		options, class, refusal, sent string
		want                          Restoring
	}{
		{"", "GLACIER", "", "<Days>7</Days>", Restoring{IsNew: true, Takes: 5 * time.Hour}},
		{"", "GLACIER", "RestoreAlreadyInProgress", "<Days>7</Days>", Restoring{Takes: 5 * time.Hour}},
		{"", "INTELLIGENT_TIERING", "", "", Restoring{IsNew: true, Takes: 12 * time.Hour}},
		{
			"&restore_tier=bulk&restore_days=30", "DEEP_ARCHIVE", "",
			"<Days>30</Days><GlacierJobParameters><Tier>Bulk</Tier></GlacierJobParameters>", Restoring{IsNew: true, Takes: 48 * time.Hour},
		},
		{
			"&restore_tier=expedited", "DEEP_ARCHIVE", "",
			"<Days>7</Days><GlacierJobParameters><Tier>Standard</Tier></GlacierJobParameters>", Restoring{IsNew: true, Takes: 12 * time.Hour},
		},
	} {
		var sent []byte
		store := answeredS3(t, answeredLocation+c.options, func(w http.ResponseWriter, r *http.Request) {
			if r.Method == http.MethodHead {
				w.Header().Set("Last-Modified", time.Now().UTC().Format(http.TimeFormat))
				w.Header().Set("X-Amz-Storage-Class", c.class)
				return
			}
			sent, _ = io.ReadAll(r.Body)
			if c.refusal != "" {
				testenv.S3Error(w, http.StatusConflict, c.refusal)
				return
			}
			w.WriteHeader(http.StatusAccepted)
		})
		got, err := store.Restore(t.Context(), "masters/a")
		if err != nil {
			t.Fatal(err)
		}
		testenv.Equal(t, "the restore of "+c.class, got, c.want)
		testenv.Equal(t, "the request", string(sent), `<RestoreRequest xmlns="http://s3.amazonaws.com/doc/2006-03-01/">`+c.sent+"</RestoreRequest>")
	}
}

func TestALargeMasterGetsItsClass(t *testing.T) {
	bucket := testenv.NewArchiveS3(t)
	store, err := NewS3(bucket.Location() + "&master_class=standard_ia")
	if err != nil {
		t.Fatal(err)
	}
	if err := store.PutMaster(t.Context(), "masters/ab/large", From(noise(partSize+1))); err != nil {
		t.Fatal(err)
	}
	testenv.Equal(t, "classes", bucket.Classes(), map[string]string{"masters/large": "STANDARD_IA"})
}
