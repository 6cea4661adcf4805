package server_test

import (
	"html"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"tapian/internal/app"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

func post(client *testsite.Client, path string, form url.Values, headers ...string) testsite.Response {
	return client.Do("POST", path, strings.NewReader(form.Encode()), append(headers, "Content-Type", "application/x-www-form-urlencoded")...)
}

func TestSignIn(t *testing.T) {
	site := testsite.Start(t, app.Location{}, "https://example.org/p")
	if to := site.Public.Get("/p/staff").Want(303).Header.Get("Location"); to != "/p/sign-in?next=%2Fp%2Fstaff" {
		t.Errorf("sent to %s", to)
	}
	post(site.Public, "/sign-in?lang=en", url.Values{"name": {"admin"}, "password": {"wrong"}}).Want(401, "password is wrong", `value="admin"`)
	var session string
	for next, want := range map[string]string{"/p/search?q=1": "/p/search?q=1", "//elsewhere.example": "/p/staff", "/p//elsewhere.example": "/p/staff", "https://elsewhere.example": "/p/staff"} {
		response := post(site.Public, "/sign-in", url.Values{"name": {"admin"}, "password": {testsite.Password}, "next": {next}}).Want(303)
		cookie := response.Cookies()[0]
		if response.Header.Get("Location") != want || !cookie.HttpOnly || !cookie.Secure || cookie.Path != "/p/" {
			t.Errorf("next %s: %v", next, response.Header)
		}
		session = cookie.Name + "=" + cookie.Value
	}
	site.Public.Get("/staff", "Cookie", session).Want(200, `action="/p/staff/upload"`)
	const rubbing = `{"accession_no":"1","title":"t","collection":"bronze"}`
	site.Public.Send("POST", "/rubbings", rubbing, "Cookie", session, "Sec-Fetch-Site", "cross-site").Want(403)
	site.Public.Send("POST", "/rubbings", rubbing, "Cookie", session, "Origin", "https://elsewhere.example").Want(403)
	site.Public.Send("POST", "/rubbings", rubbing, "Cookie", session, "Sec-Fetch-Site", "same-origin").Want(201)
	post(site.Public, "/sign-out", nil, "Cookie", session).Want(303)
	site.Public.Get("/staff", "Cookie", session).Want(303)
}

func TestPagesInEachLanguage(t *testing.T) {
	site := testsite.New(t)
	site.Admin.Send("POST", "/rubbings", `{"accession_no":"1","title":"<script>碑</script>","collection":"bronze","access":"open"}`).Want(201)
	site.Admin.Rubbing("secret", "restricted")
	site.Public.Get("/search").Want(200, `<html lang="zh-Hant"`, "青銅器", "&lt;script&gt;碑").Without("<script>碑", "secret")
	site.Public.Get("/rubbings/R0001", "Accept-Language", "zh-CN").Want(200, `<html lang="zh-Hans"`, "登录号").Without("<script>碑")
	site.Public.Get("/search?q=none&lang=en", "Accept-Language", "zh-CN").Want(200, "Nothing was found")
	site.Public.Get("/rubbings/R0002?lang=en").Want(404, "no such record").Without("secret")
	site.Admin.Get("/search").Want(200, "secret")
	site.Admin.Get("/rubbings/R0002?as=public&lang=en").Want(404, "The public cannot see")
	site.Public.Get("/sitemap.xml").Want(200, "<sitemapindex", "kind=rubbings&amp;part=0")
	site.Admin.Get("/sitemap.xml?kind=rubbings&part=0").Want(200, "<urlset", site.URL+"/rubbings/R0001").Without("R0002")
}

func TestZoomByLinks(t *testing.T) {
	site := testsite.New(t)
	site.Ready("a.tif", testenv.Waves(4500, 1500), "rubbing", site.Admin.Rubbing("1", "open"), "access", "open")
	find := func(page, pattern string) string {
		match := regexp.MustCompile(pattern).FindStringSubmatch(page)
		if match == nil {
			return ""
		}
		return html.UnescapeString(match[1])
	}
	var last string
	for address, clicks := "/rubbings/R0001?lang=en", 0; address != ""; clicks++ {
		page := site.Public.Get(address).Want(200).Text
		last, address = find(page, `<img src="([^"]+)"`), find(page, `href="([^"]+)" aria-label="Zoom in on part 9"`)
		if site.Public.Get(last).Image(); clicks > 5 {
			t.Fatal("zooming never ends")
		}
	}
	if !strings.Contains(last, ",1000,1000/1000,1000/") {
		t.Errorf("zooming ends at %s, not at full resolution", last)
	}
}
