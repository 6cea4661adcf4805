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
