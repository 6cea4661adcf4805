package account

import (
	"net/url"
	"slices"
	"strings"

	"tapian/internal/accounts"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

var errOwnRights = metadata.Errorf(metadata.Conflict, "", "You cannot take away your own rights. Ask another admin.")

type usersPage struct {
	render.Layout
	Users   []userForm
	Waiting []waitingForm
	// NewUser fills the form for adding a user.
	NewUser userForm
	// NewToken is the token that was just made. It is shown this once.
	NewToken string
}

// userForm is the form for one user.
type userForm struct {
	metadata.Viewer
	Tokens       []accounts.TokenEntry
	Identities   []accounts.Identity
	Disabled     bool
	Passwordless bool
	// IsViewer is set for the admin's own account, which they can neither disable nor delete.
	IsViewer bool
	// Unfolded is set for the form that was just posted.
	Unfolded bool
}

// Roles lists the roles that the form offers.
func (userForm) Roles() []metadata.Role {
	return accounts.Roles
}

// IsTicked reports whether the form ticks a collection. An admin needs none, and has none ticked.
func (f userForm) IsTicked(collection string) bool {
	return f.MayAdminister() != nil && slices.Contains(f.Collections, collection)
}

// Users shows every account to an admin.
func Users(r *render.Request) error {
	if err := r.Viewer.MayAdminister(); err != nil {
		return err
	}
	return showUsers(r, nil, "")
}

// showUsers takes the form that was just posted and the token that was just made, if there are any.
func showUsers(r *render.Request, posted url.Values, newToken string) error {
	users, err := r.Accounts.Users(r.Ctx)
	if err != nil {
		return err
	}
	tokens, err := r.Accounts.Tokens(r.Ctx)
	if err != nil {
		return err
	}
	disabled, err := r.Accounts.Disabled(r.Ctx)
	if err != nil {
		return err
	}
	passwordless, err := r.Accounts.Passwordless(r.Ctx)
	if err != nil {
		return err
	}
	tied, waiting, err := r.Accounts.Identities(r.Ctx)
	if err != nil {
		return err
	}

	page := &usersPage{NewToken: newToken, Waiting: waitingForms(waiting, users, posted)}
	for _, user := range users {
		page.Users = append(page.Users, userForm{
			Viewer:       user,
			Tokens:       tokens[user.Name],
			Identities:   tied[user.Name],
			Disabled:     disabled[user.Name],
			Passwordless: passwordless[user.Name],
			IsViewer:     user.Name == r.Viewer.Name,
			Unfolded:     user.Name == posted.Get("name") && !posted.Has(waitingField),
		})
	}
	if posted.Get("action") == "add" {
		page.NewUser.Viewer = readUser(posted)
	} else {
		page.NewUser.Role = metadata.Digitizer
	}
	return r.Render("users", page)
}

func readUser(form url.Values) metadata.Viewer {
	return metadata.Viewer{
		Name:        strings.TrimSpace(form.Get("name")),
		Role:        metadata.Role(form.Get("role")),
		Collections: form["collection"],
	}
}

// ChangeUsers takes one of the forms of the list of users.
func ChangeUsers(r *render.Request) error {
	if err := r.Viewer.MayAdminister(); err != nil {
		return err
	}
	form, err := r.ReadForm()
	if err != nil {
		return err
	}

	newToken, err := changeUser(r, form)
	if err != nil {
		r.Refuse(err)
		return showUsers(r, form, "")
	}
	if newToken != "" {
		return showUsers(r, form, newToken)
	}
	return r.RedirectSaved(form)
}

// changeUser does what the pressed button says. It returns a token if it was asked to make one.
func changeUser(r *render.Request, form url.Values) (string, error) {
	if form.Has(waitingField) {
		return "", settleWaiting(r, form)
	}
	typed := readUser(form)
	action := form.Get("action")
	if action == "add" {
		return "", asViewer(r).Add(r.Ctx, typed, form.Get("password"))
	}

	// The name may be typed in any case, and is used from here on as it is stored.
	stored, err := r.Accounts.User(r.Ctx, typed.Name)
	if err != nil {
		return "", err
	}
	typed.Name = stored.Name

	switch {
	case form.Has("revoke"):
		return "", asViewer(r).RevokeToken(r.Ctx, typed.Name, form.Get("revoke"))
	case form.Has("untie"):
		return "", asViewer(r).Untie(r.Ctx, typed.Name, form.Get("untie"))
	case action == "token":
		return makeToken(r, typed.Name)
	case action == "disable":
		return "", asViewer(r).Disable(r.Ctx, typed.Name)
	case action == "enable":
		return "", asViewer(r).Enable(r.Ctx, typed.Name)
	case action == "delete":
		return "", deleteUser(r, typed.Name)
	default:
		return "", saveUser(r, typed, form)
	}
}

func deleteUser(r *render.Request, name string) error {
	if name == r.Viewer.Name {
		return errOwnRights
	}
	return asViewer(r).Delete(r.Ctx, name)
}

func saveUser(r *render.Request, user metadata.Viewer, form url.Values) error {
	if user.Name == r.Viewer.Name && user.MayAdminister() != nil {
		return errOwnRights
	}
	if password := form.Get("password"); password != "" {
		if err := asViewer(r).SetPassword(r.Ctx, user.Name, password); err != nil {
			return err
		}
	}
	if err := revokeTokensIfTicked(r, user.Name, form); err != nil {
		return err
	}
	return asViewer(r).SetRights(r.Ctx, user)
}
