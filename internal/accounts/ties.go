package accounts

import (
	"context"
	"database/sql"
	"errors"
	"regexp"
	"strings"

	"github.com/jmoiron/sqlx"

	"tapian/internal/sso"
	"tapian/metadata"
)

// noPassword is the hash of an account that has no password. No password matches it, not even the empty one.
const noPassword = ""

var validIdentityID = regexp.MustCompile(`^[A-Z2-7]+$`)

// AddWaiting makes an account, which has no password, for someone who waits under the given code.
func (a *Accounts) AddWaiting(ctx context.Context, user metadata.Viewer, id string) error {
	if err := a.CheckNew(ctx, user); err != nil {
		return err
	}
	return a.change(ctx, user.Name, func(tx *sqlx.Tx) ([]metadata.Change, error) {
		created, err := createUser(ctx, tx, user, noPassword)
		if err != nil {
			return nil, err
		}
		tied, err := tieWaiting(ctx, tx, user.Name, id)
		return append(created, tied...), err
	})
}

// Tie lets someone who waits under the given code sign in to an existing account.
func (a *Accounts) Tie(ctx context.Context, name, id string) error {
	user, err := a.User(ctx, name)
	if err != nil {
		return err
	}
	return a.change(ctx, user.Name, func(tx *sqlx.Tx) ([]metadata.Change, error) {
		return tieWaiting(ctx, tx, user.Name, id)
	})
}

// TiePerson ties to an account the person as whom its user has just signed in at the provider.
func (a *Accounts) TiePerson(ctx context.Context, name string, person sso.Person) error {
	return a.change(ctx, name, func(tx *sqlx.Tx) ([]metadata.Change, error) {
		identity, err := noteIdentity(ctx, tx, person)
		if err != nil || identity.User == name {
			return nil, err
		}
		if identity.User != "" {
			return nil, metadata.Errorf(metadata.Conflict, "", "That identity is tied to another account. An admin can untie it.")
		}
		return tieWaiting(ctx, tx, name, identity.ID)
	})
}

func tieWaiting(ctx context.Context, tx *sqlx.Tx, name, id string) ([]metadata.Change, error) {
	const tie = "UPDATE user_identities SET user_name = ? WHERE id = ? AND user_name IS NULL"
	identity, err := changeIdentity(ctx, tx, tie, name, storedID(id))
	if errors.Is(err, sql.ErrNoRows) {
		return nil, notWaiting(id)
	}
	return []metadata.Change{{Action: actionTie, After: identity.logged()}}, err
}

// Untie takes an identity from an account, and ends the sessions that it began.
func (a *Accounts) Untie(ctx context.Context, name, id string) error {
	user, err := a.User(ctx, name)
	if err != nil {
		return err
	}
	return a.change(ctx, user.Name, func(tx *sqlx.Tx) ([]metadata.Change, error) {
		identity, err := changeIdentity(ctx, tx, "DELETE FROM user_identities WHERE id = ? AND user_name = ?", storedID(id), user.Name)
		if errors.Is(err, sql.ErrNoRows) {
			return nil, metadata.Errorf(metadata.NotFound, "", "%s has no identity with the code %.20q.", user.Name, id)
		}
		if err != nil {
			return nil, err
		}
		return []metadata.Change{{Action: actionUntie, Before: identity.logged()}}, a.checkActorHasAWayIn(ctx, tx)
	})
}

// checkActorHasAWayIn keeps an admin from locking themselves out.
func (a *Accounts) checkActorHasAWayIn(ctx context.Context, tx *sqlx.Tx) error {
	const query = `SELECT EXISTS (SELECT 1 FROM users u WHERE u.name = ? AND u.password_hash = ''
		AND NOT EXISTS (SELECT 1 FROM user_identities i WHERE i.user_name = u.name))`
	var isLockedOut bool
	if err := tx.GetContext(ctx, &isLockedOut, tx.Rebind(query), a.actor); err != nil {
		return err
	}
	if isLockedOut {
		return metadata.Errorf(metadata.Conflict, "", "This is your only way to sign in. Give your account a password first.")
	}
	return nil
}

// Dismiss forgets someone who waits. They wait anew if they sign in again. The history has it under an empty name.
func (a *Accounts) Dismiss(ctx context.Context, id string) error {
	return a.change(ctx, "", func(tx *sqlx.Tx) ([]metadata.Change, error) {
		identity, err := changeIdentity(ctx, tx, "DELETE FROM user_identities WHERE id = ? AND user_name IS NULL", storedID(id))
		if errors.Is(err, sql.ErrNoRows) {
			return nil, notWaiting(id)
		}
		return []metadata.Change{{Action: actionDismiss, Before: identity.logged()}}, err
	})
}

// changeIdentity runs a statement that changes one identity, and returns that identity or sql.ErrNoRows.
func changeIdentity(ctx context.Context, tx *sqlx.Tx, statement string, args ...any) (Identity, error) {
	var identity Identity
	err := tx.GetContext(ctx, &identity, tx.Rebind(statement+" RETURNING "+identityColumns), args...)
	return identity, err
}

// storedID reads a code in any case. An invalid one, whose bytes PostgreSQL may refuse, becomes one that nobody has.
func storedID(typed string) string {
	id := strings.ToUpper(strings.TrimSpace(typed))
	if !validIdentityID.MatchString(id) {
		return ""
	}
	return id
}

func notWaiting(id string) error {
	return metadata.Errorf(metadata.NotFound, "", "Nobody is waiting under the code %.20q.", id)
}

// logged is an identity as the history keeps it.
func (i Identity) logged() metadata.Record {
	return metadata.Record{IdentityField: i.Label(), IssuerField: i.Issuer, SubjectField: i.Subject}
}
