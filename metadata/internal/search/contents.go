package search

import (
	"slices"

	"tapian/metadata/internal/database"
	"tapian/metadata/internal/follow"
	"tapian/metadata/internal/fulltext"
	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/syntax"
)

// contents has what the index knows of each rubbing, by its number. It is a follow.Contents.
type contents struct {
	documents      *fulltext.Index
	traits         map[int32]traits
	images, series follow.Ties
}

func newContents(folder *hanzi.Folder) *contents {
	return &contents{documents: fulltext.NewIndex(folder), traits: map[int32]traits{}, images: follow.Ties{}, series: follow.Ties{}}
}

func (c *contents) All(s *store.Session) ([]int32, error) {
	var numbers []int32
	err := s.Select(&numbers, "SELECT number FROM rubbings WHERE deleted_at IS NULL ORDER BY number")
	return numbers, err
}

func (c *contents) OutdatedBy(s *store.Session, changed []follow.Changed) (follow.Outdated, error) {
	records := follow.Subjects(changed)
	var linked []string
	for _, kind := range syntax.LinkedKinds {
		linked = append(linked, schema.IDsOfKind(kind, records)...)
	}
	isStillPublic, err := s.As(policy.Public).VisibleAmong(linked)
	if err != nil {
		return follow.Outdated{}, err
	}

	var doubtful, harmless []string
	for _, row := range changed {
		if isStillPublic[row.Record] {
			harmless = append(harmless, row.Rubbing)
		} else {
			doubtful = append(doubtful, row.Rubbing)
		}
	}
	left := slices.Concat(c.images.RubbingsOf(schema.Images, records), c.series.RubbingsOf(schema.Series, records))
	return follow.Outdated{
		Doubtful: append(follow.NumbersOf(schema.Rubbings, doubtful), left...),
		Harmless: follow.NumbersOf(schema.Rubbings, harmless),
	}, nil
}

func (c *contents) Read(s *store.Session, numbers []int32) (func(), error) {
	var entries []*entry
	for some := range slices.Chunk(numbers, database.ChunkSize) {
		read, err := readEntries(s, some)
		if err != nil {
			return nil, err
		}
		entries = append(entries, read...)
	}
	return func() {
		c.documents.SetFolder(s.Vocabulary.Folder)
		c.replace(numbers, entries)
	}, nil
}

// replace takes some rubbings out, and puts entries in.
func (c *contents) replace(numbers []int32, entries []*entry) {
	for _, number := range slices.Backward(numbers) {
		c.documents.Remove(int(number))
		delete(c.traits, number)
		delete(c.images, number)
		delete(c.series, number)
	}
	for _, e := range entries {
		number := int32(e.document.Number)
		c.documents.Put(e.document)
		c.traits[number] = e.traits
		c.images.Set(number, e.images)
		c.series.Set(number, e.series)
	}
}
