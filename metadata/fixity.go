package metadata

import (
	"context"
	"time"
)

// MasterState is what a check of a master found.
type MasterState string

// The states.
const (
	MasterSound   MasterState = "sound"
	MasterDamaged MasterState = "damaged"
	MasterMissing MasterState = "missing"
)

// Fixity is a master, and its last check. A master that was never checked has no State.
type Fixity struct {
	SHA256 string
	Size   int64
	// Images are the ids of all that have it, in the trash or replaced too.
	Images    []string
	State     MasterState
	CheckedAt time.Time
}

// FixityQuery selects masters.
type FixityQuery struct {
	// CheckedBefore, if set, leaves out those checked since.
	CheckedBefore time.Time
	// Faulty leaves out all but the damaged and the missing.
	Faulty bool
	// After is where to start, in order of SHA-256.
	After string
}

// EachMaster passes an admin the masters that match. It reads some hundreds at a time, so use may take long.
func (c *Catalogue) EachMaster(ctx context.Context, viewer Viewer, query FixityQuery, use func(Fixity) error) error {
	if err := viewer.MayAdminister(); err != nil {
		return err
	}
	s, wanted := c.read(ctx, viewer), when("1 = 1")
	if !query.CheckedBefore.IsZero() {
		wanted = wanted.and("coalesce(f.checked_at, '') < ?", timestamp(query.CheckedBefore))
	}
	if query.Faulty {
		wanted = wanted.and("f.state <> 'sound'")
	}
	for after := query.After; ; {
		var rows []struct {
			Digest, ID, State, Checked string
			Size                       int64
		}
		const joined = " FROM images i LEFT JOIN fixity f ON f.sha256 = i.sha256 WHERE "
		where := wanted.and("i.sha256 > ?", after)
		err := s.all(&rows, "SELECT i.sha256 AS digest, i.id, i.size, coalesce(f.state, '') AS state, coalesce(f.checked_at, '') AS checked"+joined+
			"i.sha256 IN (SELECT DISTINCT i.sha256"+joined+where.sql+" ORDER BY i.sha256 LIMIT 200) ORDER BY i.sha256, i.number", where.args...)
		if err != nil || len(rows) == 0 {
			return err
		}
		var images []string
		for i, row := range rows {
			if images = append(images, row.ID); i+1 < len(rows) && rows[i+1].Digest == row.Digest {
				continue
			}
			checked, _ := time.Parse(time.RFC3339, row.Checked)
			if err := use(Fixity{row.Digest, row.Size, images, MasterState(row.State), checked}); err != nil {
				return err
			}
			images, after = nil, row.Digest
		}
	}
}

// LastChecks gives staff the last check of each image's master, by SHA-256 and without Size or Images. Others get none.
func (c *Catalogue) LastChecks(ctx context.Context, viewer Viewer, images ...Record) (map[string]Fixity, error) {
	var digests []string
	for _, image := range images {
		if viewer.MayChange(Images, image) == nil {
			digests = append(digests, image.Text("sha256"))
		}
	}
	if digests == nil {
		return map[string]Fixity{}, nil
	}
	var rows []struct{ SHA256, State, Checked string }
	among := oneOf("sha256", digests)
	err := c.read(ctx, viewer).all(&rows, "SELECT sha256, state, checked_at AS checked FROM fixity WHERE "+among.sql, among.args...)
	checks := map[string]Fixity{}
	for _, row := range rows {
		checked, _ := time.Parse(time.RFC3339, row.Checked)
		checks[row.SHA256] = Fixity{SHA256: row.SHA256, State: MasterState(row.State), CheckedAt: checked}
	}
	return checks, err
}

