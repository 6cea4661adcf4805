package metadata

import (
	"maps"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Record holds the elements of a record or a group, by key. An empty element is absent.
type Record map[string]any

// ID is the record's id, such as R0001.
func (r Record) ID() string { return r.Text("id") }

// Text returns a text, code or link, or "".
func (r Record) Text(key string) string {
	value, _ := r[key].(string)
	return value
}

// Int returns an integer, or 0.
func (r Record) Int(key string) int64 {
	value, _ := r[key].(int64)
	return value
}

// Values returns the values of an element, be it repeatable or not.
func (r Record) Values(key string) []any { return values(r[key]) }

// Texts returns the texts, codes or links of an element, be it repeatable or not.
func (r Record) Texts(key string) []string {
	var texts []string
	for _, value := range values(r[key]) {
		if text, ok := value.(string); ok {
			texts = append(texts, text)
		}
	}
	return texts
}

// Group returns a group that is not repeatable, or nil.
func (r Record) Group(key string) Record {
	group, _ := asRecord(r[key])
	return group
}

// Groups returns the entries of a group, be it repeatable or not.
func (r Record) Groups(key string) []Record {
	var groups []Record
	for _, value := range values(r[key]) {
		if group, ok := asRecord(value); ok {
			groups = append(groups, group)
		}
	}
	return groups
}

// values gives none, one or many values as a list.
func values(value any) []any {
	switch value := value.(type) {
	case nil:
		return nil
	case []any:
		return value
	}
	return []any{value}
}

func asRecord(value any) (Record, bool) {
	switch value := value.(type) {
	case Record:
		return value, true
	case map[string]any:
		return value, true
	}
	return nil, false
}

// merge applies a JSON Merge Patch (RFC 7396), and changes neither argument.
func merge(target, patch Record) Record {
	merged := make(Record, len(target))
	maps.Copy(merged, target)
	for key, value := range patch {
		if nested, ok := asRecord(value); ok {
			old, _ := asRecord(merged[key])
			merged[key] = merge(old, nested)
		} else if value == nil {
			delete(merged, key)
		} else {
			merged[key] = value
		}
	}
	return merged
}

// comparisonKey is the same for names that differ only in case, width or Unicode form.
func comparisonKey(name string) string {
	return strings.ToLower(norm.NFKC.String(strings.TrimSpace(name)))
}
