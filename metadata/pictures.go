package metadata

import (
	"context"
	"database/sql"
	"errors"
	"image"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/golang/groupcache/lru"
)

// Picture is one page of a ready image: what a viewer zooms into.
type Picture struct {
	Image string `db:"image"`
	Page  int    `db:"page"`
	// Holder is the id of the rubbing or seal that the image belongs to, if any.
	Holder  string `db:"holder"`
	Caption string `db:"caption"`
	Width   int    `db:"width"`
	Height  int    `db:"height"`
	// Pyramid is the key of its derivatives in the object store. It is new with each build.
	Pyramid string `db:"pyramid"`
	// Detail is the part that a curator chose as the thumbnail, or is empty.
	Detail image.Rectangle `db:"-"`
	// Public reports whether anyone may see it.
	Public bool `db:"public"`
}

// ID is the picture's IIIF identifier: I0001, and I0001-p2 for a second page.
func (p Picture) ID() string {
	if p.Page == 1 {
		return p.Image
	}
	return p.Image + "-p" + strconv.Itoa(p.Page)
}

func (s *session) pictures(where condition) ([]Picture, error) {
	public, visible := Viewer{}.visible(Images), s.viewer.visible(Images)
	where = visible.and(where.sql, where.args...)
	var rows []struct {
		Picture
		X, Y, W, H int
	}
	err := s.all(&rows, `
		SELECT p.image, p.page, p.width, p.height, p.pyramid,
			coalesce(t.rubbing, t.seal, '') AS holder, coalesce(t.caption, '') AS caption,
			coalesce(t.detail_x, 0) AS x, coalesce(t.detail_y, 0) AS y, coalesce(t.detail_width, 0) AS w, coalesce(t.detail_height, 0) AS h,
			CASE WHEN `+public.sql+` THEN 1 ELSE 0 END AS public
		FROM image_pages p JOIN images t ON t.id = p.image `+Images.join+`
		WHERE `+where.sql+` ORDER BY t.display_order, t.number, p.page`, append(public.args, where.args...)...)
	pictures := make([]Picture, len(rows))
	for i, row := range rows {
		if pictures[i] = row.Picture; row.Page == 1 {
			pictures[i].Detail = image.Rect(row.X, row.Y, row.X+row.W, row.Y+row.H).Intersect(image.Rect(0, 0, row.Width, row.Height))
		}
	}
	return pictures, err
}

// Pictures returns, by the id of each record, the pictures that the viewer may
// see. For an image these are its pages. For a rubbing or a seal they are the pages
// of its images for browsing, in display order, and the first is its thumbnail.
// Other kinds have none.
func (c *Catalogue) Pictures(ctx context.Context, viewer Viewer, kind *Kind, records ...Record) (map[string][]Picture, error) {
	if kind != Images && kind != Rubbings && kind != Seals {
		return nil, nil
	}
	ids := make([]string, len(records))
	for i, record := range records {
		ids[i] = record.ID()
	}
	where := oneOf("t.id", ids)
	if kind != Images {
		where = oneOf("t."+kind.Key, ids).and("t.display_order > 0 AND t.replaced_by IS NULL")
	}
	pictures, err := c.read(ctx, viewer).pictures(where)
	byID := map[string][]Picture{}
	for _, p := range pictures {
		id := p.Holder
		if kind == Images {
			id = p.Image
		}
		byID[id] = append(byID[id], p)
	}
	return byID, err
}

// cacheLife is how long a change made by another process may go unnoticed.
const cacheLife = time.Second

// pictureCache spares the database a query for every tile.
type pictureCache struct {
	mutex   sync.Mutex
	entries *lru.Cache
}

func (c *pictureCache) get(key pictureKey) (cachedPicture, bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	found, _ := c.entries.Get(key)
	entry, ok := found.(cachedPicture)
	return entry, ok
}

func (c *pictureCache) add(key pictureKey, entry cachedPicture) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.entries.Add(key, entry)
}

type pictureKey struct{ id, viewer string }

type cachedPicture struct {
	pictures []Picture // one or none
	commits  uint64
	expires  time.Time
}

func newPictureCache() *pictureCache { return &pictureCache{entries: lru.New(8192)} }

// Picture finds a picture by its ID. It is quick enough to call for every tile:
// it sees a change made through this Catalogue at once, and any other within a second.
func (c *Catalogue) Picture(ctx context.Context, viewer Viewer, id string) (Picture, error) {
	key := pictureKey{id: id}
	if viewer.Role != "" {
		key.viewer = strings.Join(append([]string{viewer.Name, string(viewer.Role)}, viewer.Collections...), "\x00")
	}
	// Both are read before the query, so that a change during it outdates the answer.
	commits, asked := c.commits.Load(), time.Now()
	entry, ok := c.seen.get(key)
	if !ok || entry.commits != commits || asked.After(entry.expires) {
		wanted := Picture{Image: id, Page: 1}
		if image, page, paged := strings.Cut(id, "-p"); paged {
			number, _ := strconv.ParseInt(page, 10, 16)
			wanted = Picture{Image: image, Page: int(number)}
		}
		if !Images.isID(wanted.Image) || wanted.ID() != id {
			return Picture{}, notFound()
		}
		pictures, err := c.read(ctx, viewer).pictures(when("p.image = ? AND p.page = ?", wanted.Image, wanted.Page))
		if err != nil {
			return Picture{}, err
		}
		entry = cachedPicture{pictures: pictures, commits: commits, expires: asked.Add(cacheLife)}
		c.seen.add(key, entry)
	}
	if len(entry.pictures) == 0 {
		return Picture{}, notFound()
	}
	return entry.pictures[0], nil
}

// TileIndex returns the Page.TileIndex that the worker gave for a picture.
func (c *Catalogue) TileIndex(ctx context.Context, p Picture) ([]byte, error) {
	var index []byte
	err := c.read(ctx, system).one(&index, "SELECT tile_index FROM image_pages WHERE image = ? AND page = ? AND pyramid = ?",
		p.Image, p.Page, p.Pyramid)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, notFound()
	}
	return index, err
}
