package identity

import (
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/metadata/internal/schema"
)

// oldEntry is a stored entry that may have been sent again.
type oldEntry struct {
	stored schema.Record
	// shown is what the sender saw of it, or all of it if they saw nothing.
	shown schema.Record
	// contents are the Content of both.
	contents []string
	matched  bool
}

// sentEntry is an entry that was sent, and what it has been matched with so far.
type sentEntry struct {
	record  schema.Record
	content string
	// isNew is set if the sender said so.
	isNew bool
	was   *oldEntry
}

// match returns, for each sent entry of a group, the stored entry that it is, or nil.
func match(group *schema.Element, stored, sent []schema.Record, hidden schema.Filter) []schema.Record {
	result := make([]schema.Record, len(sent))
	if len(stored) == 0 {
		return result
	}
	if slices.EqualFunc(stored, sent, func(old, entry schema.Record) bool { return old.ID() != "" && old.ID() == entry.ID() }) {
		// Most edits send every entry in its place, and then nothing need be compared.
		return stored
	}
	olds := readOld(group, stored, hidden)
	entries := readSent(sent)

	// An entry that has been copied with its id is sent twice. The one that is unchanged is the old one.
	pairFirst(olds, entries, func(old *oldEntry, entry *sentEntry) bool { return sameID(old, entry) && sameContent(old, entry) })
	pairFirst(olds, entries, sameID)
	pairFirst(olds, entries, sameContent)
	pairByInnerIDs(group, olds, entries)
	pairUnmistakable(group, olds, entries)

	for i, entry := range entries {
		if entry.was != nil {
			result[i] = entry.was.stored
		}
	}
	return result
}

func readOld(group *schema.Element, stored []schema.Record, hidden schema.Filter) []*oldEntry {
	olds := make([]*oldEntry, len(stored))
	for i, entry := range stored {
		olds[i] = &oldEntry{stored: entry, shown: entry, contents: []string{Content(entry)}}
		if hidden == nil {
			continue
		}
		if shown, ok := schema.AsRecord(schema.PruneValue(group, entry, hidden)); ok {
			olds[i].shown = shown
			olds[i].contents = append(olds[i].contents, Content(shown))
		}
	}
	return olds
}

func readSent(sent []schema.Record) []*sentEntry {
	entries := make([]*sentEntry, len(sent))
	for i, entry := range sent {
		id, hasID := entry[element.ID]
		entries[i] = &sentEntry{record: entry, content: Content(entry), isNew: hasID && id == ""}
	}
	return entries
}

func sameID(old *oldEntry, entry *sentEntry) bool {
	return old.stored.ID() != "" && old.stored.ID() == entry.record.ID()
}

func sameContent(old *oldEntry, entry *sentEntry) bool {
	return slices.Contains(old.contents, entry.content)
}

// pairByInnerIDs pairs an entry without an id that holds entries which have theirs, if all of these were in one old entry.
// An inscription is thus known by the id of its transcription.
func pairByInnerIDs(group *schema.Element, olds []*oldEntry, entries []*sentEntry) {
	holders := map[string]*oldEntry{}
	for _, old := range olds {
		for _, id := range idsWithin(group, old.stored) {
			holders[id] = old
		}
	}
	for _, entry := range entries {
		if entry.isSettled() || entry.record.ID() != "" {
			continue
		}
		var found []*oldEntry
		for _, id := range idsWithin(group, entry.record) {
			if old := holders[id]; old != nil && !slices.Contains(found, old) {
				found = append(found, old)
			}
		}
		if len(found) == 1 && !found[0].matched {
			pair(found[0], entry)
		}
	}
}

func idsWithin(group *schema.Element, entry schema.Record) []string {
	var ids []string
	schema.Walk(group.Children, entry, func(node schema.Node) {
		if node.Key == element.ID && node.Outer != nil && node.Text() != "" {
			ids = append(ids, node.Text())
		}
	})
	return ids
}

