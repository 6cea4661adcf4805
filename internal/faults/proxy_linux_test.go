package faults

import (
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

// behindNginx runs the sample configuration in front of a server. It also returns the certificate's file.
func behindNginx(t *testing.T, in *installation) (*testsite.Site, string) {
	nginx, folder, address := "/usr/sbin/nginx", t.TempDir(), freeAddress(t)
	if _, err := os.Stat(nginx); err != nil {
		nginx = testenv.Tool(t, "nginx", "nginx-light")
	}
	base := "https://" + address + "/tapian"
	server := in.server("--base-url", base, "--trusted-proxies", "127.0.0.1").start()
	// Go's test server lends its certificate for 127.0.0.1, and a client that trusts it.
	lender := httptest.NewTLSServer(nil)
	t.Cleanup(lender.Close)
	key, err := x509.MarshalPKCS8PrivateKey(lender.TLS.Certificates[0].PrivateKey)
	testsite.Must(t, err)
	sample, err := os.ReadFile("../../packaging/nginx.conf")
	testsite.Must(t, err)
	config := "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}\n"
	if os.Geteuid() == 0 {
		config += "user root;\n"
	}
	config += "http { access_log off; client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;\n" +
		"add_header X-Cache $upstream_cache_status always;\n" +
		strings.NewReplacer("/var/cache", folder, "/etc/ssl", folder, "127.0.0.1:8080", server.address, "listen 443", "listen "+address).Replace(string(sample)) + "}"
	for name, content := range map[string][]byte{
		"example.org.pem": pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: lender.Certificate().Raw}),
		"example.org.key": pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), "nginx.conf": []byte(config),
	} {
		testsite.Must(t, os.WriteFile(filepath.Join(folder, name), content, 0o600))
	}
	newProcess(t, address, nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr").start()
	site := testsite.Remote(t, base, in.token)
	site.Transport = lender.Client().Transport
	return site, filepath.Join(folder, "example.org.pem")
}

func TestBehindNginxWithAPrefixAndHTTPS(t *testing.T) {
	t.Parallel()
	in, random := local(t).withAdmin(), seeded(0)
	site, certificate := behindNginx(t, in)
	origin := strings.TrimSuffix(site.URL, "/tapian")
	site.Ready("open.tif", master(random, 900, 900, 0), "rubbing", site.Admin.Rubbing("1", "open"), "access", "open")

	content, path := master(random, 900, 900, 3<<20), filepath.Join(t.TempDir(), "1.tif")
	testsite.Must(t, os.WriteFile(path, content, 0o600))
	upload := exec.CommandContext(t.Context(), program, "upload", path, "--server", site.URL)
	upload.Env = []string{"TAPIAN_TOKEN=" + in.token, "SSL_CERT_FILE=" + certificate}
	if output, err := upload.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	whole(t, site, "I0002", content)

	signedIn := site.Public.Do("POST", "/sign-in", strings.NewReader(url.Values{"name": {"admin"}, "password": {testsite.Password}}.Encode()), "Origin", origin).Want(303)
	cookie := signedIn.Cookies()[0]
	if !cookie.Secure || cookie.Path != "/tapian/" || signedIn.Header.Get("Location") != "/tapian/staff" {
		t.Errorf("signing in gave %v", signedIn.Header)
	}
	session := []string{"Cookie", (&http.Cookie{Name: cookie.Name, Value: cookie.Value}).String()}
	for location, want := range map[string]string{
		site.Public.Get("/iiif/3/I0001").Want(303).Header.Get("Location"):           site.URL + "/iiif/3/I0001/info.json",
		site.Admin.Begin(999, "filename", "a.tif").Want(201).Header.Get("Location"): site.URL + "/api/v1/uploads/",
	} {
		if !strings.HasPrefix(location, want) {
			t.Errorf("sent to %s, not %s", location, want)
		}
	}
	site.Public.Get("/iiif/3/I0001/info.json").Want(200, `"id":"`+site.URL+`/iiif/3/I0001"`)
	site.Public.Get("/iiif/2/I0001/info.json").Want(200, `"@id":"`+site.URL+`/iiif/2/I0001"`)
	site.Public.Get("/metrics").Want(404)

	// Every address of this site that is given out has the origin and the prefix, once.
	link := regexp.MustCompile(`(?:href|src|action)="(/[^"]*)"|(https?://127[^"<\s]*)`)
	for _, page := range []string{"/", "/search", "/rubbings/R0001", "/staff", "/staff/rubbings/R0001", "/sitemap.xml", "/oai?verb=ListRecords&metadataPrefix=oai_dc",
		"/api/v1/rubbings/R0001", "/iiif/manifest/R0001", "/iiif/collection", "/iiif/activity"} {
		links := link.FindAllStringSubmatch(site.Public.Get(page, session...).Want(200).Text, -1)
		if len(links) == 0 {
			t.Errorf("%s has no links", page)
		}
		for _, found := range links {
			address := html.UnescapeString(map[bool]string{true: origin + found[1], false: found[2]}[found[1] != ""])
			if !strings.HasPrefix(address, site.URL) || strings.Contains(address, "/tapian/tapian") {
				t.Errorf("%s links to %s", page, address)
			} else if found[1] != "" && !strings.HasPrefix(found[0], "action") {
				if status := site.Public.Get(address, session...).StatusCode; status >= 400 {
					t.Errorf("%s links to %s: %d", page, address, status)
				}
			}
		}
	}

	// The cache keeps what is open, and nothing that staff alone were shown.
	site.Public.Get(tile("I0001", 0, 0)).Want(200)
	if kept := site.Public.Get(tile("I0001", 0, 0)).Header; kept.Get("X-Cache") != "HIT" || kept.Get("Cache-Control") != "public, max-age=600" {
		t.Errorf("an open tile has %v", kept)
	}
	for _, path := range []string{tile("I0002", 0, 0), "/iiif/3/I0002", "/iiif/2/I0002/info.json", "/iiif/3/I0002/9,9,99,99/max/0/gray.png",
		"/iiif/manifest/R0001", "/api/v1/images/I0002/master", "/api/v1/images", "/rubbings/R0001", "/api/v1/export"} {
		for _, credentials := range [][]string{session, {"Authorization", "Bearer " + in.token}} {
			shown := site.Public.Get(path, credentials...)
			if control := shown.Header.Get("Cache-Control"); shown.StatusCode >= 400 || control != "no-store" && !strings.HasPrefix(control, "private") {
				t.Errorf("%s: %d with Cache-Control %q", path, shown.StatusCode, control)
			}
			if after := site.Public.Get(path); after.StatusCode < 400 && strings.Contains(fmt.Sprint(path, after.Text), "I0002") {
				t.Errorf("%s was then given to the public", path)
			}
		}
	}
}
