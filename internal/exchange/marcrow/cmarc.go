package marcrow

import (
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/internal/exchange/field129"
	"tapian/metadata"
)

// readCMARC reads Taiwan's CMARC and the mainland's CNMARC. Both follow UNIMARC, and differ in few of these fields.
func (r *reading) readCMARC(hasCollection bool) {
	numbers := r.all("805", "c")
	if r.isTapians() {
		r.ExportedID = r.record.Control(recordIDTag)
	}
	if r.ExportedID == "" || numbers == nil {
		numbers = append(numbers, r.recordID()...)
	}
	markRead(r.recordID())
	// Catalogues hold rubbings that were numbered from 001, so 905$b must come after it for their files to match them.
	r.readNumbers(slices.Concat(numbers, r.all("905", "b")))
	if !hasCollection {
		r.set(element.Collection, r.all("805", "b"))
	}

	r.readCodes()
	r.readTitlesCMARC()
	r.readMedium(slices.Concat(r.all("200", "b"), r.all("204", "a")))
	r.readLanguages(r.all("101", "a"))
	r.set(element.Edition, r.all("205", "a"))
	r.set(element.Quantity, r.all("215", "a"))
	r.set(element.Accessories, r.all("215", "e"))
	if r.ExportedID != "" {
		r.readExported()
	}
	r.readSizes(r.all("215", "d"))
	r.readNotesCMARC()
	for _, f := range r.tagged("210") {
		r.readManufacture(imprint{places: f.all("e"), makers: f.all("g"), dates: f.all("h")})
		r.readPublication(imprint{places: f.all("a"), makers: f.all("c"), dates: f.all("d")})
	}
	r.readPeople(r.all("200", "fg"), r.peopleCMARC())

	for _, f := range r.tagged("600", "601", "602", "605", "606", "607", "608") {
		r.readSubject(f, "ab", "jxyz")
	}
	r.addEach(element.Subjects, "", r.all("610", "a"))
	r.readShelfMark("805", "de")
	r.readShelfMark("905", "s")
	r.readShelfMark("905", "de")

	r.listUnread(mayKeepCMARC)
}

// readCodes reads the coded description, which is in field 129 of CMARC and in 191 of CNMARC.
func (r *reading) readCodes() {
	for _, f := range r.tagged("129", "191") {
		// The field is taken from the record, because blanks at its ends count.
		text := r.record.Value(f.tag, "a")
		if f.all("a") == nil {
			continue
		}

		codes, ok := field129.Decode(text)
		if !ok && f.tag == "129" {
			r.Faults = append(r.Faults,
				metadata.Errorf(metadata.Invalid, f.name("a"), "Field 129 has seven letters or blanks, not %q.", text))
		}
		if !ok || f.tag == "191" && !meansTheSameIn129(codes) {
			continue
		}
		f.all("a")[0].read = true
		r.setCodes(codes, f.name("a"))
	}
}

func (r *reading) setCodes(codes map[string]string, source string) {
	for key, code := range codes {
		r.setText(join(element.CMARC, key), code, source)
	}
}

// meansTheSameIn129 is false if a field 191 has one of the two codes that the formats do not share.
func meansTheSameIn129(codes map[string]string) bool {
	return codes[element.Method] != "c" && codes[element.Ink] != "d"
}

func (r *reading) readTitlesCMARC() {
	for _, f := range r.tagged("200") {
		r.readTitle(f, "ahi")
		// CMARC has the romanized title in $r, and CNMARC in $9 or $A.
		r.readOtherTitles(f.all("cder9A"))
	}
	r.expect(element.Title, "200$a")

	for _, f := range r.tagged("500", "510", "512", "513", "514", "515", "516", "517", "518", "532", "540", "541") {
		r.addOtherTitle(f.take("aehi", " "), f.name("a"), nil)
	}
}

func (r *reading) peopleCMARC() []person {
	var people []person
	for _, f := range r.tagged("700", "701", "702", "710", "711", "712") {
		people = append(people, person{names: f.all("ab"), roles: f.all("4"), isBody: f.tag >= "710"})
	}
	return people
}

func (r *reading) readNotesCMARC() {
	for _, f := range r.fields {
		if !strings.HasPrefix(f.tag, "3") || isPrivateNoteCMARC(f) {
			continue
		}
		note := takeNote(f, "abcfgv")
		if f.tag == "317" && r.setText(provenancePath, note, f.name("a")) {
			continue
		}
		r.readNote(note, f.name("a"))
	}
}

// isPrivateNoteCMARC is true of the notes on treatment and on acquisition, and of a library's own.
func isPrivateNoteCMARC(f *field) bool {
	return f.tag == "318" || f.tag == "345" || f.tag >= "390" && f.tag < "400"
}

func mayKeepCMARC(f *field, s *subfield) bool {
	// Below 200 are prices, call numbers and codes. From 800 on are the library's own data.
	isOfItem := f.tag >= "200" && f.tag < "800" || f.tag == "856" && s.code != "x"
	return isOfItem && !isPrivateNoteCMARC(f) && isText(s)
}
