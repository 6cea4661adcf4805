package metadata

import (
	"context"
	"slices"
	"strings"
)

// Get returns a record as the viewer may see it.
func (c *Catalogue) Get(ctx context.Context, viewer Viewer, kind *Kind, id string) (Record, error) {
	return c.read(ctx, viewer).get(kind, id)
}

// GetAll returns, by id, those of the records that the viewer may see. They may be of any kinds.
func (c *Catalogue) GetAll(ctx context.Context, viewer Viewer, ids []string) (map[string]Record, error) {
	return c.read(ctx, viewer).getAll(ids)
}

func (s *session) getAll(ids []string) (map[string]Record, error) {
	found := map[string]Record{}
	for _, kind := range Kinds() {
		for some := range slices.Chunk(slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return !kind.isID(id) }), maxPageSize) {
			among := oneOf("t.id", some)
			where := s.viewer.visible(kind).and(among.sql, among.args...)
			records, err := s.load(kind, "WHERE "+where.sql, where.args...)
			if err == nil {
				err = s.present(kind, records)
			}
			if err != nil {
				return nil, err
			}
			for _, record := range records {
				found[record.ID()] = record
			}
		}
	}
	return found, nil
}

func (s *session) get(kind *Kind, id string) (Record, error) {
	record, err := s.find(kind, id)
	if err != nil {
		return nil, err
	}
	shown := []Record{record}
	err = s.present(kind, shown)
	return shown[0], err
}

// find returns a record that the viewer may see, whole and as it is stored.
func (s *session) find(kind *Kind, id string) (Record, error) {
	return s.findWhere(kind, id, s.viewer.visible(kind))
}

// stored returns a record whoever asks, even from the trash.
func (s *session) stored(kind *Kind, id string) (Record, error) {
	return s.findWhere(kind, id, when("1 = 1"))
}

func (s *session) findWhere(kind *Kind, id string, where condition) (Record, error) {
	if !kind.isID(id) {
		return nil, notFound()
	}
	where = where.and("t.id = ?", id)
	records, err := s.load(kind, "WHERE "+where.sql, where.args...)
	if err != nil {
		return nil, err
	}
	if len(records) == 0 {
		return nil, notFound()
	}
	return records[0], nil
}

// present readies stored records to leave the package. It takes out what the
// viewer may not see, and derives the rest only from what is left.
func (s *session) present(kind *Kind, records []Record) error {
	if err := s.conceal(kind, records); err != nil || len(records) == 0 {
		return err
	}
	for _, e := range kind.Elements {
		if e.backlinks {
			if err := s.addBacklinks(e, records); err != nil {
				return err
			}
		}
	}
	if kind.finish == nil {
		return nil
	}
	return kind.finish(s, records)
}

func (s *session) conceal(kind *Kind, records []Record) error {
	hidden, err := s.hiddenLinks(kind, records...)
	for i, record := range records {
		owned := s.viewer.owns(kind, record)
		records[i], _ = prune(kind.Elements, record, func(e *Element, value any) bool {
			return hidden(e, value) || !owned && isRestricted(e, value)
		})
	}
	return err
}

// resolve turns what was typed for a link into an id. A rubbing may be named by
// its accession number too; "id:" or "no:" in front says which of the two is meant.
func (s *session) resolve(path string, targets []string, typed string) (string, error) {
	id, onlyID := strings.CutPrefix(typed, "id:")
	number, onlyNumber := strings.CutPrefix(typed, "no:")
	var found []string
	if kind := KindOf(id); kind != nil && slices.Contains(targets, kind.Key) {
		visible, err := s.visibleAmong([]string{id})
		if err != nil {
			return "", err
		} else if visible[id] {
			found = append(found, id)
		}
	}
	if slices.Contains(targets, Rubbings.Key) && (onlyNumber || !onlyID) {
		var numbered []string
		where := s.viewer.visible(Rubbings).and("t.accession_key = ? AND t.id <> ?", comparisonKey(number), id)
		if err := s.all(&numbered, "SELECT t.id FROM rubbings t WHERE "+where.sql, where.args...); err != nil {
			return "", err
		}
		found = append(found, numbered...)
	}
	switch len(found) {
	case 0:
		return "", Errorf(Invalid, path, "No record with the id or number %q was found.", typed)
	case 1:
		return found[0], nil
	}
	return "", Errorf(Invalid, path, "%[1]s is the id of one rubbing and the accession number of another. Write id:%[1]s or no:%[1]s.", typed)
}
