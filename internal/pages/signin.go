package pages

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/internal/accounts"
	"tapian/internal/web"
	"tapian/metadata"
)

func (p *pages) signInForm(c *gin.Context, viewer metadata.Viewer) error {
	return p.render(c, viewer, http.StatusOK, "sign-in", gin.H{"Next": c.Query("next")})
}

func (p *pages) signIn(c *gin.Context, viewer metadata.Viewer) error {
	form, err := web.ReadForm(c.Request.Body)
	if err != nil {
		return err
	}
	secret, err := p.Accounts.SignIn(c.Request.Context(), form.Get("name"), form.Get("password"), c.RemoteIP())
	if err != nil {
		status, faults := p.explain(c, err)
		return p.render(c, viewer, status, "sign-in", gin.H{"Name": form.Get("name"), "Next": form.Get("next"), "Faults": faults})
	}
	http.SetCookie(c.Writer, p.Cookie(web.SessionCookie, secret, int(accounts.SessionLife.Seconds())))
	return p.redirect(c, p.ownPath(form.Get("next"), "/staff"))
}

// ownPath takes an address that a form sent back, if it is on this site.
func (p *pages) ownPath(sent, fallback string) string {
	path, ok := strings.CutPrefix(sent, p.Prefix)
	if _, err := url.ParseRequestURI(path); err != nil || !ok || !strings.HasPrefix(path, "/") || strings.HasPrefix(path, "//") || strings.Contains(path, `\`) {
		return fallback
	}
	return path
}

func (p *pages) signOut(c *gin.Context, _ metadata.Viewer) error {
	if secret, err := c.Cookie(web.SessionCookie); err == nil {
		if err := p.Accounts.SignOut(c.Request.Context(), secret); err != nil {
			return err
		}
	}
	http.SetCookie(c.Writer, p.Cookie(web.SessionCookie, "", -1))
	return p.redirect(c, "/")
}
