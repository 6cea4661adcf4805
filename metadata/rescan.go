package metadata

import "maps"

// A re-scan is a new image that takes over an old one's description and place.
// It does so only once it is ready, so that a damaged re-scan costs nothing.

// findReplaced returns the image that a new one is sent to replace, or nil.
func (s *session) findReplaced(image Record, replace string) (Record, error) {
	id := replace
	if replace == ReplaceByName {
		var err error
		named := Record{"rubbing": image["rubbing"], "seal": image["seal"], "uploaded_by": s.viewer.Name}
		if id, err = s.sibling(named, "name_key", comparisonKey(image.Text("file_name"))); err != nil {
			return nil, err
		}
	}
	if id == "" {
		return nil, nil
	}
	old, err := s.find(Images, id)
	switch {
	case len(Refusals(err)) > 0:
		return nil, Errorf(Invalid, "replace", "There is no image %.40q to replace. Give an image's id, or true to replace by file name.", id)
	case err != nil:
		return nil, err
	case old["replaced_by"] != nil:
		return nil, Errorf(Conflict, "replace", "%s has already been replaced by %s.", id, old["replaced_by"])
	case holderOf(image) != "" && holderOf(image) != holderOf(old):
		return nil, Errorf(Invalid, "replace", "%s belongs to another rubbing.", id)
	}
	return old, nil
}

// inheritance is the part of an image's description that passes to its re-scan.
func inheritance(image Record) Record {
	passed := Record{}
	for _, e := range Images.Elements {
		if value, ok := image[e.Key]; ok && !e.ReadOnly && !e.ofMaster {
			passed[e.Key] = value
		}
	}
	return passed
}

func (s *session) addRescan(old, rescan Record) (id string, added bool, err error) {
	// Whatever was never ready has nothing to show, and steps aside at once: the old
	// image itself, or an earlier re-scan that was waiting to replace it.
	var aside []string
	if err := s.all(&aside, "SELECT id FROM images WHERE "+waitingToReplace, old.ID()); err != nil {
		return "", false, err
	}
	rescan["replaces"] = old.ID()
	if old["width"] == nil {
		aside = append(aside, old.ID())
		if old["replaces"] != nil {
			rescan["replaces"] = old["replaces"]
		}
	}
	// They must be out of the way before the re-scan has an id to put here.
	for _, id := range aside {
		if err := s.updateRow("images", id, map[string]any{"replaced_by": id}); err != nil {
			return "", false, err
		}
	}
	if err := s.save(Images, "create", nil, rescan); err != nil {
		return "", false, err
	}
	for _, id := range aside {
		if err := s.amend(Images, id, "replace", map[string]any{"replaced_by": rescan.ID()}); err != nil {
			return "", false, err
		}
	}
	return rescan.ID(), true, nil
}

// passToRescan repeats an edit on the re-scan that waits to replace the image.
// Otherwise restricting an image would be undone when its re-scan became ready.
func (s *session) passToRescan(before, after Record) error {
	if before == nil {
		return nil
	}
	var waiting []string
	if err := s.all(&waiting, "SELECT id FROM images WHERE "+waitingToReplace, after.ID()); err != nil || len(waiting) == 0 {
		return err
	}
	rescan, err := s.as(system).find(Images, waiting[0])
	if err != nil {
		return err
	}
	edited := maps.Clone(rescan)
	for key := range merge(inheritance(before), inheritance(after)) {
		if !sameValue(before[key], after[key]) {
			if edited[key] = after[key]; after[key] == nil {
				delete(edited, key)
			}
		}
	}
	return s.save(Images, "update", rescan, edited)
}

// takeOver has a re-scan that is about to be ready replace the old image.
func (s *session) takeOver(rescan Record, page Page) error {
	var waiting int
	err := s.one(&waiting, "SELECT count(*) FROM images WHERE id = ? AND "+waitingToReplace, rescan.ID(), rescan.Text("replaces"))
	if err != nil || waiting == 0 {
		return err
	}
	old, err := s.stored(Images, rescan.Text("replaces"))
	if len(Refusals(err)) > 0 {
		return nil // it was purged
	}
	if err == nil && old["replaced_by"] == nil {
		err = s.amend(Images, old.ID(), "replace", map[string]any{"replaced_by": rescan.ID()})
	}
	if err != nil {
		return err
	}
	return s.redirectLinks(old, Record{"id": rescan.ID(), "width": int64(page.Width), "height": int64(page.Height)})
}
