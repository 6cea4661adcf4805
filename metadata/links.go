package metadata

import (
	"maps"
	"slices"
)

// The links table repeats every link that a record holds, so that links can be
// followed backwards and the access rule can see them.

// maxBacklinks bounds the ids listed in a record. The "linked" filter pages through all.
const maxBacklinks = 500

func (s *session) saveLinks(kind *Kind, before, after Record) (err error) {
	type row struct {
		target, path string
		restricted   bool
	}
	rows := func(record Record) map[row]bool {
		found := map[row]bool{}
		walk(kind.Elements, record, func(v visit) {
			if id, _ := v.Value.(string); v.Type == Link {
				found[row{id, v.Plain, v.Hidden}] = true
			}
		})
		return found
	}
	links := rows(after)
	if maps.Equal(rows(before), links) {
		return nil
	}
	if before != nil {
		_, err = s.exec("DELETE FROM links WHERE source = ?", after.ID())
	}
	for r := range links {
		if err == nil {
			err = s.insertRow("links", map[string]any{"source": after.ID(), "target": r.target, "path": r.path, "restricted": asInt(r.restricted)})
		}
	}
	return err
}

func asInt(b bool) int {
	if b {
		return 1
	}
	return 0
}

// selectFor runs a query that ends in a condition on a column, for any number of its values.
func (s *session) selectFor(ids []string, query, column string, args ...any) ([]string, error) {
	var all []string
	for some := range slices.Chunk(ids, 500) {
		var found []string
		among := oneOf(column, some)
		if err := s.all(&found, query+among.sql, slices.Concat(args, among.args)...); err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

// visibleAmong says which of the ids, of any kinds, the viewer may see.
func (s *session) visibleAmong(ids []string) (map[string]bool, error) {
	byKind := map[*Kind][]string{}
	for _, id := range ids {
		byKind[KindOf(id)] = append(byKind[KindOf(id)], id)
	}
	visible := map[string]bool{}
	for kind, ids := range byKind {
		where := s.viewer.visible(kind)
		found, err := s.selectFor(ids, "SELECT t.id FROM "+kind.from()+" WHERE "+where.sql+" AND ", "t.id", where.args...)
		if err != nil {
			return nil, err
		}
		for _, id := range found {
			visible[id] = true
		}
	}
	return visible, nil
}

func (s *session) addBacklinks(e *Element, records []Record) error {
	from := kindByKey(e.Targets[0])
	ids, byID := make([]string, len(records)), map[string][]Record{}
	for i, record := range records {
		ids[i], byID[record.ID()] = record.ID(), append(byID[record.ID()], record)
	}
	among := oneOf("l.target", ids)
	where := s.viewer.followable(from).and(among.sql, among.args...)
	var rows []struct {
		Target, ID string
		Number     int
	}
	err := s.all(&rows, "SELECT DISTINCT l.target, t.id, t.number FROM links l, "+from.from()+" WHERE t.id = l.source AND "+where.sql+" ORDER BY t.number", where.args...)
	for _, row := range rows {
		for _, record := range byID[row.Target] {
			if found := values(record[e.Key]); len(found) < maxBacklinks {
				record[e.Key] = append(found, row.ID)
			}
		}
	}
	return err
}

// redirectLinks points the links to a replaced image at its re-scan. A region
// is scaled with the image, which is right if the two are framed alike.
func (s *session) redirectLinks(old, rescan Record) error {
	sources, err := s.selectFor([]string{old.ID()}, "SELECT DISTINCT source FROM links WHERE ", "target")
	if err != nil {
		return err
	}
	for _, id := range sources {
		kind := KindOf(id)
		before, err := s.stored(kind, id)
		if err != nil {
			return err
		}
		after := cloneRecord(kind, before)
		walk(kind.Elements, after, func(v visit) {
			if v.Type != Link || v.Value != old.ID() {
				return
			}
			if list, ok := v.Parent[v.Key].([]any); ok {
				list[slices.Index(list, v.Value)] = rescan.ID()
				return
			}
			v.Parent[v.Key] = rescan.ID()
			for key, side := range map[string]string{"x": "width", "width": "width", "y": "height", "height": "height"} {
				if v.Parent[key] != nil && old.Int(side) > 0 {
					v.Parent[key] = max(v.Parent.Int(key)*rescan.Int(side)/old.Int(side), min(v.Parent.Int(key), 1))
				}
			}
		})
		if err := s.store(kind, "update", before, after); err != nil {
			return err
		}
	}
	return nil
}
