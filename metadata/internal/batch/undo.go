package batch

import (
	"cmp"
	"slices"

	"tapian/internal/element"
	"tapian/metadata/internal/boxes"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/table"
)

// An undo reads from the history what its batch did to each record, and takes that back by the ordinary ways of writing.

// findToUndo returns a batch that the viewer may undo now.
func findToUndo(s *store.Session, id string) (row, error) {
	b, err := find(s, id)
	if err != nil {
		return row{}, err
	}
	if b.UndoneBy != "" {
		return row{}, fault.Errorf(fault.Conflict, "", "This batch has been undone already, by %s.", b.UndoneBy)
	}
	if b.Status != done && b.Status != failed {
		return row{}, fault.Errorf(fault.Conflict, "", "This batch is still running. Undo it once it is done.")
	}
	return b, nil
}

// usersFirst orders the kinds so that a record comes before those that it usually links to.
var usersFirst = []*schema.Kind{
	schema.Highlights, schema.Images, schema.Series, schema.Rubbings, schema.Knowledge, schema.Seals, schema.Originals, schema.References,
}

// recordsToUndo lists the records that a batch changed, in the order for undoing. What it trashed comes
// back first, so that edits can link to it again. What it made goes last, once nothing of its own links to that.
// A rubbing's boxes count as a record here, which comes before all that were edited or made.
func recordsToUndo(s *store.Session, id string) ([]string, error) {
	type touched struct {
		Record        string
		Made, Trashed bool
		Latest        int
	}
	var records []touched
	err := s.Select(&records, `SELECT record, max(number) AS latest,
			count(state_before) < count(*) AS made, count(state_after) < count(*) AS trashed
		FROM history WHERE batch = ? GROUP BY record`, id)
	if err != nil {
		return nil, err
	}

	// An import also logs a summary of itself.
	records = slices.DeleteFunc(records, func(r touched) bool { return schema.KindOf(history.RecordOf(r.Record)) == nil })

	stages := map[string]int{}
	for _, r := range records {
		place := 1 + slices.Index(usersFirst, schema.KindOf(r.Record))
		switch {
		case r.Made:
			stages[r.Record] = 2*len(usersFirst) + place
		case r.Trashed:
			stages[r.Record] = -place
		default:
			stages[r.Record] = place
		}
	}
	slices.SortFunc(records, func(a, b touched) int { return cmp.Or(stages[a.Record]-stages[b.Record], b.Latest-a.Latest) })

	ids := make([]string, len(records))
	for i, r := range records {
		ids[i] = r.Record
	}
	return ids, nil
}

// effect is what a batch did to one record, all in all. A state is nil while the record is in the trash or not there.
type effect struct{ before, after schema.Record }

func editedSince() error {
	return fault.Errorf(fault.Stale, "", "This has been changed since the batch, so it was left alone.")
}

// undo takes back what the batch did to some records.
func (j job) undo(s *store.Session, ids []string) (int, error) {
	edited, err := j.anyEditedSince(s, ids)
	if err != nil {
		return 0, err
	}
	if edited {
		return 0, editedSince()
	}
	effects, err := effectsOf(s, j.undoes, ids)
	if err != nil {
		return 0, err
	}

	// Edits are taken back together for as long as they are of one kind.
	for rest := ids; len(rest) > 0; {
		count := 1
		switch first := effects[rest[0]]; {
		case first.before == nil && first.after == nil:
			err = fault.NoSuchRecord() // It has been purged.
		case history.RecordOf(rest[0]) != rest[0]:
			err = boxes.UndoBatch(s, j.undoes, history.RecordOf(rest[0]))
		case first.before == nil:
			err = j.trashMade(s, rest[0])
		case first.after == nil:
			err = restore(s, rest[0])
		default:
			count = leadingEdits(rest, effects)
			err = undoEdits(s, rest[:count], effects)
		}
		if err != nil {
			return 0, err
		}
		rest = rest[count:]
	}
	return len(ids), nil
}

// leadingEdits counts the records at the start of a list that are of one kind, and were edited rather than made or trashed.
func leadingEdits(ids []string, effects map[string]effect) int {
	for i, id := range ids {
		if effects[id].before == nil || effects[id].after == nil || schema.KindOf(id) != schema.KindOf(ids[0]) {
			return i
		}
	}
	return len(ids)
}

// laterEdit is a batch that changed a record after the one which is being undone. Batch is "" for an edit by itself.
type laterEdit struct{ Record, Batch, Undoes string }

