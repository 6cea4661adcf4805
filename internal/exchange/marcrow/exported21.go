package marcrow

import (
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/internal/exchange/field129"
)

// This file reads the MARC 21 that Tapian writes. What another library has added to such a record is read as in any other.

// isTapians21 reports whether Tapian wrote a record in MARC 21, by its number and by its note of conversion.
func (r *reading) isTapians21() bool {
	return exportedID.MatchString(r.record.Control(recordIDTag)) && r.record.Value("884", "a") == "Tapian"
}

// exportedTexts lists the subfields that hold one element each. Some begin with a label.
var exportedTexts = []struct{ tag, code, label, path string }{
	{"260", "c", "", rubbingDatePath},
	{"260", "e", "", rubbingPlacePath},
	{"260", "f", "", makerPath},
	{"340", "c", "", element.Ink},
	{"340", "d", "", element.Technique},
	{"518", "a", "原刻年代：", chineseDatePath},
	{"518", "a", "原刻西曆：", westernDatePath},
	{"518", "a", "刻立地點：", erectedAtPath},
	{"518", "a", "出土地點：", findSpotPath},
	{"534", "t", "", join(element.Original, element.Title)},
	{"534", "l", "", stoneHolderPath},
	{"540", "a", "權限說明：", element.TermsOfUse},
	{"540", "a", "", element.Copyright},
	{"562", "a", "版本說明：", element.EditionNote},
	{"563", "a", "裝潢：", element.Mounting},
	{"563", "a", "裝訂：", element.Binding},
	{"852", "a", "", join(element.Holding, element.Institution)},
}

func (r *reading) readExported21(hasCollection bool) {
	r.ExportedID = r.record.Control(recordIDTag)
	r.isExported21 = true
	if numbers := r.all("852", "p"); numbers != nil {
		markRead(r.recordID(), r.withText("852", "j", numbers[0].text))
		r.readNumbers(slices.Concat(numbers, r.all("024", "a")))
	}
	if !hasCollection {
		r.set(element.Collection, r.all("852", "b"))
	}
	// These say again what other fields say, or are about the record. A record never opens a rubbing, so 506 is among them.
	markRead(r.all("040", "abc"), r.all("045", "b"), r.all("245", "c"), r.all("506", "a"), r.all("534", "p"), r.all("884", "ak"))
	markRead(r.withText("300", "a", "拓片"), r.withText("655", "a", "拓片"))

	for _, exported := range exportedTexts {
		for _, s := range r.unlabel(exported.tag, exported.code, exported.label) {
			s.read = r.setText(exported.path, s.text, s.name)
		}
	}
	for _, f := range r.tagged("246") {
		for _, title := range f.all("a") {
			entry := r.addEntry(element.OtherTitles, element.Title, title.take(), title.name)
			r.set(join(entry, element.Type), f.all("i"))
		}
	}
	r.readExportedSizes(r.all("300", "c"))
	r.addEach(element.Types, "", r.all("655", "a"))
	r.addEach(formerOwnersPath, "", r.unlabel("561", "a", "舊藏者："))
	r.setLines(provenancePath, r.all("561", "a"))
	r.setLines(element.ContentsNote, r.all("505", "a"))
	r.setLines(join(element.Decoration, element.Description), r.all("520", "a"))
	r.readExportedDynasties()
	r.readExportedWriting()
	r.readExportedPeople()
	r.readForeignCodes()
}

// withText returns the unread subfields that have just this text.
func (r *reading) withText(tag, code, text string) []*subfield {
	return slices.DeleteFunc(r.all(tag, code), func(s *subfield) bool { return s.text != text })
}

// unlabel returns the unread subfields that begin with a label, and takes it off them.
func (r *reading) unlabel(tag, code, label string) []*subfield {
	var found []*subfield
	for _, s := range r.all(tag, code) {
		if text, hasLabel := strings.CutPrefix(s.text, label); hasLabel {
			s.text = text
			found = append(found, s)
		}
	}
	return found
}

// setLines fills a cell with a line for each of some subfields.
func (r *reading) setLines(path string, subfields []*subfield) {
	var lines []string
	for _, s := range subfields {
		lines = append(lines, s.text)
	}
	if lines != nil && r.setText(path, strings.Join(lines, "\n"), subfields[0].name) {
		markRead(subfields)
	}
}

func (r *reading) readExportedDynasties() {
	for _, s := range r.unlabel("518", "a", "原刻朝代：") {
		for _, span := range splitAtSemicolons(s.take()) {
			from, to, _ := strings.Cut(span, "～")
			entry := r.addEntry(join(element.Original, element.Dynasties), element.From, from, s.name)
			r.setText(join(entry, element.To), to, s.name)
		}
	}
}

// readExportedWriting reads the languages and the script. Several scripts are of several inscriptions, and stay a note.
func (r *reading) readExportedWriting() {
	for _, s := range r.all("546", "a") {
		for _, language := range splitAtSemicolons(s.take()) {
			r.add(languagesPath, "", language, s.name)
		}
	}
	for _, s := range r.all("546", "b") {
		if len(splitAtSemicolons(s.text)) == 1 {
			s.read = r.setText(scriptPath, s.text, s.name)
		}
	}
}

func (r *reading) readExportedPeople() {
	for _, f := range r.tagged("100", "700", "720") {
		source, name, role := f.name("a"), f.peek("a", " "), f.peek("e", " ")
		markRead(f.all("ae"))
		switch {
		case f.tag == "720":
			entry := r.addEntry(join(element.Original, element.Creators), element.Name, name, source)
			r.setText(join(entry, element.Role), role, source)
		case role == "傳拓":
			// The first maker is in the imprint.
			if name != r.Cells[makerPath] {
				r.add(join(element.Making, element.OtherMakers), element.Name, name, source)
			}
		case role == "叢拓編製":
			if !r.setText(join(element.Making, element.Compiler), name, source) {
				r.add(join(element.Making, element.OtherCompilers), element.Name, name, source)
			}
		default:
			r.addAuthor(name, role, source)
		}
	}
}

// readForeignCodes reads CMARC's field 129 from the field 886 that carries it.
func (r *reading) readForeignCodes() {
	for _, f := range r.tagged("886") {
		tagAndText := f.all("a")
		if len(tagAndText) != 2 || tagAndText[0].text != "129" {
			continue
		}
		if codes, ok := field129.Decode(tagAndText[1].text); ok {
			markRead(f.subfields)
			r.setCodes(codes, f.name("a"))
		}
	}
}
