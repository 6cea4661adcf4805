package metadata

import (
	"context"
	"slices"
)

// Each passes all records that match and that the viewer may see to use, some
// hundreds at a time and in order of id. Rubbings match as in Search, and other
// kinds as in List. The query's page and order are ignored.
func (c *Catalogue) Each(ctx context.Context, viewer Viewer, kind *Kind, query Query, use func([]Record) error) error {
	s := c.read(ctx, viewer)
	if err := query.check(); err != nil {
		return err
	}
	batch := func(where condition) error {
		return s.eachBatch(kind, where, func(records []Record) error {
			if err := s.present(kind, records); err != nil {
				return err
			}
			return use(records)
		})
	}
	if kind != Rubbings || query.Text == "" && len(query.Filters) == 0 {
		where, err := s.matching(kind, query)
		if err != nil {
			return err
		}
		return batch(where)
	}
	asked, err := s.searchQuery(query)
	if err != nil {
		return err
	}
	asked.Offset, asked.Limit = 0, 0
	found, err := c.index.search(ctx, c, asked)
	if err != nil {
		return err
	}
	for numbers := range slices.Chunk(slices.Sorted(slices.Values(found.Numbers)), maxPageSize) {
		ids := make([]string, len(numbers))
		for i, number := range numbers {
			ids[i] = Rubbings.id(number)
		}
		among := oneOf("t.id", ids)
		if err := batch(viewer.visible(kind).and(among.sql, among.args...)); err != nil {
			return err
		}
	}
	return nil
}

// eachBatch reads all of a kind's records that meet a condition, with no regard to access.
func (s *session) eachBatch(kind *Kind, where condition, use func([]Record) error) error {
	for after := 0; ; {
		next := where.and("t.number > ?", after)
		records, err := s.load(kind, "WHERE "+next.sql+" ORDER BY t.number LIMIT ?", append(next.args, maxPageSize)...)
		if err != nil || len(records) == 0 {
			return err
		}
		after = kind.number(records[len(records)-1].ID())
		if err := use(records); err != nil {
			return err
		}
	}
}
