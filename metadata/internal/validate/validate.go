// Package validate turns what was sent into what is stored, by the schema, and gathers every fault.
package validate

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"

	"tapian/internal/element"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/identity"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/vocabulary"
)

// Validator has what validation needs beside the schema.
type Validator struct {
	Vocabulary *vocabulary.Snapshot
	// ResolveLink turns what was typed for a link into the id of a record of one of the target kinds.
	ResolveLink func(path string, targets []string, typed string) (string, error)
	// Hidden picks the links of the old record that its editor was not shown.
	Hidden schema.Filter
	// Verbatim takes a state that was once stored: its entries gain no defaults, and its retired codes pass.
	Verbatim bool
	// Sheet is set for a row of a sheet.
	Sheet *Sheet
}

// validation is the state of validating one record.
type validation struct {
	Validator
	kind        *schema.Kind
	faults      []error
	isNewRecord bool
	isNewEntry  bool
	held        held
	// setAside has the elements of the present entry whose texts have gone to the remarks.
	setAside []*schema.Element
}

// held is what a record has already. Its links and codes pass even if their target
// is hidden or retired, so that they never block another edit.
type held struct {
	links map[string]bool
	codes map[heldCode]bool
	// placements has where each code stands, so that one that is out of place may stay there.
	placements map[placement]bool
	// contents has what each entry says, both as stored and as its editor was shown it. Most edits never ask.
	contents func() map[string]bool
	// entries has the entries by id, and groups the groups that are not repeatable.
	entries map[string]schema.Record
	groups  map[*schema.Element]schema.Record
	// texts has the values of each element, which are not read anew.
	texts map[heldText]bool
	// sizes has the entries of dimensions by what was typed in them.
	sizes map[typedSize]schema.Record
}

type heldText struct {
	element *schema.Element
	text    string
}

type heldCode struct{ list, key string }

func heldBy(kind *schema.Kind, record schema.Record, hidden schema.Filter) held {
	h := held{
		links:      map[string]bool{},
		codes:      map[heldCode]bool{},
		placements: map[placement]bool{},
		contents:   sync.OnceValue(func() map[string]bool { return contentsOf(kind, record, hidden) }),
		entries:    map[string]schema.Record{},
		groups:     map[*schema.Element]schema.Record{},
		texts:      map[heldText]bool{},
		sizes:      map[typedSize]schema.Record{},
	}
	schema.Walk(kind.Elements, record, func(node schema.Node) {
		if node.Type == schema.Text || node.Type == schema.Coded {
			h.texts[heldText{node.Element, node.Text()}] = true
		}
		switch {
		case node.Type == schema.Link:
			h.links[node.Text()] = true
		case node.Type == schema.Coded:
			h.codes[heldCode{node.Codes, node.Text()}] = true
			h.placements[placementOf(node.Element, node.Text(), node.Parent)] = true
		case node.Type == schema.Group && node.Repeatable:
			entry, _ := schema.AsRecord(node.Value)
			if entry.ID() != "" {
				h.entries[entry.ID()] = entry
			}
			if schema.DetailsOf(node.Element).Refinement == schema.Measured {
				h.sizes[typedSizeOf(entry)] = entry
			}
		case node.Type == schema.Group:
			h.groups[node.Element], _ = schema.AsRecord(node.Value)
		}
	})
	return h
}

func contentsOf(kind *schema.Kind, record schema.Record, hidden schema.Filter) map[string]bool {
	contents := map[string]bool{}
	schema.Walk(kind.Elements, record, func(node schema.Node) {
		if node.Type == schema.Group && node.Repeatable {
			contents[identity.Content(node.Value)] = true
			contents[identity.Content(schema.PruneValue(node.Element, node.Value, hidden))] = true
		}
	})
	return contents
}

// has reports whether the record already has the group or entry that was sent.
func (h held) has(group *schema.Element, sent schema.Record) bool {
	if h.stored(group, sent) != nil {
		return true
	}
	return group.Repeatable && len(h.contents()) > 0 && h.contents()[identity.Content(sent)]
}

// stored is what the record has of a group, or of the entry whose id was sent. It is nil if there is none.
func (h held) stored(group *schema.Element, sent schema.Record) schema.Record {
	if !group.Repeatable {
		return h.groups[group]
	}
	return h.entries[sent.ID()]
}

