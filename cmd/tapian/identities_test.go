package main

import (
	"io"
	"strings"
	"testing"

	"tapian/internal/app"
	"tapian/internal/sso"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

func TestTheCommandLineSettlesWhoWaits(t *testing.T) {
	site := testsite.Start(t, app.Location{}, "")
	t.Setenv("TAPIAN_DATA", site.Location.Data)
	signIn := func(subject string) (code, account string) {
		identity, _, err := site.Accounts.SignInAs(t.Context(), sso.Person{Issuer: "https://example.org", Subject: subject, Name: "林"})
		testsite.Must(t, err)
		return identity.ID, identity.User
	}
	listed := func() map[string]string {
		accounts := map[string]string{}
		for _, line := range strings.Split(strings.TrimSpace(output(t, "", "user", "identities")), "\n")[1:] {
			cells := strings.Fields(line)
			accounts[cells[0]] = cells[1]
		}
		return accounts
	}
	first, _ := signIn("1")
	second, _ := signIn("2")
	third, _ := signIn("3")

	output(t, "", "user", "add", "lin", "--role", "reader", "--identity", first)
	output(t, "", "user", "tie", "ADMIN", strings.ToLower(second))
	testenv.Equal(t, "identities", listed(), map[string]string{first: "lin", second: "admin", third: "(waiting)"})

	output(t, "", "user", "untie", "admin", second)
	output(t, "", "user", "dismiss", third)
	testenv.Equal(t, "identities afterwards", listed(), map[string]string{first: "lin"})
	_, account := signIn("1")
	testenv.Equal(t, "the account", account, "lin")
}

func TestHalfTheSettingsOfSingleSignOnAreRefused(t *testing.T) {
	t.Setenv("TAPIAN_OIDC_CLIENT_SECRET", "a secret")
	err := run(t.Context(), "", io.Discard, "serve", "--data", t.TempDir(), "--listen", "127.0.0.1:0", "--oidc-client-id", "tapian")
	if err == nil {
		t.Fatal("the server started")
	}
	testenv.Equal(t, "the error", err.Error(), "single sign-on needs both --oidc-issuer and --oidc-client-id")
}
