package metadata

import (
	"context"
	"fmt"
	"strconv"
	"strings"
)

// Get returns a record as the viewer may see it.
func (c *Catalogue) Get(ctx context.Context, viewer Viewer, kind *Kind, id string) (Record, error) {
	return c.read(ctx, viewer).get(kind, id)
}

func (s *session) get(kind *Kind, id string) (Record, error) {
	record, err := s.find(kind, id)
	if err != nil {
		return nil, err
	}
	return record, s.present(kind, []Record{record})
}

// find returns a record that the viewer may see, whole and as it is stored.
func (s *session) find(kind *Kind, id string) (Record, error) {
	if !kind.isID(id) {
		return nil, notFound()
	}
	where := s.viewer.visible(kind).and("t.id = ?", id)
	records, err := s.load(kind, "WHERE "+where.sql, where.args...)
	if err != nil {
		return nil, err
	}
	if len(records) == 0 {
		return nil, notFound()
	}
	return records[0], nil
}

// present readies stored records to leave the package.
func (s *session) present(kind *Kind, records []Record) error {
	if kind.finish != nil {
		if err := kind.finish(s, records); err != nil {
			return err
		}
	}
	for _, record := range records {
		s.viewer.redact(kind, record)
	}
	return nil
}

func (k *Kind) id(number int) string { return fmt.Sprintf("%s%04d", k.Prefix, number) }

func (k *Kind) isID(id string) bool {
	number, err := strconv.Atoi(strings.TrimPrefix(id, k.Prefix))
	return err == nil && number > 0 && k.id(number) == id
}

// resolve turns what was typed for a link into an id. A rubbing may be named by
// its accession number too; "id:" or "no:" in front says which of the two is meant.
func (s *session) resolve(path string, kind *Kind, typed string) (string, error) {
	id, onlyID := strings.CutPrefix(typed, "id:")
	where := s.viewer.visible(kind)
	switch number, onlyNumber := strings.CutPrefix(typed, "no:"); {
	case onlyID || kind != Rubbings:
		where = where.and("t.id = ?", id)
	case onlyNumber:
		where = where.and("t.accession_key = ?", comparisonKey(number))
	default:
		where = where.and("t.id = ? OR t.accession_key = ?", id, comparisonKey(typed))
	}
	var ids []string
	if err := s.all(&ids, "SELECT t.id FROM "+kind.Plural+" t "+kind.join+" WHERE "+where.sql, where.args...); err != nil {
		return "", err
	}
	switch len(ids) {
	case 0:
		return "", Errorf(Invalid, path, "No record with the id or number %q was found.", typed)
	case 1:
		return ids[0], nil
	}
	return "", Errorf(Invalid, path, "%[1]s is the id of one rubbing and the accession number of another. Write id:%[1]s or no:%[1]s.", typed)
}

// condition is a piece of a WHERE clause.
type condition struct {
	sql  string
	args []any
}

func when(sql string, args ...any) condition { return condition{sql, args} }

func (c condition) and(sql string, args ...any) condition { return c.join("AND", sql, args) }
func (c condition) or(sql string, args ...any) condition  { return c.join("OR", sql, args) }

func (c condition) join(operator, sql string, args []any) condition {
	return condition{"((" + c.sql + ") " + operator + " (" + sql + "))", append(c.args[:len(c.args):len(c.args)], args...)}
}

// oneOf is true where the column has one of the values.
func oneOf(column string, values []string) condition {
	if len(values) == 0 {
		return when("1 = 0")
	}
	args := make([]any, len(values))
	for i, value := range values {
		args[i] = value
	}
	return when(column+" IN ("+placeholders(len(args))+")", args...)
}