// anyEditedSince reports whether one of some records has been changed after the batch that the job undoes.
// A later batch and its undo cancel out, so batches can be undone one after the other.
func (j job) anyEditedSince(s *store.Session, ids []string) (bool, error) {
	later := clause.OneOf("h.record", ids).
		And(clause.OneOf("h.action", history.Edits)).
		AndWhen("h.number > (SELECT max(own.number) FROM history own WHERE own.batch = ? AND own.record = h.record)", j.undoes).
		AndWhen("coalesce(h.batch, '') <> ?", j.id)
	var edits []laterEdit
	err := s.Select(&edits, `SELECT h.record, coalesce(h.batch, '') AS batch, coalesce(b.undoes, '') AS undoes
		FROM history h LEFT JOIN batches b ON b.id = h.batch
		WHERE `+later.SQL+` GROUP BY 1, 2, 3 ORDER BY min(h.number)`, later.Args...)
	if err != nil {
		return false, err
	}

	standing := map[laterEdit]bool{}
	for _, edit := range edits {
		undone := laterEdit{Record: edit.Record, Batch: edit.Undoes}
		if edit.Undoes != "" && standing[undone] {
			delete(standing, undone)
		} else {
			standing[laterEdit{Record: edit.Record, Batch: edit.Batch}] = true
		}
	}
	return len(standing) > 0, nil
}

func effectsOf(s *store.Session, batchID string, ids []string) (map[string]effect, error) {
	// A batch changes a record a few times at most. An import may do so once for each row that shares an original.
	changes, err := history.Latest(s.Conn, clause.When("batch = ?", batchID).And(clause.OneOf("record", ids)), 1<<30)
	if err != nil {
		return nil, err
	}
	effects := map[string]effect{}
	for _, change := range changes {
		e, seen := effects[change.Record]
		if !seen {
			e.after = change.After
		}
		e.before = change.Before
		effects[change.Record] = e
	}
	return effects, nil
}

// trashMade takes back the making or restoring of a record, unless something that stays has come to depend on it.
func (j job) trashMade(s *store.Session, id string) error {
	goesToo := clause.When("EXISTS (SELECT 1 FROM history h WHERE h.batch = ? AND h.record = l.source)", j.undoes).
		AndWhen("NOT EXISTS (SELECT 1 FROM batch_skips k WHERE k.batch = ? AND k.record = l.source)", j.id)
	// This reads all of the batch's history, so it must not be asked for each record.
	if j.cache.firstChange == 0 {
		if err := s.Get(&j.cache.firstChange, "SELECT min(number) FROM history WHERE batch = ?", j.undoes); err != nil {
			return err
		}
	}
	cameSince := clause.When("EXISTS (SELECT 1 FROM history h WHERE h.record = l.source AND h.number >= ?)", j.cache.firstChange)
	stays := clause.When("NOT ("+goesToo.SQL+")", goesToo.Args...)
	users, err := s.Texts("SELECT l.source FROM links l", clause.When("l.target = ?", id).And(cameSince).And(stays))
	if err != nil {
		return err
	}
	for _, user := range users {
		isLive, err := s.Has(table.Name(schema.KindOf(user)), clause.When("id = ? AND deleted_at IS NULL", user))
		if err != nil {
			return err
		}
		if isLive {
			return fault.Errorf(fault.Conflict, "", "Other records use this now, so it was left alone.")
		}
	}
	return s.Trash(schema.KindOf(id), id, 0)
}

func undoEdits(s *store.Session, ids []string, effects map[string]effect) error {
	kind := schema.KindOf(ids[0])
	records, err := s.FindOwned(kind, ids)
	if err != nil {
		return err
	}
	if len(records) < len(ids) {
		return fault.NoSuchRecord()
	}
	revisions, err := s.PrepareAll(kind, store.Earlier, records, func(record schema.Record) (schema.Record, error) {
		e := effects[record.ID()]
		for _, state := range []schema.Record{e.before, e.after} {
			if err := s.FollowTurns(kind, state); err != nil {
				return nil, err
			}
		}
		return undoingPatch(kind, record, e)
	})
	if err != nil {
		return err
	}

	// An image that is taken off its rubbing stays in that collection, but this one returns to the inbox that it came from.
	for _, revision := range revisions {
		if schema.HolderOf(revision.Before) != "" && schema.HolderOf(revision.After) == "" {
			schema.CopyElement(revision.After, effects[revision.After.ID()].before, element.Collection)
		}
	}
	return s.SaveAll(kind, history.Revert, revisions)
}

// undoingPatch takes back just the elements that a batch changed. It refuses if one is no longer as the batch left it.
func undoingPatch(kind *schema.Kind, record schema.Record, e effect) (schema.Record, error) {
	var changed []*schema.Element
	for _, each := range kind.Elements {
		if each.ReadOnly || schema.Same(e.before[each.Key], e.after[each.Key]) || schema.Same(e.before[each.Key], record[each.Key]) {
			continue
		}
		// An image's place shifts when others arrive, and that is nobody's edit.
		if each.Key != element.DisplayOrder && !schema.Same(record[each.Key], e.after[each.Key]) {
			return nil, editedSince()
		}
		changed = append(changed, each)
	}

	patch := schema.Replacement(changed, record, e.before)
	// An image that moves back finds its place there by itself.
	moved := schema.HolderOf(e.before) != schema.HolderOf(e.after)
	if moved && e.before.Int(element.DisplayOrder) > 0 && e.after.Int(element.DisplayOrder) > 0 {
		delete(patch, element.DisplayOrder)
	}
	return patch, nil
}
