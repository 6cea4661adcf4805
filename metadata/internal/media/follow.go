package media

import (
	"database/sql"
	"errors"
	"slices"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/regions"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// This file has links follow an image from one scan to another.

// scan is an image's place among the scans that replace each other.
type scan struct {
	ID, Holder, Replaces, ReplacedBy string
	Trashed                          bool
}

// readScan returns the zero scan for an image that is not there.
func readScan(s *store.Session, id string) (scan, error) {
	var found scan
	err := s.Get(&found, `SELECT id, coalesce(rubbing, seal, '') AS holder, coalesce(replaces, '') AS replaces,
		coalesce(replaced_by, '') AS replacedby, deleted_at IS NOT NULL AS trashed FROM images WHERE id = ?`, id)
	if errors.Is(err, sql.ErrNoRows) {
		return scan{}, nil
	}
	return found, err
}

// CurrentScan returns the id of the image that stands for this one now. That is its latest
// re-scan or, for a re-scan that has given way again, the image that it had replaced.
func CurrentScan(s *store.Session, id string) (string, error) {
	current, err := readScan(s, id)
	if err != nil {
		return "", err
	}
	for {
		next, err := nextScan(s, current)
		if err != nil {
			return "", err
		}
		if next.ID == "" || next.Holder != current.Holder {
			return id, nil
		}
		current = next
		id = next.ID
	}
}

// nextScan returns the zero scan if nothing has taken an image's place.
func nextScan(s *store.Session, image scan) (scan, error) {
	if image.ReplacedBy != "" {
		return readScan(s, image.ReplacedBy)
	}
	if !image.Trashed || image.Replaces == "" {
		return scan{}, nil
	}
	old, err := readScan(s, image.Replaces)
	if err != nil {
		return scan{}, err
	}
	stillReplaced, err := isReplacedBy(s, old, image.ID)
	if err != nil || stillReplaced {
		return scan{}, err
	}
	return old, nil
}

// isReplacedBy reports whether an image has been replaced by another, directly or through further scans.
func isReplacedBy(s *store.Session, image scan, id string) (bool, error) {
	for image.ReplacedBy != "" && image.ReplacedBy != id {
		var err error
		image, err = readScan(s, image.ReplacedBy)
		if err != nil {
			return false, err
		}
	}
	return image.ReplacedBy == id, nil
}

// followLinks points those links of a record that lead to one of some images at their current scans.
func followLinks(s *store.Session, kind *schema.Kind, record schema.Record, images []string) error {
	var links []schema.Node
	schema.Walk(kind.Elements, record, func(node schema.Node) {
		if node.Type == schema.Link && !node.ReadOnly && slices.Contains(images, node.Text()) {
			links = append(links, node)
		}
	})

	for _, link := range links {
		current, err := CurrentScan(s, link.Text())
		if err != nil {
			return err
		}
		switch {
		case current == link.Text():
		case link.Repeatable:
			link.Parent[link.Key] = replaceOnce(link.Parent.Values(link.Key), link.Text(), current)
		case link.Outer != nil && link.Outer.Key == element.Region:
			if err := regions.Move(s, record.ID(), *link.Outer, current); err != nil {
				return err
			}
		default:
			link.Parent[link.Key] = current
		}
	}
	return nil
}

// replaceOnce puts one id in the place of another, unless the list has it already.
func replaceOnce(ids []any, old, current any) []any {
	i := slices.Index(ids, old)
	if slices.Contains(ids, current) {
		return slices.Delete(slices.Clone(ids), i, i+1)
	}
	return slices.Replace(slices.Clone(ids), i, i+1, current)
}

// redirectLinks has every record that links to one of some images follow it to its current scan.
func redirectLinks(s *store.Session, images []string) error {
	sources, err := s.Texts("SELECT DISTINCT source FROM links", clause.OneOf("target", images))
	if err != nil {
		return err
	}
	slices.Sort(sources)
	for _, id := range sources {
		kind := schema.KindOf(id)
		before, err := s.Stored(kind, id)
		if err != nil {
			return err
		}
		after := schema.Clone(kind, before)
		if err := followLinks(s, kind, after, images); err != nil {
			return err
		}
		if schema.Same(before, after) {
			continue
		}
		if err := s.WriteVersion(kind, history.Update, before, after); err != nil {
			return err
		}
	}
	return nil
}

// EarlierScans lists the images that this one has replaced, directly or through others.
func EarlierScans(s *store.Session, id string) ([]string, error) {
	var all []string
	level := []string{id}
	for len(level) > 0 {
		var err error
		level, err = s.Texts("SELECT id FROM images", clause.OneOf("replaced_by", level))
		if err != nil {
			return nil, err
		}
		all = append(all, level...)
	}
	return all, nil
}
