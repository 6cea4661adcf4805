package concordance

import (
	"slices"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/follow"
	"tapian/metadata/internal/listing"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/table"
)

// mostProbed is how many rubbings Has reads before it asks the index after all.
const mostProbed = 20

// Has reports whether Find would find anything for a text, for a page that might link to the concordance.
// It builds the index only if many rubbings seem to have such a box, and none of the first really has.
// Until the index is built, it misses a character that has been corrected since its boxes were saved.
func (x *Index) Has(s *store.Session, text string) (bool, error) {
	asked, err := x.readQuery(s, listing.Query{Text: text})
	if err != nil || !asked.isForAll && len(asked.characters) == 0 {
		return false, err
	}

	if !x.follower.IsBuilt() {
		ids, err := candidates(s, asked)
		if err != nil {
			return false, err
		}
		isFound, err := anyHas(s, ids, asked)
		if err != nil || isFound || len(ids) < mostProbed {
			return isFound, err
		}
	}
	isFound := false
	err = x.follower.View(s, follow.Prompt, func(withheld map[int32]bool) {
		isFound = newScan(x.contents, asked, withheld).findsAny()
	})
	return isFound, err
}

// candidates gives some rubbings that have accepted boxes on a public image, for a text that has the character.
func candidates(s *store.Session, asked *request) ([]string, error) {
	// Of a box's flags, which end it, 1 is accepted and 3 is accepted and doubtful.
	onPublicImage := clause.When("b.rubbing = x.rubbing AND b.transcription = x.transcription").
		AndWhen("(b.boxes || ' ' LIKE '%,1 %' OR b.boxes || ' ' LIKE '%,3 %')").
		And(clause.Exists(table.From(schema.Images), clause.When("t.id = b.image").And(policy.Visible(policy.Public, schema.Images))))

	hasCharacter := clause.Always()
	if !asked.isForAll {
		hasCharacter = clause.Never()
		for _, form := range follow.WithoutRepeats(slices.Concat(asked.characters, asked.normalForms())) {
			// A stray % would only make more candidates.
			hasCharacter = hasCharacter.OrWhen("x.characters LIKE ?", "%"+form+"%")
		}
	}
	where := hasCharacter.And(clause.Exists("box_sets b", onPublicImage))

	var ids []string
	err := s.Select(&ids, "SELECT x.rubbing FROM boxed_texts x WHERE "+where.SQL+" LIMIT ?", append(where.Args, mostProbed)...)
	return ids, err
}

// anyHas looks for a hit in one rubbing after another, each in an index of its own.
func anyHas(s *store.Session, ids []string, asked *request) (bool, error) {
	for _, id := range ids {
		index := newContents()
		put, err := index.Read(s, follow.NumbersOf(schema.Rubbings, []string{id}))
		if err != nil {
			return false, err
		}
		put()
		if newScan(index, asked, nil).findsAny() {
			return true, nil
		}
	}
	return false, nil
}

func (s *scan) findsAny() bool {
	return slices.ContainsFunc(s.stones, func(stone *stone) bool {
		return slices.ContainsFunc(stone.texts, func(t *text) bool { return s.count(t) > 0 })
	})
}
