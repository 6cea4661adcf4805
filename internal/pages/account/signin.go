package account

import (
	"net/http"

	"tapian/internal/accounts"
	"tapian/internal/pages/render"
	"tapian/internal/web"
)

type signInPage struct {
	render.Layout
	Name string
	// Next is the address to go on to after signing in.
	Next string
	// HasNoAccounts is set while the first admin is still to be made.
	HasNoAccounts bool
	HasSSO        bool
}

// SignInForm shows the form for signing in.
func SignInForm(r *render.Request) error {
	return showSignIn(r, "", r.Query("next"))
}

func showSignIn(r *render.Request, name, next string) error {
	hasNoAccounts, err := r.Accounts.IsEmpty(r.Ctx)
	if err != nil {
		return err
	}
	return r.Render("sign-in", &signInPage{Name: name, Next: next, HasNoAccounts: hasNoAccounts, HasSSO: r.SSO != nil})
}

// SignIn checks a password, and starts a session.
func SignIn(r *render.Request) error {
	form, err := r.ReadForm()
	if err != nil {
		return err
	}
	if err := startSession(r, form.Get("name"), form.Get("password")); err != nil {
		r.Refuse(err)
		return showSignIn(r, form.Get("name"), form.Get("next"))
	}
	return r.Redirect(r.NextPath(form, "/staff"))
}

func startSession(r *render.Request, name, password string) error {
	secret, err := r.Accounts.SignIn(r.Ctx, name, password, r.ClientAddress(r.Gin.Request))
	if err != nil {
		return err
	}
	setSessionCookie(r, secret)
	return nil
}

func setSessionCookie(r *render.Request, secret string) {
	http.SetCookie(r.Gin.Writer, r.Cookie(web.SessionCookie, secret, int(accounts.SessionLife.Seconds())))
}

// SignOut ends the browser's session.
func SignOut(r *render.Request) error {
	if secret, err := r.Gin.Cookie(web.SessionCookie); err == nil {
		if err := r.Accounts.SignOut(r.Ctx, secret); err != nil {
			return err
		}
	}
	http.SetCookie(r.Gin.Writer, r.Cookie(web.SessionCookie, "", -1))
	return r.Redirect("/")
}
