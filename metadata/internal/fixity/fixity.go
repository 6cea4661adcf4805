// Package fixity keeps what the checks of masters have found, and counts what needs attention.
package fixity

import (
	"time"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
)

// MasterState is what a check of a master found.
type MasterState string

// The states.
const (
	MasterSound   MasterState = "sound"
	MasterDamaged MasterState = "damaged"
	MasterMissing MasterState = "missing"
	// MasterArchived is a master that cannot be read until it is restored, and of which no fault is known.
	MasterArchived MasterState = "archived"
)

// IsFault reports whether a master in this state needs mending.
func (s MasterState) IsFault() bool { return s == MasterDamaged || s == MasterMissing }

// Fixity is a master, and its last check. A master that was never checked has no State.
type Fixity struct {
	SHA256 string
	Size   int64
	// Images are the ids of all that have it, in the trash or replaced too.
	Images []string
	State  MasterState
	// CheckedAt is when it was last read whole or found missing. For an archived master it may be zero.
	CheckedAt time.Time
	Tier
}

// Query selects masters.
type Query struct {
	// CheckedBefore, if set, leaves out those that were checked, or seen to be archived, since.
	CheckedBefore time.Time
	// Faulty leaves out all but the damaged and the missing.
	Faulty bool
	// Archived leaves out all but those in an archive tier.
	Archived bool
	// After is where to start, in order of SHA-256.
	After string
}

// EachMaster passes on the masters that match. It reads some hundreds at a time, so use may take long.
func EachMaster(conn database.Conn, query Query, use func(Fixity) error) error {
	for {
		masters, err := nextMasters(conn, query)
		if err != nil {
			return err
		}
		if len(masters) == 0 {
			return nil
		}
		for _, master := range masters {
			if err := use(master); err != nil {
				return err
			}
			query.After = master.SHA256
		}
	}
}

func nextMasters(conn database.Conn, query Query) ([]Fixity, error) {
	where := clause.When("i.sha256 > ?", query.After)
	if !query.CheckedBefore.IsZero() {
		where = where.AndWhen("coalesce(f.checked_at, '') < ?", database.Timestamp(query.CheckedBefore))
		where = where.AndWhen("coalesce(a.seen_at, '') < ?", database.Timestamp(query.CheckedBefore))
	}
	if query.Faulty {
		where = where.AndWhen("f.state <> 'sound'")
	}
	if query.Archived {
		where = where.AndWhen("a.sha256 IS NOT NULL")
	}
	const tables = "images i " + checkJoins
	statement := `SELECT i.id, i.size, ` + checkColumns + `
		FROM ` + tables + `
		WHERE i.sha256 IN (SELECT DISTINCT i.sha256 FROM ` + tables + ` WHERE ` + where.SQL + ` ORDER BY i.sha256 LIMIT 200)
		ORDER BY i.sha256, i.number`
	var rows []struct {
		checkRow
		ID   string
		Size int64
	}
	if err := conn.Select(&rows, statement, where.Args...); err != nil {
		return nil, err
	}

	var masters []Fixity
	for _, row := range rows {
		if len(masters) == 0 || masters[len(masters)-1].SHA256 != row.SHA256 {
			masters = append(masters, row.fixity())
		}
		master := &masters[len(masters)-1]
		master.Size = row.Size
		master.Images = append(master.Images, row.ID)
	}
	return masters, nil
}

// These read a checkRow for each row of a table i that has a column sha256.
const (
	checkJoins   = "LEFT JOIN fixity f ON f.sha256 = i.sha256 LEFT JOIN archived_masters a ON a.sha256 = i.sha256"
	checkColumns = `i.sha256, coalesce(f.state, '') AS state, coalesce(f.checked_at, '') AS checked,
		coalesce(a.seen_at, '') AS seen, coalesce(a.ready_at, '') AS ready`
)

// checkRow is what is noted of a master. Seen is empty unless it is archived.
type checkRow struct{ SHA256, State, Checked, Seen, Ready string }

