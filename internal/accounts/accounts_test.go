package accounts

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"tapian/internal/testenv"
	"tapian/metadata"
)

func TestAccounts(t *testing.T) {
	testenv.Databases(t, func(t *testing.T, location string) {
		ctx := t.Context()
		want := func(err error, text string) {
			t.Helper()
			if text == "" && err != nil || text != "" && !strings.Contains(fmt.Sprint(err), text) {
				t.Fatalf("got %v, want %q", err, text)
			}
		}
		catalogue, err := metadata.Open(ctx, location)
		want(err, "")
		defer catalogue.Close()
		a := New(catalogue)
		holder := func(kind Credential, secret, expected string) {
			t.Helper()
			if viewer, err := a.Holder(ctx, kind, secret); err != nil || fmt.Sprint(viewer) != expected {
				t.Errorf("got %v, %v; want %s", viewer, err, expected)
			}
		}

		user := metadata.Viewer{Name: "Lin林", Role: metadata.Curator, Collections: []string{"han-stone", "bronze"}}
		want(a.Add(ctx, user, "short"), "at least 8")
		want(a.Add(ctx, metadata.Viewer{Name: "a b", Role: metadata.Admin}, "long enough"), "no spaces")
		want(a.Add(ctx, metadata.Viewer{Name: "a", Role: "boss"}, "long enough"), `"boss"`)
		want(a.Add(ctx, metadata.Viewer{Name: "a", Role: metadata.Reader, Collections: []string{"jade"}}, "long enough"), `"jade"`)
		want(a.Add(ctx, user, "long enough"), "")
		want(a.Add(ctx, metadata.Viewer{Name: "LIN林", Role: metadata.Admin}, "long enough"), "already")

		for _, name := range []string{"Lin林", "nobody", "\x00"} {
			_, err = a.SignIn(ctx, name, "wrong", "")
			want(err, "name or password is wrong")
		}
		session, err := a.SignIn(ctx, "lin林", "long enough", "")
		want(err, "")
		token, err := a.NewToken(ctx, "Lin林")
		want(err, "")
		holder(Session, session, "{Lin林 curator [bronze han-stone]}")
		holder(Token, session, "{  []}")

		var stored string
		want(a.db.Get(&stored, "SELECT max(password_hash) || max(hash) || min(hash) FROM users, credentials"), "")
		if !strings.HasPrefix(stored, "$argon2id$") || strings.Contains(stored, token) || strings.Contains(stored, session) {
			t.Errorf("stored: %s", stored)
		}

		want(a.SetRights(ctx, metadata.Viewer{Name: "lin林", Role: metadata.Reader}), "")
		want(a.SetPassword(ctx, "Lin林", "another one"), "")
		holder(Session, session, "{  []}")
		holder(Token, token, "{Lin林 reader []}")
		_, err = a.RevokeTokens(ctx, "Lin林")
		want(err, "")
		holder(Token, token, "{  []}")

		expired, err := a.issue(ctx, Session, "Lin林", timestamp(time.Now().Add(-time.Minute)))
		want(err, "")
		holder(Session, expired, "{  []}")
	})
}
