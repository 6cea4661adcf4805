// Package publication keeps what harvesters are told: the last thing that happened to each rubbing that has ever been public.
package publication

import (
	"slices"
	"time"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/vocabulary"
)

// Publication is the last thing that happened, in the public's eyes, to a rubbing that has ever been open.
type Publication struct {
	Rubbing, Collection string
	At                  time.Time
	// New is true until its first change, and Withdrawn while it is restricted or deleted.
	New, Withdrawn bool
}

// Query selects publications. What is not set does not narrow them.
type Query struct {
	Rubbing, Collection string
	// From is the earliest time, and Before the first that is too late.
	From, Before time.Time
	// After is the id of the last rubbing of the page before. The order is by id, unless it is ByTime.
	After string
	// AfterTime is the At of that rubbing, for the order by time. With it, the total counts only what is still to come.
	AfterTime     time.Time
	ByTime        bool
	Offset, Limit int
}

func (q Query) condition() clause.Condition {
	where := clause.When("changed_at >= ?", database.Timestamp(q.From))
	if !q.Before.IsZero() && q.Before.Year() <= 9999 {
		where = where.AndWhen("changed_at < ?", database.Timestamp(q.Before))
	}
	if !q.AfterTime.IsZero() {
		at := database.Timestamp(q.AfterTime)
		where = where.AndWhen("(changed_at, number) > (?, ?)", at, rubbingNumber(q.After))
	}
	if q.Rubbing != "" {
		where = where.AndWhen("number = ?", rubbingNumber(q.Rubbing))
	}
	if q.Collection == "" {
		return where
	}
	if !vocabulary.IsCollectionKey(q.Collection) {
		return clause.Never()
	}
	return where.AndWhen("collection = ?", q.Collection)
}

// rubbingNumber is 0 for anything but a rubbing's id.
func rubbingNumber(id string) int {
	if !schema.IsID(schema.Rubbings, id) {
		return 0
	}
	return schema.NumberOf(schema.Rubbings, id)
}

// List returns a page of publications, and how many there are on all pages.
func List(conn database.Conn, query Query) (page []Publication, total int, err error) {
	where := query.condition()
	if err := conn.Get(&total, "SELECT count(*) FROM publications WHERE "+where.SQL, where.Args...); err != nil {
		return nil, 0, err
	}

	order := "number"
	if query.ByTime {
		order = "changed_at, number"
	}
	if query.AfterTime.IsZero() {
		where = where.AndWhen("number > ?", rubbingNumber(query.After))
	}
	limit := min(max(query.Limit, 0), database.ChunkSize)
	statement := "SELECT number, collection, changed_at AS changed, state FROM publications WHERE " + where.SQL +
		" ORDER BY " + order + " LIMIT ? OFFSET ?"
	page, err = load(conn, statement, append(where.Args, limit, max(query.Offset, 0))...)
	return page, total, err
}

// load reads the publications that a statement selects.
func load(conn database.Conn, statement string, args ...any) ([]Publication, error) {
	var rows []struct {
		Number                     int
		Collection, Changed, State string
	}
	if err := conn.Select(&rows, statement, args...); err != nil {
		return nil, err
	}

	var page []Publication
	for _, row := range rows {
		at, _ := time.Parse(time.RFC3339, row.Changed)
		page = append(page, Publication{
			Rubbing:    schema.IDOf(schema.Rubbings, row.Number),
			Collection: row.Collection,
			At:         at,
			New:        row.State == "new",
			Withdrawn:  row.State == "withdrawn",
		})
	}
	return page, nil
}

// Pending gathers changes to records, so that the publications can follow them in a few statements.
type Pending struct {
	withdrawn []string
	// changed are rubbings whose manifests differ now, and originals are those whose rubbings' do.
	changed, originals []string
}

// Add takes note of a change to a record.
func (p *Pending) Add(id string, before, after schema.Record) {
	kind := schema.KindOf(id)
	isOrWasOpen := policy.IsOpen(before) || policy.IsOpen(after)
	switch {
	case kind == schema.Rubbings && policy.IsOpen(after):
		p.changed = append(p.changed, id)
	case kind == schema.Rubbings && isOrWasOpen:
		p.withdrawn = append(p.withdrawn, id)
	case kind == schema.Images && isOrWasOpen:
		p.changed = append(p.changed, before.Texts(element.Rubbing)...)
		p.changed = append(p.changed, after.Texts(element.Rubbing)...)
	case kind == schema.Originals && (before != nil || after.Int(element.Version) > 1):
		p.originals = append(p.originals, id)
	}
}

// Write brings the publications up to date, in the transaction that has made the changes. Stamp must end that transaction.
func (p *Pending) Write(conn database.Conn) error {
	for ids := range slices.Chunk(p.withdrawn, database.ChunkSize) {
		if err := withdraw(conn, ids); err != nil {
			return err
		}
	}
	slices.Sort(p.changed)
	for ids := range slices.Chunk(slices.Compact(p.changed), database.ChunkSize) {
		if err := touch(conn, clause.OneOf("t.id", ids)); err != nil {
			return err
		}
	}
	for ids := range slices.Chunk(p.originals, database.ChunkSize) {
		if err := touch(conn, clause.OneOf("t.original", ids)); err != nil {
			return err
		}
	}
	return nil
}

func withdraw(conn database.Conn, rubbings []string) error {
	args := []any{unstamped}
	for _, id := range rubbings {
		args = append(args, rubbingNumber(id))
	}
	statement := "UPDATE publications SET state = 'withdrawn', changed_at = ? WHERE state <> 'withdrawn' AND number IN (" +
		clause.Placeholders(len(rubbings)) + ")"
	return conn.Exec(statement, args...)
}

// touch marks those of some rubbings that are public as new or changed.
func touch(conn database.Conn, rubbings clause.Condition) error {
	where := policy.Visible(policy.Public, schema.Rubbings).And(rubbings)
	statement := `INSERT INTO publications (number, collection, changed_at, state)
		SELECT t.number, t.collection, CAST(? AS TEXT), 'new' FROM rubbings t WHERE ` + where.SQL + `
		ON CONFLICT (number) DO UPDATE SET collection = excluded.collection, changed_at = excluded.changed_at,
			state = CASE publications.state WHEN 'withdrawn' THEN 'new' ELSE 'changed' END`
	return conn.Exec(statement, append([]any{unstamped}, where.Args...)...)
}
