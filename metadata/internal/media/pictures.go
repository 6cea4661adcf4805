package media

import (
	"context"
	"database/sql"
	"errors"
	"image"
	"slices"
	"sync"
	"time"

	"github.com/golang/groupcache/lru"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/table"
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
	// Rotation is how far staff have turned it clockwise: 0, 90, 180 or 270. Width and Height are those after the turn.
	Rotation int `db:"rotation"`
	// Pyramid is the key of its derivatives in the object store. It is new with each build.
	Pyramid string `db:"pyramid"`
	// Detail is the part that a curator chose as the thumbnail, or is empty.
	Detail image.Rectangle `db:"-"`
	// Public reports whether anyone may see it.
	Public bool `db:"public"`
	// MaxSide caps the scale for the viewer who asked: no part may be finer than the whole is at this longer side.
	// It is 0 if they get all that there is.
	MaxSide int `db:"-"`
	// ReducedFrom is the full size of a picture that Reduced has made, and is zero for any other.
	ReducedFrom image.Point `db:"-"`

	// collection is that of the image.
	collection string
	// formerPages is the image's column of that name, or "" unless an upgrade has corrected its picture.
	formerPages string
}

// loadPictures reads the pictures that meet a condition and that the viewer may see. In it, p is the page.
func loadPictures(s *store.Session, wanted clause.Condition) ([]Picture, error) {
	public := policy.Visible(policy.Public, schema.Images)
	where := policy.Visible(s.Viewer, schema.Images).And(wanted)
	query := `
		SELECT p.image, p.page, p.width, p.height, p.pyramid, coalesce(t.shown_rotation, 0) AS rotation,
			coalesce(t.rubbing, t.seal, '') AS holder, coalesce(t.caption, '') AS caption, coalesce(t.former_pages, '') AS former,
			coalesce(t.detail_x, 0) AS x, coalesce(t.detail_y, 0) AS y,
			coalesce(t.detail_width, 0) AS w, coalesce(t.detail_height, 0) AS h,
			coalesce(` + table.Expression(schema.Images, element.Collection) + `, '') AS collection,
			CASE WHEN ` + public.SQL + ` THEN 1 ELSE 0 END AS public
		FROM ` + table.From(schema.Images) + ` JOIN image_pages p ON p.image = t.id
		WHERE ` + where.SQL + ` ORDER BY t.display_order, t.number, p.page`
	var rows []struct {
		Picture
		X, Y, W, H int
		Former     string
		Collection string
	}
	if err := s.Select(&rows, query, slices.Concat(public.Args, where.Args)...); err != nil {
		return nil, err
	}

	pictures := make([]Picture, len(rows))
	for i, row := range rows {
		pictures[i] = row.Picture
		pictures[i].formerPages = row.Former
		pictures[i].collection = row.Collection
		pictures[i] = pictures[i].withMaxSide(s.Viewer, s.Vocabulary)
		if row.Page == 1 {
			detail := image.Rect(row.X, row.Y, row.X+row.W, row.Y+row.H)
			pictures[i].Detail = detail.Intersect(image.Rect(0, 0, row.Width, row.Height))
		}
	}
	return pictures, nil
}

// Pictures returns the pictures that the viewer may see, by the id of each image, rubbing or seal.
func Pictures(s *store.Session, kind *schema.Kind, ids []string) (map[string][]Picture, error) {
	var wanted clause.Condition
	switch kind {
	case schema.Images:
		wanted = clause.OneOf("t.id", ids)
	case schema.Rubbings, schema.Seals:
		wanted = clause.OneOf("t."+kind.Key, ids).AndWhen("t.display_order > 0 AND t.replaced_by IS NULL")
	default:
		return nil, nil
	}
	pictures, err := loadPictures(s, wanted)
	if err != nil {
		return nil, err
	}

	byID := map[string][]Picture{}
	for _, picture := range pictures {
		id := picture.Holder
		if kind == schema.Images {
			id = picture.Image
		}
		byID[id] = append(byID[id], picture)
	}
	return byID, nil
}

// pictureCache spares the database a query for every tile.
type pictureCache struct {
	mutex   sync.Mutex
	entries *lru.Cache
}

type pictureKey struct{ id, viewer string }

type cachedPicture struct {
	// pictures has one picture, or none if the viewer sees none of this id.
	pictures []Picture
	commits  uint64
	expires  time.Time
}

func newPictureCache() *pictureCache { return &pictureCache{entries: lru.New(8192)} }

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

// Picture finds a picture by its ID, or by one that it had before it was turned or corrected.
// It sees this process's changes at once, and any other within a second.
func (l *Library) Picture(ctx context.Context, viewer policy.Viewer, id string) (Picture, error) {
	key := pictureKey{id: id, viewer: policy.CacheKey(viewer)}
	// Both are read before the query, so that a change during it outdates the answer.
	commits := l.store.Commits()
	askedAt := time.Now()

	entry, ok := l.pictures.get(key)
	// An ID that is not the known one may be newer, from a process that has already seen a turn.
	isOtherTurn := len(entry.pictures) > 0 && entry.pictures[0].ID() != id
	if !ok || isOtherTurn || entry.commits != commits || askedAt.After(entry.expires) {
		wanted, isID := parsePictureID(id)
		if !isID {
			return Picture{}, fault.NoSuchRecord()
		}
		// A correction may have renumbered the pages.
		where := clause.When("p.image = ? AND (p.page = ? OR t.former_pages IS NOT NULL)", wanted.Image, wanted.Page)
		pictures, err := loadPictures(l.store.Read(ctx, viewer), where)
		if err != nil {
			return Picture{}, err
		}
		pictures = slices.DeleteFunc(pictures, func(p Picture) bool {
			_, isNamed := p.Under(id)
			return !isNamed
		})
		entry = cachedPicture{pictures: pictures, commits: commits, expires: askedAt.Add(database.CacheLife)}
		l.pictures.add(key, entry)
	}
	if len(entry.pictures) == 0 {
		return Picture{}, fault.NoSuchRecord()
	}
	// The cap is looked up anew, since a second in this cache would come on top of one in the vocabulary's.
	return entry.pictures[0].withMaxSide(viewer, l.store.Vocabulary.Current(ctx)), nil
}

// TileIndex returns the index that the worker gave for a picture.
func TileIndex(conn database.Conn, p Picture) ([]byte, error) {
	var index []byte
	err := conn.Get(&index, "SELECT tile_index FROM image_pages WHERE image = ? AND page = ? AND pyramid = ?", p.Image, p.Page, p.Pyramid)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, fault.NoSuchRecord()
	}
	return index, err
}
