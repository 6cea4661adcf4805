package metadata

import (
	"context"
	"slices"
	"sync"

	"tapian/metadata/internal/search"
)

// searchIndex is this process's index of the rubbings. It is only a cache: before
// each search it follows the history up to the last commit of any process.
type searchIndex struct {
	// updating lets one search at a time catch up, while the others may give up waiting.
	updating chan struct{}
	mutex    sync.RWMutex
	index    *search.Index
	state    indexState
}

type indexState struct {
	// Change is the number of the last change that the index has.
	Change int64
	// Revision is the vocabulary's, on which its texts depend.
	Revision string
}

func (s *session) indexState() (state indexState, err error) {
	err = s.one(&state, `SELECT (SELECT coalesce(max(number), 0) FROM history) AS change,
		(SELECT coalesce(max(value), '') FROM settings WHERE name = ?) AS revision`, searchRevision)
	return state, err
}

func (x *searchIndex) search(ctx context.Context, c *Catalogue, query search.Query) (search.Result, error) {
	wanted, err := c.read(ctx, system).indexState()
	if err != nil {
		return search.Result{}, err
	}
	x.mutex.RLock()
	behind := x.index == nil || x.state.Change < wanted.Change
	x.mutex.RUnlock()
	if behind {
		select {
		case x.updating <- struct{}{}:
		case <-ctx.Done():
			return search.Result{}, ctx.Err()
		}
		// Others wait for this work, so it does not end with the request that began it.
		done := make(chan error, 1)
		go func() {
			defer func() { <-x.updating }()
			ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*choreLimit)
			defer cancel()
			done <- x.catchUp(c.read(ctx, system))
		}()
		select {
		case err = <-done:
		case <-ctx.Done():
			err = ctx.Err()
		}
		if err != nil {
			return search.Result{}, err
		}
	}
	x.mutex.RLock()
	defer x.mutex.RUnlock()
	return x.index.Search(query), nil
}

func (x *searchIndex) catchUp(s *session) error {
	state, err := s.indexState()
	if err == nil {
		err = s.refreshVocabulary()
	}
	if err != nil || x.index != nil && state == x.state {
		return err
	}
	index := x.index
	if index == nil || state.Revision != x.state.Revision {
		index = search.NewIndex(s.words.folder)
		err = s.eachBatch(Rubbings, when("t.deleted_at IS NULL"), func(rubbings []Record) error { return x.put(s, index, nil, rubbings) })
	} else {
		err = x.update(s)
	}
	if err == nil {
		x.mutex.Lock()
		defer x.mutex.Unlock()
		x.index, x.state = index, state
	}
	return err
}

func (x *searchIndex) update(s *session) error {
	var changed []string
	err := s.all(&changed, `SELECT record FROM history WHERE number > ?
		UNION SELECT r.id FROM history h JOIN rubbings r ON r.original = h.record WHERE h.number > ?`, x.state.Change, x.state.Change)
	if err != nil {
		return err
	}
	for ids := range slices.Chunk(slices.DeleteFunc(changed, func(id string) bool { return !Rubbings.isID(id) }), maxPageSize) {
		among := oneOf("t.id", ids)
		rubbings, err := s.load(Rubbings, "WHERE t.deleted_at IS NULL AND "+among.sql, among.args...)
		if err == nil {
			err = x.put(s, x.index, ids, rubbings)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// put takes some ids out of an index and puts rubbings in, as one step.
func (x *searchIndex) put(s *session, index *search.Index, gone []string, rubbings []Record) error {
	ids := make([]string, len(rubbings))
	for i, rubbing := range rubbings {
		ids[i] = rubbing.ID()
	}
	public, err := s.as(Viewer{}).visibleAmong(ids)
	if err != nil {
		return err
	}
	originals, err := s.originalsOf(rubbings)
	if err != nil {
		return err
	}
	x.mutex.Lock()
	defer x.mutex.Unlock()
	for _, id := range gone {
		index.Remove(Rubbings.number(id))
	}
	for _, rubbing := range rubbings {
		document := s.words.document(rubbing, originals)
		// The second test holds the text that was read to the access that it had then.
		document.Public = public[rubbing.ID()] && rubbing["access"] == accessOpen
		index.Put(document)
	}
	return nil
}