// Patch returns the record that results from patching before, which is nil for a new record.
// An entry keeps the id that it was sent with, for the package identity to judge.
func (val Validator) Patch(kind *schema.Kind, before, patch schema.Record) (schema.Record, error) {
	v := &validation{Validator: val, kind: kind, isNewRecord: before == nil, held: heldBy(kind, before, val.Hidden)}
	v.refuseUnknownKeys("", kind.Elements, patch)
	sent := v.readWords("", kind.Elements, schema.Merge(before, patch), before)
	sent = v.readDynasties(sent, before)
	sent = v.readMounting(sent, before)
	after := v.group("", kind.Elements, sent, before)
	v.addRemarks(after)

	for _, e := range kind.Elements {
		if !e.ReadOnly {
			continue
		}
		if kept, ok := before[e.Key]; ok {
			after[e.Key] = kept
		}
		// A client may send back a whole record as it got it, so only a different value is a fault.
		sent, isSent := patch[e.Key]
		if isSent && !schema.DetailsOf(e).Computed && !schema.Same(sent, before[e.Key]) {
			v.fail(fault.Errorf(fault.Invalid, e.Key, "This field is set by the system and cannot be changed."))
		}
	}
	return after, errors.Join(v.faults...)
}

func (v *validation) fail(err error) { v.faults = append(v.faults, err) }

func (v *validation) refuseUnknownKeys(prefix string, elements []*schema.Element, sent schema.Record) {
	for _, key := range slices.Sorted(maps.Keys(sent)) {
		if schema.Find(elements, key) == nil {
			v.fail(fault.Errorf(fault.Invalid, prefix+key, "There is no field of this name."))
		}
	}
}

// group validates the elements of a record or a group. An element that has its
// old value is kept unchecked, so that an old value never blocks another edit.
func (v *validation) group(prefix string, elements []*schema.Element, sent, old schema.Record) schema.Record {
	clean := schema.Record{}
	for _, e := range elements {
		if e.ReadOnly {
			continue
		}
		kept, isHeld := old[e.Key]
		if isHeld && e.Type != schema.Group && schema.Same(kept, sent[e.Key]) {
			clean[e.Key] = kept
		} else if value := v.elementOrDefault(prefix, e, sent, clean); value != nil {
			clean[e.Key] = value
		}
	}
	return clean
}

// elementOrDefault returns nil for an empty or faulty value. Siblings has the valid elements before this one.
func (v *validation) elementOrDefault(prefix string, e *schema.Element, sent, siblings schema.Record) any {
	sentValue, mentioned := sent[e.Key]
	if sentValue == nil && !e.Required && v.defaultFor(prefix, e, mentioned) == nil {
		return nil
	}

	path := prefix + e.Key
	faultsSoFar := len(v.faults)
	value := v.element(path, e, sentValue, siblings)
	if value != nil || len(v.faults) > faultsSoFar {
		return value
	}
	value = v.element(path, e, v.defaultFor(prefix, e, mentioned), siblings)
	isSetAside := prefix != "" && slices.Contains(v.setAside, e)
	if value == nil && e.Required && len(v.faults) == faultsSoFar && !isSetAside {
		v.fail(fault.Errorf(fault.Invalid, path, "This field is required."))
	}
	return value
}

// defaultFor is what an empty element takes, or nil. A record is not given facts
// that nobody stated, such as a mounting, though a form starts with them.
func (v *validation) defaultFor(prefix string, e *schema.Element, mentioned bool) any {
	details := schema.DetailsOf(e)
	absentFromNewRecord := v.isNewRecord && !mentioned
	absentFromNewEntry := v.isNewEntry && !mentioned && prefix != "" && v.Sheet == nil

	if e.Type == schema.Group && !e.Repeatable && absentFromNewRecord {
		return v.groupFromSettings(e)
	}
	takesDefault := details.Fallback != "" || e.Required ||
		details.Setting != "" && absentFromNewRecord ||
		details.ListDefault && absentFromNewEntry
	if !takesDefault {
		return nil
	}
	return v.Vocabulary.Default(e)
}

// groupFromSettings starts a group that has an element which a setting fills, or returns nil.
func (v *validation) groupFromSettings(group *schema.Element) any {
	for _, child := range group.Children {
		if value := v.Vocabulary.Setting(schema.DetailsOf(child).Setting); value != "" {
			return schema.Record{child.Key: value}
		}
	}
	return nil
}

