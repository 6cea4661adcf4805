package metadata

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"math"
)

// Change is one entry of the history.
type Change struct {
	// Number orders all changes, and never repeats.
	Number int64 `json:"number"`
	// Record is an id, or such as code:dynasty/東漢 for the vocabulary.
	Record string `json:"record"`
	// Action is create, update, import, revert, process, replace, delete, undelete or purge.
	Action string `json:"action"`
	User   string `json:"user"`
	At     string `json:"at"`
	Before Record `json:"before"`
	After  Record `json:"after"`
}

// remember adds to the history, in the transaction of the change.
func (s *session) remember(record, action string, before, after Record) error {
	encode := func(r Record) any {
		if r == nil {
			return nil
		}
		return encodeJSON(r)
	}
	_, err := s.exec(`INSERT INTO history (number, record, action, user_name, changed_at, state_before, state_after)
		VALUES ((SELECT coalesce(max(number), 0) + 1 FROM history), ?, ?, ?, ?, ?, ?)`, record, action, s.viewer.Name, now(), encode(before), encode(after))
	if err != nil {
		return err
	}
	return s.republish(record, before, after)
}

// amend changes what the system keeps of a record, and remembers it.
func (s *session) amend(kind *Kind, id, action string, cells map[string]any) error {
	before, err := s.stored(kind, id)
	if err == nil {
		err = s.updateRow(kind.table(), id, cells)
	}
	if err != nil {
		return err
	}
	after, err := s.stored(kind, id)
	if err != nil {
		return err
	}
	return s.remember(id, action, before, after)
}

// History returns a record's changes, the latest first: up to 50 with numbers
// below the given one, or below any if that is 0. With no id it returns the
// changes to everything, which only an admin may see.
func (c *Catalogue) History(ctx context.Context, viewer Viewer, id string, below int64) ([]Change, error) {
	s, where := c.read(ctx, viewer), when("number < ?", cmp.Or(below, math.MaxInt32))
	err := viewer.MayAdminister()
	if id != "" {
		where, err = where.and("record = ?", id), s.mayReview(id)
	}
	if err != nil {
		return nil, err
	}
	changes, err := s.changes(where)
	for i := 0; err == nil && i < len(changes); i++ {
		if kind, change := KindOf(changes[i].Record), &changes[i]; kind != nil {
			for _, state := range []*Record{&change.Before, &change.After} {
				if shown := []Record{*state}; *state != nil {
					err = errors.Join(err, s.conceal(kind, shown))
					*state = shown[0]
				}
			}
		}
	}
	return changes, err
}

func (s *session) changes(where condition) ([]Change, error) {
	var rows []struct {
		Change
		Old sql.NullString `db:"state_before"`
		New sql.NullString `db:"state_after"`
	}
	err := s.all(&rows, `SELECT number, record, action, user_name AS "user", changed_at AS "at", state_before, state_after
		FROM history WHERE `+where.sql+` ORDER BY number DESC LIMIT ?`, append(where.args, defaultPageSize)...)
	changes := make([]Change, len(rows))
	for i, row := range rows {
		decode := func(state sql.NullString) (record Record) {
			if state.Valid {
				err = errors.Join(err, json.Unmarshal([]byte(state.String), &record))
			}
			if kind := KindOf(row.Record); kind != nil && record != nil {
				restoreTypes(kind.Elements, record)
			}
			return record
		}
		changes[i] = row.Change
		changes[i].Before, changes[i].After = decode(row.Old), decode(row.New)
	}
	return changes, err
}

// Revert gives a record the description that it had after the numbered change,
// as a new version. Its own access stays as it is now, an open image stays where it is, and an entry that
// is not open now comes back restricted, so that nothing is published by accident. Version is as for Update.
func (c *Catalogue) Revert(ctx context.Context, viewer Viewer, kind *Kind, id string, version, number int64) (Record, error) {
	return c.change(ctx, viewer, kind, func(s *session) (string, error) {
		current, err := s.findToChange(kind, id, version)
		if err != nil {
			return "", err
		}
		changes, err := s.changes(when("record = ? AND number = ? AND state_after IS NOT NULL", id, min(number, math.MaxInt32)))
		if err != nil || len(changes) == 0 {
			return "", cmp.Or(err, error(notFound()))
		}
		keepRestricted(kind, current, changes[0].After)
		s.alsoKnown = changes[0].After
		patch := Replacement(kind, current, changes[0].After)
		delete(patch, "access")
		if kind == Images && current["access"] == accessOpen {
			// It may have been moved to take it off the web.
			delete(patch, "rubbing")
			delete(patch, "seal")
		}
		return id, s.update(kind, id, 0, "revert", patch)
	})
}

// keepRestricted restricts the entries of an earlier version that are not open now. An entry is
// known by its text, which is its first element, or by its place if it has been reworded since.
func keepRestricted(kind *Kind, current, earlier Record) {
	eachEntry := func(record Record, use func(entry Record, text, place string)) {
		walk(kind.Elements, record, func(v visit) {
			if entry, ok := asRecord(v.Value); ok && findElement(v.Children, "access") != nil {
				use(entry, v.Plain+" "+entry.Text(v.Children[0].Key), v.Path)
			}
		})
	}
	unchanged := map[string]bool{}
	eachEntry(earlier, func(_ Record, text, _ string) { unchanged[text] = true })
	open, restricted := map[string]bool{}, map[string]bool{}
	eachEntry(current, func(entry Record, text, place string) {
		switch {
		case entry["access"] != accessOpen:
			restricted[text] = true
		case unchanged[text]:
			open[text] = true
		default:
			open[place] = true
		}
	})
	eachEntry(earlier, func(entry Record, text, place string) {
		if !open[text] && (restricted[text] || !open[place]) {
			entry["access"] = accessRestricted
		}
	})
}

// Replacement is the patch that turns a record's description into another.
func Replacement(kind *Kind, current, wanted Record) Record {
	return replacement(kind.Elements, current, wanted)
}

func replacement(elements []*Element, current, wanted Record) Record {
	patch := Record{}
	for _, e := range elements {
		if entry, ok := asRecord(wanted[e.Key]); ok && !e.Repeatable && !e.ReadOnly {
			patch[e.Key] = replacement(e.Children, current.Group(e.Key), entry)
		} else if !e.ReadOnly && (wanted[e.Key] != nil || current[e.Key] != nil) {
			patch[e.Key] = wanted[e.Key]
		}
	}
	return patch
}
