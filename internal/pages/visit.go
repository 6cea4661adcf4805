package pages

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/internal/i18n"
	"tapian/internal/web"
	"tapian/metadata"
)

const languageCookie = "tapian_language"

// Nothing is loaded from another host, and no markup can carry a script or a style.
// The hash is of the one rule that OpenSeadragon adds to a page.
const contentPolicy = "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'sha256-9xTiqzfwFaL2SGb1rmr8gysEwVVjIvqWAgmZgqFqpEE='; " +
	"object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"

// visit is one request for a page.
type visit struct {
	*pages
	c        *gin.Context
	ctx      context.Context
	language i18n.Language
	// viewer is the public if a user has asked to see the page as the public does.
	viewer   metadata.Viewer
	asPublic bool
	// status and faults are those of a refused form, which is shown again.
	status int
	faults []web.Fault
}

func (p *pages) newVisit(c *gin.Context, viewer metadata.Viewer) *visit {
	v := &visit{pages: p, c: c, ctx: c.Request.Context(), viewer: viewer, status: http.StatusOK}
	// The language is that of ?lang, else the one chosen before, else the browser's.
	chosen, _ := c.Cookie(languageCookie)
	v.language = i18n.Match(c.Query("lang"), i18n.Match(chosen, i18n.Match(c.GetHeader("Accept-Language"), i18n.Traditional)))
	if v.asPublic = c.Query("as") == "public" && viewer.Role != ""; v.asPublic {
		v.viewer = metadata.Viewer{}
	}
	return v
}

func (p *pages) handler(work func(*visit) error) gin.HandlerFunc {
	return p.Handle(
		func(c *gin.Context, viewer metadata.Viewer) error { return work(p.newVisit(c, viewer)) },
		func(c *gin.Context, viewer metadata.Viewer, err error) { p.newVisit(c, viewer).fail(err) })
}

// address is a page's own, from which its links are made.
type address struct {
	Path  string
	Query url.Values
}

// With is the address with some parameters set, or removed if they are empty.
func (a address) With(pairs ...any) string {
	query := url.Values{}
	maps.Copy(query, a.Query)
	for i := 0; i+1 < len(pairs); i += 2 {
		name, value := fmt.Sprint(pairs[i]), fmt.Sprint(pairs[i+1])
		if query.Set(name, value); value == "" {
			query.Del(name)
		}
	}
	return strings.TrimSuffix(a.Path+"?"+query.Encode(), "?")
}

func (v *visit) render(name string, data gin.H) error { return v.renderPart(name, "layout.html", data) }

func (v *visit) renderPart(name, part string, data gin.H) error {
	if v.c.Query("lang") != "" {
		http.SetCookie(v.c.Writer, v.Cookie(languageCookie, string(v.language), 365*24*60*60))
	}
	if data["Here"] == nil {
		data["Here"] = address{v.Prefix + v.c.Request.URL.EscapedPath(), v.c.Request.URL.Query()}
	}
	maps.Copy(data, gin.H{
		"Viewer": v.viewer, "AsPublic": v.asPublic, "Faults": v.faults, "Base": v.BaseURL(v.c.Request),
		"IsStaff": v.viewer.MayWrite(metadata.Images) == nil, "IsCurator": v.viewer.MayWrite(metadata.Rubbings) == nil, "IsAdmin": v.viewer.MayAdminister() == nil,
	})
	var body bytes.Buffer
	if err := v.templates[v.language][name+".html"].ExecuteTemplate(&body, part, data); err != nil {
		return err
	}
	v.c.Header("Content-Language", string(v.language))
	v.c.Header("Content-Security-Policy", contentPolicy)
	v.c.Header("Referrer-Policy", "same-origin")
	web.Send(v.c.Writer, v.status, "text/html; charset=utf-8", body.Bytes())
	return nil
}

func (v *visit) redirect(path string) error {
	v.c.Header("Location", v.Prefix+path)
	web.Send(v.c.Writer, http.StatusSeeOther, "text/plain", nil)
	return nil
}

// back returns to the address that a form names, if it is on this site.
func (v *visit) back(form url.Values, fallback string) error {
	path, ok := strings.CutPrefix(form.Get("next"), v.Prefix)
	if _, err := url.ParseRequestURI(path); err != nil || !ok || !strings.HasPrefix(path, "/") || strings.HasPrefix(path, "//") || strings.Contains(path, `\`) {
		path = fallback
	}
	return v.redirect(path)
}

// refuse has the next page that is rendered show an error.
func (v *visit) refuse(err error) {
	v.status, v.faults = web.Explain(v.c.Writer, v.c.Request, v.language, err)
}

func (v *visit) fail(err error) {
	v.refuse(err)
	if r := v.c.Request; v.status == http.StatusUnauthorized && r.Method == http.MethodGet && r.Header.Get("Authorization") == "" && !v.asPublic {
		_ = v.redirect("/sign-in?" + url.Values{"next": {v.Prefix + r.URL.RequestURI()}}.Encode())
	} else if err := v.render("error", gin.H{"Status": v.status, "Posted": r.Method == http.MethodPost}); err != nil {
		web.Problem(v.c.Writer, r, err)
	}
}

// submitted reads a form and makes its change. It goes back to the page, or shows it again with what was wrong.
func (v *visit) submitted(allowed error, change func(url.Values) error, again func(url.Values) error) error {
	if allowed != nil {
		return allowed
	}
	form, err := web.ReadForm(v.c.Request.Body)
	if err != nil {
		return err
	}
	if err := change(form); err != nil {
		v.refuse(err)
		return again(form)
	}
	if v.c.Writer.Written() {
		return nil
	}
	return v.back(form, v.c.Request.URL.EscapedPath()+"?saved=1")
}

const pageSize = 36

// pager is a list's place among its pages. Previous and Next are 0 where there is none.
type pager struct{ Page, Pages, Previous, Next int }

// query reads the words, page and the named filters from the address.
func (v *visit) query(filters ...string) metadata.Query {
	page, _ := strconv.ParseUint(v.c.Query("page"), 10, 20)
	query := metadata.Query{Text: v.c.Query("q"), Filters: map[string]string{}, Offset: max(int(page)-1, 0) * pageSize, Limit: pageSize}
	for _, name := range filters {
		query.Filters[name] = v.c.Query(name)
	}
	return query
}

func newPager(query metadata.Query, total int) pager {
	p := pager{Page: query.Offset/query.Limit + 1, Pages: (total + query.Limit - 1) / query.Limit}
	p.Previous = min(p.Page-1, p.Pages)
	if p.Page < p.Pages {
		p.Next = p.Page + 1
	}
	return p
}
