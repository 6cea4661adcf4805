package metadata

import (
	"context"
	"time"

	"tapian/metadata/internal/fulltext"
	"tapian/metadata/internal/listing"
	"tapian/metadata/internal/order"
	"tapian/metadata/internal/publication"
	"tapian/metadata/internal/search"
	"tapian/metadata/internal/syntax"
)

type (
	// Query selects records of one kind.
	Query = listing.Query
	// Result is one page of records, and how many there are in all.
	Result = listing.Result
	// Hits is a page of rubbings that were searched for.
	Hits = search.Hits
	// Snippet is a piece of a record's text that matched.
	Snippet = search.Snippet
	// SnippetPart is a match, or the text between matches.
	SnippetPart = search.SnippetPart
	// SearchHint says what in a query was not understood.
	SearchHint = syntax.Hint
	// YearCount is one bar of the histogram of a search's hits.
	YearCount = search.YearCount
	// TextMatch is one of a rubbing's texts, with the places where a query's words stand in it.
	TextMatch = search.TextMatch
	// Facet is a way to narrow a search.
	Facet = search.Facet
	// SearchField is an element, or a group of them, that a query can name.
	SearchField = syntax.Field
	// FacetValue counts the hits that have a code, or any code below it.
	FacetValue = search.FacetValue
	// Publication is the last thing that happened, in the public's eyes, to a rubbing that has ever been open.
	Publication = publication.Publication
	// PublicationQuery selects publications. What is not set does not narrow them.
	PublicationQuery = publication.Query
	// ActivityPage is a part of the list of the last thing that happened to each manifest, the oldest first.
	ActivityPage = publication.ActivityPage
)

// Get returns a record as the viewer may see it.
func (c *Catalogue) Get(ctx context.Context, viewer Viewer, kind *Kind, id string) (Record, error) {
	return c.store.Read(ctx, viewer).Show(kind, id)
}

// GetAll returns, by id, those of the records that the viewer may see. They may be of any kinds.
func (c *Catalogue) GetAll(ctx context.Context, viewer Viewer, ids []string) (map[string]Record, error) {
	return c.store.Read(ctx, viewer).ShowAll(ids)
}

// List returns the records that match and that the viewer may see. It looks for
// words in titles, numbers and names alone, and does not rank; Search does more for rubbings.
func (c *Catalogue) List(ctx context.Context, viewer Viewer, kind *Kind, query Query) (Result, error) {
	return search.List(c.store.Read(ctx, viewer), kind, query)
}

// Search finds rubbings by all of their text and their original's, best first unless the query has a Sort.
func (c *Catalogue) Search(ctx context.Context, viewer Viewer, query Query) (Hits, error) {
	return c.index.Search(c.store.Read(ctx, viewer), query)
}

// Select returns a page of the records that match, for any kind and any filters. It is Search for
// rubbings, and List for other kinds, for the trash and for a plain look-up, which have no facets or snippets.
func (c *Catalogue) Select(ctx context.Context, viewer Viewer, kind *Kind, query Query) (Hits, error) {
	return c.index.Select(c.store.Read(ctx, viewer), kind, query)
}

// SortKeys lists what a kind can be sorted by. Texts sort in natural order, and records that lack the value come last.
func SortKeys(kind *Kind) []string { return order.Keys(kind) }

// Each passes all records that Select finds to use, some hundreds at a time. They come
// in order of id unless the query has a Sort. The query's page is ignored.
func (c *Catalogue) Each(ctx context.Context, viewer Viewer, kind *Kind, query Query, use func([]Record) error) error {
	return c.index.Each(c.store.Read(ctx, viewer), kind, query, use)
}

// Facets lists the facets.
func Facets() []Facet { return search.Facets() }

// SearchFields lists the elements by which the viewer can search for rubbings.
func SearchFields(viewer Viewer) []SearchField { return syntax.Fields(viewer) }

// Find returns where any of the words stands in a text, as pairs of byte offsets, by the same folding as Search.
func (c *Catalogue) Find(ctx context.Context, words, text string) [][2]int {
	return fulltext.Parse(c.vocabulary(ctx).Folder, words, nil).Find(fulltext.Text{Value: text, Weight: fulltext.Reading})
}

// Matches finds every occurrence of a query's words in some rubbings, by their ids. The viewer must have been given the rubbings.
func (c *Catalogue) Matches(ctx context.Context, viewer Viewer, words string, rubbings ...Record) (map[string][]TextMatch, error) {
	return search.Matches(c.store.Read(ctx, viewer), words, rubbings)
}

// MatchingInscriptions lists the transcriptions and standard forms by which Search would find a rubbing if each were its only one.
// The viewer must have been given the rubbing.
func (c *Catalogue) MatchingInscriptions(ctx context.Context, viewer Viewer, words string, rubbing Record) ([]TextMatch, error) {
	return search.MatchingInscriptions(c.store.Read(ctx, viewer), words, rubbing)
}

// Publications returns a page of publications, and how many there are on all pages.
func (c *Catalogue) Publications(ctx context.Context, query PublicationQuery) (page []Publication, total int, err error) {
	return publication.List(c.store.DB.Reader(ctx), query)
}

// PublishedUntil returns a time up to which every publication and activity is visible to later calls. Any other will have a later time.
// It waits a little for a write that is under way, and is earlier than the present only if that write lasts longer.
func (c *Catalogue) PublishedUntil(ctx context.Context) (time.Time, error) {
	return c.clock.Until(ctx, c.store.DB, publication.Patience)
}

// Activities returns a page of the activities of manifests. AsOf is that of an earlier page, or is negative for the present.
func (c *Catalogue) Activities(ctx context.Context, asOf int64, offset, limit int) (ActivityPage, error) {
	return publication.Activities(c.store.DB.Reader(ctx), asOf, offset, limit)
}
