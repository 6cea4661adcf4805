package publication

import (
	"slices"
	"time"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/table"
)

// ActivityPage is a part of the list of the last thing that happened to each manifest, the oldest first.
// A rubbing has a manifest to announce while the public sees a picture of it.
type ActivityPage struct {
	// Items have no Collection.
	Items []Publication
	// Total counts the items on all pages.
	Total int
	// AsOf names the moment of the list. Pages that are read with it fit together, whatever has changed since.
	AsOf int64
}

// Activities returns a page of the list as it was at some moment. A negative asOf is the present.
func Activities(conn database.Conn, asOf int64, offset, limit int) (ActivityPage, error) {
	last, err := lastSerial(conn)
	if err != nil {
		return ActivityPage{}, err
	}
	if asOf < 0 || asOf > last {
		asOf = last
	}

	const listed = " FROM activities WHERE serial <= ? AND superseded_by > ?"
	page := ActivityPage{AsOf: asOf}
	if err := conn.Get(&page.Total, "SELECT count(*)"+listed, asOf, asOf); err != nil {
		return ActivityPage{}, err
	}
	page.Items, err = load(conn, "SELECT number, changed_at AS changed, state"+listed+" ORDER BY serial LIMIT ? OFFSET ?",
		asOf, asOf, min(max(limit, 0), database.ChunkSize), max(offset, 0))
	return page, err
}

func lastSerial(conn database.Conn) (int64, error) {
	var last int64
	err := conn.Get(&last, "SELECT coalesce(max(serial), 0) FROM activities")
	return last, err
}

// isUnstamped is true of the publications u that the transaction has changed.
var isUnstamped = clause.When("u.changed_at = ?", unstamped)

// announce adds an activity for each changed rubbing that has a canvas, or that had one when it was last announced.
func announce(conn database.Conn, at time.Time) error {
	last, err := lastSerial(conn)
	if err != nil {
		return err
	}

	isCanvas := clause.When("t.rubbing = x.id AND t.display_order > 0").And(policy.Visible(policy.Public, schema.Images))
	hasCanvas := clause.Exists(table.From(schema.Images)+" JOIN image_pages p ON p.image = t.id", isCanvas)
	hadCanvas := clause.Exists("activities a", clause.When("a.number = u.number AND a.superseded_by > ? AND a.state <> 'withdrawn'", last))
	statement := `INSERT INTO activities (serial, number, changed_at, state)
		SELECT CAST(? AS BIGINT) + row_number() OVER (ORDER BY number), number, CAST(? AS TEXT),
			CASE WHEN NOT has_canvas THEN 'withdrawn' WHEN had_canvas THEN 'changed' ELSE 'new' END
		FROM (
			SELECT u.number, ` + hasCanvas.SQL + ` AS has_canvas, ` + hadCanvas.SQL + ` AS had_canvas
			FROM publications u LEFT JOIN rubbings x ON x.number = u.number WHERE ` + isUnstamped.SQL + `
		) touched WHERE has_canvas OR had_canvas`
	args := slices.Concat([]any{last, database.Timestamp(at)}, hasCanvas.Args, hadCanvas.Args, isUnstamped.Args)
	added, err := conn.ExecCount(statement, args...)
	if err != nil || added == 0 {
		return err
	}

	return conn.Exec(`UPDATE activities SET superseded_by = ?
		WHERE number IN (SELECT number FROM activities WHERE serial > ?) AND superseded_by > ? AND serial <= ?`,
		last+1, last, last, last)
}
