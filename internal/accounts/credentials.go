package accounts

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"errors"
	"time"

	"tapian/metadata"
)

// SessionLife is how long a browser stays signed in.
const SessionLife = 14 * 24 * time.Hour

// Credential is a kind of secret that stands for a user.
type Credential string

// The kinds.
const (
	Token   Credential = "token"
	Session Credential = "session"
)

// digest needs no slow hash: a secret is random, and too long to guess.
func digest(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}

func (a *Accounts) issue(ctx context.Context, kind Credential, name string, expires any) (string, error) {
	secret, now := "tapian_"+rand.Text(), timestamp(time.Now())
	return secret, a.inTransaction(ctx, func(exec func(string, ...any) (int64, error)) error {
		if _, err := exec("DELETE FROM credentials WHERE expires_at < ?", now); err != nil {
			return err
		}
		_, err := exec("INSERT INTO credentials (hash, kind, user_name, created_at, expires_at) VALUES (?, ?, ?, ?, ?)",
			digest(secret), kind, name, now, expires)
		return err
	})
}

// NewToken makes an API token that has the user's rights. It cannot be shown again.
func (a *Accounts) NewToken(ctx context.Context, name string) (string, error) {
	user, err := a.User(ctx, name)
	if err != nil {
		return "", err
	}
	return a.issue(ctx, Token, user.Name, nil)
}

// TokenEntry tells a token from a user's others, without being one.
type TokenEntry struct{ ID, User, Created string }

// Tokens lists the API tokens by their user's name, the oldest first.
func (a *Accounts) Tokens(ctx context.Context) (map[string][]TokenEntry, error) {
	var all []TokenEntry
	err := a.db.SelectContext(ctx, &all, `SELECT substr(hash, 1, 8) AS id, user_name AS "user", created_at AS created FROM credentials WHERE kind = 'token' ORDER BY created_at, hash`)
	byUser := map[string][]TokenEntry{}
	for _, token := range all {
		byUser[token.User] = append(byUser[token.User], token)
	}
	return byUser, err
}

// RevokeToken ends one of a user's tokens.
func (a *Accounts) RevokeToken(ctx context.Context, name, id string) error {
	_, err := a.db.ExecContext(ctx, a.db.Rebind("DELETE FROM credentials WHERE user_name = ? AND kind = 'token' AND substr(hash, 1, 8) = ?"), name, id)
	return err
}

// RevokeTokens ends all of a user's API tokens, and says how many there were.
func (a *Accounts) RevokeTokens(ctx context.Context, name string) (revoked int64, err error) {
	user, err := a.User(ctx, name)
	if err != nil {
		return 0, err
	}
	err = a.inTransaction(ctx, func(exec func(string, ...any) (int64, error)) error {
		revoked, err = exec("DELETE FROM credentials WHERE user_name = ? AND kind = 'token'", user.Name)
		return err
	})
	return revoked, err
}

// SignIn checks a password and returns the secret of a new session. Address is
// the client's, by which wrong guesses are counted.
func (a *Accounts) SignIn(ctx context.Context, name, password, address string) (string, error) {
	key := nameKey(name)
	if !validName.MatchString(key) {
		key = ""
	}
	// Counting by name and address means that a stranger cannot lock a user out, and one forgetful reader
	// cannot lock out a reading room. A try counts before its result is known, so parallel ones gain nothing.
	if !a.failures.Try(key+" "+address, time.Now()) {
		return "", metadata.Errorf(metadata.Throttled, "", "Too many wrong passwords. Wait a few minutes, then try again.")
	}
	var user struct{ Name, Hash string }
	err := a.db.GetContext(ctx, &user, a.db.Rebind("SELECT name, password_hash AS hash FROM users WHERE name_key = ?"), key)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return "", err
	}
	if !passwordMatches(password, user.Hash) {
		return "", metadata.Errorf(metadata.Unauthenticated, "", "The user name or password is wrong.")
	}
	a.failures.Forget(key + " " + address)
	return a.issue(ctx, Session, user.Name, timestamp(time.Now().Add(SessionLife)))
}

// SignOut ends a session.
func (a *Accounts) SignOut(ctx context.Context, secret string) error {
	_, err := a.db.ExecContext(ctx, a.db.Rebind("DELETE FROM credentials WHERE hash = ? AND kind = 'session'"), digest(secret))
	return err
}

// Holder is the user whom a secret stands for, or the public if it stands for none.
func (a *Accounts) Holder(ctx context.Context, kind Credential, secret string) (metadata.Viewer, error) {
	users, err := a.users(ctx, "u.name = (SELECT user_name FROM credentials WHERE hash = ? AND kind = ? AND (expires_at IS NULL OR expires_at > ?))",
		digest(secret), kind, timestamp(time.Now()))
	if err != nil || len(users) == 0 {
		return metadata.Viewer{}, err
	}
	return users[0], nil
}
