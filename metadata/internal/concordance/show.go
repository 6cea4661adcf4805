package concordance

import (
	"cmp"
	"maps"
	"slices"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/follow"
	"tapian/metadata/internal/media"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// sources are the public rubbings of a page by the ids of their open transcriptions, and the viewer's pictures by image.
type sources struct {
	rubbings map[entry]schema.Record
	pictures map[string][]media.Picture
}

type entry struct{ rubbing, transcription string }

// show reads a page's rubbings and pictures through the access rule, like those of any other page, and completes its
// occurrences from them. It leaves out what has been restricted or turned since the index was read.
func show(s *store.Session, items []Occurrence) ([]Occurrence, error) {
	var rubbings, images []string
	for _, item := range items {
		for _, o := range append([]Occurrence{item}, item.Impressions...) {
			rubbings = append(rubbings, o.Rubbing)
			images = append(images, o.Image)
		}
	}
	from, err := readSources(s, follow.WithoutRepeats(rubbings), follow.WithoutRepeats(images))
	if err != nil {
		return nil, err
	}

	items = from.complete(items)
	for i, item := range items {
		items[i].Impressions = nil
		if all := from.complete(item.Impressions); len(all) > 1 {
			items[i].Impressions = all
		}
	}
	return items, nil
}

func readSources(s *store.Session, rubbings, images []string) (sources, error) {
	from := sources{rubbings: map[entry]schema.Record{}, pictures: map[string][]media.Picture{}}
	for some := range slices.Chunk(rubbings, database.ChunkSize) {
		records, err := loadPublic(s, clause.OneOf("t.id", some))
		if err != nil {
			return sources{}, err
		}
		for _, record := range records {
			eachOpenTranscription(record, func(_, transcription schema.Record) {
				from.rubbings[entry{record.ID(), transcription.ID()}] = record
			})
		}
	}
	for some := range slices.Chunk(images, database.ChunkSize) {
		pictures, err := media.Pictures(s, schema.Images, some)
		if err != nil {
			return sources{}, err
		}
		maps.Copy(from.pictures, pictures)
	}
	return from, nil
}

// complete returns copies of those occurrences that are still public.
func (from sources) complete(occurrences []Occurrence) []Occurrence {
	var completed []Occurrence
	for _, o := range occurrences {
		rubbing := from.rubbings[entry{o.Rubbing, o.Transcription}]
		page := slices.IndexFunc(from.pictures[o.Image], func(p media.Picture) bool {
			return p.Public && p.Holder == o.Rubbing && pictureOf(p) == pictureOf(o.Picture)
		})
		if rubbing == nil || page < 0 {
			continue
		}
		o.Picture = from.pictures[o.Image][page]
		o.Title = rubbing.Text(element.Title)
		o.AccessionNo = rubbing.Text(element.AccessionNo)
		o.Impression = cmp.Or(rubbing.Text(element.Edition), rubbing.Group(element.Making).Text(element.Date))
		completed = append(completed, o)
	}
	return completed
}
