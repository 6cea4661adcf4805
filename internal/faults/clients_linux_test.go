package faults

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"tapian/internal/testsite"
)

// halfSent is a request of which the second half is held back.
type halfSent struct {
	t *testing.T
	net.Conn
	rest []byte
}

func sendHalf(t *testing.T, server *process, site *testsite.Site, request string, body []byte, headers ...string) halfSent {
	conn, err := dial(t, server.address)
	testsite.Must(t, err)
	t.Cleanup(func() { conn.Close() })
	headers = append(headers, "Host: "+server.address, "Authorization: Bearer "+site.Admin.Token, "Content-Length: "+strconv.Itoa(len(body)))
	_, err = fmt.Fprintf(conn, "%s HTTP/1.1\r\n%s\r\n\r\n%s", request, strings.Join(headers, "\r\n"), body[:len(body)/2])
	testsite.Must(t, err)
	return halfSent{t, conn, body[len(body)/2:]}
}

func beginUpload(t *testing.T, server *process, site *testsite.Site, content []byte) halfSent {
	body, mediaType := testsite.Multipart("scan.tif", content)
	return sendHalf(t, server, site, "POST /api/v1/images", body.Bytes(), "Content-Type: "+mediaType)
}

func (h halfSent) finish() {
	_, err := h.Write(h.rest)
	testsite.Must(h.t, err)
}

func (h halfSent) answer() (int, string) {
	testsite.Must(h.t, h.SetReadDeadline(time.Now().Add(3*time.Minute)))
	response, err := http.ReadResponse(bufio.NewReader(h), nil)
	testsite.Must(h.t, err)
	text, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(text)
}

func TestClientsThatStallOrCutOff(t *testing.T) {
	t.Parallel()
	in, random := local(t).withAdmin(), seeded(0)
	server := in.server().start()
	site, large := in.site(server), master(random, 600, 600, 40<<20)
	site.Ready("large.tif", large)
	resumable := func(content []byte) (testsite.Response, halfSent) {
		begun := site.Admin.Begin(len(content), "filename", "scan.tif").Want(201)
		return begun, sendHalf(t, server, site, "PATCH "+strings.TrimPrefix(begun.Header.Get("Location"), site.URL), content,
			"Tus-Resumable: 1.0.0", "Upload-Offset: 0", "Content-Type: application/offset+octet-stream")
	}
	resume := func(begun testsite.Response, content []byte) {
		testsite.Eventually(t, "the half that arrived is kept", func() bool {
			return site.Admin.Do("HEAD", begun.Header.Get("Location"), nil, "Tus-Resumable", "1.0.0").Header.Get("Upload-Offset") == strconv.Itoa(len(content)/2)
		})
		whole(t, site, site.Admin.Patch(begun, len(content)/2, content[len(content)/2:]).Want(204).Header.Get("Tapian-Image"), content)
	}
	first, second := master(random, 600, 600, random.IntN(4<<20)), master(random, 600, 600, random.IntN(4<<20))

	download := sendHalf(t, server, site, "GET /api/v1/images/I0001/master", nil)
	stalled := []halfSent{beginUpload(t, server, site, first), sendHalf(t, server, site, "POST /api/v1/rubbings", []byte(`{"title":"stalled"}`))}
	stalledUpload, _ := resumable(first)

	testsite.Must(t, beginUpload(t, server, site, second).Close())
	cutUpload, cut := resumable(second)
	testsite.Must(t, cut.Close())
	resume(cutUpload, second)

	for _, request := range stalled {
		if status, text := request.answer(); status != 400 || !strings.Contains(text, "cut off") {
			t.Errorf("a stalled request got %d: %s", status, text)
		}
	}
	resume(stalledUpload, first)
	testsite.Eventually(t, "the download that nobody reads has been ended", func() bool {
		counts := regexp.MustCompile(`area="api",code="200",le="(?:60|\+Inf)"} (\d+)`).FindAllStringSubmatch(site.Public.Get("/metrics").Text, 2)
		return counts[0][1] != counts[1][1]
	})
	if _, text := download.answer(); len(text) >= len(large) {
		t.Error("the download was not cut")
	}
	site.Admin.Get("/api/v1/images").Want(200, `"total":3`)
	testsite.Eventually(t, "no scratch file is left", func() bool { return len(scratch(in)) == 0 })
}

func TestLimitsAreRefusedByName(t *testing.T) {
	t.Parallel()
	in := local(t).withAdmin()
	server := in.server("--workers", "0").start()
	site := in.site(server)
	site.Admin.Send("POST", "/rubbings", `{"title":"`+strings.Repeat("a", 4<<20)+`"}`).Want(413, "4 MB")
	site.Admin.Send("POST", "/rubbings", `{"title":`+strings.Repeat("[", 32)+strings.Repeat("]", 32)+`}`).Want(400, "32 levels")
	site.Admin.Send("POST", "/rubbings", `{"accession_no":"1","collection":"bronze","title":"\"`+strings.Repeat("[", 99)+`"}`).Want(201)
	site.Admin.Upload("a.tif", cmyk(1), "creators"+strings.Repeat(".0", 4000), "x").Want(400, "32 levels")
	site.Public.Get("/api/v1/rubbings?limit=501").Want(400, "500 records")
	site.Public.Get("/", "X-Long", strings.Repeat("a", 80<<10)).Want(431)
	site.Admin.Begin(100_000_000_001, "filename", "a.tif").Want(413)

	// The length alone is enough.
	conn, err := dial(t, server.address)
	testsite.Must(t, err)
	defer conn.Close()
	fmt.Fprintf(conn, "POST /api/v1/images HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer %s\r\nContent-Length: 200000000000\r\n\r\n", in.token)
	if status, text := (halfSent{t: t, Conn: conn}).answer(); status != 413 || !strings.Contains(text, "100 GB") {
		t.Errorf("got %d: %s", status, text)
	}

	// In a reading room, a hundred readers each open twenty pages at once.
	for range 2000 {
		site.Public.Get("/robots.txt").Want(200)
	}
}

func TestThePublicIsHeldToItsRate(t *testing.T) {
	t.Parallel()
	in := local(t).withAdmin()
	site := in.site(in.server("--rate-limit", "1", "--trusted-proxies", "127.0.0.1").start())
	id := site.Ready("a.tif", master(seeded(0), 600, 600, 0), "rubbing", site.Admin.Rubbing("1", "open"), "access", "open").ID()
	for i, path := range []string{"/search?lang=en&q=" + url.QueryEscape("碑"), "/api/v1/rubbings", "/iiif/manifest/R0001", "/oai?verb=Identify"} {
		from := []string{"X-Forwarded-For", fmt.Sprint("192.0.2.", i)}
		served, response := 0, site.Public.Get(path, from...)
		for ; response.StatusCode == 200 && served < 1000; served++ {
			response = site.Public.Get(path, from...)
		}
		if response.Want(429, "Too many requests"); served < 30 || response.Header.Get("Retry-After") != "1" {
			t.Errorf("%s: refused after %d, with %v", path, served, response.Header)
		}
		for range 5 {
			site.Admin.Get(path, from...).Want(200)
			site.Public.Get(tile(id, 0, 0), from...).Want(200)
		}
		testsite.Eventually(t, "it is let in again", func() bool { return site.Public.Get(path, from...).StatusCode == 200 })
	}
}
