package server_test

import (
	"net/url"
	"regexp"
	"testing"

	"tapian/internal/app"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

func form(pairs ...string) url.Values {
	values := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		values.Add(pairs[i], pairs[i+1])
	}
	return values
}

func TestAdminPages(t *testing.T) {
	site := testsite.Start(t, app.Location{}, "")
	send := func(path string, pairs ...string) testsite.Response {
		return post(site.Admin, path+"?lang=en", form(pairs...))
	}
	send("/staff/codes/collection", "hant", "玉器", "key", "Jade!").Want(400, "small letters", `value="玉器"`)
	send("/staff/codes/collection", "hant", "玉器", "key", "jade", "part", "bronze", "min_resolution", "400").Want(303)
	send("/staff/codes/collection", "up", "jade").Want(303)
	site.Public.Get("/api/v1/codes/collection").Want(200, `"position":6,"default":false,"retired":false,"years":null,"parts":["bronze"],"min_resolution":400`)

	send("/staff/users", "action", "add", "name", "lin", "password", "short", "role", "curator", "collection", "jade").Want(400, `value="lin"`, `value="jade" checked`)
	send("/staff/users", "action", "add", "name", "lin", "password", "long enough", "role", "curator", "collection", "jade").Want(303)
	made := post(site.Public, "/staff/users", form("action", "token", "name", "lin"), "Cookie", sessionCookie(site, "admin"))
	site.Public.Token = regexp.MustCompile(`tapian_\w+`).FindString(made.Want(200).Text)
	site.Public.Send("POST", "/rubbings", `{"accession_no":"1","title":"玉","collection":"jade"}`).Want(201)
	post(site.Public, "/account", form("old", "wrong", "password", "another one")).Want(401)
	post(site.Public, "/account", form("old", "long enough", "password", "another one")).Want(303)
	id := regexp.MustCompile(`name="revoke" value="(\w+)"`).FindStringSubmatch(site.Public.Get("/account").Text)[1]
	send("/staff/users", "name", "lin", "revoke", id).Want(303)
	site.Public.Get("/api/v1/rubbings").Want(401)
	send("/staff/users", "name", "ADMIN", "role", "reader").Want(409, "your own rights")
	send("/staff/users", "name", "lin", "action", "delete").Want(303)
	site.Admin.Get("/staff/users").Want(200).Without(`value="lin"`)

	send("/staff/settings", "link_name", "example.org").Want(400, `value="example.org"`)
	send("/staff/settings", "link_name", "https://example.org/?q={text}").Want(303)
	send("/staff/characters", "characters", "玉璧").Want(303)
	site.Admin.Get("/search?q=璧").Want(200, "R0001")
	body, mediaType := testsite.Multipart("g.png", []byte(site.Public.Do("GET", "/static/x/icon.svg", nil).Text), "sequence", "⿰金會")
	site.Admin.Do("POST", "/staff/characters?lang=en", body, "Content-Type", mediaType).Want(400, "PNG or JPEG", `value="⿰金會"`)
}

func TestBulkChangesAreAllOrNothing(t *testing.T) {
	site := testsite.New(t)
	curator := site.User("chen", metadata.Curator, "han-stone")
	site.Ready("a.tif", testenv.Waves(9, 9), "rubbing", site.Admin.Rubbing("1", "restricted"))
	site.Admin.Send("POST", "/rubbings", `{"accession_no":"2","title":"t","collection":"bronze","access":"open"}`).Want(201)
	post(curator, "/staff/rubbings", form("action", "open-all", "id", "R0001", "id", "R0002")).Want(403)
	site.Public.Get("/rubbings/R0001").Want(404)
	post(curator, "/staff/rubbings", form("action", "open-all", "id", "R0001")).Want(303)
	site.Public.Get("/rubbings/R0001").Want(200, `property="og:image" content="`+site.URL+"/iiif/3/I0001/full/9,9/")

	post(curator, "/staff/rubbings/R0001?lang=en", form("preview", "1", "accession_no", "1", "title", "未存", "collection", "han-stone")).Want(200, "未存", "Nothing has been saved")
	for range 2 {
		post(curator, "/staff/highlights/new", form("rubbing", "1")).Want(303)
	}
	post(curator, "/staff/highlights", form("action", "arrange", "order", "H0002", "order", "H0001")).Want(303)
	if first := site.Public.Get("/api/v1/highlights").Without("未存").JSON().Groups("items")[0]; first.ID() != "H0002" {
		t.Errorf("the first highlight is %s", first.ID())
	}
	post(curator, "/staff/rubbings", form("action", "delete:R0001")).Want(303)
	post(curator, "/staff/trash/rubbings", form("purge", "shown", "id", "R0001")).Want(403)
	post(site.Admin, "/staff/trash/rubbings", form("purge", "shown", "id", "R0001")).Want(303)
	if left := filesUnder(site.Location.Data + "/objects"); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestScaleIsShownOnlyWhereItIsKnown(t *testing.T) {
	site := newWorld(t)
	site.Admin.Send("PATCH", "/rubbings/R0001", `{"dimensions":["40 × 60"],"remarks":"有⿰金會與⿰金和"}`).Want(200)
	for _, c := range [][2]string{
		{`{"method":"scan","original_format":"拓片","resolution":508,"physical_originals":null,"range":"Z"}`, `data-per-cm="200" >`},
		// At that resolution the whole rubbing would have twenty times the pixels, so the file has been reduced.
		{`{"range":"W"}`, `data-xywh=""  >`},
		{`{"method":"photography"}`, `data-per-cm="10" data-approximate>`},
		{`{"range":"Z"}`, `data-xywh=""  >`},
		{`{"method":"scan","range":"W","original_format":"照片"}`, `data-xywh=""  >`},
		{`{"original_format":"拓片","physical_originals":["A4-1"]}`, `data-xywh=""  >`},
	} {
		site.Admin.Send("PATCH", "/images/I0001", c[0]).Want(200)
		site.Public.Get("/rubbings/R0001").Want(200, c[1], `alt="⿰金會"`, "與⿰金和")
	}
}
