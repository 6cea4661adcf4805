package sso_test

import (
	"bytes"
	"log/slog"
	"maps"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"tapian/internal/accounts"
	"tapian/internal/app"
	"tapian/internal/sso"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

const (
	notThisBrowser = "began in another browser"
	badAnswer      = "did not answer as it should"
	noAccount      = "you have no account here yet"
)

// startWithLin runs a site at which the fake provider's usual subject is tied to the curator lin.
func startWithLin(t *testing.T, location app.Location, baseURL string) (*testsite.Site, *fakeProvider) {
	site := testsite.Start(t, location, baseURL)
	provider := newFakeProvider(t, site)
	site.User("lin", metadata.Curator, "han-stone")
	testsite.Must(t, site.Accounts.TiePerson(t.Context(), "lin", sso.Person{Issuer: provider.URL, Subject: "1001"}))
	return site, provider
}

func waitingAt(t *testing.T, site *testsite.Site) []accounts.Identity {
	_, waiting, err := site.Accounts.Identities(t.Context())
	testsite.Must(t, err)
	return waiting
}

func TestSettingsAreChecked(t *testing.T) {
	for issuer, isGood := range map[string]bool{
		"https://login.example.org":               true,
		"https://login.example.org/realms/staff/": true,
		"http://localhost:9000":                   true,
		"http://[::1]:9000":                       true,
		"":                                        false,
		"login.example.org":                       false,
		"http://login.example.org":                false,
		"https://login.example.org?tenant=1":      false,

		"https://login.example.org/.well-known/openid-configuration": false,
	} {
		_, err := sso.New(sso.Config{Issuer: issuer, ClientID: clientID})
		testenv.Equal(t, "accepted: "+issuer, err == nil, isGood)
	}
}

func TestOnlyASoundTokenSignsIn(t *testing.T) {
	site, provider := startWithLin(t, app.Location{}, "")
	v := newVisitor(site)
	for what, said := range map[string]claims{
		"issuer":         {"iss": provider.URL + "/other"},
		"audience":       {"aud": "another client"},
		"party":          {"aud": []string{clientID, "another client"}, "azp": "another client"},
		"nonce":          {"nonce": "of another sign-in"},
		"no nonce":       {"nonce": nil},
		"expiry":         {"exp": time.Now().Add(-time.Minute).Unix()},
		"not yet":        {"nbf": time.Now().Add(time.Hour).Unix()},
		"no subject":     {"sub": ""},
		"spoilt subject": {"sub": "1001\x00"},
	} {
		testenv.Equal(t, "status with a wrong "+what, v.signIn(provider, said).StatusCode, 503)
	}
	for _, key := range []jose.SigningKey{
		{Algorithm: jose.ES256, Key: newKey(t)},
		{Algorithm: jose.HS256, Key: []byte(clientSecret + clientSecret)},
	} {
		v.get(provider.approveWithKey(v.begin(), nil, key)).Want(503, badAnswer)
	}
	v.get(provider.approve(v.begin(), nil)+"&iss=https://other.example.org").Want(503, badAnswer)
	testenv.Equal(t, "cookies after the refusals", v.cookies, map[string]string{})
	testenv.Equal(t, "waiting", len(waitingAt(t, site)), 0)

	v.signIn(provider, claims{"aud": []string{"a resource", clientID}, "azp": clientID}).Want(303)
	v.get("/account").Want(200, "<h1>lin</h1>")
}

func TestAnAnswerWorksOnceInItsOwnBrowserAtAnyServer(t *testing.T) {
	testenv.Databases(t, func(t *testing.T, database string) {
		const base = "https://example.org/tapian"
		site, provider := startWithLin(t, app.Location{Database: database}, base)
		second := testsite.Start(t, app.Location{Database: database}, base)
		useProvider(t, second, provider.URL, clientSecret)

		v := newVisitor(site)
		begun := v.get("/sign-in/oidc?next=" + url.QueryEscape("/tapian/search?q=%E7%A2%91")).Want(303)
		asked, err := begun.Location()
		testsite.Must(t, err)
		testenv.Equal(t, "redirect address", asked.Query().Get("redirect_uri"), base+"/sign-in/oidc/callback")
		cookie := begun.Cookies()[0]
		testenv.Equal(t, "cookie", []any{cookie.Path, cookie.Secure, cookie.HttpOnly}, []any{"/tapian/sign-in/oidc/callback", true, true})
		callback := provider.approve(begun, nil)
		otherTab := provider.approve(v.begin(), nil)

		stranger := newVisitor(site)
		stranger.get(callback).Want(400, notThisBrowser)
		own, err := url.Parse(provider.approve(stranger.begin(), nil))
		testsite.Must(t, err)
		foreignCode, _, _ := strings.Cut(callback, "&")
		stranger.get(foreignCode+"&state="+own.Query().Get("state")).Want(503, badAnswer)
		testenv.Equal(t, "the stranger is signed in", stranger.isSignedIn(), false)

		copied := &visitor{site: site, cookies: maps.Clone(v.cookies)}
		v.site = second
		testenv.Equal(t, "next", v.get(callback).Want(303).Header.Get("Location"), "/tapian/search?q=%E7%A2%91")
		testenv.Equal(t, "signed in", v.isSignedIn(), true)
		copied.get(callback).Want(400, notThisBrowser)
		v.get(otherTab).Want(303)

		late := provider.approve(copied.begin(), nil)
		_, err = site.Catalogue.DB().ExecContext(t.Context(), "UPDATE sign_in_attempts SET expires_at = '2001-01-01T00:00:00Z'")
		testsite.Must(t, err)
		copied.get(late).Want(400, notThisBrowser)
		testenv.Equal(t, "the copy is signed in", copied.isSignedIn(), false)

		for _, next := range []string{"https://other.example.org/", "/tapian//other.example.org", `/tapian/\other.example.org`, "/tapian/\x00"} {
			answer := v.get(provider.approve(v.get("/sign-in/oidc?next="+url.QueryEscape(next)), nil))
			testenv.Equal(t, "after "+next, answer.Header.Get("Location"), "/tapian/staff")
		}
	})
}

func TestPasswordsAndTokensWorkWithoutTheProvider(t *testing.T) {
	site, provider := startWithLin(t, app.Location{}, "")
	v := newVisitor(site)
	provider.setDown(true)
	v.get("/sign-in/oidc").Want(503, badAnswer, `name="password"`)
	newVisitor(site).withPassword("lin").get("/staff").Want(200)
	site.Admin.Get("/staff/users").Want(200)

	provider.setDown(false)
	callback := provider.approve(v.begin(), nil)
	provider.setDown(true)
	v.get(callback).Want(503, badAnswer)
	provider.setDown(false)
	v.signIn(provider, nil).Want(303)

	site.Web.SSO = nil
	v.get("/sign-in").Want(200).Without("/sign-in/oidc")
	v.get("/sign-in/oidc").Want(404)
	v.get(callback).Want(404)
}

func TestAWrongSecretIsExplainedButNotLogged(t *testing.T) {
	site, provider := startWithLin(t, app.Location{}, "")
	const wrong = "mistyped-secret"
	useProvider(t, site, provider.URL, wrong)
	var log bytes.Buffer
	defer slog.SetDefault(slog.Default())
	slog.SetDefault(slog.New(slog.NewTextHandler(&log, nil)))

	newVisitor(site).signIn(provider, nil).Want(503, badAnswer).Without(wrong)
	testenv.Equal(t, "the log has the cause", strings.Contains(log.String(), "invalid_client"), true)
	testenv.Equal(t, "the log has the secret", strings.Contains(log.String(), wrong), false)
}

func TestAnIdentityIsItsIssuerAndSubject(t *testing.T) {
	site, provider := startWithLin(t, app.Location{}, "")
	v := newVisitor(site)
	namesake := claims{"sub": "lin", "name": "<i>林</i>\x1b\u202e\n美玲", "preferred_username": "lin", "email": []string{"lin@example.org"}}
	v.signIn(provider, namesake).Want(403, noAccount, "&lt;i&gt;林&lt;/i&gt; 美玲 · lin · lin@example.org")
	v.signIn(provider, claims{"sub": "1001 ", "name": 5}).Want(403, noAccount).Without("Somebody Else")
	v.signIn(newFakeProvider(t, site), nil).Want(403, noAccount)

	testenv.Equal(t, "cookies", v.cookies, map[string]string{})
	testenv.Equal(t, "waiting", len(waitingAt(t, site)), 3)
	newVisitor(site).withPassword("admin").get("/staff/users").Want(200, "&lt;i&gt;林").Without("<i>林")
}
