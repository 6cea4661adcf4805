// Package history is the log of changes. It has no regard to who is asking.
package history

import (
	"cmp"
	"database/sql"
	"fmt"
	"strings"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/schema"
)

// The actions.
const (
	Create   = "create"
	Update   = "update"
	Import   = "import"
	Revert   = "revert"
	Process  = "process"
	Replace  = "replace"
	Delete   = "delete"
	Undelete = "undelete"
	Purge    = "purge"
)

// Edits are the actions that count as someone changing a record. Processing a master is not one.
var Edits = []string{Create, Update, Import, Revert, Replace, Delete, Undelete, Purge}

// BoxesPrefix begins the subject of a change to a rubbing's character boxes.
const BoxesPrefix = "boxes:"

// BoxesOf is that subject. It is not the rubbing's id, so nothing that reads a rubbing's versions meets such a change.
func BoxesOf(rubbingID string) string { return BoxesPrefix + rubbingID }

// RecordOf gives the rubbing's id for such a subject, and any other as it is.
func RecordOf(subject string) string { return strings.TrimPrefix(subject, BoxesPrefix) }

// Change is one entry of the history.
type Change struct {
	// Number orders all changes, and never repeats.
	Number int64 `json:"number"`
	// Record is an id, or such as code:dynasty/東漢, account:NAME, master:I0001 or boxes:R0001.
	Record string `json:"record"`
	// Action is create, update, import, revert, process, replace, delete, undelete or purge. An account
	// also has password, disable, enable, token and revoke, and a master has download.
	Action string        `json:"action"`
	User   string        `json:"user"`
	At     string        `json:"at"`
	Before schema.Record `json:"before"`
	After  schema.Record `json:"after"`
	// Batch is the id of the batch that asked for the change, if one did.
	Batch string `json:"batch"`
}

const insertChanges = "INSERT INTO history (number, record, action, user_name, changed_at, state_before, state_after, batch) VALUES "

// Add logs a change in the transaction that makes it, and gives it its number, and its time unless it has one.
func Add(conn database.Conn, change Change) error {
	return conn.Exec(insertChanges+"((SELECT coalesce(max(number), 0) + 1 FROM history), ?, ?, ?, ?, ?, ?, nullif(?, ''))",
		change.Record, change.Action, change.User, cmp.Or(change.At, database.Now()),
		encodeState(change.Before), encodeState(change.After), change.Batch)
}

func encodeState(state schema.Record) any {
	if state == nil {
		return nil
	}
	return schema.Encode(state)
}

// Latest returns up to so many of the changes that meet a condition, the latest first.
func Latest(conn database.Conn, where clause.Condition, limit int) ([]Change, error) {
	var rows []struct {
		Change
		Old sql.NullString `db:"state_before"`
		New sql.NullString `db:"state_after"`
	}
	query := `SELECT number, record, action, user_name AS "user", changed_at AS "at", coalesce(batch, '') AS batch, state_before, state_after
		FROM history WHERE ` + where.SQL + ` ORDER BY number DESC LIMIT ?`
	err := conn.Select(&rows, query, append(where.Args, limit)...)
	if err != nil {
		return nil, err
	}

	changes := make([]Change, len(rows))
	for i, row := range rows {
		changes[i] = row.Change
		changes[i].Before, err = decodeState(row.Record, row.Old)
		if err != nil {
			return nil, err
		}
		changes[i].After, err = decodeState(row.Record, row.New)
		if err != nil {
			return nil, err
		}
	}
	return changes, nil
}

// Each passes the changes that meet a condition to use, the latest first, for as long as it asks for more.
func Each(conn database.Conn, where clause.Condition, use func(Change) (more bool, err error)) error {
	const pageSize = 50
	rest := where
	for {
		changes, err := Latest(conn, rest, pageSize)
		if err != nil {
			return err
		}
		for _, change := range changes {
			more, err := use(change)
			if err != nil || !more {
				return err
			}
			rest = where.AndWhen("number < ?", change.Number)
		}
		if len(changes) < pageSize {
			return nil
		}
	}
}

func decodeState(subject string, state sql.NullString) (schema.Record, error) {
	if !state.Valid {
		return nil, nil
	}
	var elements []*schema.Element
	if kind := schema.KindOf(subject); kind != nil {
		elements = kind.Elements
	}
	record, err := schema.Decode(elements, state.String)
	if err != nil {
		return nil, fmt.Errorf("the history of %s: %w", subject, err)
	}
	return record, nil
}

// Erase keeps who changed a record and when, but nothing of what it said.
func Erase(conn database.Conn, id string) error {
	return conn.Exec("UPDATE history SET state_before = NULL, state_after = NULL WHERE record IN (?, ?)", id, BoxesOf(id))
}
