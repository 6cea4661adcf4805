package metadata

import (
	"cmp"
	"context"
	"crypto/rand"
	"maps"
	"strings"
	"time"
)

// NewImage is a master that has arrived, and what its sender said of it.
type NewImage struct {
	// Fields are elements of Images. They must include file_name.
	Fields Record
	SHA256 string
	Size   int64
	Format string
	// Replace makes this a re-scan: of the image with that id or, if it is
	// ReplaceByName, of the rubbing's image with the same file name.
	Replace string
}

// ReplaceByName is a value for NewImage.Replace.
const ReplaceByName = "true"

// waitingToReplace is true of the re-scan that will replace the given image once it is ready.
// An image has a width from the first time that it is ready, even while it is rebuilt.
const waitingToReplace = "replaces = ? AND width IS NULL AND replaced_by IS NULL AND deleted_at IS NULL"

// AddImage catalogues a master and queues it, in one transaction. If the rubbing
// has these bytes already, it returns that image and false.
//
// Keep must make the master durable. It is called after the checks have passed
// and before the commit, so a refused master is not stored and a catalogued one
// is never missing. It may take long: no transaction is open meanwhile.
func (c *Catalogue) AddImage(ctx context.Context, viewer Viewer, image NewImage, keep func() error) (Record, bool, error) {
	if err := viewer.MayWrite(Images); err != nil {
		return nil, false, err
	}
	pin := rand.Text()
	err := c.write(ctx, viewer, func(s *session) error {
		if err := s.rehearse(func() error { _, _, err := s.addImage(image); return err }); err != nil {
			return err
		}
		return s.insertRow("master_pins", map[string]any{"pin": pin, "sha256": image.SHA256, "pinned_at": now()})
	})
	if err == nil {
		err = keep()
	}
	if err != nil {
		return nil, false, err
	}
	var added bool
	record, err := c.change(ctx, viewer, Images, func(s *session) (id string, err error) {
		var failed int
		if id, added, err = s.addImage(image); err == nil {
			// Its master may have been missing or damaged, and is whole now.
			err = s.one(&failed, "SELECT count(*) FROM images WHERE id = ? AND status = 'failed'", id)
		}
		if err == nil {
			err = s.masterStored(image.SHA256)
		}
		if err == nil && (added || failed > 0) {
			err = s.enqueue(id, 0)
		}
		if err == nil {
			_, err = s.exec("DELETE FROM master_pins WHERE pin = ? OR pinned_at < ?", pin, timestamp(time.Now().Add(-pinLife)))
		}
		return id, err
	})
	return record, added, err
}

// CheckImage reports what AddImage would refuse, before the master is sent. A
// duplicate name can be told from the same file only if the SHA256 is given.
func (c *Catalogue) CheckImage(ctx context.Context, viewer Viewer, image NewImage) error {
	hasDigest := len(image.SHA256) == 64 && strings.Trim(image.SHA256, "0123456789abcdef") == ""
	if !hasDigest && image.SHA256 != "" {
		return Errorf(Invalid, "sha256", "A SHA-256 has 64 hexadecimal digits.")
	}
	image.SHA256, image.Size = cmp.Or(image.SHA256, strings.Repeat("0", 64)), 1
	err := c.write(ctx, viewer, func(s *session) error {
		return s.rehearse(func() error { _, _, err := s.addImage(image); return err })
	})
	if refusals := Refusals(err); !hasDigest && len(refusals) == 1 && refusals[0].Reason == Conflict && refusals[0].Field == "file_name" {
		return nil
	}
	return err
}

