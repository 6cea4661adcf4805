package publication

import (
	"context"
	"log/slog"
	"time"

	"golang.org/x/sync/singleflight"

	"tapian/metadata/internal/database"
)

// This file keeps one promise: whatever becomes visible later has a stamp after every time that was committed before.
// Stamps and the times that harvesters are told are both committed in the turn to write, and neither ever goes back.
// The promise therefore holds however long a commit takes, and whatever any machine's clock says.

// unstamped is the changed_at of a publication whose transaction has not reached its end.
const unstamped = ""

// Stamp gives the time to what a transaction has published or withdrawn. It must be the last thing before the commit.
func Stamp(conn database.Conn) error {
	hasChanges, err := conn.Has("publications u", isUnstamped)
	if err != nil || !hasChanges {
		return err
	}
	latest, err := latestTime(conn)
	if err != nil {
		return err
	}
	at, err := readClock(conn)
	if err != nil {
		return err
	}
	if !at.After(latest) {
		at = latest.Add(time.Millisecond)
	}

	if err := announce(conn, at); err != nil {
		return err
	}
	return conn.Exec("UPDATE publications SET changed_at = ? WHERE changed_at = ?", database.Timestamp(at), unstamped)
}

// latestTime is the latest that has been stamped or told. In a new catalogue it is the start of 1970.
func latestTime(conn database.Conn) (time.Time, error) {
	var stored struct{ Stamped, Told string }
	err := conn.Get(&stored, `SELECT coalesce((SELECT max(changed_at) FROM publications), '') AS stamped,
		coalesce((SELECT told_at FROM publication_clock), '') AS told`)
	if err != nil {
		return time.Time{}, err
	}
	return time.Parse(time.RFC3339, max(stored.Stamped, stored.Told, database.Timestamp(time.Unix(0, 0))))
}

// readClock reads the clock of the database's machine, which all processes share.
func readClock(conn database.Conn) (time.Time, error) {
	now := time.Now()
	if conn.DB.Postgres() {
		if err := conn.Get(&now, "SELECT clock_timestamp()"); err != nil {
			return time.Time{}, err
		}
	}
	return now.Truncate(time.Millisecond), nil
}

// Patience is how long a harvester is kept waiting for a write that is under way.
const Patience = 2 * time.Second

// Clock tells harvesters the time. Its zero value is ready, and it is safe for concurrent use.
type Clock struct {
	// advancing lets any number of harvesters share one turn to write.
	advancing singleflight.Group
}

// Until returns a time up to which every change is visible. That is the present second, unless a write
// outlasts the patience or the database cannot be written to. Then it is the latest time that was committed.
func (c *Clock) Until(ctx context.Context, db *database.DB, patience time.Duration) (time.Time, error) {
	advanced := c.advancing.DoChan("", func() (any, error) {
		return nil, db.Write(database.WithoutSync(context.WithoutCancel(ctx)), advance)
	})
	select {
	case result := <-advanced:
		if result.Err != nil {
			slog.Warn("could not advance the time that harvesters are told", "error", result.Err)
		}
	case <-time.After(patience):
	case <-ctx.Done():
	}
	return latestTime(db.Reader(ctx))
}

// advance commits the present second, so it writes at most once in a second.
func advance(conn database.Conn) error {
	latest, err := latestTime(conn)
	if err != nil {
		return err
	}
	now, err := readClock(conn)
	if err != nil {
		return err
	}
	now = now.Truncate(time.Second)
	if !now.After(latest) {
		return nil
	}
	return conn.Exec(`INSERT INTO publication_clock (id, told_at) VALUES (1, ?)
		ON CONFLICT (id) DO UPDATE SET told_at = excluded.told_at`, database.Timestamp(now))
}
