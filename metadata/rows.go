package metadata

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"
)

// This file maps records to rows and back, by the schema alone.

// column is an element and the place where it is kept.
type column struct {
	name    string
	element *Element
	group   string // the key of the group that the element is in, if any
}

func (k *Kind) columns() []column {
	var all []column
	for _, e := range k.Elements {
		switch {
		case e.column && e.Type == Group:
			for _, child := range e.Children {
				all = append(all, column{name: e.Key + "_" + child.Key, element: child, group: e.Key})
			}
		case e.column || e.expr != "":
			all = append(all, column{name: e.Key, element: e})
		}
	}
	return all
}

func (e *Element) tableColumns() []column {
	var all []column
	for _, child := range e.Children {
		if !child.derived {
			all = append(all, column{name: child.Key, element: child})
		}
	}
	return all
}

// described lists the elements that are kept in the JSON description.
func (k *Kind) described() []*Element {
	return slices.DeleteFunc(slices.Clone(k.Elements), func(e *Element) bool {
		return e.column || e.table != "" || e.expr != "" || e.derived
	})
}

func selectList(columns []column) string {
	names := make([]string, len(columns))
	for i, c := range columns {
		if names[i] = c.element.expr; names[i] == "" {
			names[i] = `t."` + c.name + `"`
		}
	}
	return strings.Join(names, ", ")
}

// load reads whole records, with no regard to access. The clause begins with WHERE.
func (s *session) load(kind *Kind, clause string, args ...any) ([]Record, error) {
	columns, described := kind.columns(), kind.described()
	description := "'{}'"
	if len(described) > 0 {
		description = "t.description"
	}
	var records []Record
	query := fmt.Sprintf("SELECT %s, %s FROM %s %s", description, selectList(columns), kind.from(), clause)
	err := s.scan(query, args, columns, func(description string, record Record) error {
		var document Record
		if err := json.Unmarshal([]byte(description), &document); err != nil {
			return fmt.Errorf("the description of %s: %w", record.ID(), err)
		}
		maps.Copy(record, restoreTypes(described, document))
		records = append(records, record)
		return nil
	})
	if err != nil || len(records) == 0 {
		return nil, err
	}
	for _, e := range kind.Elements {
		if e.table != "" {
			if err := s.loadTable(e, records); err != nil {
				return nil, err
			}
		}
	}
	return records, nil
}

func (s *session) loadTable(e *Element, records []Record) error {
	byID := make(map[string]Record, len(records))
	for _, record := range records {
		byID[record.ID()] = record
	}
	columns := e.tableColumns()
	query, args, err := sqlx.In(
		fmt.Sprintf("SELECT t.parent, %s FROM %s t WHERE t.parent IN (?) ORDER BY t.position", selectList(columns), e.table),
		slices.Collect(maps.Keys(byID)))
	if err != nil {
		return err
	}
	return s.scan(query, args, columns, func(parent string, entry Record) error {
		byID[parent][e.Key] = append(values(byID[parent][e.Key]), entry)
		return nil
	})
}

// scan runs a query that selects one text and then the columns.
func (s *session) scan(query string, args []any, columns []column, each func(string, Record) error) error {
	rows, err := s.sql.QueryxContext(s.ctx, s.sql.Rebind(query), args...)
	if err != nil {
		return fmt.Errorf("reading the catalogue: %w", err)
	}
	defer rows.Close()
	for rows.Next() {
		cells, err := rows.SliceScan()
		if err != nil {
			return err
		}
		record := Record{}
		for i, c := range columns {
			if err := c.set(record, cells[i+1]); err != nil {
				return err
			}
		}
		first, _ := cells[0].(string)
		if err := each(first, record); err != nil {
			return err
		}
	}
	return rows.Err()
}

