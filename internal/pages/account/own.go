package account

import (
	"net/url"

	"tapian/internal/accounts"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

var errSignedOut = metadata.Errorf(metadata.Unauthenticated, "", "Sign in, or send an API token.")

type ownPage struct {
	render.Layout
	Tokens []accounts.TokenEntry
	// NewToken is the token that was just made. It is shown this once.
	NewToken    string
	Identities  []accounts.Identity
	HasPassword bool
	HasSSO      bool
}

// Own shows the viewer's account.
func Own(r *render.Request) error {
	if !r.SignedIn() {
		return errSignedOut
	}
	return showOwn(r, "")
}

func showOwn(r *render.Request, newToken string) error {
	tokens, err := r.Accounts.Tokens(r.Ctx)
	if err != nil {
		return err
	}
	tied, _, err := r.Accounts.Identities(r.Ctx)
	if err != nil {
		return err
	}
	passwordless, err := r.Accounts.Passwordless(r.Ctx)
	if err != nil {
		return err
	}
	return r.Render("account", &ownPage{
		Tokens:      tokens[r.Viewer.Name],
		NewToken:    newToken,
		Identities:  tied[r.Viewer.Name],
		HasPassword: !passwordless[r.Viewer.Name],
		HasSSO:      r.SSO != nil,
	})
}

// ChangeOwn makes or revokes one of the viewer's tokens, changes the viewer's password, or begins to tie an identity.
func ChangeOwn(r *render.Request) error {
	if !r.SignedIn() {
		return errSignedOut
	}
	form, err := r.ReadForm()
	if err != nil {
		return err
	}

	var newToken string
	switch {
	case form.Has("tie"):
		return beginOwnTie(r, form)
	case form.Has("revoke"):
		err = asViewer(r).RevokeToken(r.Ctx, r.Viewer.Name, form.Get("revoke"))
	case form.Has("token"):
		newToken, err = makeToken(r, r.Viewer.Name)
	default:
		err = changeOwnPassword(r, form)
	}
	if err != nil {
		r.Refuse(err)
		return showOwn(r, "")
	}

	if newToken != "" {
		return showOwn(r, newToken)
	}
	return r.RedirectSaved(form)
}

func changeOwnPassword(r *render.Request, form url.Values) error {
	name := r.Viewer.Name
	// The present password is checked by signing in, so that wrong guesses are counted here too.
	if err := startSession(r, name, form.Get("old")); err != nil {
		return err
	}
	if err := asViewer(r).SetPassword(r.Ctx, name, form.Get("password")); err != nil {
		return err
	}
	if err := revokeTokensIfTicked(r, name, form); err != nil {
		return err
	}
	// Setting the password has ended every session, and this browser is to stay signed in.
	return startSession(r, name, form.Get("password"))
}
