// Package changelog is the history as a whole: it filters it, and adds what is no change to the catalogue's own
// records, namely changes to accounts and downloads of masters.
package changelog

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// Query selects changes. What is not set does not narrow them.
type Query struct {
	// User is the name that the changes were made under.
	User string
	// Kind is the plural of a kind of record, or accounts, boxes, downloads, imports, codes, variants, glyphs or settings.
	Kind string
	// Action is as in Change.
	Action string
	// From is the earliest time, and Before is the first that is too late.
	From, Before time.Time
	// Below leaves out the changes with this number or a higher one.
	Below int64
}

// The beginnings of the subjects that this package logs.
const (
	accountPrefix = "account:"
	masterPrefix  = "master:"
)

// subjectPrefixes gives the beginning of the subjects of each kind of change. No one of them begins another.
func subjectPrefixes() map[string]string {
	prefixes := map[string]string{
		"accounts":  accountPrefix,
		"boxes":     history.BoxesPrefix,
		"downloads": masterPrefix,
		"imports":   "import",
		"codes":     "code:",
		"variants":  "variants:",
		"glyphs":    "glyphs:",
		"settings":  "settings",
	}
	for _, kind := range schema.Kinds() {
		prefixes[kind.Plural] = kind.Prefix
	}
	return prefixes
}

var actions = []string{
	history.Create, history.Update, history.Import, history.Revert, history.Process, history.Replace,
	history.Delete, history.Undelete, history.Purge,
	download, "password", "disable", "enable", "token", "revoke", "tie", "untie", "dismiss",
}

// List returns a page of the changes that match, the latest first. It is for admins.
func List(s *store.Session, query Query) ([]history.Change, error) {
	if err := s.Viewer.MayAdminister(); err != nil {
		return nil, err
	}
	where, err := query.condition()
	if err != nil {
		return nil, err
	}
	return s.ChangesWhere(where)
}

func (q Query) condition() (clause.Condition, error) {
	where := clause.Always()
	if q.Below > 0 {
		where = where.AndWhen("number < CAST(? AS BIGINT)", q.Below)
	}
	if !q.From.IsZero() {
		where = where.AndWhen("changed_at >= ?", database.Timestamp(q.From))
	}
	if !q.Before.IsZero() {
		where = where.AndWhen("changed_at < ?", database.Timestamp(q.Before))
	}

	user, err := schema.ReadLine("user", q.User)
	if err != nil {
		return clause.Condition{}, err
	}
	if user != "" {
		where = where.AndWhen("user_name = ?", user)
	}

	if q.Action != "" {
		if !slices.Contains(actions, q.Action) {
			return clause.Condition{}, notOneOf("action", q.Action, actions)
		}
		where = where.AndWhen("action = ?", q.Action)
	}
	if q.Kind == "" {
		return where, nil
	}
	prefixes := subjectPrefixes()
	prefix, known := prefixes[q.Kind]
	if !known {
		return clause.Condition{}, notOneOf("kind", q.Kind, slices.Sorted(maps.Keys(prefixes)))
	}
	// The first condition is the one that has an index.
	return where.AndWhen("substr(record, 1, 1) = ? AND substr(record, 1, ?) = ?", prefix[:1], len(prefix), prefix), nil
}

func notOneOf(field, value string, choices []string) error {
	return fault.Errorf(fault.Invalid, field,
		"%q is not in the code list. Use one of: %s.", value, strings.Join(choices, ", "))
}

// Users lists for an admin the names that changes were made under, deleted accounts' too.
func Users(s *store.Session) ([]string, error) {
	if err := s.Viewer.MayAdminister(); err != nil {
		return nil, err
	}
	// This steps from name to name in the index, where DISTINCT would read all of it.
	const query = `WITH RECURSIVE names (name) AS (
			SELECT min(user_name) FROM history
			UNION ALL SELECT (SELECT min(user_name) FROM history WHERE user_name > name) FROM names WHERE name IS NOT NULL
		) SELECT name FROM names WHERE name IS NOT NULL`
	var names []string
	err := s.Select(&names, query)
	return names, err
}

// ChangeAccount runs a change to an account, and logs what it returns in the same transaction.
// It goes round the store, since no cache of the catalogue depends on accounts.
func ChangeAccount(
	ctx context.Context, db *database.DB, by, name string, change func(*sqlx.Tx) ([]history.Change, error),
) error {
	return db.Write(ctx, func(conn database.Conn) error {
		entries, err := change(conn.Tx)
		if err != nil {
			return err
		}
		for _, entry := range entries {
			entry.Record = accountPrefix + name
			entry.User = by
			if err := history.Add(conn, entry); err != nil {
				return err
			}
		}
		return nil
	})
}
