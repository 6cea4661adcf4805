package sso_test

import (
	"bufio"
	"bytes"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"tapian/internal/app"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// startRealProvider runs npm's oidc-provider for a site, and returns its issuer.
func startRealProvider(t *testing.T, site *testsite.Site) string {
	library := testenv.NodePackage(t, "tools/peers/oidc", "oidc-provider")
	script := filepath.Join(library, "..", "..", "provider.js")
	node := testenv.Tool(t, "node", "nodejs")
	command := exec.CommandContext(t.Context(), node, script, clientID, clientSecret, site.URL+"/sign-in/oidc/callback")
	var complaints bytes.Buffer
	command.Stderr = &complaints
	_, err := command.StdinPipe()
	testsite.Must(t, err)
	output, err := command.StdoutPipe()
	testsite.Must(t, err)
	testsite.Must(t, command.Start())
	t.Cleanup(func() { _ = command.Wait() })

	lines := bufio.NewScanner(output)
	for lines.Scan() {
		if issuer, found := strings.CutPrefix(lines.Text(), "issuer "); found {
			return issuer
		}
	}
	t.Fatalf("the provider ended with %v: %s", command.Wait(), &complaints)
	return ""
}

// journey is one browser, in which people take turns.
type journey struct {
	*testsite.Browser
	t *testing.T
}

func (j journey) logInAtProvider(subject string) {
	j.t.Helper()
	j.Type("[name=login]", subject)
	j.Type("[name=password]", "any")
	j.Click(".login-submit")
	j.Says("Authorize")
}

// refused waits for a refusal, which must be the only failed request.
func (j journey) refused(status, words string) {
	j.t.Helper()
	j.Says(words)
	testenv.Equal(j.t, "failed requests", j.Faults(), []string{status + " for " + j.Eval("location.href")})
}

func (j journey) signOut() {
	j.t.Helper()
	j.Open("/account")
	j.Click("#sign-out")
	j.Await(`location.pathname === "/" && document.readyState === "complete"`)
}

func TestJourneyThroughARealProvider(t *testing.T) {
	site := testsite.Start(t, app.Location{}, "")
	useProvider(t, site, startRealProvider(t, site), clientSecret)
	site.Admin.Send("PATCH", "/settings", `{"institution":"傅斯年圖書館","contact_email":"rubbings@example.org"}`).Want(200)
	j := journey{Browser: site.Browse(t), t: t}
	const asked = "/staff/rubbings?q=%E7%A2%91"

	// Someone cancels at the consent page, tries again, and is unknown.
	j.Open(asked)
	j.Screenshot("sso-sign-in")
	j.Click("#sso")
	j.logInAtProvider("1001")
	j.Click(".login-help a")
	j.refused("403", "The sign-in was cancelled")
	j.Click("#sso")
	j.Click("[value=consent] ~ .login-submit")
	j.refused("403", noAccount)
	j.Says("林美玲 <b>Lin</b> · lin · lin@example.org")
	j.Says("rubbings@example.org")
	j.Screenshot("sso-waiting")
	code := j.Eval(`document.querySelector("#identity").textContent`)

	// An admin gives them an account.
	j.SignIn("admin")
	j.Open(users)
	form := "[data-waiting='" + code + "'] "
	j.Click(form + "summary")
	j.Set(form+"[name=role]", "curator")
	j.Click(form + "[value=han-stone]")
	j.Screenshot("sso-users")
	j.Click(form + "[value=admit]")
	j.Says("Saved.")
	j.signOut()
	lin, err := site.Accounts.User(t.Context(), "lin")
	testsite.Must(t, err)
	testenv.Equal(t, "the account", lin, metadata.Viewer{Name: "lin", Role: metadata.Curator, Collections: []string{"han-stone"}})

	// They arrive at the page that they asked for. The provider's answer does not work a second time, or elsewhere.
	j.Open(asked)
	j.Click("#sso")
	j.Await(`location.pathname + location.search === "` + asked + `" && document.readyState === "complete"`)
	j.signOut()
	var callback string
	j.AwaitResponse("an earlier answer", func(address string) bool {
		callback = address
		return strings.Contains(address, "/callback?code=")
	})
	j.Do(chromedp.Navigate(callback))
	j.refused("400", notThisBrowser)
	newVisitor(site).get(callback).Want(400, notThisBrowser)

	// A disabled account stays out.
	testsite.Must(t, site.Accounts.Disable(t.Context(), "lin"))
	j.Click("#sso")
	j.refused("403", "This account is disabled")
	testsite.Must(t, site.Accounts.Enable(t.Context(), "lin"))

	// Another subject with the same name and address is a stranger.
	j.Open("/sign-in/oidc?again=1")
	j.logInAtProvider("2002")
	j.Click(".login-submit")
	j.refused("403", noAccount)

	// That was the admin, who ties the identity from the account's page, by a form, and then signs in with it.
	j.SignIn("admin")
	j.Open("/account")
	j.Type("#tie [name=old]", testsite.Password)
	j.Click("#tie button")
	j.Type("[name=login]", "2002")
	j.Type("[name=password]", "any")
	j.Click(".login-submit")
	j.Says("Saved.")
	j.Screenshot("sso-account")
	j.signOut()
	j.Open(users + "?lang=zh-Hant")
	j.Click("#sso")
	j.Click("details:has([name=untie]) summary")
	j.Screenshot("sso-untie")

	// Untying it ends the session.
	j.Click("[name=untie]")
	j.Says("以機構帳號登入")
	j.Open("/sign-in?lang=zh-Hans")
	j.Click("#sso")
	j.refused("403", "等待管理员开通")
	j.Screenshot("sso-waiting-hans")
}
