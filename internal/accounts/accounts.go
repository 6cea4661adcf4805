// Package accounts keeps users, their passwords, identities at an OpenID provider, API tokens and browser sessions.
package accounts

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"

	"tapian/internal/throttle"
	"tapian/metadata"
)

// Accounts is the accounts that are kept beside a catalogue.
type Accounts struct {
	catalogue      *metadata.Catalogue
	db             *sqlx.DB
	wrongPasswords *throttle.Throttle
	attempts       *throttle.Throttle
	// actor is the name under which changes go into the history.
	actor string
}

// systemName is the name that the history gives to the changes that Tapian makes by itself.
const systemName = "system"

// New returns the accounts of a catalogue.
func New(catalogue *metadata.Catalogue) *Accounts {
	return &Accounts{
		catalogue:      catalogue,
		db:             catalogue.DB(),
		wrongPasswords: throttle.New(10, time.Minute),
		attempts:       throttle.New(100, time.Second),
		actor:          systemName,
	}
}

// timestamp is a time as it is stored. Such texts sort as their times do.
func timestamp(t time.Time) string {
	return t.UTC().Format(time.RFC3339)
}

func (a *Accounts) inTransaction(ctx context.Context, change func(*sqlx.Tx) error) error {
	tx, err := a.db.BeginTxx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()

	if err := change(tx); err != nil {
		return err
	}
	return tx.Commit()
}

// exec runs a statement whose placeholders are question marks, on either database.
func exec(ctx context.Context, db sqlx.ExtContext, statement string, args ...any) error {
	_, err := db.ExecContext(ctx, db.Rebind(statement), args...)
	return err
}

// execAndCount is exec, and returns the number of rows that the statement changed.
func execAndCount(ctx context.Context, db sqlx.ExtContext, statement string, args ...any) (int64, error) {
	result, err := db.ExecContext(ctx, db.Rebind(statement), args...)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}
