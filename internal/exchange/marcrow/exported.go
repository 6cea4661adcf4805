package marcrow

import (
	"regexp"
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/metadata"
)

var exportedID = regexp.MustCompile(`^R\d{4,}$`)

// isTapians reports whether Tapian wrote the record, by its number and by the end of its field 100.
func (r *reading) isTapians() bool {
	return exportedID.MatchString(r.record.Control(recordIDTag)) && strings.Contains(r.record.Value("100", "a"), "u0chiy50")
}

// exportedSize matches a size that begins with what was measured, such as 原拓 173 × 85 cm.
var exportedSize = regexp.MustCompile(`^(原拓|拓裱|題記) (.+)`)

// readExported reads the subfields whose layout is known because Tapian wrote them.
func (r *reading) readExported() {
	r.set(rubbingDatePath, r.all("210", "d"))
	r.readExportedSizes(r.all("215", "d"))
	markRead(r.all("801", "abc"), r.withText("101", "a", "und"))

	// Each author is a name, and then perhaps a blank and a role.
	for _, s := range r.all("200", "f") {
		for _, author := range splitAtSemicolons(s.take()) {
			name, role := author, ""
			if blank := strings.LastIndex(author, " "); blank > 0 && hasChinese(author[blank:]) {
				name, role = author[:blank], author[blank+1:]
			}
			r.addAuthor(name, role, s.name)
		}
	}
}

func (r *reading) readExportedSizes(sizes []*subfield) {
	for _, s := range sizes {
		for _, size := range splitAtSemicolons(s.take()) {
			parts := exportedSize.FindStringSubmatch(size)
			if parts == nil {
				parts = []string{size, "", size}
			}
			entry := r.addEntry(element.Dimensions, element.Value, parts[2], s.name)
			r.setText(join(entry, element.Type), parts[1], s.name)
		}
	}
}

// Spare leaves unread the sizes and authors of a rubbing that has its own. Tapian's export
// gives sizes in centimetres, not as they were typed, and does not say of which inscription someone is the author.
func (row *Row) Spare(stored metadata.Record) {
	hasAuthors := func(inscription metadata.Record) bool { return len(inscription.Groups(element.Authors)) > 0 }
	if slices.ContainsFunc(stored.Groups(element.Inscriptions), hasAuthors) {
		row.unread(authorsPath)
	}
	if len(stored.Groups(element.Dimensions)) > 0 {
		row.unread(element.Dimensions)
	}
	// The languages of all inscriptions and colophons are exported as one list.
	if stored[element.Inscriptions] != nil || stored[element.Colophons] != nil {
		row.unread(languagesPath)
	}
	if row.isExported21 {
		row.spare21(stored)
	}
}

// abridgedIn21 lists the elements that MARC 21 has only in part, or joined with others.
var abridgedIn21 = [][]string{
	{element.Inscriptions}, {element.Original}, {element.OtherTitles}, {element.OtherNumbers}, {element.Types},
	{element.Decoration}, {element.ContentsNote}, {element.Holding, element.Provenance}, {element.Holding, element.FormerOwners},
	{element.Making, element.OtherMakers}, {element.Making, element.OtherCompilers},
}

func (row *Row) spare21(stored metadata.Record) {
	for _, keys := range abridgedIn21 {
		group := stored
		if len(keys) > 1 {
			group = stored.Group(keys[0])
		}
		if group[keys[len(keys)-1]] != nil {
			row.unread(join(keys...))
		}
	}
	// The subjects are gathered from several elements.
	row.unread(element.Subjects)

	// These notes tell of the rubbing's own citations, scripts, colophons and seals.
	isTold := func(p Placed) bool {
		return p.Path == element.Remarks && slices.Contains([]string{"510$a", "546$a", "562$a"}, p.Source)
	}
	for _, p := range row.Placed {
		if isTold(p) {
			row.Remarks = slices.DeleteFunc(row.Remarks, func(remark string) bool { return remark == p.Text })
			row.Unread = append(row.Unread, Unread{Name: p.Source, Text: p.Text})
		}
	}
	row.Placed = slices.DeleteFunc(row.Placed, isTold)
}

// unread takes back what was read into an element, or into any part of it.
func (row *Row) unread(whole string) {
	isWithin := func(path string) bool { return strings.HasPrefix(path+".", whole+".") }
	row.Placed = slices.DeleteFunc(row.Placed, func(p Placed) bool { return isWithin(p.Path) })
	for path, text := range row.Cells {
		if isWithin(path) {
			row.Unread = append(row.Unread, Unread{Name: row.Sources[path], Text: text})
			delete(row.Cells, path)
		}
	}
}
