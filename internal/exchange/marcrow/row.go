// Package marcrow reads records in MARC 21, CMARC and CNMARC into the cells of rubbings, and accounts for what it leaves.
// A cell has the cataloguer's text without the punctuation between subfields. The catalogue reads sizes, dates and names.
package marcrow

import (
	"slices"
	"strconv"
	"strings"

	"tapian/internal/element"
	"tapian/internal/exchange/column"
	"tapian/internal/exchange/marc"
	"tapian/metadata"
)

// Row is what was read from a record.
type Row struct {
	// Number counts the records of the file from 1.
	Number int
	// Cells has texts by path, and Sources the subfield that each path was or would be read from, such as 245$a.
	Cells, Sources map[string]string
	// Remarks has the record's notes.
	Remarks []string
	// Placed says where each text went, and Unread has the rest.
	Placed []Placed
	Unread []Unread
	// Romanized has the tags of the fields whose Chinese form was read in their place.
	Romanized []string
	// Guesses has the dates that do not say whether they are the stone's or the rubbing's.
	Guesses []Guess
	// Faults are refusals whose Field is a subfield.
	Faults []*metadata.Error
	// ExportedID is the id that the rubbing had in the Tapian that wrote the record. It is empty for any other record.
	ExportedID string
	// isExported21 is true if such a record is in MARC 21.
	isExported21 bool
}

// Placed is a text of a subfield, and the path that it went to.
type Placed struct {
	Source, Path, Text string
}

// Unread is a subfield or control field that no cell was read from.
type Unread struct {
	Name, Text string
	// MayKeep is false for codes that mean nothing to a reader, and for what may be for staff only, such as a shelf or a price.
	MayKeep bool
}

// Guess says how a date was taken.
type Guess struct {
	Source  string
	OfStone bool
}

// Options says how to read a file's records.
type Options struct {
	// Targets, Keep and Ignore have the user's own choices, by names such as 852$p. The last two also take tags.
	Targets      map[string]column.Target
	Keep, Ignore []string
	// KeepUnread keeps in the remarks what was not read, unless it may be for staff only.
	KeepUnread bool
	// HasCollection is true if the user has chosen a collection. Another library keeps something else in 805$b.
	HasCollection bool
}

// Read returns a row for each record that describes an item, and the numbers of the others.
func Read(records []marc.Record, options Options) (rows []Row, passedOver []int) {
	stoneDates := subfieldsThatDateStones(records)
	for i, record := range records {
		if !describesItem(record) {
			passedOver = append(passedOver, i+1)
			continue
		}

		r := newReading(record, options)
		r.Number = i + 1
		r.stoneDates = stoneDates
		if isMARC21(record) {
			r.readMARC21(options.HasCollection)
		} else {
			r.readCMARC(options.HasCollection)
		}
		if options.KeepUnread {
			r.keepUnread()
		}
		rows = append(rows, r.Row)
	}
	return rows, passedOver
}

// These are places in a leader.
const (
	statusAt = 5
	typeAt   = 6
)

// describesItem is false for a deleted record, and for one of holdings or of an authority, which have no title.
func describesItem(record marc.Record) bool {
	if len(record.Leader) <= typeAt {
		return true
	}
	if record.Leader[statusAt] == 'd' {
		return false
	}
	hasTitle := record.Has("245") || record.Has("200")
	isOtherType := strings.ContainsAny(record.Leader[typeAt:typeAt+1], "vxyz") || record.Control("004") != ""
	return hasTitle || !isOtherType
}

// isMARC21 tells the format by the field of the title. Neither the namespace nor the leader can be trusted to.
func isMARC21(record marc.Record) bool {
	if record.Has("245") != record.Has("200") {
		return record.Has("245")
	}
	return record.Control("008") != "" || record.Has("880") || record.Has("260") || record.Has("264")
}

// reading is a record that is being read into a row.
type reading struct {
	Row
	record marc.Record
	fields []*field
	// stoneDates has the subfields in which this file dates stones.
	stoneDates map[string]bool
	// lengths counts the entries of each repeatable element, and entries has their paths by what they say.
	lengths map[string]int
	entries map[entryValue]string
}

type entryValue struct {
	list, text, role string
}

func newReading(record marc.Record, options Options) *reading {
	r := &reading{
		Row:     Row{Cells: map[string]string{}, Sources: map[string]string{}},
		record:  record,
		fields:  linkFields(record),
		lengths: map[string]int{},
		entries: map[entryValue]string{},
	}
	for _, f := range r.fields {
		for _, s := range f.subfields {
			r.applyChoice(f, s, options)
		}
		f.subfields = slices.DeleteFunc(f.subfields, func(s *subfield) bool { return s.read })
	}
	return r
}