func (entry *sentEntry) isSettled() bool { return entry.isNew || entry.was != nil }

func pair(old *oldEntry, entry *sentEntry) {
	old.matched = true
	entry.was = old
}

// pairFirst pairs each entry that is still open with the first free old one that passes a test.
func pairFirst(olds []*oldEntry, entries []*sentEntry, same func(*oldEntry, *sentEntry) bool) {
	for _, entry := range entries {
		for _, old := range olds {
			if !entry.isSettled() && !old.matched && same(old, entry) {
				pair(old, entry)
			}
		}
	}
}

// pairUnmistakable pairs an old entry with an edited one that still has its marks, if neither could be paired otherwise.
func pairUnmistakable(group *schema.Element, olds []*oldEntry, entries []*sentEntry) {
	values := map[*sentEntry]map[string][]string{}
	for _, entry := range entries {
		if !entry.isSettled() {
			values[entry] = textsByPath(group, entry.record)
		}
	}

	candidates := map[*oldEntry][]*sentEntry{}
	claims := map[*sentEntry]int{}
	for _, old := range olds {
		if old.matched {
			continue
		}
		marks := marksOf(group, old.shown)
		for entry, texts := range values {
			if marks.foundIn(texts) {
				candidates[old] = append(candidates[old], entry)
				claims[entry]++
			}
		}
	}

	for old, found := range candidates {
		if len(found) == 1 && claims[found[0]] == 1 {
			pair(old, found[0])
		}
	}
}

func textsByPath(group *schema.Element, entry schema.Record) map[string][]string {
	texts := map[string][]string{}
	schema.Walk(group.Children, entry, func(node schema.Node) {
		texts[node.PlainPath] = append(texts[node.PlainPath], node.Text())
	})
	return texts
}

// marks are the values that tell an entry from others.
type marks struct {
	values []schema.Node
	// needed is how many of them an edited entry must still have.
	needed int
}

// marksOf takes the most telling kind of value that an entry has. Codes, such as a script, are shared by too many to count.
func marksOf(group *schema.Element, entry schema.Record) marks {
	var passages, names, others []schema.Node
	schema.Walk(group.Children, entry, func(node schema.Node) {
		switch {
		case node.ReadOnly || node.Text() == "" || schema.DetailsOf(node.Element).Fallback != "":
		case node.Type == schema.LongText && node.Key != element.Remarks:
			passages = append(passages, node)
		case node.Required && node.Outer == nil:
			names = append(names, node)
		case node.Type != schema.Coded:
			others = append(others, node)
		}
	})
	switch {
	case passages != nil:
		return marks{values: passages, needed: (len(passages) + 1) / 2}
	case names != nil:
		return marks{values: names, needed: len(names)}
	}
	return marks{values: others, needed: max(len(others), 1)}
}

// foundIn reports whether an entry has enough of the marks.
func (m marks) foundIn(texts map[string][]string) bool {
	found := 0
	for _, mark := range m.values {
		isThere := slices.ContainsFunc(texts[mark.PlainPath], func(text string) bool {
			return text == mark.Text() || mark.Type == schema.LongText && isSamePassage(mark.Text(), text)
		})
		if isThere {
			found++
		}
	}
	return found >= m.needed
}

// minCorrectable is the length from which a passage is still itself after a correction. Short
// inscriptions follow formulas, and two of them may differ by a character or two.
const minCorrectable = 30

// isSamePassage reports whether a passage has only been added to, or is long and has been corrected in one place.
func isSamePassage(old, edited string) bool {
	if strings.Contains(edited, old) {
		return true
	}
	a, b := []rune(old), []rune(edited)
	shorter := min(len(a), len(b))
	head := 0
	for head < shorter && a[head] == b[head] {
		head++
	}
	tail := 0
	for head+tail < shorter && a[len(a)-1-tail] == b[len(b)-1-tail] {
		tail++
	}
	return len(a) >= minCorrectable && (head+tail)*10 >= len(a)*9
}
