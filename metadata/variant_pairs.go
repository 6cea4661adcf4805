package metadata

import (
	"context"

	"tapian/metadata/internal/store"
	"tapian/metadata/internal/vocabulary"
)

type (
	// VariantPair is a standard form and one of its variants, from a dictionary's table. In a search it leads one step only.
	VariantPair = vocabulary.Pair
	// VariantPairsOutcome says what became of the pairs that were offered.
	VariantPairsOutcome = vocabulary.PairsOutcome
)

// VariantPairs returns the size of the archive's table, and the pairs that have any of some characters.
func (c *Catalogue) VariantPairs(ctx context.Context, characters string) (total int, found []VariantPair) {
	return c.vocabulary(ctx).Pairs(characters)
}

// AddVariantPairs adds to the table, as one change under the name of a file. A dry run only counts.
func (c *Catalogue) AddVariantPairs(
	ctx context.Context, viewer Viewer, name string, pairs []VariantPair, dryRun bool,
) (outcome VariantPairsOutcome, err error) {
	err = c.editVocabulary(ctx, viewer, "", func(s *store.Session) error {
		outcome, err = s.VocabularyEditor().AddPairs(name, pairs, dryRun)
		return err
	})
	return outcome, err
}

// DeleteVariantPair takes one pair, given as its two characters, out of the table.
func (c *Catalogue) DeleteVariantPair(ctx context.Context, viewer Viewer, pair string) error {
	return c.editVocabulary(ctx, viewer, "", func(s *store.Session) error { return s.VocabularyEditor().DeletePair(pair) })
}

// DeleteVariantPairs empties the table.
func (c *Catalogue) DeleteVariantPairs(ctx context.Context, viewer Viewer) error {
	return c.editVocabulary(ctx, viewer, "", func(s *store.Session) error { return s.VocabularyEditor().DeletePairs() })
}
