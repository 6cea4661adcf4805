package metadata

import (
	"context"
	"slices"
	"time"
)

// Publication is the last thing that happened, in the public's eyes, to a rubbing that has ever been open.
type Publication struct {
	Rubbing, Collection string
	At                  time.Time
	// New is true until its first change, and Withdrawn while it is restricted or deleted.
	New, Withdrawn bool
}

// PublicationQuery selects publications. What is not set does not narrow them.
type PublicationQuery struct {
	Rubbing, Collection string
	// From is the earliest time, and Before the first that is too late.
	From, Before time.Time
	// After is the id of the last rubbing of the page before. The order is by id, unless it is ByTime.
	After         string
	ByTime        bool
	Offset, Limit int
}

// Publications returns a page of publications, and how many there are on all pages.
func (c *Catalogue) Publications(ctx context.Context, query PublicationQuery) (page []Publication, total int, err error) {
	where, order := when("changed_at >= ?", timestamp(query.From)), "number"
	if !query.Before.IsZero() && query.Before.Year() <= 9999 {
		where = where.and("changed_at < ?", timestamp(query.Before))
	}
	if query.Rubbing != "" {
		where = where.and("number = ?", publishedNumber(query.Rubbing))
	}
	if query.Collection != "" {
		if !validCollectionKey.MatchString(query.Collection) {
			return nil, 0, nil
		}
		where = where.and("collection = ?", query.Collection)
	}
	if query.ByTime {
		order = "changed_at, number"
	}
	s := c.read(ctx, Viewer{})
	if err := s.one(&total, "SELECT count(*) FROM publications WHERE "+where.sql, where.args...); err != nil {
		return nil, 0, err
	}
	var rows []struct {
		Number                     int
		Collection, Changed, State string
	}
	where = where.and("number > ?", publishedNumber(query.After))
	err = s.all(&rows, "SELECT number, collection, changed_at AS changed, state FROM publications WHERE "+where.sql+" ORDER BY "+order+" LIMIT ? OFFSET ?",
		append(where.args, min(max(query.Limit, 0), maxPageSize), max(query.Offset, 0))...)
	for _, row := range rows {
		at, _ := time.Parse(time.RFC3339, row.Changed)
		page = append(page, Publication{Rubbings.id(row.Number), row.Collection, at, row.State == "new", row.State == "withdrawn"})
	}
	return page, total, err
}

func publishedNumber(id string) int {
	if !Rubbings.isID(id) {
		return 0
	}
	return Rubbings.number(id)
}

// republish brings the publications up to date after a change to a record.
func (s *session) republish(id string, before, after Record) error {
	open := before["access"] == accessOpen || after["access"] == accessOpen
	var touched condition
	switch kind := KindOf(id); {
	case kind == Rubbings && open:
		touched = when("t.id = ?", id)
	case kind == Images && open:
		touched = oneOf("t.id", slices.Concat(before.Texts("rubbing"), after.Texts("rubbing")))
	case kind == Originals && (before != nil || after.Int("version") > 1):
		touched = when("t.original = ?", id)
	default:
		return nil
	}
	if KindOf(id) == Rubbings && after["access"] != accessOpen {
		_, err := s.exec("UPDATE publications SET state = 'withdrawn', changed_at = ? WHERE number = ? AND state <> 'withdrawn'", now(), Rubbings.number(id))
		return err
	}
	where := Viewer{}.visible(Rubbings).and(touched.sql, touched.args...)
	_, err := s.exec(`INSERT INTO publications (number, collection, changed_at, state)
		SELECT t.number, t.collection, CAST(? AS TEXT), 'new' FROM rubbings t WHERE `+where.sql+`
		ON CONFLICT (number) DO UPDATE SET collection = excluded.collection, changed_at = excluded.changed_at,
			state = CASE publications.state WHEN 'withdrawn' THEN 'new' ELSE 'changed' END`, append([]any{now()}, where.args...)...)
	return err
}