// tagged returns the fields that have one of some tags, in the order of the record.
func (r *reading) tagged(tags ...string) []*field {
	var found []*field
	for _, f := range r.fields {
		if slices.Contains(tags, f.tag) {
			found = append(found, f)
		}
	}
	return found
}

// all returns the unread subfields with some codes in all the fields with a tag.
func (r *reading) all(tag, codes string) []*subfield {
	var found []*subfield
	for _, f := range r.tagged(tag) {
		found = append(found, f.all(codes)...)
	}
	return found
}

// setText fills a cell, and reports whether the cell has that text now. It keeps a text that was there.
func (r *reading) setText(path, text, source string) bool {
	if text != "" && r.Cells[path] == "" {
		r.Cells[path] = text
		r.Sources[path] = source
		r.Placed = append(r.Placed, Placed{Source: source, Path: path, Text: text})
	}
	return r.Cells[path] == text
}

// set fills a cell from the first of some subfields. Those that say something else stay unread.
func (r *reading) set(path string, subfields []*subfield) {
	for _, s := range subfields {
		s.read = r.setText(path, trimPunctuation(s.text), s.name)
	}
}

// addEntry gives a repeatable element one more entry, and returns its path.
// The key is that of the entry's element which takes the text, or "" if the entry is a text itself.
func (r *reading) addEntry(list, key, text, source string) string {
	entry := join(list, strconv.Itoa(r.lengths[list]))
	if text != "" {
		r.setText(join(entry, key), text, source)
		r.lengths[list]++
	}
	return entry
}

// add is addEntry, unless an entry has that text already.
func (r *reading) add(list, key, text, source string) string {
	value := entryValue{list: list, text: text}
	if r.entries[value] == "" {
		r.entries[value] = r.addEntry(list, key, text, source)
	}
	return r.entries[value]
}

// addEach gives a repeatable element an entry for each of some subfields.
func (r *reading) addEach(list, key string, subfields []*subfield) {
	for _, s := range subfields {
		r.add(list, key, s.take(), s.name)
	}
}

func (r *reading) addRemark(text, source string) {
	if text != "" && !slices.Contains(r.Remarks, text) {
		r.Remarks = append(r.Remarks, text)
		r.Placed = append(r.Placed, Placed{Source: source, Path: element.Remarks, Text: text})
	}
}

// readNumbers takes the first of some numbers for the accession number, and the rest for other numbers.
func (r *reading) readNumbers(numbers []*subfield) {
	for _, s := range numbers {
		s.read = true
		if !r.setText(element.AccessionNo, s.text, s.name) {
			r.add(element.OtherNumbers, "", s.text, s.name)
		}
	}
	r.expect(element.AccessionNo, recordIDTag)
}

// recordIDTag is the control field that has the number of the record.
const recordIDTag = "001"

func (r *reading) recordID() []*subfield {
	return r.all(recordIDTag, "a")
}

// expect names the subfield that a required cell should have come from.
func (r *reading) expect(path, source string) {
	if r.Sources[path] == "" {
		r.Sources[path] = source
	}
}

// listUnread accounts for the rest of the record.
func (r *reading) listUnread(mayKeep func(f *field, s *subfield) bool) {
	for _, control := range r.record.Controls {
		if control.Tag != recordIDTag {
			r.Unread = append(r.Unread, Unread{Name: control.Tag, Text: control.Value})
		}
	}
	for _, f := range r.fields {
		for _, s := range f.subfields {
			if !s.read {
				r.Unread = append(r.Unread, Unread{Name: s.name, Text: trimPunctuation(s.text), MayKeep: mayKeep(f, s)})
			}
		}
		if f.romanized != nil {
			r.Romanized = append(r.Romanized, f.tag)
		}
	}
}

// join makes a path of some keys, of which the last may be empty.
func join(keys ...string) string {
	return strings.TrimSuffix(strings.Join(keys, "."), ".")
}

// These are the paths that lie within groups. Authors, scripts and languages are those of the first inscription.
var (
	authorsPath      = join(element.Inscriptions, "0", element.Authors)
	scriptPath       = join(element.Inscriptions, "0", element.Script)
	languagesPath    = join(element.Inscriptions, "0", element.Languages)
	makerPath        = join(element.Making, element.Maker)
	rubbingDatePath  = join(element.Making, element.Date)
	rubbingPlacePath = join(element.Making, element.Place)
	shelfMarkPath    = join(element.Holding, element.ShelfMark)
	formerOwnersPath = join(element.Holding, element.FormerOwners)
	provenancePath   = join(element.Holding, element.Provenance)
	chineseDatePath  = join(element.Original, element.ChineseDate)
	westernDatePath  = join(element.Original, element.WesternDate)
	erectedAtPath    = join(element.Original, element.ErectedAt, element.OldName)
	findSpotPath     = join(element.Original, element.FindSpot, element.OldName)
	stoneHolderPath  = join(element.Original, element.Holding, element.Name)
)
