package metadata

import (
	"context"
	"slices"
	"time"
)

// Delete moves a record to the trash. A rubbing's images are hidden with it. Version is as for Update.
func (c *Catalogue) Delete(ctx context.Context, viewer Viewer, kind *Kind, id string, version int64) error {
	if err := viewer.MayWrite(kind); err != nil {
		return err
	}
	return c.write(ctx, viewer, func(s *session) error { return s.delete(kind, id, version) })
}

func (s *session) delete(kind *Kind, id string, version int64) error {
	before, err := s.findToChange(kind, id, version)
	if err != nil {
		return err
	}
	if err := s.permit(kind, before, nil); err != nil {
		return err
	}
	var waiting []string
	if kind == Images {
		err = s.all(&waiting, "SELECT id FROM images WHERE "+waitingToReplace, id)
	}
	for _, id := range append(waiting, id) {
		if err == nil {
			before, err = s.stored(kind, id)
		}
		if err == nil {
			err = s.updateRow(kind.table(), id, map[string]any{"deleted_at": now()})
		}
		if err == nil {
			err = s.remember(id, "delete", before, nil)
		}
	}
	return err
}

// Undelete brings a record back from the trash, unless another has taken its number or name.
func (c *Catalogue) Undelete(ctx context.Context, viewer Viewer, kind *Kind, id string) (Record, error) {
	return c.change(ctx, viewer, kind, func(s *session) (string, error) {
		record, err := s.findWhere(kind, id, viewer.trashed(kind))
		if err == nil {
			err = s.permit(kind, nil, record)
		}
		if err != nil {
			return "", err
		}
		cells := map[string]any{"deleted_at": nil}
		if kind == Images && record["replaces"] != nil {
			// A re-scan that never took over comes back as an image of its own.
			if old, _ := s.stored(Images, record.Text("replaces")); old["replaced_by"] != id {
				cells["replaces"], record["replaces"] = nil, nil
			}
		}
		if kind.check != nil {
			err = kind.check(s, record, record)
		}
		if err == nil {
			err = s.updateRow(kind.table(), id, cells)
		}
		if err == nil {
			err = s.remember(id, "undelete", nil, record)
		}
		if _, missing := s.find(kind, id); err == nil && missing != nil {
			err = Errorf(Conflict, "", "The record that this belongs to is in the trash. Restore that first.")
		}
		return id, err
	})
}

// Remains are the stored bytes of a purged image.
type Remains struct {
	// Master is a SHA-256, or empty if another image or an upload under way has the same bytes.
	Master   string
	Pyramids []string
}

// pinLife is longer than any upload takes to be stored.
const pinLife = 48 * time.Hour

// Purge erases a record that is in the trash, with its images and all that the
// history holds of them. Once that is committed, it calls erase for each image.
func (c *Catalogue) Purge(ctx context.Context, viewer Viewer, kind *Kind, id string, erase func(Remains) error) error {
	if err := viewer.MayAdminister(); err != nil {
		return err
	}
	var remains []Remains
	err := c.write(ctx, viewer, func(s *session) error {
		if _, err := s.findWhere(kind, id, viewer.trashed(kind)); err != nil {
			return err
		}
		var doomed []string
		var err error
		switch kind {
		case Rubbings:
			err = s.all(&doomed, "SELECT id FROM highlights WHERE rubbing = ? UNION ALL SELECT id FROM images WHERE rubbing = ?", id, id)
		case Seals:
			err = s.all(&doomed, "SELECT id FROM images WHERE seal = ?", id)
		}
		for _, id := range append(doomed, id) {
			if err == nil && KindOf(id) == Images {
				var r Remains
				if err = s.one(&r.Master, "SELECT sha256 FROM images WHERE id = ?", id); err == nil {
					err = s.all(&r.Pyramids, "SELECT pyramid FROM image_pages WHERE image = ?", id)
				}
				remains = append(remains, r)
			}
			if err == nil {
				err = s.erase(id)
			}
		}
		return err
	})
	// No upload can pin or catalogue a master while this holds the turn to write.
	for r := range slices.Values(remains) {
		if err != nil {
			break
		}
		err = c.write(context.WithoutCancel(ctx), viewer, func(s *session) error {
			// The turn must not be lost while the store is slow to delete.
			if err := s.db.KeepTurn(s.ctx, s.tx); err != nil {
				return err
			}
			var users int
			err := s.one(&users, "SELECT (SELECT count(*) FROM images WHERE sha256 = ?) + (SELECT count(*) FROM master_pins WHERE sha256 = ? AND pinned_at > ?)",
				r.Master, r.Master, timestamp(time.Now().Add(-pinLife)))
			if err != nil {
				return err
			}
			if users > 0 {
				r.Master = ""
			}
			return erase(r)
		})
	}
	return err
}

// erase keeps who changed the record and when, but nothing of what it said.
func (s *session) erase(id string) error {
	for _, statement := range []string{
		"DELETE FROM links WHERE source = ?",
		"DELETE FROM " + KindOf(id).table() + " WHERE id = ?",
		"UPDATE history SET state_before = NULL, state_after = NULL WHERE record = ?",
	} {
		if _, err := s.exec(statement, id); err != nil {
			return err
		}
	}
	return s.remember(id, "purge", nil, nil)
}
