package metadata

import (
	"context"

	"tapian/metadata/internal/concordance"
)

// Occurrence is one character of an open transcription, with its accepted box.
type Occurrence = concordance.Occurrence

// Concordance is a page of occurrences, with their counts.
type Concordance = concordance.Result

// Concordance finds the characters of a query's text and their variants, or only those very forms if it is in quotes.
// A query without a text finds all characters. The filters are "dynasty", "script", "collection" and "form".
// Everyone finds what the public does; the viewer decides only the cap on the pictures.
func (c *Catalogue) Concordance(ctx context.Context, viewer Viewer, query Query) (Concordance, error) {
	return c.concordance.Find(c.store.Read(ctx, viewer), query)
}

// InConcordance reports whether Concordance would find anything for a text, which may be empty.
// Unlike that, it seldom needs the concordance's index to be built.
func (c *Catalogue) InConcordance(ctx context.Context, text string) (bool, error) {
	return c.concordance.Has(c.store.Read(ctx, Viewer{}), text)
}
