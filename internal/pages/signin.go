package pages

import (
	"net/http"
	"net/url"

	"github.com/gin-gonic/gin"

	"tapian/internal/accounts"
	"tapian/internal/web"
	"tapian/metadata"
)

func (v *visit) signInForm() error { return v.render("sign-in", gin.H{"Next": v.c.Query("next")}) }

func (v *visit) startSession(name, password string) error {
	secret, err := v.Accounts.SignIn(v.ctx, name, password, v.ClientAddress(v.c.Request))
	if err == nil {
		http.SetCookie(v.c.Writer, v.Cookie(web.SessionCookie, secret, int(accounts.SessionLife.Seconds())))
	}
	return err
}

func (v *visit) signIn() error {
	return v.submitted(nil, func(form url.Values) error {
		if err := v.startSession(form.Get("name"), form.Get("password")); err != nil {
			return err
		}
		return v.back(form, "/staff")
	}, func(form url.Values) error {
		return v.render("sign-in", gin.H{"Name": form.Get("name"), "Next": form.Get("next")})
	})
}

func (v *visit) signOut() error {
	if secret, err := v.c.Cookie(web.SessionCookie); err == nil {
		if err := v.Accounts.SignOut(v.ctx, secret); err != nil {
			return err
		}
	}
	http.SetCookie(v.c.Writer, v.Cookie(web.SessionCookie, "", -1))
	return v.redirect("/")
}

func (v *visit) signedIn() error {
	if v.viewer.Role == "" {
		return metadata.Errorf(metadata.Unauthenticated, "", "Sign in, or send an API token.")
	}
	return nil
}

func (v *visit) account() error { return v.showAccount("") }

func (v *visit) showAccount(newToken string) error {
	if err := v.signedIn(); err != nil {
		return err
	}
	tokens, err := v.Accounts.Tokens(v.ctx)
	if err != nil {
		return err
	}
	return v.render("account", gin.H{"Tokens": tokens[v.viewer.Name], "NewToken": newToken})
}

func (v *visit) changeAccount() error {
	return v.submitted(v.signedIn(), func(form url.Values) error {
		switch name := v.viewer.Name; {
		case form.Has("revoke"):
			return v.Accounts.RevokeToken(v.ctx, name, form.Get("revoke"))
		case form.Has("token"):
			token, err := v.Accounts.NewToken(v.ctx, name)
			if err != nil {
				return err
			}
			return v.showAccount(token)
		default:
			err := v.startSession(name, form.Get("old"))
			if err == nil {
				err = v.Accounts.SetPassword(v.ctx, name, form.Get("password"))
			}
			if err != nil {
				return err
			}
			return v.startSession(name, form.Get("password"))
		}
	}, func(url.Values) error { return v.account() })
}