// MendMaster lets an admin store a master again, whichever images have it. Keep is as for AddImage, and is called only if one does.
func (c *Catalogue) MendMaster(ctx context.Context, viewer Viewer, digest string, keep func() error) error {
	if err := viewer.MayAdminister(); err != nil {
		return err
	}
	var images int
	if err := c.read(ctx, viewer).one(&images, "SELECT count(*) FROM images WHERE sha256 = ?", digest); err != nil {
		return err
	} else if images == 0 {
		return Errorf(Invalid, "file", "No master has this file's SHA-256. It must be the very file that was uploaded, and not one that was saved again.")
	}
	if err := keep(); err != nil {
		return err
	}
	return c.write(ctx, viewer, func(s *session) error { return s.masterStored(digest) })
}

// masterStored notes that a master is whole, and gives another try to the images that may have failed for want of it.
func (s *session) masterStored(digest string) error {
	var failed []string
	err := s.all(&failed, `SELECT i.id FROM images i JOIN fixity f ON f.sha256 = i.sha256
		WHERE i.sha256 = ? AND i.status = 'failed' AND f.state <> 'sound' ORDER BY i.number`, digest)
	if err == nil {
		err = s.enqueueAll(failed)
	}
	if err != nil {
		return err
	}
	return s.recordFixity(digest, MasterSound, time.Now())
}

// RecordFixity notes what a check found. It gives way to a repair made since the check began.
func (c *Catalogue) RecordFixity(ctx context.Context, digest string, state MasterState, began time.Time) error {
	return c.write(ctx, system, func(s *session) error { return s.recordFixity(digest, state, began) })
}

func (s *session) recordFixity(digest string, state MasterState, at time.Time) error {
	_, err := s.exec(`INSERT INTO fixity (sha256, checked_at, state) VALUES (?, ?, ?)
		ON CONFLICT (sha256) DO UPDATE SET checked_at = excluded.checked_at, state = excluded.state WHERE fixity.checked_at <= excluded.checked_at`,
		digest, timestamp(at), string(state))
	return err
}

// Health counts the work that waits and what has gone wrong.
type Health struct{ QueuedImages, FailedImages, FaultyMasters, UncheckedMasters int }

// Health returns the counts. They name no record, so they need no viewer.
func (c *Catalogue) Health(ctx context.Context) (h Health, err error) {
	err = c.read(ctx, system).one(&h, `SELECT
		(SELECT count(*) FROM images WHERE status IN ('queued', 'processing')) AS queuedimages,
		(SELECT count(*) FROM images WHERE status = 'failed' AND deleted_at IS NULL AND replaced_by IS NULL) AS failedimages,
		(SELECT count(*) FROM fixity f WHERE state <> 'sound' AND EXISTS (SELECT 1 FROM images i WHERE i.sha256 = f.sha256)) AS faultymasters,
		(SELECT count(DISTINCT sha256) FROM images i WHERE NOT EXISTS (SELECT 1 FROM fixity f WHERE f.sha256 = i.sha256)) AS uncheckedmasters`)
	return h, err
}

// ObjectsInUse lists the SHA-256 of each master, and the key of each other object, that the catalogue refers to.
func (c *Catalogue) ObjectsInUse(ctx context.Context, viewer Viewer) (names []string, err error) {
	if err := viewer.MayAdminister(); err != nil {
		return nil, err
	}
	err = c.read(ctx, viewer).all(&names, "SELECT sha256 FROM images UNION SELECT pyramid FROM image_pages UNION SELECT object FROM upload_pieces")
	return names, err
}

// Rebuild queues images again, or all of them if no id is given, and returns their number. Their old derivatives serve until the new are ready.
func (c *Catalogue) Rebuild(ctx context.Context, viewer Viewer, ids ...string) (int, error) {
	if err := viewer.MayAdminister(); err != nil {
		return 0, err
	}
	err := c.write(ctx, viewer, func(s *session) error {
		for _, id := range ids {
			if _, err := s.stored(Images, id); Refusals(err) != nil {
				return Errorf(NotFound, "", "No record with the id or number %q was found.", id)
			} else if err != nil {
				return err
			}
		}
		if len(ids) == 0 {
			if err := s.all(&ids, "SELECT id FROM images ORDER BY number"); err != nil {
				return err
			}
		}
		return s.enqueueAll(ids)
	})
	return len(ids), err
}
