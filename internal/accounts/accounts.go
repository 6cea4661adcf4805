// Package accounts keeps users, their passwords, API tokens and browser sessions.
package accounts

import (
	"context"
	"database/sql"
	"errors"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"
	"golang.org/x/text/unicode/norm"

	"tapian/internal/throttle"
	"tapian/metadata"
)

// Accounts is the accounts that are kept beside a catalogue.
type Accounts struct {
	catalogue *metadata.Catalogue
	db        *sqlx.DB
	failures  *throttle.Throttle
}

// New returns the accounts of a catalogue.
func New(catalogue *metadata.Catalogue) *Accounts {
	return &Accounts{catalogue: catalogue, db: catalogue.DB(), failures: throttle.New(10, time.Minute)}
}

// Roles lists the roles, from the most to the least that they may do.
var Roles = []metadata.Role{metadata.Admin, metadata.Curator, metadata.Digitizer, metadata.Reader}

var validName = regexp.MustCompile(`^[\p{L}\p{N}][\p{L}\p{N}\p{M}._@-]{0,63}$`)

func nameKey(name string) string { return strings.ToLower(norm.NFKC.String(strings.TrimSpace(name))) }

func timestamp(t time.Time) string { return t.UTC().Format(time.RFC3339) }

func (a *Accounts) inTransaction(ctx context.Context, change func(exec func(string, ...any) (int64, error)) error) error {
	tx, err := a.db.BeginTxx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	err = change(func(query string, args ...any) (int64, error) {
		result, err := tx.ExecContext(ctx, tx.Rebind(query), args...)
		if err != nil {
			return 0, err
		}
		return result.RowsAffected()
	})
	if err != nil {
		return err
	}
	return tx.Commit()
}

// CheckNew reports what is wrong with a new user, so that it can be said before a password is asked for.
func (a *Accounts) CheckNew(ctx context.Context, user metadata.Viewer) error {
	if !validName.MatchString(user.Name) || nameKey(user.Name) == "system" {
		return metadata.Errorf(metadata.Invalid, "name", "A user name has up to 64 letters, digits and . _ @ - signs, no spaces, and is not “system”.")
	}
	return a.checkRights(ctx, user)
}

func (a *Accounts) checkRights(ctx context.Context, user metadata.Viewer) error {
	if !slices.Contains(Roles, user.Role) {
		return metadata.Errorf(metadata.Invalid, "role", "%q is not in the code list. Use one of: %s.", user.Role, "admin, curator, digitizer, reader")
	}
	var known []string
	for _, code := range a.catalogue.Codes(ctx, "collection") {
		known = append(known, code.Key)
	}
	for _, collection := range user.Collections {
		if !slices.Contains(known, collection) {
			return metadata.Errorf(metadata.Invalid, "collection", "%q is not in the code list. Use one of: %s.", collection, strings.Join(known, ", "))
		}
	}
	return nil
}

// Add makes a user.
func (a *Accounts) Add(ctx context.Context, user metadata.Viewer, password string) error {
	if err := a.CheckNew(ctx, user); err != nil {
		return err
	}
	hash, err := hashNewPassword(password)
	if err != nil {
		return err
	}
	return a.inTransaction(ctx, func(exec func(string, ...any) (int64, error)) error {
		added, err := exec("INSERT INTO users (name, name_key, password_hash, role, created_at) VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
			user.Name, nameKey(user.Name), hash, user.Role, timestamp(time.Now()))
		if err != nil {
			return err
		}
		if added == 0 {
			return metadata.Errorf(metadata.Conflict, "name", "There is already a user named %q.", user.Name)
		}
		return grant(exec, user)
	})
}

func grant(exec func(string, ...any) (int64, error), user metadata.Viewer) error {
	_, err := exec("DELETE FROM user_collections WHERE user_name = ?", user.Name)
	for i := 0; err == nil && i < len(user.Collections); i++ {
		_, err = exec("INSERT INTO user_collections (user_name, collection) VALUES (?, ?) ON CONFLICT DO NOTHING", user.Name, user.Collections[i])
	}
	return err
}

// SetRights changes a user's role and collections.
func (a *Accounts) SetRights(ctx context.Context, user metadata.Viewer) error {
	old, err := a.User(ctx, user.Name)
	if err = errors.Join(err, a.checkRights(ctx, user)); err != nil {
		return err
	}
	user.Name = old.Name
	return a.inTransaction(ctx, func(exec func(string, ...any) (int64, error)) error {
		if _, err := exec("UPDATE users SET role = ? WHERE name = ?", user.Role, user.Name); err != nil {
			return err
		}
		return grant(exec, user)
	})
}

// SetPassword changes a password, and signs the user out of every browser.
func (a *Accounts) SetPassword(ctx context.Context, name, password string) error {
	user, err := a.User(ctx, name)
	if err != nil {
		return err
	}
	hash, err := hashNewPassword(password)
	if err != nil {
		return err
	}
	return a.inTransaction(ctx, func(exec func(string, ...any) (int64, error)) error {
		if _, err := exec("UPDATE users SET password_hash = ? WHERE name = ?", hash, user.Name); err != nil {
			return err
		}
		_, err := exec("DELETE FROM credentials WHERE user_name = ? AND kind = 'session'", user.Name)
		return err
	})
}

// Delete removes an account, with its tokens and sessions. Its name stays in the history.
func (a *Accounts) Delete(ctx context.Context, name string) error {
	_, err := a.db.ExecContext(ctx, a.db.Rebind("DELETE FROM users WHERE name = ?"), name)
	return err
}

// User finds a user by name, in any case.
func (a *Accounts) User(ctx context.Context, name string) (metadata.Viewer, error) {
	var users []metadata.Viewer
	var err error
	if validName.MatchString(nameKey(name)) {
		users, err = a.users(ctx, "u.name_key = ?", nameKey(name))
	}
	if err != nil {
		return metadata.Viewer{}, err
	}
	if len(users) == 0 {
		return metadata.Viewer{}, metadata.Errorf(metadata.NotFound, "", "There is no user named %q.", name)
	}
	return users[0], nil
}

// Users lists all users.
func (a *Accounts) Users(ctx context.Context) ([]metadata.Viewer, error) {
	return a.users(ctx, "1 = 1")
}

func (a *Accounts) users(ctx context.Context, where string, args ...any) ([]metadata.Viewer, error) {
	var rows []struct {
		Name       string
		Role       metadata.Role
		Collection sql.NullString
	}
	err := a.db.SelectContext(ctx, &rows, a.db.Rebind(`
		SELECT u.name, u.role, c.collection FROM users u LEFT JOIN user_collections c ON c.user_name = u.name
		WHERE `+where+` ORDER BY u.name_key, c.collection`), args...)
	var users []metadata.Viewer
	for _, row := range rows {
		if len(users) == 0 || users[len(users)-1].Name != row.Name {
			users = append(users, metadata.Viewer{Name: row.Name, Role: row.Role})
		}
		if user := &users[len(users)-1]; row.Collection.Valid {
			user.Collections = append(user.Collections, row.Collection.String)
		}
	}
	return users, err
}