func (row checkRow) fixity() Fixity {
	master := Fixity{SHA256: row.SHA256, State: MasterState(row.State)}
	master.CheckedAt, _ = time.Parse(time.RFC3339, row.Checked)
	master.ReadyAt, _ = time.Parse(time.RFC3339, row.Ready)
	master.Archived = row.Seen != ""
	if master.Archived && !master.State.IsFault() {
		master.State = MasterArchived
	}
	return master
}

// LastCheck gives what is noted of one master, without Size or Images.
func LastCheck(conn database.Conn, digest string) (Fixity, error) {
	var row checkRow
	err := conn.Get(&row, "SELECT "+checkColumns+" FROM (SELECT CAST(? AS TEXT) AS sha256) i "+checkJoins, digest)
	return row.fixity(), err
}

// LastChecks gives the last check of the master of each image that the viewer may change, by SHA-256.
func LastChecks(conn database.Conn, viewer policy.Viewer, images []schema.Record) (map[string]Fixity, error) {
	var digests []string
	for _, image := range images {
		if viewer.MayChange(schema.Images, image) == nil {
			digests = append(digests, image.Text(element.SHA256))
		}
	}
	checks := map[string]Fixity{}
	if digests == nil {
		return checks, nil
	}

	var rows []checkRow
	where := clause.OneOf("i.sha256", digests).AndWhen("(f.sha256 IS NOT NULL OR a.sha256 IS NOT NULL)")
	if err := conn.Select(&rows, "SELECT "+checkColumns+" FROM images i "+checkJoins+" WHERE "+where.SQL, where.Args...); err != nil {
		return nil, err
	}
	for _, row := range rows {
		checks[row.SHA256] = row.fixity()
	}
	return checks, nil
}

// Record notes what a check found, unless a later one has been noted. MasterArchived leaves the last verdict as it is.
func Record(conn database.Conn, digest string, state MasterState, at time.Time) error {
	if state == MasterArchived {
		return recordSeenArchived(conn, digest, at)
	}
	return conn.Exec(`INSERT INTO fixity (sha256, checked_at, state) VALUES (?, ?, ?)
		ON CONFLICT (sha256) DO UPDATE SET checked_at = excluded.checked_at, state = excluded.state
		WHERE fixity.checked_at <= excluded.checked_at`, digest, database.Timestamp(at), string(state))
}

// Health counts the work that waits and what has gone wrong.
type Health struct {
	QueuedImages, FailedImages, FaultyMasters, UncheckedMasters int
	// ArchivedMasters were last seen in an archive tier. RestoringMasters are those of them whose restore is awaited.
	ArchivedMasters, RestoringMasters int
}

// CountHealth returns the counts.
func CountHealth(conn database.Conn) (Health, error) {
	var health Health
	err := conn.Get(&health, `SELECT
		(SELECT count(*) FROM images WHERE status IN ('queued', 'processing')) AS queuedimages,
		(SELECT count(*) FROM images WHERE status = 'failed' AND deleted_at IS NULL AND replaced_by IS NULL) AS failedimages,
		(SELECT count(*) FROM fixity f
			WHERE state <> 'sound' AND EXISTS (SELECT 1 FROM images i WHERE i.sha256 = f.sha256)) AS faultymasters,
		(SELECT count(DISTINCT sha256) FROM images i
			WHERE NOT EXISTS (SELECT 1 FROM fixity f WHERE f.sha256 = i.sha256)) AS uncheckedmasters,
		(SELECT count(*) FROM archived_masters a
			WHERE EXISTS (SELECT 1 FROM images i WHERE i.sha256 = a.sha256)) AS archivedmasters,
		(SELECT count(*) FROM archived_masters a
			WHERE ready_at > ? AND EXISTS (SELECT 1 FROM images i WHERE i.sha256 = a.sha256)) AS restoringmasters`, database.Now())
	return health, err
}

// ObjectsInUse lists the SHA-256 of each master, and the key of each other object, that the catalogue refers to.
func ObjectsInUse(conn database.Conn) ([]string, error) {
	var names []string
	err := conn.Select(&names, "SELECT sha256 FROM images UNION SELECT pyramid FROM image_pages UNION SELECT object FROM upload_pieces")
	return names, err
}
