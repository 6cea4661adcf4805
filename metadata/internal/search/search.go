// Package search selects records. It keeps this process's index of rubbings current, decides what goes into it,
// and answers each query from the index or from SQL.
package search

import (
	"tapian/metadata/internal/follow"
	"tapian/metadata/internal/listing"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/syntax"
)

// Snippet is a piece of a record's text that matched.
type Snippet struct {
	// Field is a path such as inscriptions.0.transcriptions.0.text, or original.title.
	Field string        `json:"field"`
	Parts []SnippetPart `json:"parts"`
}

// SnippetPart is a match, or the text between matches.
type SnippetPart struct {
	Text  string `json:"text"`
	Match bool   `json:"match"`
}

// Hits is a page of rubbings that were searched for.
type Hits struct {
	listing.Result
	// Snippets has those of each item, by its id.
	Snippets map[string][]Snippet
	// Facets has the values among all hits, the commonest first, by the facet's key.
	Facets map[string][]FacetValue
	// Years divides the years of all hits into at most 15 spans, the earliest first.
	Years []YearCount
	// Hints say what in the query's text was not understood.
	Hints []syntax.Hint
}

// maxSnippets is how many snippets a hit has at most.
const maxSnippets = 3

// Search finds rubbings by all of their text and their original's, best first unless the query has a Sort.
func (x *Index) Search(s *store.Session, query listing.Query) (Hits, error) {
	query, err := listing.CheckQuery(query)
	if err != nil {
		return Hits{}, err
	}
	found, err := x.find(s, query, follow.Prompt)
	if err != nil {
		return Hits{}, err
	}
	hits := Hits{Snippets: map[string][]Snippet{}, Facets: facetValues(s.Vocabulary, found)}
	hits.Total = found.Total
	hits.Years, err = histogramOf(s.Vocabulary, found.Years, query.Filters)
	if err != nil {
		return Hits{}, err
	}
	hits.Hints = syntax.Hints(s.Viewer, syntax.Parse(s.Vocabulary, query.Text), found.Total)
	if x.follower.IsWithholding() {
		hits.Hints = append(hits.Hints, backlogHints(s.Viewer)...)
	}

	// The page is read through the access rule like any other, and snippets come from what that leaves.
	hits.Items, err = readInOrder(s, schema.Rubbings, listing.Query{}, found.Numbers)
	if err != nil {
		return Hits{}, err
	}
	if query.Text == "" {
		return hits, nil
	}
	if err := addSnippets(s, &hits, query.Text); err != nil {
		return Hits{}, err
	}
	return hits, nil
}

func addSnippets(s *store.Session, hits *Hits, query string) error {
	texts, err := searchedTexts(s, hits.Items)
	if err != nil {
		return err
	}
	expression := syntax.Parse(s.Vocabulary, query)
	for _, rubbing := range hits.Items {
		for _, found := range expression.Snippets(texts[rubbing.ID()], maxSnippets) {
			snippet := Snippet{Field: found.Field}
			for _, part := range found.Parts {
				snippet.Parts = append(snippet.Parts, SnippetPart(part))
			}
			hits.Snippets[rubbing.ID()] = append(hits.Snippets[rubbing.ID()], snippet)
		}
	}
	return nil
}
