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
	return c.change(ctx, viewer, kind, func(s *session) (string, error) { return s.create(kind, "create", fields) })
}

func (s *session) create(kind *Kind, action string, fields Record) (string, error) {
	record, err := s.validate(kind, nil, fields)
	if err != nil {
		return "", err
	}
	if err := s.permit(kind, nil, record); err != nil {
		return "", err
	}
	err = s.save(kind, action, nil, record)
	return record.ID(), err
}

// Update applies a JSON Merge Patch. It refuses a record that is no longer at
// the given version, or at the one in the patch. Version 0 means any.
func (c *Catalogue) Update(ctx context.Context, viewer Viewer, kind *Kind, id string, version int64, patch Record) (Record, error) {
	return c.change(ctx, viewer, kind, func(s *session) (string, error) { return id, s.update(kind, id, version, "update", patch) })
}

func (s *session) update(kind *Kind, id string, version int64, action string, patch Record) error {
	before, err := s.findToChange(kind, id, version)
	if err != nil {
		return err
	}
	if patch["version"] != nil && !sameValue(patch["version"], before["version"]) {
		return stale()
	}
	after, err := s.patched(kind, before, patch)
	if err != nil || sameValue(before, after) {
		return err
	}
	return s.save(kind, action, before, after)
}

// patched is the valid record that the viewer may make of another by a patch.
func (s *session) patched(kind *Kind, before, patch Record) (Record, error) {
	hidden, err := s.hiddenLinks(kind, before)
	if err != nil {
		return nil, err
	}
	seen, _ := prune(kind.Elements, before, hidden)
	after, err := s.validate(kind, before, patch, seen)
	if err != nil {
		return nil, err
	}
	hidden.restore(kind.Elements, before, after)
	return after, s.permit(kind, before, after)
}

// Edit is a patch for one record. Without a patch it moves the record to the trash.
type Edit struct {
	Kind  *Kind
	ID    string
	Patch Record
}

// Apply makes all of the edits, or none.
func (c *Catalogue) Apply(ctx context.Context, viewer Viewer, edits []Edit) error {
	return c.write(ctx, viewer, func(s *session) (err error) {
		for i := 0; err == nil && i < len(edits); i++ {
			if e := edits[i]; e.Patch == nil {
				err = s.delete(e.Kind, e.ID, 0)
			} else {
				err = s.update(e.Kind, e.ID, 0, "update", e.Patch)
			}
		}
		return err
	})
}

// Preview returns the record that Update would, or Create if id is empty, and changes nothing.
func (c *Catalogue) Preview(ctx context.Context, viewer Viewer, kind *Kind, id string, patch Record) (record Record, err error) {
	if err := viewer.MayWrite(kind); err != nil {
		return nil, err
	}
	err = c.write(ctx, viewer, func(s *session) error {
		return s.rehearse(func() (err error) {
			if id == "" && kind != Images {
				id, err = s.create(kind, "create", patch)
			} else {
				err = s.update(kind, id, 0, "update", patch)
			}
			if err == nil {
				record, err = s.get(kind, id)
			}
			return err
		})
	})
	return record, err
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

func stale() error {
	return Errorf(Stale, "", "Someone else changed this record in the meantime. Load it again, then repeat your change.")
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
		return nil, stale()
	}
	return record, nil
}

// save checks a valid record against the others, and stores it.
func (s *session) save(kind *Kind, action string, before, after Record) error {
	if kind.check != nil {
		if err := kind.check(s, before, after); err != nil {
			return err
		}
	}
	return s.store(kind, action, before, after)
}

// store writes a record and its history. Before is nil for a new one, which is given its id here.
func (s *session) store(kind *Kind, action string, before, after Record) (err error) {
	after["version"], after["updated_at"] = before.Int("version")+1, now()
	if before == nil {
		err = s.insert(kind, after)
	} else {
		err = s.updateRow(kind.table(), after.ID(), kind.cells(after, false))
	}
	if err != nil {
		return err
	}
	return s.storeRest(kind, action, before, after)
}

// storeRest writes what follows from a record's own row.
func (s *session) storeRest(kind *Kind, action string, before, after Record) error {
	err := s.saveTables(kind, after)
	if err == nil {
		err = s.saveLinks(kind, before, after)
	}
	if err == nil {
		err = s.remember(after.ID(), action, before, after)
	}
	if err == nil && kind.saved != nil {
		err = kind.saved(s, before, after)
	}
	return err
}

func (s *session) insert(kind *Kind, record Record) error {
	number := s.lastNumbers[kind] + 1
	if number == 1 {
		if err := s.one(&number, "SELECT coalesce(max(number), 0) + 1 FROM ids WHERE kind = ?", kind.Key); err != nil {
			return err
		}
	}
	if s.lastNumbers != nil {
		s.lastNumbers[kind] = number
	}
	record["id"], record["created_at"] = kind.id(number), record["updated_at"]
	if err := s.insertRow("ids", map[string]any{"id": record.ID(), "kind": kind.Key, "number": number}); err != nil {
		return err
	}
	return s.insertRecord(kind, record)
}

func (s *session) insertRecord(kind *Kind, record Record) error {
	cells := kind.cells(record, true)
	cells["number"] = kind.number(record.ID())
	return s.insertRow(kind.table(), cells)
}
