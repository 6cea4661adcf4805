package accounts

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"
	"golang.org/x/text/unicode/norm"

	"tapian/metadata"
)

// Roles lists the roles, from the most to the least that they may do.
var Roles = []metadata.Role{metadata.Admin, metadata.Curator, metadata.Digitizer, metadata.Reader}

var validName = regexp.MustCompile(`^[\p{L}\p{N}][\p{L}\p{N}\p{M}._@-]{0,63}$`)

// nameKey is the same for names that differ only in case, width or Unicode form.
func nameKey(name string) string {
	return strings.ToLower(norm.NFKC.String(strings.TrimSpace(name)))
}

// CheckNew reports what is wrong with a new user, so that it can be said before a password is asked for.
func (a *Accounts) CheckNew(ctx context.Context, user metadata.Viewer) error {
	if !validName.MatchString(user.Name) || nameKey(user.Name) == systemName {
		return metadata.Errorf(metadata.Invalid, "name",
			"A user name has up to 64 letters, digits and . _ @ - signs, no spaces, and is not “system”.")
	}
	return a.checkRights(ctx, user)
}

func (a *Accounts) checkRights(ctx context.Context, user metadata.Viewer) error {
	if err := checkChoice("role", user.Role, Roles); err != nil {
		return err
	}

	var known []string
	for _, code := range a.catalogue.Codes(ctx, "collection") {
		known = append(known, code.Key)
	}
	for _, collection := range user.Collections {
		if err := checkChoice("collection", collection, known); err != nil {
			return err
		}
	}
	return nil
}

func checkChoice[T ~string](field string, value T, choices []T) error {
	if slices.Contains(choices, value) {
		return nil
	}
	var names []string
	for _, choice := range choices {
		names = append(names, string(choice))
	}
	return metadata.Errorf(metadata.Invalid, field,
		"%q is not in the code list. Use one of: %s.", value, strings.Join(names, ", "))
}

// Add makes a user.
func (a *Accounts) Add(ctx context.Context, user metadata.Viewer, password string) error {
	return a.add(ctx, user, password, func(*sqlx.Tx) error { return nil })
}

// add makes a user if a check, which runs in the same transaction, allows it.
func (a *Accounts) add(ctx context.Context, user metadata.Viewer, password string, check func(*sqlx.Tx) error) error {
	if err := a.CheckNew(ctx, user); err != nil {
		return err
	}
	hash, err := hashNewPassword(password)
	if err != nil {
		return err
	}

	return a.change(ctx, user.Name, func(tx *sqlx.Tx) ([]metadata.Change, error) {
		if err := check(tx); err != nil {
			return nil, err
		}
		return createUser(ctx, tx, user, hash)
	})
}

// createUser stores a user who has been checked, and returns the entry for the history.
func createUser(ctx context.Context, tx *sqlx.Tx, user metadata.Viewer, hash string) ([]metadata.Change, error) {
	if err := insertUser(ctx, tx, user, hash); err != nil {
		return nil, err
	}
	// The addresses for making the first admin must not come back to life.
	if err := exec(ctx, tx, "DELETE FROM setup_keys"); err != nil {
		return nil, err
	}
	rights, err := rightsOf(ctx, tx, user.Name)
	return []metadata.Change{{Action: actionCreate, After: rights}}, err
}

func insertUser(ctx context.Context, tx *sqlx.Tx, user metadata.Viewer, hash string) error {
	added, err := execAndCount(ctx, tx, `
		INSERT INTO users (id, name, name_key, password_hash, role, created_at)
		VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`,
		rand.Text(), user.Name, nameKey(user.Name), hash, user.Role, timestamp(time.Now()))
	if err != nil {
		return err
	}
	if added == 0 {
		return metadata.Errorf(metadata.Conflict, "name", "There is already a user named %q.", user.Name)
	}
	return setCollections(ctx, tx, user.Name, user.Collections)
}

func setCollections(ctx context.Context, tx *sqlx.Tx, name string, collections []string) error {
	if err := exec(ctx, tx, "DELETE FROM user_collections WHERE user_name = ?", name); err != nil {
		return err
	}

	const insert = "INSERT INTO user_collections (user_name, collection) VALUES (?, ?) ON CONFLICT DO NOTHING"
	for _, collection := range collections {
		if err := exec(ctx, tx, insert, name, collection); err != nil {
			return err
		}
	}
	return nil
}

