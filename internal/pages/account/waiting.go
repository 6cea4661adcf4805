package account

import (
	"cmp"
	"net/url"
	"strings"

	"tapian/internal/accounts"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

// waitingField is the field in which a form names someone who waits.
const waitingField = "waiting"

// waitingForm is the form for someone who waits for an admin.
type waitingForm struct {
	accounts.Identity
	// NewUser fills the fields for their new account.
	NewUser userForm
	// Users are the accounts to which they could be tied. None is chosen beforehand, however alike the names.
	Users []metadata.Viewer
	// Unfolded is set for the form that was just posted.
	Unfolded bool
}

func waitingForms(waiting []accounts.Identity, users []metadata.Viewer, posted url.Values) []waitingForm {
	var forms []waitingForm
	for _, identity := range waiting {
		form := waitingForm{Identity: identity, Users: users, Unfolded: identity.ID == posted.Get(waitingField)}
		name, _, _ := strings.Cut(cmp.Or(identity.Login, identity.Email), "@")
		form.NewUser.Viewer = metadata.Viewer{Name: name, Role: metadata.Reader}
		if form.Unfolded && posted.Get("action") == "admit" {
			form.NewUser.Viewer = readUser(posted)
		}
		forms = append(forms, form)
	}
	return forms
}

// settleWaiting gives someone who waits a new account, ties them to an existing one, or dismisses them.
func settleWaiting(r *render.Request, form url.Values) error {
	id := form.Get(waitingField)
	switch form.Get("action") {
	case "admit":
		return asViewer(r).AddWaiting(r.Ctx, readUser(form), id)
	case "tie":
		return asViewer(r).Tie(r.Ctx, form.Get("user"), id)
	case "dismiss":
		return asViewer(r).Dismiss(r.Ctx, id)
	default:
		return render.ErrNoPage
	}
}
