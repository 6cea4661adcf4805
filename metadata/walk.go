package metadata

import "strconv"

// visit is one value within a record.
type visit struct {
	*Element
	// Path is such as inscriptions.0.authors.1.name, and Plain the same without the numbers.
	Path, Plain string
	Value       any
	Parent      Record
	// Hidden is set within anything that the public may not see.
	Hidden bool
}

// walk visits every value, a group before its children.
func walk(elements []*Element, record Record, each func(visit)) {
	walkWithin(visit{}, elements, record, each)
}

func walkWithin(outer visit, elements []*Element, record Record, each func(visit)) {
	for _, e := range elements {
		for i, value := range values(record[e.Key]) {
			v := visit{Element: e, Path: outer.Path + e.Key, Plain: outer.Plain + e.Key, Value: value, Parent: record, Hidden: outer.Hidden || isRestricted(e, value)}
			if e.Repeatable {
				v.Path += "." + strconv.Itoa(i)
			}
			each(v)
			if entry, ok := asRecord(value); ok {
				v.Path, v.Plain = v.Path+".", v.Plain+"."
				walkWithin(v, e.Children, entry, each)
			}
		}
	}
}

// prune returns a copy of a record without the values that drop picks. A group
// goes with them if it is left empty, or without a link that it requires.
func prune(elements []*Element, record Record, drop func(*Element, any) bool) (kept Record, whole bool) {
	kept, whole = make(Record, len(record)), true
	for _, e := range elements {
		var remaining []any
		for _, value := range values(record[e.Key]) {
			keep := !drop(e, value)
			if entry, ok := asRecord(value); ok && keep {
				entry, keep = prune(e.Children, entry, drop)
				value, keep = entry, keep && len(entry) > 0
			}
			if keep {
				remaining = append(remaining, value)
			} else if e.Required && e.Type == Link {
				whole = false
			}
		}
		if e.Repeatable && remaining != nil {
			kept[e.Key] = remaining
		} else if remaining != nil {
			kept[e.Key] = remaining[0]
		}
	}
	return kept, whole
}

func cloneRecord(kind *Kind, record Record) Record {
	clone, _ := prune(kind.Elements, record, func(*Element, any) bool { return false })
	return clone
}
