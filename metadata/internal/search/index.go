package search

import (
	"context"

	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/follow"
	"tapian/metadata/internal/fulltext"
	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/listing"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/syntax"
)

// Index is this process's index of the rubbings. It is only a cache, which follows the history before each search.
type Index struct {
	store    *store.Store
	contents *contents
	follower *follow.Follower
}

// NewIndex returns an index that is built by the first search.
func NewIndex(st *store.Store) *Index {
	contents := newContents(hanzi.NewFolder(nil))
	return &Index{store: st, contents: contents, follower: follow.New(st, contents)}
}

// Follow keeps the index up to date between searches, until ctx ends.
func (x *Index) Follow(ctx context.Context) { x.follower.Follow(ctx) }

// find runs a checked query.
func (x *Index) find(s *store.Session, query listing.Query, wanted follow.Patience) (fulltext.Result, error) {
	// The session's variants and codes may be a second behind those of another process.
	words, err := x.store.Vocabulary.Refresh(s.Conn)
	if err != nil {
		return fulltext.Result{}, err
	}
	s.Vocabulary = words
	asked, err := newRequest(s, query)
	if err != nil {
		return fulltext.Result{}, err
	}
	var found fulltext.Result
	err = x.follower.View(s, wanted, func(withheld map[int32]bool) { found = asked.run(x.contents, withheld) })
	return found, err
}

// backlogHints tells staff that a search has done without some rubbings. The public is not told of work that it cannot see.
func backlogHints(viewer policy.Viewer) []syntax.Hint {
	if viewer.Role == "" {
		return nil
	}
	message := fault.Errorf(fault.Invalid, "q", "Many records have just changed, and some are not found or counted yet. Search again in a moment.")
	return []syntax.Hint{{Code: "index_behind", Message: message}}
}
