package account

import (
	"errors"
	"log/slog"
	"net/http"
	"net/url"
	"strings"

	"tapian/internal/accounts"
	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/internal/sso"
	"tapian/internal/web"
	"tapian/metadata"
)

// The paths of single sign-on. CallbackPath, after the base URL, is the address to register with the provider.
const (
	ProviderPath = "/sign-in/oidc"
	CallbackPath = ProviderPath + "/callback"
)

// attemptCookiePrefix is followed by the beginning of the state, so that sign-ins in several tabs do not disturb each other.
const attemptCookiePrefix = "tapian_sign_in_"

type leavingPage struct {
	render.Layout
	Address string
}

type waitingPage struct {
	render.Layout
	Identity             accounts.Identity
	Institution, Contact string
	Next                 string
}

// ToProvider sends the browser to the provider. A link leads here and not a form,
// because the pages' form-action policy also stops a form's redirect to another site.
func ToProvider(r *render.Request) error {
	if r.SSO == nil {
		return render.ErrNoPage
	}
	query := r.Gin.Request.URL.Query()
	attempt := accounts.Attempt{Next: strings.ToValidUTF8(r.NextPath(query, "/staff"), "")}
	address, err := beginAttempt(r, attempt, query.Has("again"))
	if err != nil {
		return refuseAttempt(r, attempt, err)
	}
	r.Gin.Header("Location", address)
	web.Send(r.Gin.Writer, http.StatusSeeOther, "text/plain", nil)
	return nil
}

// beginOwnTie sends the viewer to the provider, to prove the identity that is to be tied to their account.
func beginOwnTie(r *render.Request, form url.Values) error {
	if r.SSO == nil {
		return render.ErrNoPage
	}
	attempt := accounts.Attempt{Next: "/account?saved=1", TieTo: r.Viewer.Name}
	// Without the password, a leaked token or an unattended browser could leave a way in behind.
	if _, err := r.Accounts.CheckPassword(r.Ctx, r.Viewer.Name, form.Get("old"), r.ClientAddress(r.Gin.Request)); err != nil {
		return refuseAttempt(r, attempt, err)
	}
	// The provider asks again, since it may remember the last person at this computer.
	address, err := beginAttempt(r, attempt, true)
	if err != nil {
		return refuseAttempt(r, attempt, err)
	}
	// This answers a form, so form-action would stop a redirect.
	r.Gin.Header("Refresh", "0; url="+address)
	return r.Render("leaving", &leavingPage{Address: address})
}

// beginAttempt binds an attempt to the browser, and returns the provider's address for it.
func beginAttempt(r *render.Request, attempt accounts.Attempt, askAgain bool) (string, error) {
	if err := r.Accounts.AdmitAttempt(r.ClientAddress(r.Gin.Request)); err != nil {
		return "", err
	}
	secret := sso.NewSecret()
	address, err := r.SSO.Address(r.Ctx, secret, callbackURL(r), askAgain)
	if err != nil {
		return "", providerRefusal(err)
	}
	if err := r.Accounts.BeginAttempt(r.Ctx, secret, attempt); err != nil {
		return "", err
	}
	setAttemptCookie(r, secret, int(accounts.AttemptLife.Seconds()))
	return address, nil
}

func callbackURL(r *render.Request) string {
	return r.BaseURL(r.Gin.Request) + CallbackPath
}

func attemptCookie(state string) string {
	return attemptCookiePrefix + state[:min(len(state), 8)]
}

// setAttemptCookie relies on SameSite=Lax, with which a browser still sends the cookie when the provider sends it back.
func setAttemptCookie(r *render.Request, secret sso.Secret, seconds int) {
	cookie := r.Cookie(attemptCookie(secret.State()), string(secret), seconds)
	cookie.Path = r.Prefix + CallbackPath
	http.SetCookie(r.Gin.Writer, cookie)
}

// FromProvider takes the browser that the provider has sent back.
func FromProvider(r *render.Request) error {
	if r.SSO == nil {
		return render.ErrNoPage
	}
	answer := r.Gin.Request.URL.Query()
	cookie, err := r.Gin.Cookie(attemptCookie(answer.Get("state")))
	secret := sso.Secret(cookie)
	if err != nil || secret.State() != answer.Get("state") {
		return refuseAttempt(r, accounts.Attempt{}, accounts.ErrNoAttempt)
	}
	setAttemptCookie(r, secret, -1)
	attempt, err := r.Accounts.EndAttempt(r.Ctx, secret)
	if err != nil {
		return refuseAttempt(r, accounts.Attempt{}, err)
	}

	person, err := r.SSO.Identify(r.Ctx, secret, callbackURL(r), answer)
	if err != nil {
		return refuseAttempt(r, attempt, providerRefusal(err))
	}
	if attempt.TieTo != "" {
		return finishOwnTie(r, attempt, person)
	}
	return finishSignIn(r, attempt, person)
}

func finishOwnTie(r *render.Request, attempt accounts.Attempt, person sso.Person) error {
	// The user may have signed out meanwhile, and left the provider's page to someone else.
	if r.Viewer.Name != attempt.TieTo {
		return refuseAttempt(r, accounts.Attempt{}, accounts.ErrNoAttempt)
	}
	if err := asViewer(r).TiePerson(r.Ctx, attempt.TieTo, person); err != nil {
		return refuseAttempt(r, attempt, err)
	}
	return r.Redirect(attempt.Next)
}

func finishSignIn(r *render.Request, attempt accounts.Attempt, person sso.Person) error {
	identity, session, err := r.Accounts.SignInAs(r.Ctx, person)
	if err != nil {
		return refuseAttempt(r, attempt, err)
	}
	if session != "" {
		setSessionCookie(r, session)
		return r.Redirect(attempt.Next)
	}

	settings := r.Catalogue.GetSettings(r.Ctx)
	r.Here = r.Address("/sign-in")
	r.Refuse(metadata.Errorf(metadata.Forbidden, "", "Your institution knows you, but you have no account here yet."))
	return r.Render("waiting", &waitingPage{
		Identity:    identity,
		Institution: settings.Text(element.Institution),
		Contact:     settings.Text(element.ContactEmail),
		Next:        r.Prefix + attempt.Next,
	})
}

// providerRefusal logs what went wrong with the provider, and returns what the user is told.
func providerRefusal(err error) error {
	if errors.Is(err, sso.ErrDenied) {
		return metadata.Errorf(metadata.Forbidden, "", "The sign-in was cancelled, or your institution did not allow it.")
	}
	slog.Warn("single sign-on failed", "error", err)
	return metadata.Errorf(metadata.Unavailable, "",
		"Your institution's sign-in service did not answer as it should. Try again, or use a password. An admin will find the cause in the log.")
}

// refuseAttempt shows again the page on which an attempt began. Its links do not repeat the provider's answer.
func refuseAttempt(r *render.Request, attempt accounts.Attempt, err error) error {
	r.Refuse(err)
	if attempt.TieTo != "" && attempt.TieTo == r.Viewer.Name {
		r.Here = r.Address("/account")
		return showOwn(r, "")
	}

	r.Here = r.Address("/sign-in")
	if attempt.Next == "" {
		return showSignIn(r, "", "")
	}
	next := r.Prefix + attempt.Next
	r.Here.Query = url.Values{"next": {next}}
	return showSignIn(r, "", next)
}
