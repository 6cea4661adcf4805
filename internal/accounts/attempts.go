package accounts

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/jmoiron/sqlx"

	"tapian/internal/sso"
	"tapian/metadata"
)

const (
	// AttemptLife is how long someone may take at the provider.
	AttemptLife = 20 * time.Minute
	// maxAttempts bounds what the public can have stored.
	maxAttempts = 5000
)

// ErrNoAttempt refuses a provider's answer for which this browser is not waiting.
var ErrNoAttempt = metadata.Errorf(metadata.Invalid, "",
	"This sign-in has expired, was used already, or began in another browser. Begin again here, with cookies allowed.")

// Attempt is a sign-in whose browser is away at the provider.
type Attempt struct {
	// Next is the path to go on to.
	Next string `db:"next_path"`
	// TieTo names the account to which the identity is to be tied. It is empty for a plain sign-in.
	TieTo string `db:"tie_to"`
}

// AdmitAttempt counts an attempt from a client's address, and refuses one too many. Each costs the provider a request.
func (a *Accounts) AdmitAttempt(address string) error {
	if !a.attempts.Try(address, time.Now()) {
		return metadata.Errorf(metadata.Throttled, "", "Too many requests have come from your address. Wait a moment, then try again.")
	}
	return nil
}

// BeginAttempt notes an attempt, so that any server of the installation can end it.
func (a *Accounts) BeginAttempt(ctx context.Context, secret sso.Secret, attempt Attempt) error {
	now := time.Now()
	return a.inTransaction(ctx, func(tx *sqlx.Tx) error {
		const clearAway = `DELETE FROM sign_in_attempts WHERE expires_at < ?
			OR expires_at <= (SELECT expires_at FROM sign_in_attempts ORDER BY expires_at DESC LIMIT 1 OFFSET ?)`
		if err := exec(ctx, tx, clearAway, timestamp(now), maxAttempts); err != nil {
			return err
		}
		const insert = "INSERT INTO sign_in_attempts (hash, next_path, tie_to, expires_at) VALUES (?, ?, ?, ?)"
		return exec(ctx, tx, insert, digest(string(secret)), attempt.Next, attempt.TieTo, timestamp(now.Add(AttemptLife)))
	})
}

// EndAttempt returns an attempt, only once, and only within its life.
func (a *Accounts) EndAttempt(ctx context.Context, secret sso.Secret) (Attempt, error) {
	var attempt Attempt
	const take = "DELETE FROM sign_in_attempts WHERE hash = ? AND expires_at > ? RETURNING next_path, tie_to"
	err := a.db.GetContext(ctx, &attempt, a.db.Rebind(take), digest(string(secret)), timestamp(time.Now()))
	if errors.Is(err, sql.ErrNoRows) {
		return Attempt{}, ErrNoAttempt
	}
	return attempt, err
}