func (c column) set(record Record, cell any) error {
	if cell == nil {
		return nil
	}
	if encoded, ok := cell.(string); ok && c.element.Repeatable {
		if err := json.Unmarshal([]byte(encoded), &cell); err != nil {
			return fmt.Errorf("column %s: %w", c.name, err)
		}
	}
	if c.group != "" {
		if record[c.group] == nil {
			record[c.group] = Record{}
		}
		record, _ = asRecord(record[c.group])
	}
	record[c.element.Key] = cell
	return nil
}

func (c column) get(record Record) any {
	if c.group != "" {
		record, _ = asRecord(record[c.group])
	}
	value := record[c.element.Key]
	if value != nil && c.element.Repeatable {
		return encodeJSON(value)
	}
	return value
}

// encodeJSON cannot fail on what validation lets through.
func encodeJSON(value any) string {
	encoded, _ := json.Marshal(value)
	return string(encoded)
}

// restoreTypes gives decoded JSON the Go types that a Record promises.
func restoreTypes(elements []*Element, document Record) Record {
	restore := func(e *Element, value any) any {
		if fields, ok := asRecord(value); ok {
			return restoreTypes(e.Children, fields)
		}
		if n, ok := value.(float64); ok && e.Type == Integer {
			return int64(n)
		}
		return value
	}
	for _, e := range elements {
		switch value := document[e.Key].(type) {
		case nil:
		case []any:
			for i := range value {
				value[i] = restore(e, value[i])
			}
		default:
			document[e.Key] = restore(e, value)
		}
	}
	return document
}

// cells gives the columns of a record's row. An update leaves out what the
// system writes, since a worker may have changed that since it was read.
func (k *Kind) cells(record Record, isNew bool) map[string]any {
	cells := map[string]any{"version": record["version"], "updated_at": record["updated_at"], "search_key": searchKey(k, record)}
	for _, c := range k.columns() {
		if c.element.expr == "" && (isNew || !c.element.ReadOnly) {
			cells[c.name] = c.get(record)
		}
	}
	if described := k.described(); len(described) > 0 {
		document := Record{}
		for _, e := range described {
			if value, ok := record[e.Key]; ok {
				document[e.Key] = value
			}
		}
		cells["description"] = encodeJSON(document)
	}
	if k.keys != nil {
		maps.Copy(cells, k.keys(record))
	}
	return cells
}

// saveTables rewrites the repeatable groups that have tables of their own.
func (s *session) saveTables(kind *Kind, record Record) error {
	for _, e := range kind.Elements {
		if e.table == "" {
			continue
		}
		if _, err := s.exec("DELETE FROM "+e.table+" WHERE parent = ?", record.ID()); err != nil {
			return err
		}
		for position, entry := range record.Groups(e.Key) {
			cells := map[string]any{"parent": record.ID(), "position": position}
			for _, c := range e.tableColumns() {
				cells[c.name] = c.get(entry)
			}
			if err := s.insertRow(e.table, cells); err != nil {
				return err
			}
		}
	}
	return nil
}

// sortedCells keeps the text of a statement the same from call to call.
func sortedCells(cells map[string]any) (quoted []string, args []any) {
	for _, name := range slices.Sorted(maps.Keys(cells)) {
		quoted, args = append(quoted, `"`+name+`"`), append(args, cells[name])
	}
	return quoted, args
}

func (s *session) insertRow(table string, cells map[string]any) error {
	names, args := sortedCells(cells)
	_, err := s.exec(fmt.Sprintf("INSERT INTO %s (%s) VALUES (%s)", table, strings.Join(names, ", "), placeholders(len(names))), args...)
	return err
}

func (s *session) updateRow(table, id string, cells map[string]any) error {
	names, args := sortedCells(cells)
	_, err := s.exec(fmt.Sprintf("UPDATE %s SET %s = ? WHERE id = ?", table, strings.Join(names, " = ?, ")), append(args, id)...)
	return err
}

func placeholders(n int) string { return strings.TrimSuffix(strings.Repeat("?, ", n), ", ") }
