package fixity

import (
	"time"

	"tapian/metadata/internal/database"
)

// Tier says whether a master is in an archive tier of the storage.
type Tier struct {
	// Archived stays true while there is a restored copy that will expire.
	Archived bool
	// ReadyAt is when the last restore that was asked for should be done. It may be zero.
	ReadyAt time.Time
}

// IsRestoring reports whether a restore is expected to end later.
func (t Tier) IsRestoring() bool { return t.Archived && t.ReadyAt.After(time.Now()) }

// RecordTier notes where a master is. What its checks have found stays as it is.
func RecordTier(conn database.Conn, digest string, tier Tier) error {
	if !tier.Archived {
		return conn.Exec("DELETE FROM archived_masters WHERE sha256 = ?", digest)
	}
	readyAt := ""
	if !tier.ReadyAt.IsZero() {
		readyAt = database.Timestamp(tier.ReadyAt)
	}
	return conn.Exec(`INSERT INTO archived_masters (sha256, seen_at, ready_at) VALUES (?, ?, ?)
		ON CONFLICT (sha256) DO UPDATE SET seen_at = excluded.seen_at, ready_at = excluded.ready_at`,
		digest, database.Now(), readyAt)
}

// recordSeenArchived notes that a check met an archived master, and leaves any restore as it was noted.
func recordSeenArchived(conn database.Conn, digest string, at time.Time) error {
	return conn.Exec(`INSERT INTO archived_masters (sha256, seen_at, ready_at) VALUES (?, ?, '')
		ON CONFLICT (sha256) DO UPDATE SET seen_at = excluded.seen_at`, digest, database.Timestamp(at))
}
