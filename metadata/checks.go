package metadata

import (
	"fmt"
	"slices"

	"tapian/metadata/internal/typed"
)

// This file has the rules that span several elements or records.

func understandDimensions(_ *session, _ string, entry Record) error {
	if height, width, ok := typed.Dimensions(entry.Text("value"), entry.Text("unit")); ok {
		entry["height_cm"], entry["width_cm"] = height, width
	}
	return nil
}

func understandDate(_ *session, _ string, entry Record) error {
	if from, to, ok := typed.Years(entry.Text("date")); ok {
		entry["year_from"], entry["year_to"] = int64(from), int64(to)
	}
	return nil
}

// checkUnique refuses a number that another record has, by the column that holds its comparison key.
func (s *session) checkUnique(kind *Kind, record Record, key, column string) error {
	var others int
	err := s.one(&others, "SELECT count(*) FROM "+kind.table()+" WHERE "+column+" = ? AND deleted_at IS NULL AND id <> ?", comparisonKey(record.Text(key)), record.ID())
	if err == nil && others > 0 && record[key] != nil {
		return Errorf(Conflict, key, "Another record already has the number %q.", record.Text(key))
	}
	return err
}

func checkRubbing(s *session, before, rubbing Record) error {
	if err := s.checkUnique(Rubbings, rubbing, "accession_no", "accession_key"); err != nil {
		return err
	}
	// A part that is there may stay when the rubbing moves to another collection.
	offered := s.words.code("collection", rubbing.Text("collection")).Parts
	for _, e := range Rubbings.Elements {
		if e.Specialist && rubbing[e.Key] != nil && before[e.Key] == nil && !slices.Contains(offered, e.Key) {
			return Errorf(Invalid, e.Key, "This part is not offered in the rubbing's collection.")
		}
	}
	for i, inscription := range rubbing.Groups("inscriptions") {
		region := inscription.Group("region")
		isOld := func(old Record) bool { return sameValue(old["region"], region) }
		if region == nil || slices.ContainsFunc(before.Groups("inscriptions"), isOld) {
			continue
		}
		var fits int
		err := s.one(&fits, `SELECT count(*) FROM image_pages p JOIN images i ON i.id = p.image
			WHERE i.id = ? AND i.rubbing = ? AND p.page = ? AND p.width >= ? AND p.height >= ?`,
			region["image"], rubbing.ID(), region["page"], region.Int("x")+region.Int("width"), region.Int("y")+region.Int("height"))
		if err != nil {
			return err
		}
		if fits == 0 || region.Int("width") == 0 || region.Int("height") == 0 {
			return Errorf(Invalid, fmt.Sprintf("inscriptions.%d.region", i), "The region must lie within a ready image of this rubbing.")
		}
	}
	return nil
}

func checkHighlight(s *session, before, highlight Record) error {
	if highlight["display_order"] == nil {
		var last int64
		if err := s.one(&last, "SELECT coalesce(max(display_order), 0) FROM highlights WHERE deleted_at IS NULL"); err != nil {
			return err
		}
		highlight["display_order"] = last + 1
	}
	if highlight["image"] == nil || before["image"] == highlight["image"] && before["rubbing"] == highlight["rubbing"] {
		return nil
	}
	var own int
	err := s.one(&own, "SELECT count(*) FROM images WHERE id = ? AND rubbing = ?", highlight["image"], highlight["rubbing"])
	if err == nil && own == 0 {
		return s.refuseLink(before, highlight, "image", Errorf(Invalid, "image", "%s belongs to another rubbing.", highlight["image"]))
	}
	return err
}

func checkSeries(s *session, before, series Record) error {
	members := series.Texts("members")
	// Series in the trash count too, since they may come back.
	within, err := descend(members, func(ids []string) (found []string, err error) {
		return s.selectFor(ids, "SELECT target FROM links WHERE path = 'members' AND ", "source")
	})
	switch best := series.Text("best_version"); {
	case err != nil:
		return err
	case slices.Contains(within, series.ID()):
		return Errorf(Invalid, "members", "A series cannot contain itself, even through other series.")
	case best != "" && !slices.Contains(within, best):
		return s.refuseLink(before, series, "best_version", Errorf(Invalid, "best_version", "The best version must be one of the series' rubbings."))
	}
	return nil
}

// descend lists the ids and all that is in the series among them, each once.
func descend(ids []string, membersOf func(series []string) ([]string, error)) ([]string, error) {
	var all []string
	for seen := map[string]bool{}; len(ids) > 0; {
		var series []string
		for _, id := range ids {
			if !seen[id] {
				if seen[id], all = true, append(all, id); KindOf(id) == Series {
					series = append(series, id)
				}
			}
		}
		var err error
		if ids, err = membersOf(series); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// countSheets counts only what the viewer may see, at every depth.
func countSheets(s *session, all []Record) error {
	for _, series := range all {
		within, err := descend(series.Texts("members"), func(ids []string) ([]string, error) {
			members, err := s.selectFor(ids, "SELECT target FROM links WHERE path = 'members' AND ", "source")
			if err != nil {
				return nil, err
			}
			visible, err := s.visibleAmong(members)
			return slices.DeleteFunc(members, func(id string) bool { return !visible[id] }), err
		})
		if err != nil {
			return err
		}
		series["sheet_count"] = int64(len(slices.DeleteFunc(within, func(id string) bool { return KindOf(id) != Rubbings })))
	}
	return nil
}