func (v *validation) element(path string, e *schema.Element, sent any, siblings schema.Record) any {
	if !e.Repeatable {
		return v.value(path, e, sent, siblings)
	}
	entries := v.itemsOf(path, e, schema.ValuesOf(sent))
	if len(entries) > schema.MaxRepeats {
		v.fail(fault.Errorf(fault.Invalid, path, "There are %d entries; the limit is %d.", len(entries), schema.MaxRepeats))
		return nil
	}

	var clean []any
	for _, entry := range entries {
		value := v.value(entry.path, e, entry.value, siblings)
		if value != nil && (e.Type == schema.Group || !slices.Contains(clean, value)) {
			clean = append(clean, value)
		}
	}
	if clean == nil {
		return nil
	}
	return clean
}

// value validates one value of an element. It returns nil for an empty or faulty one.
func (v *validation) value(path string, e *schema.Element, sent any, siblings schema.Record) any {
	if isBlank(sent) || e.Type == schema.Group && !e.Repeatable && hasOnlyDefaults(e, sent) {
		return nil
	}
	var value any
	var err error
	switch e.Type {
	case schema.Group:
		value, err = v.entry(path, e, sent)
	case schema.Integer, schema.Number:
		value, err = Number(path, e, sent)
	default:
		value, err = v.text(path, e, sent, siblings)
	}
	if err != nil {
		v.fail(err)
		return nil
	}
	if value == "" {
		return nil
	}
	return value
}

func (v *validation) entry(path string, e *schema.Element, sent any) (any, error) {
	fields, isGroup := schema.AsRecord(sent)
	if typed, isText := sent.(string); isText {
		// A bare text stands for the group's first element, such as a creator's name.
		fields = schema.Record{e.Children[0].Key: typed}
	} else if !isGroup {
		return nil, fault.Errorf(fault.Invalid, path, "This field takes a group of fields.")
	}
	v.refuseUnknownKeys(path+".", e.Children, fields)

	stored := v.held.stored(e, fields)
	fields = v.readWords(path+".", e.Children, fields, stored)
	if schema.DetailsOf(e).Refinement == schema.Located {
		fields = v.readPlace(path+".", fields, stored)
	}

	// Only what is new gains defaults, so that an edit changes nothing that it does not name.
	outerIsNew := v.isNewEntry
	v.isNewEntry = !v.Verbatim && !v.held.has(e, fields)
	clean := v.group(path+".", e.Children, fields, nil)
	v.isNewEntry = outerIsNew
	if v.lacksWhatWasSetAside(e, clean) {
		v.setAside = nil
		return nil, nil
	}

	if err := v.refine(path, e, clean); err != nil {
		return nil, err
	}
	if len(clean) == 0 {
		return nil, nil
	}
	if id, hasID := fields[element.ID]; hasID && schema.HasEntryIDs(e) {
		if _, isText := id.(string); !isText && id != nil {
			return nil, fault.Errorf(fault.Invalid, path+"."+element.ID, "This field takes text. In JSON, put it in quotes.")
		}
		clean[element.ID] = fields.ID()
	}
	return clean, nil
}

// hasOnlyDefaults reports whether all that is left of a group is what the system
// filled in, as when a region's image and box have been cleared but not its page.
func hasOnlyDefaults(group *schema.Element, sent any) bool {
	fields, isGroup := schema.AsRecord(sent)
	if !isGroup {
		return false
	}
	for key, value := range fields {
		child := schema.Find(group.Children, key)
		if child == nil {
			return false
		}
		if !isBlank(value) && !child.ReadOnly && schema.DetailsOf(child).Fallback == "" {
			return false
		}
	}
	return true
}

// isBlank reports whether nothing at all was filled in. An entry's id does not count.
func isBlank(sent any) bool {
	if fields, ok := schema.AsRecord(sent); ok {
		for key, value := range fields {
			if key != element.ID && !isBlank(value) {
				return false
			}
		}
		return true
	}
	switch sent := sent.(type) {
	case string:
		return strings.TrimSpace(sent) == ""
	case []any:
		return !slices.ContainsFunc(sent, func(value any) bool { return !isBlank(value) })
	}
	return sent == nil
}
