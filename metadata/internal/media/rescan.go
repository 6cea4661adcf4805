package media

import (
	"maps"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/table"
)

// A re-scan is a new image that takes over an old one's description and place.
// It does so only once it is ready, so that a damaged re-scan costs nothing.

// waitingToReplace is true of the re-scan that will replace an image once it is ready.
// An image has a width from the first time that it is ready, even while it is rebuilt.
func waitingToReplace(id string) clause.Condition {
	return clause.When("t.replaces = ? AND t.width IS NULL AND t.replaced_by IS NULL AND t.deleted_at IS NULL", id)
}

func isWaitingRescan(image schema.Record) bool {
	return image[element.Replaces] != nil && image[element.Width] == nil && image[element.ReplacedBy] == nil
}

// checkWaitingRescan checks an edit of a re-scan that is not ready, for what it will do once it takes over.
func checkWaitingRescan(s *store.Session, before, after schema.Record) error {
	stillInPlace, err := s.Has("images", clause.When("id = ? AND replaced_by IS NULL", before[element.Replaces]))
	if err != nil {
		return err
	}
	if stillInPlace && schema.HolderOf(before) != schema.HolderOf(after) {
		return fault.Errorf(fault.Conflict, element.Rubbing,
			"This re-scan waits to replace %s, and moves with that image.", before[element.Replaces])
	}
	return s.AllowRescan(before, after)
}

// findReplaced returns the image that a new one is sent to replace, or nil.
func findReplaced(s *store.Session, image schema.Record, replace string) (schema.Record, error) {
	id := replace
	if replace == ReplaceByName {
		namesakes, err := findNamesakes(s, schema.Merge(image, schema.Record{element.UploadedBy: s.Viewer.Name}))
		if err != nil || len(namesakes) == 0 {
			return nil, err
		}
		if len(namesakes) > 1 {
			return nil, fault.Errorf(fault.Conflict, "replace",
				"Both %s and %s have this file name. Send the file with its folder, or say which image it replaces.",
				namesakes[0].ID, namesakes[1].ID)
		}
		id = namesakes[0].ID
	}
	if id == "" {
		return nil, nil
	}

	old, err := s.Find(schema.Images, id)
	switch {
	case fault.IsRefusal(err):
		return nil, fault.Errorf(fault.Invalid, "replace",
			"There is no image %.40q to replace. Give an image's id, or true to replace by file name.", id)
	case err != nil:
		return nil, err
	case old[element.ReplacedBy] != nil:
		return nil, fault.Errorf(fault.Conflict, "replace", "%s has already been replaced by %s.", id, old[element.ReplacedBy])
	case schema.HolderOf(image) != "" && schema.HolderOf(image) != schema.HolderOf(old):
		return nil, fault.Errorf(fault.Invalid, "replace", "%s belongs to another rubbing.", id)
	}
	return old, nil
}

// isInherited reports whether an element of an image passes to its re-scan.
func isInherited(e *schema.Element) bool { return !e.ReadOnly && !schema.DetailsOf(e).OfMaster }

// inheritance is the part of an image's description that passes to its re-scan, with its collection.
func inheritance(image schema.Record) schema.Record {
	passed := schema.Record{}
	schema.CopyElement(passed, image, element.Collection)
	for _, e := range schema.Images.Elements {
		if value, ok := image[e.Key]; ok && isInherited(e) {
			passed[e.Key] = value
		}
	}
	return passed
}

// saveRescan stores a new re-scan. Whatever was never ready has nothing to show, and steps aside at once:
// the old image itself, or an earlier re-scan that was waiting to replace it.
func saveRescan(s *store.Session, old, rescan schema.Record) error {
	if err := s.AllowRescan(old, rescan); err != nil {
		return err
	}
	steppingAside, err := s.Texts("SELECT t.id FROM images t", waitingToReplace(old.ID()))
	if err != nil {
		return err
	}
	rescan[element.Replaces] = old.ID()
	if old[element.Width] == nil {
		steppingAside = append(steppingAside, old.ID())
		if old[element.Replaces] != nil {
			rescan[element.Replaces] = old[element.Replaces]
		}
	}

	// They must be out of the way before the re-scan has an id, so each is marked as replaced by itself first.
	for _, id := range steppingAside {
		if err := s.Update("images", id, database.Cells{"replaced_by": id}); err != nil {
			return err
		}
	}
	if err := s.SavePermitted(schema.Images, history.Create, nil, rescan); err != nil {
		return err
	}
	for _, id := range steppingAside {
		if err := markReplaced(s, id, rescan.ID()); err != nil {
			return err
		}
	}
	return nil
}

// passToRescan repeats an edit on the re-scan that waits to replace the image.
// Otherwise restricting an image would be undone when its re-scan became ready.
func passToRescan(s *store.Session, before, after schema.Record) error {
	// Nearly no image has one, and asking costs far less than loading.
	hasRescan, err := s.Has("images t", waitingToReplace(after.ID()))
	if err != nil || !hasRescan {
		return err
	}
	waiting, err := table.Load(s.Conn, schema.Images, waitingToReplace(after.ID()))
	if err != nil || len(waiting) == 0 {
		return err
	}

	edited := maps.Clone(waiting[0])
	for _, e := range schema.Images.Elements {
		if isInherited(e) && !schema.Same(before[e.Key], after[e.Key]) {
			schema.CopyElement(edited, after, e.Key)
		}
	}
	schema.CopyElement(edited, after, element.Collection)
	if schema.Same(waiting[0], edited) {
		return nil
	}
	if schema.HolderOf(edited) != "" {
		if err := refuseDuplicate(s, waiting[0], edited); err != nil {
			return err
		}
	}
	return s.WriteVersion(schema.Images, history.Update, waiting[0], edited)
}

// takeOver has a re-scan that is about to be ready replace the old image. What that shows the public was
// checked when the re-scan was sent, and whenever either image was edited since.
func takeOver(s *store.Session, rescan schema.Record) error {
	oldID := rescan.Text(element.Replaces)
	isWaiting, err := s.Has("images t", waitingToReplace(oldID).AndWhen("t.id = ?", rescan.ID()))
	if err != nil || !isWaiting {
		return err
	}
	old, err := s.StoredOrNil(oldID)
	if err != nil || old == nil {
		return err
	}
	return replace(s, old, rescan.ID())
}

// replace puts a re-scan in an image's place, and has the links to that image and to its own forerunners follow.
func replace(s *store.Session, old schema.Record, rescanID string) error {
	if old[element.ReplacedBy] == nil {
		if err := markReplaced(s, old.ID(), rescanID); err != nil {
			return err
		}
	}
	earlier, err := EarlierScans(s, rescanID)
	if err != nil {
		return err
	}
	return redirectLinks(s, earlier)
}

// markReplaced makes a new version, so that a form which was opened before does not edit the old image unawares.
func markReplaced(s *store.Session, id, rescanID string) error {
	var version int64
	if err := s.Get(&version, "SELECT version FROM images WHERE id = ?", id); err != nil {
		return err
	}
	return s.Amend(schema.Images, id, history.Replace, database.Cells{"replaced_by": rescanID, "version": version + 1})
}
