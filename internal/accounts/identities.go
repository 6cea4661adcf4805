package accounts

import (
	"context"
	"crypto/rand"
	"slices"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"

	"tapian/internal/sso"
)

const (
	// MaxWaiting is how many people may wait for an admin. Those who tried longest ago make room.
	MaxWaiting  = 100
	waitingLife = 30 * 24 * time.Hour

	identityIDLength = 8
	identityColumns  = `id, issuer, subject, COALESCE(user_name, '') AS "user", name, login, email, seen_at AS seen`
)

// Identity is a person at an OpenID provider, who is either tied to an account or waiting for an admin.
type Identity struct {
	sso.Person
	// ID is a short code. Someone who waits is shown it, and can quote it to tell themselves from a namesake.
	ID string
	// User names the account, and is empty while the person waits.
	User string
	// Seen is when they last came from the provider.
	Seen string
}

// Label is what the provider calls the person.
func (i Identity) Label() string {
	parts := slices.DeleteFunc([]string{i.Name, i.Login, i.Email}, func(part string) bool { return part == "" })
	if len(parts) == 0 {
		return i.Subject
	}
	return strings.Join(slices.Compact(parts), " · ")
}

// SignInAs returns the secret of a new session for the account to which a person is tied.
// Anyone else gets none, and waits for an admin under the identity that is returned.
func (a *Accounts) SignInAs(ctx context.Context, person sso.Person) (identity Identity, session string, err error) {
	err = a.inTransaction(ctx, func(tx *sqlx.Tx) error {
		identity, err = noteIdentity(ctx, tx, person)
		if err != nil {
			return err
		}
		if identity.User == "" {
			return makeRoomFor(ctx, tx, identity)
		}

		session, err = issue(ctx, tx, Session, identity.User, timestamp(time.Now().Add(SessionLife)))
		if err != nil {
			return err
		}
		return exec(ctx, tx, "UPDATE credentials SET identity_id = ? WHERE hash = ?", identity.ID, digest(session))
	})
	if err != nil {
		return Identity{}, "", err
	}
	return identity, session, nil
}

// noteIdentity finds or makes a person's identity, by issuer and subject alone, and keeps what they are now called.
func noteIdentity(ctx context.Context, tx *sqlx.Tx, person sso.Person) (Identity, error) {
	const upsert = `
		INSERT INTO user_identities (id, issuer, subject, name, login, email, seen_at) VALUES (?, ?, ?, ?, ?, ?, ?)
		ON CONFLICT (issuer, subject) DO UPDATE
		SET name = excluded.name, login = excluded.login, email = excluded.email, seen_at = excluded.seen_at
		RETURNING ` + identityColumns
	var identity Identity
	err := tx.GetContext(ctx, &identity, tx.Rebind(upsert), rand.Text()[:identityIDLength],
		person.Issuer, person.Subject, person.Name, person.Login, person.Email, timestamp(time.Now()))
	return identity, err
}

// makeRoomFor forgets those who have waited too long, and those who are too many beside a newcomer.
func makeRoomFor(ctx context.Context, tx *sqlx.Tx, newcomer Identity) error {
	const forget = `
		DELETE FROM user_identities WHERE user_name IS NULL AND id <> ? AND id NOT IN (
			SELECT id FROM user_identities WHERE user_name IS NULL AND id <> ? AND seen_at > ? ORDER BY seen_at DESC LIMIT ?)`
	return exec(ctx, tx, forget, newcomer.ID, newcomer.ID, timestamp(time.Now().Add(-waitingLife)), MaxWaiting-1)
}

// Identities lists the identities that are tied, by their user's name, and those that wait. The latest seen come first.
func (a *Accounts) Identities(ctx context.Context) (tied map[string][]Identity, waiting []Identity, err error) {
	const query = "SELECT " + identityColumns + " FROM user_identities WHERE user_name IS NOT NULL OR seen_at > ? ORDER BY seen_at DESC, id"
	var all []Identity
	if err := a.db.SelectContext(ctx, &all, a.db.Rebind(query), timestamp(time.Now().Add(-waitingLife))); err != nil {
		return nil, nil, err
	}

	tied = map[string][]Identity{}
	for _, identity := range all {
		if identity.User == "" {
			waiting = append(waiting, identity)
		} else {
			tied[identity.User] = append(tied[identity.User], identity)
		}
	}
	return tied, waiting, nil
}

// Passwordless says, by name, which accounts have no password.
func (a *Accounts) Passwordless(ctx context.Context) (map[string]bool, error) {
	return a.namesWhere(ctx, "password_hash = ''")
}
