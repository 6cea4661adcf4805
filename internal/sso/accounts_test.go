package sso_test

import (
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"tapian/internal/accounts"
	"tapian/internal/app"
	"tapian/internal/sso"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

const users = "/staff/users"

// wait has a new subject sign in, and returns the code under which they wait.
func wait(t *testing.T, site *testsite.Site, provider *fakeProvider, subject string) string {
	page := newVisitor(site).signIn(provider, claims{"sub": subject})
	waiting := waitingAt(t, site)
	code := waiting[slices.IndexFunc(waiting, func(i accounts.Identity) bool { return i.Subject == subject })].ID
	page.Want(403, code)
	return code
}

func TestAnAdminAdmitsTiesDismissesAndUnties(t *testing.T) {
	testenv.Databases(t, func(t *testing.T, database string) {
		site, provider := startWithLin(t, app.Location{Database: database}, "")
		admin := newVisitor(site).withPassword("admin")
		byPassword := newVisitor(site).withPassword("lin")

		code := wait(t, site, provider, "2002")
		testenv.Equal(t, "the code at a second try", wait(t, site, provider, "2002"), code)
		byPassword.post(users, "waiting", code, "action", "tie", "user", "lin").Want(403)
		admin.post(users, "waiting", code, "action", "admit", "name", "LIN", "role", "admin").Want(409, `value="LIN"`)
		admin.post(users, "waiting", "\xff", "action", "admit", "name", "chen", "role", "admin").Want(404)
		admin.post(users, "waiting", code, "action", "admit", "name", "chen", "role", "admin").Want(303)
		admin.post(users, "waiting", code, "action", "tie", "user", "lin").Want(404)
		admin.post(users, "waiting", code, "action", "dismiss").Want(404)

		chen := newVisitor(site)
		chen.post("/sign-in", "name", "chen", "password", "").Want(401)
		chen.signIn(provider, claims{"sub": "2002"}).Want(303)
		chen.post("/account", "old", "", "password", "a new password").Want(401)
		chen.post(users, "name", "chen", "untie", code).Want(409, "your only way to sign in")

		second := wait(t, site, provider, "3003")
		admin.post(users, "waiting", second, "action", "tie", "user", "lin").Want(303)
		lin := newVisitor(site)
		lin.signIn(provider, claims{"sub": "3003"}).Want(303)
		admin.post(users, "name", "chen", "untie", second).Want(404)
		admin.post(users, "name", "lin", "untie", second).Want(303)
		testenv.Equal(t, "signed in by the identity, and by password",
			[]bool{lin.isSignedIn(), byPassword.isSignedIn()}, []bool{false, true})
		admin.post(users, "waiting", wait(t, site, provider, "3003"), "action", "dismiss").Want(303)
		testenv.Equal(t, "waiting", len(waitingAt(t, site)), 0)

		changes, err := site.Catalogue.Changes(t.Context(), site.Admin.Viewer, metadata.ChangeQuery{User: "admin"})
		testsite.Must(t, err)
		var logged [][]string
		for _, change := range slices.Backward(changes) {
			subject := change.Before.Text(accounts.SubjectField) + change.After.Text(accounts.SubjectField)
			logged = append(logged, []string{change.Record, change.Action, subject})
		}
		testenv.Equal(t, "the log", logged, [][]string{
			{"account:chen", "create", ""}, {"account:chen", "tie", "2002"},
			{"account:lin", "tie", "3003"}, {"account:lin", "untie", "3003"}, {"account:", "dismiss", "3003"},
		})
		admin.get("/staff/changes?action=untie").Want(200, "Identity untied", provider.URL)

		// A new account of the same name does not inherit a deleted one's identity.
		admin.post(users, "name", "chen", "action", "delete").Want(303)
		site.User("chen", metadata.Admin)
		testenv.Equal(t, "signed in after the deletion", chen.isSignedIn(), false)
		chen.signIn(provider, claims{"sub": "2002"}).Want(403, noAccount)
	})
}

func TestAUserTiesOnlyAnIdentityThatIsFree(t *testing.T) {
	site, provider := startWithLin(t, app.Location{}, "")
	v := newVisitor(site).withPassword("admin")
	begin := func() testsite.Response {
		return v.post("/account", "tie", "new", "old", testsite.Password).Want(200, "prompt=login")
	}

	v.post("/account", "tie", "new", "old", "a guess").Want(401).Without(provider.URL)
	v.get(provider.approve(begin(), nil)).Want(409, "tied to another account")

	callback := provider.approve(begin(), claims{"sub": "2002"})
	v.post("/sign-out").Want(303)
	v.get(callback).Want(400, notThisBrowser)

	wait(t, site, provider, "2002")
	v.withPassword("admin")
	v.get(provider.approve(begin(), claims{"sub": "2002"})).Want(303)
	testenv.Equal(t, "waiting", len(waitingAt(t, site)), 0)
	later := newVisitor(site)
	later.signIn(provider, claims{"sub": "2002"}).Want(303)
	later.get("/account").Want(200, "<h1>admin</h1>")
}

func TestThoseWhoWaitAreBounded(t *testing.T) {
	testenv.Databases(t, func(t *testing.T, database string) {
		site, provider := startWithLin(t, app.Location{Database: database}, "")
		for i := range accounts.MaxWaiting + 2 {
			_, _, err := site.Accounts.SignInAs(t.Context(), sso.Person{Issuer: provider.URL, Subject: "s" + strconv.Itoa(i)})
			testsite.Must(t, err)
		}
		wait(t, site, provider, "the latest")
		testenv.Equal(t, "waiting", len(waitingAt(t, site)), accounts.MaxWaiting)

		_, err := site.Catalogue.DB().ExecContext(t.Context(), "UPDATE user_identities SET seen_at = '2001-01-01T00:00:00Z'")
		testsite.Must(t, err)
		wait(t, site, provider, "years later")
		testenv.Equal(t, "waiting years later", len(waitingAt(t, site)), 1)
		newVisitor(site).signIn(provider, nil).Want(303)
	})
}

func TestIdentitiesAreInBackups(t *testing.T) {
	site, provider := startWithLin(t, app.Location{}, "")
	newVisitor(site).signIn(provider, nil).Want(303)
	wait(t, site, provider, "2002")
	folder := filepath.Join(t.TempDir(), "backup")
	_, err := site.Archive().Backup(t.Context(), folder)
	testsite.Must(t, err)

	location := app.Location{Data: t.TempDir()}
	empty, err := location.Open(t.Context())
	testsite.Must(t, err)
	_, err = empty.Archive().Restore(t.Context(), folder, false)
	testsite.Must(t, err)
	testsite.Must(t, empty.Close())

	restored := testsite.Start(t, location, "")
	useProvider(t, restored, provider.URL, clientSecret)
	testenv.Equal(t, "waiting", waitingAt(t, restored), waitingAt(t, site))
	newVisitor(restored).signIn(provider, nil).Want(303)
}
