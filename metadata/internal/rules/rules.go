// Package rules has what each kind of record needs beyond its declaration: the checks that span several
// elements or records, and the elements that are computed. Those of images are in the package media.
package rules

import (
	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// Hooks returns the hooks of every kind but images.
func Hooks() map[*schema.Kind]store.Hooks {
	return map[*schema.Kind]store.Hooks{
		schema.Rubbings: {
			Check:     checkRubbing,
			Restoring: dropMisfits,
			Compute:   computeRubbings,
			Filters: map[string]store.Filter{
				element.AccessionNo: store.NumberFilter("t.accession_key"),
				hasPicture:          pictureFilter("t.id"),
			},
		},
		schema.Seals: {
			Check:   checkSeal,
			Filters: map[string]store.Filter{element.SealNo: store.NumberFilter("t.number_key")},
		},
		schema.Originals:  {Compute: computeOriginals},
		schema.Series:     {Check: CheckSeries, Compute: countSheets},
		schema.References: {Check: checkReference, Compute: formatReferences},
		schema.Highlights: {
			Check:   checkHighlight,
			Filters: map[string]store.Filter{hasPicture: pictureFilter("t.rubbing")},
		},
	}
}

// checkUnique refuses a number that another record has. The column holds the number's comparison key.
func checkUnique(s *store.Session, kind *schema.Kind, record schema.Record, key, column string) error {
	number := record.Text(key)
	if number == "" {
		return nil
	}
	taken, err := s.IsNumberTaken(kind, column, number, record.ID())
	if err != nil {
		return err
	}
	if taken {
		return fault.Errorf(fault.Conflict, key, "Another record already has the number %q.", number)
	}
	return nil
}

func computeRubbings(s *store.Session, rubbings []schema.Record) error {
	dateRubbings(s, rubbings)
	if err := findUnusedCorrections(s, schema.Rubbings, rubbings); err != nil {
		return err
	}
	return addCentimetres(s, rubbings)
}

func computeOriginals(s *store.Session, originals []schema.Record) error {
	if err := dateOriginals(s, originals); err != nil {
		return err
	}
	return findUnusedCorrections(s, schema.Originals, originals)
}

func checkSeal(s *store.Session, _, seal schema.Record) error {
	return checkUnique(s, schema.Seals, seal, element.SealNo, "number_key")
}

func checkHighlight(s *store.Session, before, highlight schema.Record) error {
	if highlight[element.DisplayOrder] == nil {
		var last int64
		if err := s.Get(&last, "SELECT coalesce(max(display_order), 0) FROM highlights WHERE deleted_at IS NULL"); err != nil {
			return err
		}
		highlight[element.DisplayOrder] = last + 1
	}

	image := highlight.Text(element.Image)
	rubbing := highlight.Text(element.Rubbing)
	unchanged := before.Text(element.Image) == image && before.Text(element.Rubbing) == rubbing
	if image == "" || unchanged {
		return nil
	}
	isOwn, err := s.Has("images", clause.When("id = ? AND rubbing = ?", image, rubbing))
	if err != nil {
		return err
	}
	if isOwn {
		return nil
	}
	return s.RefuseLink(before, highlight, element.Image,
		fault.Errorf(fault.Invalid, element.Image, "%s belongs to another rubbing.", image))
}