func (s *session) addImage(image NewImage) (id string, added bool, err error) {
	record, err := s.validate(Images, nil, image.Fields)
	if err != nil {
		return "", false, err
	}
	old, err := s.findReplaced(record, image.Replace)
	if err != nil {
		return "", false, err
	}
	if old != nil {
		if record, err = s.validate(Images, inheritance(old), image.Fields); err != nil {
			return "", false, err
		}
	}
	maps.Copy(record, Record{
		"sha256": image.SHA256, "size": image.Size, "format": image.Format,
		"status": "queued", "progress": int64(0), "uploaded_by": s.viewer.Name,
	})
	if err := s.permit(Images, old, record); err != nil {
		return "", false, err
	}
	if twin, err := s.sibling(record, "sha256", image.SHA256); err != nil || twin != "" {
		return twin, false, err
	}
	if old != nil {
		return s.addRescan(old, record)
	}
	err = s.save(Images, "create", nil, record)
	return record.ID(), true, err
}

// holderOf is the id of the rubbing or seal that an image or a highlight belongs to, or "".
func holderOf(record Record) string { return record.Text("rubbing") + record.Text("seal") }

// inheritCollection gives a record its holder's collection.
func (s *session) inheritCollection(record Record) error {
	if record["rubbing"] != nil && record["seal"] != nil {
		return Errorf(Invalid, "seal", "An image belongs to a rubbing or to a seal, not to both.")
	}
	if delete(record, "collection"); holderOf(record) == "" {
		return nil
	}
	var collection string
	err := s.one(&collection, "SELECT collection FROM "+KindOf(holderOf(record)).table()+" WHERE id = ?", holderOf(record))
	record["collection"] = collection
	return err
}

// beside is true of the current images that have the same holder as this one.
func beside(image Record) condition {
	where := when("rubbing IS NULL AND seal IS NULL AND uploaded_by = ?", image["uploaded_by"])
	if holder := holderOf(image); holder != "" {
		where = when(KindOf(holder).Key+" = ?", holder)
	}
	return where.and("deleted_at IS NULL AND replaced_by IS NULL")
}

// sibling finds another image beside this one with a value in a column. An
// image that is being replaced comes before its re-scan.
func (s *session) sibling(image Record, column, value string) (string, error) {
	where := beside(image).and(column+" = ? AND id <> ?", value, image.ID())
	if column == "name_key" {
		where = where.and("id <> ? AND coalesce(replaces, '-') <> ?", image.Text("replaces"), image.ID())
	}
	var ids []string
	if err := s.all(&ids, "SELECT id FROM images WHERE "+where.sql+" ORDER BY number", where.args...); err != nil || len(ids) == 0 {
		return "", err
	}
	return ids[0], nil
}

func checkImage(s *session, before, image Record) error {
	// An image that moves comes last among its new neighbours, unless it is given a place.
	if moved := before != nil && holderOf(before) != holderOf(image); image["display_order"] == nil || moved && before["display_order"] == image["display_order"] && image.Int("display_order") > 0 {
		var last int64
		where := beside(image)
		if err := s.one(&last, "SELECT coalesce(max(display_order), 0) FROM images WHERE "+where.sql, where.args...); err != nil {
			return err
		}
		image["display_order"] = last + 1
	}
	if holderOf(image) == "" || image["replaced_by"] != nil {
		return nil
	}
	if twin, err := s.sibling(image, "sha256", image.Text("sha256")); err != nil {
		return err
	} else if twin != "" {
		return Errorf(Conflict, "rubbing", "The rubbing already has this very file, as %s.", twin)
	}
	namesake, err := s.sibling(image, "name_key", comparisonKey(image.Text("file_name")))
	if err == nil && namesake != "" {
		return Errorf(Conflict, "file_name", "Duplicate: the rubbing already has another file named %q (%s). Rename this one, or send it as a replacement.",
			image.Text("file_name"), namesake)
	}
	return err
}

// Retry queues a failed image again.
func (c *Catalogue) Retry(ctx context.Context, viewer Viewer, id string) (Record, error) {
	return c.change(ctx, viewer, Images, func(s *session) (string, error) {
		image, err := s.findToChange(Images, id, 0)
		if err != nil {
			return "", err
		}
		if image["status"] != "failed" {
			return "", Errorf(Conflict, "", "Only an image that has failed can be retried.")
		}
		return id, s.enqueue(id, 0)
	})
}
