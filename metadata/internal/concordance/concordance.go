// Package concordance finds every place where the public can see a character on a stone.
//
// Its index holds only what is public, so everyone finds the same. The index is built by the first look-up,
// and follows the history as that of search does.
package concordance

import (
	"cmp"
	"context"

	"tapian/metadata/internal/follow"
	"tapian/metadata/internal/listing"
	"tapian/metadata/internal/media"
	"tapian/metadata/internal/search"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/syntax"
)

// Occurrence is one character of a transcription, with its box in the pixels of the full image.
type Occurrence struct {
	// Character is as the transcription has it.
	Character string `json:"character"`
	// Before and After are a few of the characters on either side, without punctuation.
	Before string `json:"before"`
	After  string `json:"after"`

	Rubbing     string `json:"rubbing"`
	Title       string `json:"title"`
	AccessionNo string `json:"accession_no"`
	Collection  string `json:"collection"`
	// Impression is the rubbing's edition, or else the date at which it was made.
	Impression string `json:"impression"`
	// Script is that of the inscription which the character is in.
	Script string `json:"script"`

	Original string `json:"original"`
	// Date is the original's, as it was typed. Dynasty and the years are what it is filed under. A year is 0 if it is open or unknown.
	Date     string `json:"date"`
	Dynasty  string `json:"dynasty"`
	YearFrom int    `json:"year_from,omitempty"`
	YearTo   int    `json:"year_to,omitempty"`

	Transcription string `json:"transcription"`
	Position      int    `json:"position"`
	Image         string `json:"image"`
	Page          int    `json:"page"`
	X             int    `json:"x"`
	Y             int    `json:"y"`
	Width         int    `json:"width"`
	Height        int    `json:"height"`
	// Picture is that page, as the viewer may have it.
	Picture media.Picture `json:"-"`

	// Impressions has this character of the stone on each rubbing of the original that has a box for it, the earliest first,
	// with this one among them. The others may read it otherwise, or as □. It is empty if there are no others.
	Impressions []Occurrence `json:"-"`
}

// Result is a page of occurrences in order of date, in which those of one character of a stone follow each other.
type Result struct {
	// Characters are those that the query was understood to ask for. IsExact says that it asked for no variants.
	Characters []string
	IsExact    bool

	Total int
	Items []Occurrence
	// Facets counts all occurrences by dynasty, script, collection and form, the commonest first.
	// The forms are counted as if none had been chosen.
	Facets map[string][]search.FacetValue
	// Hints say what in the query's text was not looked up.
	Hints []syntax.Hint
}

// pageSize is how many occurrences a query without a limit gets.
const pageSize = 60

// Index is this process's concordance. It is safe for concurrent use.
type Index struct {
	store    *store.Store
	contents *contents
	follower *follow.Follower
}

// NewIndex returns an index that is built by the first look-up.
func NewIndex(st *store.Store) *Index {
	contents := newContents()
	return &Index{store: st, contents: contents, follower: follow.New(st, contents)}
}

// Follow keeps the index up to date between look-ups, until ctx ends.
func (x *Index) Follow(ctx context.Context) { x.follower.Follow(ctx) }

// Find looks up the characters of a query's text, or all characters if it has no text.
func (x *Index) Find(s *store.Session, query listing.Query) (Result, error) {
	query.Limit = cmp.Or(query.Limit, pageSize)
	asked, err := x.readQuery(s, query)
	if err != nil {
		return Result{}, err
	}

	result := Result{Characters: asked.characters, IsExact: asked.isExact, Hints: asked.hints}
	err = x.follower.View(s, follow.Prompt, func(withheld map[int32]bool) {
		found := newScan(x.contents, asked, withheld)
		result.Total, result.Items = found.page(asked.offset, asked.limit)
		result.Facets = found.facets()
	})
	if err != nil {
		return Result{}, err
	}
	result.Items, err = show(s, result.Items)
	return result, err
}

func (x *Index) readQuery(s *store.Session, query listing.Query) (*request, error) {
	// The session's variants and codes may be a second behind those of another process.
	words, err := x.store.Vocabulary.Refresh(s.Conn)
	if err != nil {
		return nil, err
	}
	s.Vocabulary = words
	return newRequest(words, query)
}
