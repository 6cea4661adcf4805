package media

import (
	"context"
	"time"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/fixity"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/store"
)

// MendMaster stores a master again, whichever images have it. Keep is as for Add, and is called only if one does.
func (l *Library) MendMaster(ctx context.Context, viewer policy.Viewer, digest string, keep func() error) error {
	if err := viewer.MayAdminister(); err != nil {
		return err
	}
	catalogued, err := l.store.DB.Reader(ctx).Has("images", clause.When("sha256 = ?", digest))
	if err != nil {
		return err
	}
	if !catalogued {
		return fault.Errorf(fault.Invalid, "file",
			"No master has this file's SHA-256. It must be the very file that was uploaded, and not one that was saved again.")
	}
	if err := keep(); err != nil {
		return err
	}
	return l.store.Write(ctx, viewer, func(s *store.Session) error { return l.masterStored(s, digest) })
}

// masterStored notes that a master is whole, and gives another try to the images that may have failed for want of it.
func (l *Library) masterStored(s *store.Session, digest string) error {
	known, err := fixity.LastCheck(s.Conn, digest)
	if err != nil {
		return err
	}
	// An archived master with no known fault is left in its tier, and so has been neither written nor read.
	if known.State == fixity.MasterArchived {
		return nil
	}

	var failed []string
	err = s.Select(&failed, `SELECT i.id FROM images i JOIN fixity f ON f.sha256 = i.sha256
		WHERE i.sha256 = ? AND i.status = 'failed' AND f.state <> 'sound' ORDER BY i.number`, digest)
	if err != nil {
		return err
	}
	if err := l.queue.EnqueueBehindUploads(s.Conn, failed); err != nil {
		return err
	}
	return fixity.Record(s.Conn, digest, fixity.MasterSound, time.Now())
}
