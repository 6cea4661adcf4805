package metadata

import (
	"context"
	"errors"
)

// Create adds a record. An image is added by AddImage instead, with its master.
func (c *Catalogue) Create(ctx context.Context, viewer Viewer, kind *Kind, fields Record) (Record, error) {
	if kind == Images {
		return nil, errors.New("metadata: images are added with AddImage")
	}
	return c.change(ctx, viewer, kind, func(s *session) (string, error) {
		record, err := s.validate(kind, nil, fields)
		if err != nil {
			return "", err
		}
		if err := s.permit(kind, nil, record); err != nil {
			return "", err
		}
		err = s.save(kind, nil, record)
		return record.ID(), err
	})
}

// Update applies a JSON Merge Patch. Unless version is 0, it refuses a record
// that has another version.
func (c *Catalogue) Update(ctx context.Context, viewer Viewer, kind *Kind, id string, version int64, patch Record) (Record, error) {
	return c.change(ctx, viewer, kind, func(s *session) (string, error) {
		before, err := s.findToChange(kind, id, version)
		if err != nil {
			return "", err
		}
		after, err := s.validate(kind, before, patch)
		if err != nil {
			return "", err
		}
		if err := s.permit(kind, before, after); err != nil || sameValue(before, after) {
			return id, err
		}
		return id, s.save(kind, before, after)
	})
}

// Delete takes a record out of use, and a rubbing's images with it. Nothing is
// erased, least of all a master. Version is as for Update.
func (c *Catalogue) Delete(ctx context.Context, viewer Viewer, kind *Kind, id string, version int64) error {
	if err := viewer.MayWrite(kind); err != nil {
		return err
	}
	return c.write(ctx, viewer, func(s *session) error {
		before, err := s.findToChange(kind, id, version)
		if err != nil {
			return err
		}
		if err := s.permit(kind, before, nil); err != nil {
			return err
		}
		if kind == Images {
			if _, err := s.exec("UPDATE images SET deleted_at = ? WHERE "+waitingToReplace, now(), id); err != nil {
				return err
			}
		}
		return s.updateRow(kind.Plural, id, map[string]any{"deleted_at": now()})
	})
}

// change runs a write that returns an id, and returns that record as the viewer sees it.
func (c *Catalogue) change(ctx context.Context, viewer Viewer, kind *Kind, write func(*session) (string, error)) (Record, error) {
	if err := viewer.MayWrite(kind); err != nil {
		return nil, err
	}
	var record Record
	err := c.write(ctx, viewer, func(s *session) error {
		id, err := write(s)
		if err == nil {
			record, err = s.get(kind, id)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return record, nil
}

func (s *session) findToChange(kind *Kind, id string, version int64) (Record, error) {
	record, err := s.find(kind, id)
	if err != nil {
		return nil, err
	}
	if err := s.permit(kind, record, record); err != nil {
		return nil, err
	}
	if version != 0 && version != record.Int("version") {
		return nil, Errorf(Stale, "", "Someone else changed this record in the meantime. Load it again, then repeat your change.")
	}
	return record, nil
}

// save stores a valid record. Before is nil for a new one, which is given its id here.
func (s *session) save(kind *Kind, before, after Record) error {
	if kind.check != nil {
		if err := kind.check(s, after); err != nil {
			return err
		}
	}
	after["version"], after["updated_at"] = before.Int("version")+1, now()
	var err error
	if before == nil {
		err = s.insert(kind, after)
	} else {
		err = s.updateRow(kind.Plural, after.ID(), kind.cells(after, false))
	}
	if err != nil {
		return err
	}
	if err := s.saveTables(kind, after); err != nil || kind.saved == nil {
		return err
	}
	return kind.saved(s, before, after)
}

func (s *session) insert(kind *Kind, record Record) error {
	var number int
	if err := s.one(&number, "SELECT coalesce(max(number), 0) + 1 FROM ids WHERE kind = ?", kind.Key); err != nil {
		return err
	}
	record["id"], record["created_at"] = kind.id(number), record["updated_at"]
	if err := s.insertRow("ids", map[string]any{"id": record.ID(), "kind": kind.Key, "number": number}); err != nil {
		return err
	}
	cells := kind.cells(record, true)
	cells["number"] = number
	return s.insertRow(kind.Plural, cells)
}
