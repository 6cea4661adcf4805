package search

import (
	"maps"
	"slices"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/follow"
	"tapian/metadata/internal/fulltext"
	"tapian/metadata/internal/listing"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/table"
)

// traits are what the index knows of a rubbing besides its texts and facets. The work lists use them.
type traits struct {
	image         presence
	transcription presence
	unclearDate   bool
}

// presence says for whom a rubbing has something.
type presence struct{ forOwners, forOthers bool }

func (p presence) seenBy(isOwner bool) bool {
	if isOwner {
		return p.forOwners
	}
	return p.forOthers
}

// traitTest says whether a rubbing has a trait in the eyes of a viewer, who may be one of its owners.
type traitTest func(rubbing traits, isOwner bool) bool

// The filters that take true or false.
const (
	HasImage         = "has_image"
	HasTranscription = "has_transcription"
	UnclearDate      = "unclear_date"
)

var traitFilters = map[string]traitTest{
	HasImage:           func(rubbing traits, isOwner bool) bool { return rubbing.image.seenBy(isOwner) },
	HasTranscription:   func(rubbing traits, isOwner bool) bool { return rubbing.transcription.seenBy(isOwner) },
	UnclearDate:        func(rubbing traits, _ bool) bool { return rubbing.unclearDate },
	listing.MineFilter: func(_ traits, isOwner bool) bool { return isOwner },
}

// An entry is all that the index holds of a rubbing.
type entry struct {
	document fulltext.Document
	traits
	// images and series are the numbers of those that the rubbing has and is in.
	images, series []int32
}

// readEntries makes the entries of those of up to a chunk of rubbings that are not in the trash.
func readEntries(s *store.Session, numbers []int32) ([]*entry, error) {
	ids := follow.RubbingIDs(numbers)
	rubbings, err := loadLive(s, schema.Rubbings, ids)
	if err != nil {
		return nil, err
	}
	public, err := s.As(policy.Public).VisibleAmong(ids)
	if err != nil {
		return nil, err
	}
	related, err := relativesOf(s, rubbings)
	if err != nil {
		return nil, err
	}

	var entries []*entry
	byID := map[string]*entry{}
	for _, rubbing := range rubbings {
		e := &entry{document: documentOf(s.Vocabulary, rubbing, related)}
		// The rubbing may have been opened since it was read, and the text that was read keeps the access that it had then.
		e.document.Public = public[rubbing.ID()] && policy.IsOpen(rubbing)
		e.transcription = transcriptionOf(rubbing)
		e.unclearDate = needsWork(related.dates[rubbing.Text(element.Original)]) || needsWork(s.Vocabulary.DateOfRubbing(rubbing))
		for _, series := range related.series[rubbing.ID()] {
			e.series = append(e.series, int32(schema.NumberOf(schema.Series, series.record.ID())))
		}
		entries = append(entries, e)
		byID[rubbing.ID()] = e
	}
	return entries, addImages(s, byID)
}

func addImages(s *store.Session, entries map[string]*entry) error {
	var images []struct {
		Number  int32
		Rubbing string
		Public  bool
	}
	public := policy.Visible(policy.Public, schema.Images)
	where := policy.Visible(policy.System, schema.Images).
		AndWhen("t.replaced_by IS NULL").
		And(clause.OneOf("t.rubbing", slices.Collect(maps.Keys(entries))))
	query := "SELECT t.number, t.rubbing, " + public.SQL + " AS public FROM " + table.From(schema.Images) +
		" WHERE " + where.SQL
	if err := s.Select(&images, query, slices.Concat(public.Args, where.Args)...); err != nil {
		return err
	}
	for _, image := range images {
		holder := entries[image.Rubbing]
		holder.images = append(holder.images, image.Number)
		holder.image.forOwners = true
		holder.image.forOthers = holder.image.forOthers || image.Public
	}
	return nil
}

func transcriptionOf(rubbing schema.Record) presence {
	var found presence
	inscriptions := []*schema.Element{schema.Rubbings.Element(element.Inscriptions)}
	schema.Walk(inscriptions, rubbing, func(node schema.Node) {
		if node.Key == element.Transcriptions {
			found.forOwners = true
			found.forOthers = found.forOthers || !policy.OwnersOnly(node)
		}
	})
	return found
}
