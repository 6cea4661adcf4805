package server_test

import (
	"bytes"
	"image"
	"image/png"
	"maps"
	"net/url"
	"slices"
	"strings"
	"testing"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// secret is in every restricted text of the world, and in nothing else.
const secret = "機密"

// A world has, in the Han stones, an open record of each kind numbered 1 and a
// restricted one numbered 2. Number 3 is in the trash. The open ones link to
// the restricted ones in every way that the schema allows.
func newWorld(t *testing.T) *testsite.Site {
	site := testsite.New(t)
	post := func(path, body string) { site.Admin.Send("POST", path, body).Want(201) }
	const han = `"collection":"han-stone"`
	for _, state := range [][2]string{{"公開", "open"}, {secret, "restricted"}, {secret, "open"}} {
		titled := `{"title":"` + state[0] + `",` + han
		post("/originals", titled+`,"dynasties":["`+map[bool]string{true: "遼", false: "東漢"}[state[0] == secret]+`"],"condition":{"description":"`+secret+`"}}`)
		post("/references", titled+`}`)
		for _, kind := range []string{"series", "seals", "knowledge"} {
			post("/"+kind, titled+`,"access":"`+state[1]+`"}`)
		}
	}
	for i, state := range [][2]string{{"公開", "open"}, {secret, "restricted"}, {secret, "open"}} {
		n := string(rune('1' + i))
		post("/rubbings", `{"accession_no":"`+state[0]+n+`","title":"`+state[0]+`",`+han+`,"access":"`+state[1]+`","original":"SU000`+n+`","citations":[{"reference":"B000`+n+`"}]}`)
		site.Ready(state[0]+".tif", testenv.Waves(600+i, 400), "rubbing", "R000"+n, "access", "open", "caption", state[0])
		post("/highlights", `{"rubbing":"R000`+n+`","image":"I000`+n+`","caption":"`+state[0]+`"}`)
	}
	site.Ready(secret+"2.tif", testenv.Waves(700, 400), "rubbing", "R0001", "display_order", "1", "caption", secret)
	site.Ready(secret+"3.tif", testenv.Waves(701, 400), "seal", "SE0001", "caption", secret)
	hidden := `[{"text":"公開","access":"open"},{"text":"` + secret + `","source":{"reference":"B0002"}}]`
	for path, patch := range map[string]string{
		"/images/I0001": `{"display_order":2,"physical_originals":[{"code":"A4-1","storage_place":"` + secret + `"}]}`,
		"/rubbings/R0001": `{"seals":[{"seal":"SE0001"},{"seal":"SE0002","position":"` + secret + `"},{"seal":"SE0003"}],"knowledge":["KC0001","KC0002"],"holding":{"shelf_mark":"` + secret + `"},
			"inscriptions":[{"transcriptions":` + hidden + `,"standard_forms":` + hidden + `,"authenticity":` + hidden + `,"region":{"image":"I0004","x":1,"y":1,"width":9,"height":9}}]}`,
		"/rubbings/R0002":   `{"seals":["SE0001"],"knowledge":["KC0001"],"subjects":["` + secret + `"],"citations":[{"reference":"B0001"},{"reference":"B0002"}]}`,
		"/series/SR0001":    `{"members":["R0002","R0001","SR0002","R0003"],"best_version":"R0002"}`,
		"/series/SR0002":    `{"members":["R0001"]}`,
		"/knowledge/KC0001": `{"images":["I0002","I0004","I0001"]}`,
		"/highlights/H0001": `{"image":"I0004"}`,
	} {
		site.Admin.Send("PATCH", path, patch).Want(200)
	}
	boxEveryText(site)
	site.AwaitBatch(site.Admin.Send("POST", "/batches", `{"kind":"rubbings","ids":["R0002","R0099"],"action":"set","patch":{"remarks":"`+secret+`"}}`))
	for _, kind := range slices.Backward(metadata.Kinds()) {
		site.Admin.Send("DELETE", "/"+kind.Plural+"/"+kind.Prefix+"0003", "").Want(204)
	}
	site.Admin.Send("PATCH", "/settings", `{"link_book":"https://example.org/?q={text}"}`).Want(200)
	var glyph bytes.Buffer
	testsite.Must(t, png.Encode(&glyph, image.NewGray(image.Rect(0, 0, 300, 300))))
	site.Admin.Do("PUT", "/api/v1/glyphs/"+url.PathEscape("⿰金會"), &glyph).Want(204)
	return site
}

// boxEveryText accepts boxes for both transcriptions of R0001, on its restricted image and its open one.
func boxEveryText(site *testsite.Site) {
	const boxes = `"accepted":true,"boxes":[{"x":300,"y":50,"width":90,"height":90},{"x":300,"y":150,"width":90,"height":90}]}`
	for _, text := range site.Admin.Get("/api/v1/rubbings/R0001").JSON().Groups("inscriptions")[0].Groups("transcriptions") {
		for _, image := range []string{"I0004", "I0001"} {
			site.Admin.Send("PUT", "/rubbings/R0001/characters", `{"transcription":"`+text.ID()+`","image":"`+image+`",`+boxes).Want(200)
		}
	}
}

// giveaways are what no outsider may be shown.
func giveaways(except string) []string {
	texts := []string{secret, url.QueryEscape(secret), `:"遼"`, `["遼"`, "I0004", "I0005"}
	for _, kind := range metadata.Kinds() {
		texts = append(texts, kind.Prefix+"0002", kind.Prefix+"0003")
	}
	// An answer may repeat what was asked.
	return slices.DeleteFunc(texts, func(text string) bool {
		return strings.Contains(except, text) || strings.Contains(except, url.QueryEscape(text))
	})
}

// The least that a route asks of a user in the record's collection.
type need int

const (
	anyone need = iota
	reader
	digitizer
	curator
	admin
)

// routeTable has every route. {kind} stands for each kind of record, with a digitizer enough for images.
var routeTable = map[string]need{
	"GET /healthz": anyone, "GET /readyz": anyone, "GET /metrics": anyone, "GET /staff/masters": admin, "POST /staff/masters": admin, "GET /static/*path": anyone,

	"GET /api/v1/{kind}": anyone, "GET /api/v1/{kind}/:id": anyone,
	"POST /api/v1/{kind}": curator, "PATCH /api/v1/{kind}/:id": curator, "DELETE /api/v1/{kind}/:id": curator,
	"GET /api/v1/{kind}/:id/history": curator, "POST /api/v1/{kind}/:id/history/:change/restore": curator,
	"GET /api/v1/trash/{kind}": curator, "POST /api/v1/trash/{kind}/:id/restore": curator, "DELETE /api/v1/trash/{kind}/:id": admin,
	"GET /api/v1/images/:id/master": digitizer, "POST /api/v1/images/:id/retry": digitizer,
	"POST /api/v1/images/:id/characters/propose": digitizer,
	"GET /api/v1/images/:id/alignment":           anyone,
	"GET /api/v1/history":                        admin, "GET /api/v1/openapi.json": anyone, "GET /api/v1/settings": anyone, "PATCH /api/v1/settings": admin,
	"GET /api/v1/codes": anyone, "GET /api/v1/codes/:list": anyone,
	"POST /api/v1/codes/:list": curator, "PATCH /api/v1/codes/:list/:key": curator, "DELETE /api/v1/codes/:list/:key": curator,
	"GET /api/v1/variants": curator, "POST /api/v1/variants": curator, "DELETE /api/v1/variants/:characters": curator,
	"GET /api/v1/glyphs": curator, "GET /api/v1/glyphs/:sequence": anyone, "PUT /api/v1/glyphs/:sequence": curator, "DELETE /api/v1/glyphs/:sequence": curator,

	"GET /api/v1/rubbings/:id/characters": anyone, "PUT /api/v1/rubbings/:id/characters": curator,
	"GET /api/v1/rubbings/:id/characters/history": curator, "POST /api/v1/rubbings/:id/characters/history/:change/restore": curator,
	"POST /api/v1/images/:id/characters/carry": curator,

	"POST /api/v1/uploads/": digitizer, "GET /api/v1/uploads/:upload": digitizer, "PATCH /api/v1/uploads/:upload": digitizer, "DELETE /api/v1/uploads/:upload": digitizer,
	"POST /api/v1/uploads": digitizer, "POST /api/v1/uploads/:upload": digitizer, "POST /api/v1/matches": digitizer,

	"GET /staff/batches": digitizer, "GET /staff/batches/new": digitizer, "POST /staff/batches/new": digitizer,
	"GET /staff/batches/:id": digitizer, "POST /staff/batches/:id/undo": digitizer,
	"GET /api/v1/batches": digitizer, "POST /api/v1/batches": digitizer, "GET /api/v1/batches/:id": digitizer, "POST /api/v1/batches/:id/undo": digitizer,
	"POST /staff/batches/:id/retry": digitizer, "POST /api/v1/batches/:id/retry": digitizer,

	"GET /api/v1/export": anyone, "POST /api/v1/import": digitizer, "GET /staff/import": digitizer, "POST /staff/import": digitizer, "GET /oai": anyone, "POST /oai": anyone,

	"GET /": anyone, "GET /search": anyone, "GET /browse/:facet": anyone, "GET /compare": anyone, "GET /sitemap.xml": anyone, "GET /robots.txt": anyone,
	"GET /search/advanced": anyone, "GET /search/help": anyone, "GET /search/context.csv": anyone,
	"GET /characters": anyone, "GET /characters/*text": anyone, "GET /api/v1/characters": anyone,
	"GET /{kind}": anyone, "GET /{kind}/:id": anyone,
	"GET /sign-in/oidc": anyone, "GET /sign-in/oidc/callback": anyone,
	"GET /sign-in": anyone, "POST /sign-in": anyone, "POST /sign-out": anyone, "GET /account": reader, "POST /account": reader,
	"GET /staff": digitizer, "GET /staff/feed": digitizer, "POST /staff/upload": digitizer, "POST /staff/images/:id/retry": digitizer, "GET /staff/rubbings/:id/images": digitizer,
	"POST /staff/rubbings/:id/images": digitizer,
	"GET /staff/{kind}":               curator, "POST /staff/{kind}": curator, "GET /staff/{kind}/new": curator, "POST /staff/{kind}/new": curator,
	"GET /staff/{kind}/:id": curator, "POST /staff/{kind}/:id": curator, "GET /staff/{kind}/:id/history": curator, "POST /staff/{kind}/:id/history": curator,
	"GET /staff/rubbings/:id/publish": curator, "POST /staff/rubbings/:id/publish": curator,
	"GET /staff/rubbings/:id/characters": curator, "POST /staff/rubbings/:id/characters": curator,
	"POST /staff/rubbings/:id/characters/follow": curator, "POST /staff/rubbings/:id/characters/restore": curator,
	"GET /staff/inbox": digitizer, "POST /staff/inbox": digitizer,
	"GET /staff/trash/{kind}": curator, "POST /staff/trash/{kind}": curator,
	"GET /staff/codes/:list": curator, "POST /staff/codes/:list": curator, "GET /staff/characters": curator, "POST /staff/characters": curator,
	"GET /staff/changes": admin, "GET /setup/:key": anyone, "POST /setup/:key": anyone,
	"GET /staff/users": admin, "POST /staff/users": admin, "GET /staff/settings": admin, "POST /staff/settings": admin,
}

// iiifRoutes go round gin.
var iiifRoutes = []string{
	"/iiif/3/:id", "/iiif/3/:id/info.json", "/iiif/2/:id/info.json", "/iiif/3/:id/full/max/0/default.jpg", "/iiif/2/:id/square/9,/9/gray.png",
	"/iiif/manifest/:id", "/iiif/manifest/:id/canvas/I0001/transcriptions", "/iiif/search/:id", "/iiif/search/1/:id",
	"/iiif/collection/:id",
	"/iiif/collection", "/iiif/collection/han-stone", "/iiif/collection/han-stone/1", "/iiif/collection/_series", "/iiif/collection/_highlights",
}

func expandRoutes() map[string]need {
	routes := map[string]need{}
	for route, least := range routeTable {
		for _, kind := range metadata.Kinds() {
			expanded := strings.Replace(route, "{kind}", kind.Plural, 1)
			if routes[expanded] = least; expanded != route && kind == metadata.Images && least == curator {
				routes[expanded] = digitizer
			}
		}
	}
	return routes
}

// addresses fills a route in with the record of each number, and gives lists their queries.
func addresses(path string) (all []string) {
	path = strings.NewReplacer(":list", "mounting", ":key", "none", ":characters", "none", ":sequence", url.PathEscape("⿰金和"), ":change", "1", "*path", "x/icon.svg", "*text", url.PathEscape("公密"), ":upload", "none", ":facet", "dynasty").Replace(path)
	prefix := "I"
	for _, kind := range metadata.Kinds() {
		if strings.Contains(path, "/"+kind.Plural+"/:id") || strings.HasPrefix(path, map[*metadata.Kind]string{metadata.Series: "/iiif/collection"}[kind]+"/:id") ||
			kind == metadata.Rubbings && (strings.HasPrefix(path, "/iiif/manifest") || strings.HasPrefix(path, "/iiif/search")) {
			prefix = kind.Prefix
		}
	}
	if strings.Contains(path, "/batches/:id") {
		prefix = "BT"
	}
	if path == "/api/v1/export" {
		// A workbook is compressed, and has the rows of the CSV.
		for _, format := range []string{"json", "csv", "csv&kind=images", "dc", "cdwa", "wwt0093", "marc21", "marc21xml", "cmarc", "marcxml", "geojson"} {
			all = append(all, path+"?format="+format, path+"?id=R0002&format="+format)
		}
	}
	if !strings.Contains(path, ":id") {
		all = append(all, path)
		for _, query := range []string{"q=" + url.QueryEscape(secret), "q=jimi", "view=context&q=jimi+OR+" + url.QueryEscape("公開 OR 密"), "view=list&sort=year", "q=" + url.QueryEscape("公開"), "dynasty=Liao", "access=restricted", "has_image=false&sort=-title", "linked=B0002", "linked=SE0001", "rubbing=R0001", "a=I0002&b=I0004", "a=I0001&b=I0004", "a=R0001", "kind=rubbings"} {
			all = append(all, path+"?"+query)
		}
		return all
	}
	for _, number := range []string{"0001", "0002", "0003", "0004", "0099"} {
		all = append(all, strings.Replace(path, ":id", prefix+number, 1))
	}
	return append(all, strings.Replace(path, ":id", prefix+"0001", 1)+"?image=I0004&with=I0004&q=jimi")
}

func TestEveryRouteAsEveryRole(t *testing.T) {
	site, routes := newWorld(t), expandRoutes()
	var registered []string
	for _, route := range site.Server.Routes() {
		if key := strings.Replace(route.Method, "HEAD", "GET", 1) + " " + route.Path; route.Method != "OPTIONS" {
			registered = append(registered, key)
			if _, ok := routes[key]; !ok {
				t.Errorf("%s is not in the table of this test", key)
			}
		}
	}
	for route := range routes {
		if !slices.Contains(registered, route) {
			t.Errorf("%s is not a route", route)
		}
	}
	for _, path := range iiifRoutes {
		routes["GET "+path] = anyone
	}

	type user struct {
		*testsite.Client
		level    need
		outsider bool
	}
	users := []user{{site.Public, anyone, true}}
	for i, role := range []metadata.Role{metadata.Reader, metadata.Digitizer, metadata.Curator} {
		users = append(users, user{site.User("outside-"+string(role), role, "bronze"), need(i + 1), true}, user{site.User(string(role), role, "han-stone"), need(i + 1), false})
	}
	// The staff's own downloads of masters are logged, and change nothing.
	lastChange := func() int64 {
		changes, err := site.Catalogue.Changes(t.Context(), site.Admin.Viewer, metadata.ChangeQuery{})
		testsite.Must(t, err)
		changes = slices.DeleteFunc(changes, func(change metadata.Change) bool {
			return change.Action == "download" && slices.Contains([]string{"admin", "curator", "digitizer"}, change.User)
		})
		return changes[0].Number
	}
	before, shown := lastChange(), 0
	for _, route := range slices.Sorted(maps.Keys(routes)) {
		method, path, _ := strings.Cut(route, " ")
		for _, u := range append(users, user{site.Admin, admin, false}) {
			allowed := u.level >= routes[route]
			if allowed && !u.outsider && method != "GET" {
				continue // it would change the world; other tests do
			}
			var absent testsite.Response
			all := addresses(path)
			if !strings.Contains(path, ":id") && (method != "GET" || !allowed || !u.outsider) {
				all = all[:1]
			}
			for _, address := range slices.Backward(all) {
				body := `{"remarks":"changed"}`
				if !strings.HasPrefix(address, "/api/") {
					body = "remarks=changed&version=1"
				}
				if strings.Contains(path, ":upload") && method == "GET" {
					method = "HEAD"
				}
				response := u.Do(method, address, strings.NewReader(body), "Tus-Resumable", "1.0.0")
				signIn := response.StatusCode == 303 && !strings.HasPrefix(address, "/api/")
				switch status := response.StatusCode; {
				case status >= 500:
					t.Errorf("%s %s as %q: %d", method, address, u.Viewer.Name, status)
				case !allowed && status != 401 && status != 403 && !signIn:
					t.Errorf("%s %s lets %q in: %d", method, address, u.Viewer.Name, status)
				case allowed && !u.outsider && (status == 401 || status == 403):
					t.Errorf("%s %s keeps %q out", method, address, u.Viewer.Name)
				case !u.outsider:
					shown += strings.Count(response.Text, secret)
				case strings.Contains(address, "0099"):
					absent = response
				case absent.Response != nil && !strings.Contains(address, "0001") && strings.ReplaceAll(response.Text, address, "") != strings.ReplaceAll(absent.Text, absent.Request.URL.Path, ""):
					t.Errorf("%s %s tells %q that it is restricted, not absent: %d", method, address, u.Viewer.Name, status)
				}
				if u.outsider {
					response.Without(giveaways(address)...)
				}
			}
		}
	}
	if lastChange() != before || shown < 100 {
		t.Errorf("outsiders changed something, or insiders saw only %d secrets", shown)
	}
	site.Public.Get("/api/v1/characters").Want(200, `"total":2`)
	site.Public.Get("/api/v1/rubbings?q=jimi").Want(200, `"total":0`)
	site.Public.Get("/api/v1/rubbings?q="+url.QueryEscape(secret)).Want(200, `"total":0`, `"collection":[]`)
	site.Public.Get("/api/v1/series/SR0001").Want(200, `"sheet_count":1`, `"members":["R0001"]`)
}
