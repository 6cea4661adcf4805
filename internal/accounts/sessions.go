package accounts

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/jmoiron/sqlx"

	"tapian/metadata"
)

// SessionLife is how long a browser stays signed in.
const SessionLife = 14 * 24 * time.Hour

// SignIn checks a password and returns the secret of a new session. Address is
// the client's, by which wrong guesses are counted.
func (a *Accounts) SignIn(ctx context.Context, name, password, address string) (string, error) {
	storedName, err := a.CheckPassword(ctx, name, password, address)
	if err != nil {
		return "", err
	}
	return a.startSession(ctx, storedName, time.Now().Add(SessionLife))
}

// CheckPassword is SignIn without a session. It returns the user's name as it is stored.
func (a *Accounts) CheckPassword(ctx context.Context, name, password, address string) (string, error) {
	// An invalid name is looked up as the empty one, which nobody has, and so fails like any other.
	key := nameKey(name)
	if !validName.MatchString(key) {
		key = ""
	}

	// Counting by name and address means that a stranger cannot lock a user out, and one forgetful reader
	// cannot lock out a reading room. A try counts before its result is known, so parallel ones gain nothing.
	guesser := key + " " + address
	if !a.wrongPasswords.Try(guesser, time.Now()) {
		return "", metadata.Errorf(metadata.Throttled, "",
			"Too many wrong passwords. Wait a few minutes, then try again.")
	}

	var user struct{ Name, Hash string }
	const query = "SELECT name, password_hash AS hash FROM users WHERE name_key = ?"
	err := a.db.GetContext(ctx, &user, a.db.Rebind(query), key)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return "", err
	}
	if !passwordMatches(password, user.Hash) {
		return "", metadata.Errorf(metadata.Unauthenticated, "", "The user name or password is wrong.")
	}

	a.wrongPasswords.Forget(guesser)
	return user.Name, nil
}

// startSession is not in the history, and so needs no turn to write the catalogue.
func (a *Accounts) startSession(ctx context.Context, name string, expires time.Time) (string, error) {
	var secret string
	err := a.inTransaction(ctx, func(tx *sqlx.Tx) error {
		var err error
		secret, err = issue(ctx, tx, Session, name, timestamp(expires))
		return err
	})
	if err != nil {
		return "", err
	}
	return secret, nil
}

func endSessions(ctx context.Context, tx *sqlx.Tx, name string) error {
	return exec(ctx, tx, "DELETE FROM credentials WHERE user_name = ? AND kind = ?", name, Session)
}

// SignOut ends a session.
func (a *Accounts) SignOut(ctx context.Context, secret string) error {
	return exec(ctx, a.db, "DELETE FROM credentials WHERE hash = ? AND kind = ?", digest(secret), Session)
}
