package pages

import (
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/metadata"
)

func (v *visit) users() error { return v.showUsers(nil, "") }

func (v *visit) showUsers(form url.Values, newToken string) error {
	if err := v.viewer.MayAdminister(); err != nil {
		return err
	}
	users, err := v.Accounts.Users(v.ctx)
	if err != nil {
		return err
	}
	tokens, err := v.Accounts.Tokens(v.ctx)
	if err != nil {
		return err
	}
	blank := metadata.Viewer{Role: metadata.Digitizer}
	if form.Get("action") == "add" {
		blank = userOf(form)
	}
	return v.render("users", gin.H{"Users": users, "Tokens": tokens, "Blank": blank, "NewToken": newToken, "Changed": form.Get("name")})
}

func userOf(form url.Values) metadata.Viewer {
	return metadata.Viewer{Name: strings.TrimSpace(form.Get("name")), Role: metadata.Role(form.Get("role")), Collections: form["collection"]}
}

func (v *visit) changeUsers() error {
	return v.submitted(v.viewer.MayAdminister(), func(form url.Values) error {
		user, action := userOf(form), form.Get("action")
		if action == "add" {
			return v.Accounts.Add(v.ctx, user, form.Get("password"))
		}
		known, err := v.Accounts.User(v.ctx, user.Name)
		switch {
		case err != nil:
			return err
		case form.Has("revoke"):
			return v.Accounts.RevokeToken(v.ctx, known.Name, form.Get("revoke"))
		case action == "token":
			token, err := v.Accounts.NewToken(v.ctx, known.Name)
			if err != nil {
				return err
			}
			return v.showUsers(form, token)
		case known.Name == v.viewer.Name && (action == "delete" || user.Role != metadata.Admin):
			return metadata.Errorf(metadata.Conflict, "", "You cannot take away your own rights. Ask another admin.")
		case action == "delete":
			return v.Accounts.Delete(v.ctx, known.Name)
		case form.Get("password") != "":
			if err := v.Accounts.SetPassword(v.ctx, known.Name, form.Get("password")); err != nil {
				return err
			}
		}
		return v.Accounts.SetRights(v.ctx, user)
	}, func(form url.Values) error { return v.showUsers(form, "") })
}
