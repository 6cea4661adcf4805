package derivatives

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"runtime"

	"tapian/assets"
	"tapian/derivatives/internal/codec"
	"tapian/derivatives/internal/pyramid"
	"tapian/derivatives/internal/shared"
	"tapian/metadata"
)

// The memory that a Renderer keeps to.
const (
	indexCacheSize = 32 << 20
	tileCacheSize  = 64 << 20
	viewCacheSize  = 32 << 20
	renderBudget   = 512 << 20
)

// Renderer gives views of pictures. It does not check access: it is given
// pictures that the catalogue has let the viewer see, and keeps to their MaxSide.
type Renderer struct {
	catalogue *metadata.Catalogue
	store     *assets.Store
	codec     codec.Codec

	indexes *shared.Cache[string]
	tiles   *shared.Cache[tileKey]
	views   *shared.Cache[viewKey]
	renders *shared.Work[viewKey]
	// lengthy admits lengthy examinations to renders.
	lengthy *shared.Work[viewKey]
}

type tileKey struct {
	pyramid string
	// geometry tells a reduced picture from the full one.
	geometry pyramid.Geometry
	entry    int
}

type viewKey struct {
	pyramid string
	// geometry tells a reduced picture from the full one.
	geometry pyramid.Geometry
	view     View
	// question is that of an Examination, whose pictures are all in pyramid.
	question string
}

// NewRenderer makes a Renderer. It is safe for concurrent use, and one is enough for a process.
func NewRenderer(catalogue *metadata.Catalogue, store *assets.Store) *Renderer {
	return &Renderer{
		catalogue: catalogue, store: store, codec: codec.Best(),
		indexes: shared.NewCache[string](indexCacheSize),
		tiles:   shared.NewCache[tileKey](tileCacheSize),
		views:   shared.NewCache[viewKey](viewCacheSize),
		renders: shared.NewWork[viewKey](renderBudget, runtime.GOMAXPROCS(0)),
		lengthy: shared.NewWork[viewKey](renderBudget/2, max(runtime.GOMAXPROCS(0)/2, 1)),
	}
}

// Render returns a view's encoded bytes, which must be closed, and their length.
//
// A stored tile or preview is one ranged read. Anything else is made from the
// nearest level of the pyramid, within a memory budget: when that stays used up
// for some seconds, the error is a *metadata.Error with the reason Unavailable.
func (r *Renderer) Render(ctx context.Context, p metadata.Picture, view View) (io.ReadCloser, int64, error) {
	if err := view.check(p); err != nil {
		return nil, 0, err
	}
	index, err := r.index(ctx, p)
	if err != nil {
		return nil, 0, err
	}
	if view.Quality == "gray" && index.Channels() == 1 {
		view.Quality = "color"
	}
	entry, isEntry := storedEntry(geometry(p), view)
	if isEntry {
		if stored, ok := inStore(p, entry); ok {
			return r.openEntry(ctx, p, index, stored)
		}
		if data, ok := r.tiles.Get(tileKey{p.Pyramid, geometry(p), entry.Number}); ok {
			return io.NopCloser(bytes.NewReader(data)), int64(len(data)), nil
		}
	}

	key := viewKey{pyramid: p.Pyramid, geometry: geometry(p), view: view}
	if data, ok := r.views.Get(key); ok {
		return io.NopCloser(bytes.NewReader(data)), int64(len(data)), nil
	}
	plan := newPlan(geometry(p), index.Channels(), view)
	memory := plan.memory()
	if isReduced(p) {
		memory += reducingMemory
	}
	result, err := r.renders.Do(ctx, key, memory, func(ctx context.Context) ([]byte, error) {
		if isEntry && !entry.IsPreview {
			return r.reducedTile(ctx, p, index, entry)
		}
		data, err := plan.render(ctx, r.codec, func(ctx context.Context, tile pyramid.Entry, buffer *bytes.Buffer) error {
			return r.readTile(ctx, p, index, tile, buffer)
		})
		if err == nil {
			r.views.Add(key, data)
		}
		return data, err
	})
	if err != nil {
		return nil, 0, err
	}
	return result, result.Size(), nil
}

func (r *Renderer) index(ctx context.Context, p metadata.Picture) (pyramid.Index, error) {
	if index, ok := r.indexes.Get(p.Pyramid); ok {
		return index, nil
	}
	index, err := r.catalogue.TileIndex(ctx, p)
	if err == nil {
		err = pyramid.Index(index).Check(storedGeometry(p))
	}
	if err != nil {
		return nil, err
	}
	r.indexes.Add(p.Pyramid, index)
	return index, nil
}

// readTile adds a tile of a full or a reduced picture to a buffer.
func (r *Renderer) readTile(
	ctx context.Context, p metadata.Picture, index pyramid.Index, tile pyramid.Entry, buffer *bytes.Buffer,
) error {
	if stored, ok := inStore(p, tile); ok {
		return r.readEntry(ctx, p, index, stored, buffer)
	}
	data, err := r.reducedTile(ctx, p, index, tile)
	buffer.Write(data)
	return err
}

// readEntry adds an entry of the stored pyramid to a buffer.
func (r *Renderer) readEntry(
	ctx context.Context, p metadata.Picture, index pyramid.Index, entry pyramid.Entry, buffer *bytes.Buffer,
) error {
	body, _, err := r.openEntry(ctx, p, index, entry)
	if err != nil {
		return err
	}
	defer body.Close()
	_, err = buffer.ReadFrom(body)
	return err
}

// openEntry caches only what comes from S3. For a folder, the system's own cache does that.
func (r *Renderer) openEntry(ctx context.Context, p metadata.Picture, index pyramid.Index, entry pyramid.Entry) (io.ReadCloser, int64, error) {
	offset, length := index.Span(entry)
	if r.store.Local() {
		body, err := r.store.Read(ctx, p.Pyramid, offset, length)
		if err != nil {
			return nil, 0, err
		}
		body, err = begin(body)
		return body, length, err
	}
	key := tileKey{p.Pyramid, storedGeometry(p), entry.Number}
	data, ok := r.tiles.Get(key)
	if !ok {
		body, err := r.store.Read(ctx, p.Pyramid, offset, length)
		if err != nil {
			return nil, 0, err
		}
		defer body.Close()
		data = make([]byte, length)
		if _, err := io.ReadFull(body, data); err != nil {
			return nil, 0, fmt.Errorf("reading a tile of %s: %w", p.ID(), err)
		}
		r.tiles.Add(key, data)
	}
	return io.NopCloser(bytes.NewReader(data)), length, nil
}
