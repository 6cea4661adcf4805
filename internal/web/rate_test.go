package web

import (
	"net/http"
	"testing"
)

func TestOnlyTrustedProxiesNameTheClient(t *testing.T) {
	var site Site
	if err := site.TrustProxies([]string{"127.0.0.1", " 192.0.2.0/24"}); err != nil {
		t.Fatal(err)
	}
	for _, c := range [][3]string{
		{"198.51.100.1:9", "203.0.113.5", "198.51.100.1"},
		{"127.0.0.1:9", "", "127.0.0.1"},
		{"127.0.0.1:9", "nonsense", "127.0.0.1"},
		{"127.0.0.1:9", "198.51.100.9, 203.0.113.5", "203.0.113.5"},
		{"[::ffff:127.0.0.1]:9", "198.51.100.9, 203.0.113.5:4711,192.0.2.7", "203.0.113.5"},
		{"[2001:db8::1:2]:9", "", "2001:db8::/64"},
	} {
		if got := site.ClientAddress(&http.Request{RemoteAddr: c[0], Header: http.Header{"X-Forwarded-For": {c[1]}}}); got != c[2] {
			t.Errorf("%s for %q: got %s, want %s", c[0], c[1], got, c[2])
		}
	}
}