// SetRights changes a user's role and collections.
func (a *Accounts) SetRights(ctx context.Context, user metadata.Viewer) error {
	// A wrong name and wrong rights are reported together.
	stored, nameErr := a.User(ctx, user.Name)
	if err := errors.Join(nameErr, a.checkRights(ctx, user)); err != nil {
		return err
	}

	return a.change(ctx, stored.Name, func(tx *sqlx.Tx) ([]metadata.Change, error) {
		before, err := rightsOf(ctx, tx, stored.Name)
		if err != nil {
			return nil, err
		}
		if err := exec(ctx, tx, "UPDATE users SET role = ? WHERE name = ?", user.Role, stored.Name); err != nil {
			return nil, err
		}
		if err := setCollections(ctx, tx, stored.Name, user.Collections); err != nil {
			return nil, err
		}
		after, err := rightsOf(ctx, tx, stored.Name)
		if err != nil || reflect.DeepEqual(before, after) {
			return nil, err
		}
		return []metadata.Change{{Action: actionRights, Before: before, After: after}}, nil
	})
}

// SetPassword changes a password, and signs the user out of every browser. The user's tokens go on working.
func (a *Accounts) SetPassword(ctx context.Context, name, password string) error {
	user, err := a.User(ctx, name)
	if err != nil {
		return err
	}
	hash, err := hashNewPassword(password)
	if err != nil {
		return err
	}

	return a.change(ctx, user.Name, func(tx *sqlx.Tx) ([]metadata.Change, error) {
		if err := exec(ctx, tx, "UPDATE users SET password_hash = ? WHERE name = ?", hash, user.Name); err != nil {
			return nil, err
		}
		return []metadata.Change{{Action: actionPassword}}, endSessions(ctx, tx, user.Name)
	})
}

// Delete removes an account, with its identities, tokens and sessions. Its name stays in the history.
func (a *Accounts) Delete(ctx context.Context, name string) error {
	return a.change(ctx, name, func(tx *sqlx.Tx) ([]metadata.Change, error) {
		rights, err := rightsOf(ctx, tx, name)
		if err != nil {
			return nil, err
		}
		return []metadata.Change{{Action: actionDelete, Before: rights}}, exec(ctx, tx, "DELETE FROM users WHERE name = ?", name)
	})
}

func noSuchUser(name string) error {
	return metadata.Errorf(metadata.NotFound, "", "There is no user named %q.", name)
}

// User finds a user by name, in any case.
func (a *Accounts) User(ctx context.Context, name string) (metadata.Viewer, error) {
	// An invalid name may hold bytes that PostgreSQL refuses, so it is not looked up.
	key := nameKey(name)
	if !validName.MatchString(key) {
		return metadata.Viewer{}, noSuchUser(name)
	}

	users, err := usersWhere(ctx, a.db, "u.name_key = ?", key)
	if err != nil {
		return metadata.Viewer{}, err
	}
	if len(users) == 0 {
		return metadata.Viewer{}, noSuchUser(name)
	}
	return users[0], nil
}

// Users lists all users.
func (a *Accounts) Users(ctx context.Context) ([]metadata.Viewer, error) {
	return usersWhere(ctx, a.db, "1 = 1")
}

// usersWhere lists the users who meet an SQL condition, in which their table is u.
func usersWhere(ctx context.Context, db sqlx.ExtContext, condition string, args ...any) ([]metadata.Viewer, error) {
	var rows []struct {
		Name       string
		Role       metadata.Role
		Collection sql.NullString
	}
	query := `
		SELECT u.name, u.role, c.collection
		FROM users u LEFT JOIN user_collections c ON c.user_name = u.name
		WHERE ` + condition + ` ORDER BY u.name_key, c.collection`
	if err := sqlx.SelectContext(ctx, db, &rows, db.Rebind(query), args...); err != nil {
		return nil, err
	}

	// A user has one row for each collection, or a single row without one.
	var users []metadata.Viewer
	for i, row := range rows {
		if i == 0 || rows[i-1].Name != row.Name {
			users = append(users, metadata.Viewer{Name: row.Name, Role: row.Role})
		}
		if row.Collection.Valid {
			user := &users[len(users)-1]
			user.Collections = append(user.Collections, row.Collection.String)
		}
	}
	return users, nil
}

// namesWhere is the set of the names of the users who meet an SQL condition.
func (a *Accounts) namesWhere(ctx context.Context, condition string) (map[string]bool, error) {
	var names []string
	if err := a.db.SelectContext(ctx, &names, "SELECT name FROM users WHERE "+condition); err != nil {
		return nil, err
	}
	set := map[string]bool{}
	for _, name := range names {
		set[name] = true
	}
	return set, nil
}
