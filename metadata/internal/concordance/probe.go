package concordance

import (
	"slices"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/follow"
	"tapian/metadata/internal/listing"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// mostProbed is how many transcriptions Has looks at before it asks the index after all.
const mostProbed = 20

// Has reports whether Find would find anything for a text, for a page that might link to the concordance.
// It builds the index only if many boxed transcriptions have the character, and none of the first has a public box for it.
// Until the index is built, it misses a character that has been corrected since its boxes were saved.
func (x *Index) Has(s *store.Session, text string) (bool, error) {
	asked, err := x.readQuery(s, listing.Query{Text: text})
	if err != nil || !asked.isForAll && len(asked.characters) == 0 {
		return false, err
	}

	if !x.follower.IsBuilt() {
		ids, err := boxedWith(s, asked)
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

// boxedWith gives the rubbing of each of the first transcriptions that have boxes, and a character that is asked for.
func boxedWith(s *store.Session, asked *request) ([]string, error) {
	where := clause.Always()
	if !asked.isForAll {
		where = clause.Never()
		for _, form := range follow.WithoutRepeats(slices.Concat(asked.characters, asked.normalForms())) {
			// A stray % would only give more rubbings to look at.
			where = where.OrWhen("characters LIKE ?", "%"+form+"%")
		}
	}
	var ids []string
	err := s.Select(&ids, "SELECT rubbing FROM boxed_texts WHERE "+where.SQL+" LIMIT ?", append(where.Args, mostProbed)...)
	return ids, err
}

// anyHas looks for a hit in an index of just some rubbings. The first is mostly enough, so it is read alone.
func anyHas(s *store.Session, ids []string, asked *request) (bool, error) {
	numbers := follow.WithoutRepeats(follow.NumbersOf(schema.Rubbings, ids))
	first := min(len(numbers), 1)
	index := newContents()
	for _, some := range [][]int32{numbers[:first], numbers[first:]} {
		add, err := index.Read(s, some)
		if err != nil {
			return false, err
		}
		add()
		if newScan(index, asked, nil).findsAny() {
			return true, nil
		}
	}
	return false, nil
}

// findsAny is for a request without filters.
func (s *scan) findsAny() bool {
	if !s.mayFind || len(s.withheld) == 0 {
		return s.mayFind
	}
	return slices.ContainsFunc(s.stones, func(stone *stone) bool {
		return slices.ContainsFunc(stone.texts, func(t *text) bool { return s.count(t) > 0 })
	})
}
