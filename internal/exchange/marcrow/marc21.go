package marcrow

import (
	"slices"
	"strings"

	"tapian/internal/element"
)

// titleTags are those of the fields in MARC 21 that have a title.
var titleTags = []string{"245", "130", "240", "242", "246", "247", "740"}

func (r *reading) readMARC21(hasCollection bool) {
	if r.isTapians21() {
		r.readExported21(hasCollection)
	}
	r.readNumbers(slices.Concat(r.recordID(), r.all("852", "p"), r.all("035", "a")))
	r.readTitles21()
	r.set(element.Edition, r.all("250", "a"))
	r.set(element.Quantity, r.all("300", "a"))
	r.readSizes(r.all("300", "c"))
	r.set(element.Accessories, r.all("300", "e"))
	r.set(element.Paper, r.all("340", "a"))
	r.readNotes21()
	r.readImprints21()
	r.readPeople(r.all("245", "c"), r.people21())
	r.readLanguages21()

	for _, f := range r.tagged("600", "610", "611", "630", "648", "650", "651", "655", "690") {
		for _, form := range f.takeForms() {
			r.readSubject(form, "abcdt", "vxyz")
		}
	}
	r.addEach(element.Subjects, "", r.all("653", "a"))
	r.readShelfMark("852", "hij")
	r.readShelfMark("099", "a")
	r.readShelfMark("090", "ab")

	r.listUnread(mayKeep21)
}

func (r *reading) readTitles21() {
	for _, f := range r.tagged("245") {
		for _, form := range f.takeForms() {
			r.readTitle(form, "anp")
			r.readOtherTitles(form.all("b"))
		}
		r.readMedium(f.all("h"))
	}
	r.expect(element.Title, "245$a")

	for _, f := range r.tagged(titleTags[1:]...) {
		label := f.all("i")
		for _, form := range f.takeForms() {
			r.addOtherTitle(form.take("abnp", " "), form.name("a"), label)
		}
	}
}

func (r *reading) readImprints21() {
	// In field 264, the second indicator says what was done: 0 production, 1 publication, 3 manufacture.
	for _, f := range r.tagged("260") {
		r.readManufacture(imprint{places: f.all("e"), makers: f.all("f"), dates: f.all("g")})
	}
	for _, f := range r.tagged("264") {
		if f.indicator2 == "3" {
			r.readManufacture(imprint{places: f.all("a"), makers: f.all("b"), dates: f.all("c")})
		}
	}
	for _, f := range r.tagged("260", "264") {
		if f.tag == "260" || !slices.Contains([]string{"2", "3", "4"}, f.indicator2) {
			r.readPublication(imprint{places: f.all("a"), makers: f.all("b"), dates: f.all("c")})
		}
	}
}

func (r *reading) people21() []person {
	var people []person
	for _, f := range r.tagged("100", "700", "720", "110", "710") {
		// With a title, the field names another work.
		if f.all("t") != nil {
			continue
		}
		roles := f.all("e")
		if roles == nil {
			roles = f.all("4")
		}
		people = append(people, person{names: f.all("ab"), roles: roles, isBody: strings.HasSuffix(f.tag, "10")})
	}
	return people
}

func (r *reading) readLanguages21() {
	const languageAt, languageEnd = 35, 38
	codes := r.all("041", "a")
	if fixed := r.record.Control("008"); codes == nil && len(fixed) >= languageEnd {
		codes = []*subfield{{name: "008", text: fixed[languageAt:languageEnd]}}
	}
	r.readLanguages(codes)
}

func (r *reading) readNotes21() {
	for _, f := range r.fields {
		if !strings.HasPrefix(f.tag, "5") || isPrivateNote21(f) {
			continue
		}
		for _, form := range f.takeForms() {
			// The other subfields have links, codes and, in $x, a note for staff.
			note := takeNote(form, "3abcdefghijklmnopqrstu")
			if f.tag == "561" && r.setText(provenancePath, note, f.name("a")) {
				continue
			}
			r.readNote(note, f.name("a"))
		}
	}
}

// isPrivateNote21 is true of the notes on acquisition, copyright, ownership and treatment, unless they may be shown.
// Their first indicator is 0 for private and 1 for public. Ownership is public unless it says otherwise.
func isPrivateNote21(f *field) bool {
	switch f.tag {
	case "541", "542", "583":
		return f.indicator1 != "1"
	case "561":
		return f.indicator1 == "0"
	default:
		// Libraries keep their own notes for staff in 591 to 599.
		return f.tag > "590" && f.tag < "600"
	}
}

func mayKeep21(f *field, s *subfield) bool {
	isCallNumber := f.tag >= "050" && f.tag < "100"
	isHolding := f.tag >= "841" && f.tag != "856" || f.tag == "037" || f.tag == "049" || f.tag == "365"
	return !isCallNumber && !isHolding && !isPrivateNote21(f) && s.code != "x" && isText(s)
}
