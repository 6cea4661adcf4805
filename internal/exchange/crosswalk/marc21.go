package crosswalk

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/internal/exchange/marc"
	"tapian/internal/exchange/view"
	"tapian/metadata"
)

// marc21Fields follows the MARC 21 Format for Bibliographic Data. The package marcrow knows these labels and roles again.
// The imprint is in 260 and not in 264, which the Library of Congress's older stylesheets do not read.
var marc21Fields = []dataField{
	repeated("024", "8 ", sub("a", "other_numbers")),
	field("245", "00", sub("a", "title"), sub("c", "inscriptions.authors:name+role")),
	field("246", "1 ", sub("i", "type"), sub("a", "title")).forEach("other_titles"),
	field("250", "  ", sub("a", "edition")),
	field("260", "  ", sub("c", "making.date"), sub("e", "making.place"), sub("f", "making.maker")),
	field("300", "  ", sub("a", "quantity"), sub("c", "size"), sub("e", "accessories")),
	field("340", "  ", sub("a", "paper"), sub("c", "ink"), sub("d", "technique")),
	repeated("490", "0 ", sub("a", "series.title")),
	repeated("500", "  ", sub("a", "remarks")),
	repeated("505", "8 ", sub("a", "contents_note")),
	field("506", "  ", sub("a", "access")),
	repeated("510", "3 ", sub("a", citations)),
	field("518", "  ", labelled("原刻朝代", "original.dynasties:from~to")),
	field("518", "  ", labelled("原刻年代", "original.chinese_date")),
	field("518", "  ", labelled("原刻西曆", "original.western_date")),
	field("518", "  ", labelled("刻立地點", "original.erected_at"+placeName)),
	field("518", "  ", labelled("出土地點", "original.find_spot"+placeName)),
	repeated("520", "  ", sub("a", "decoration.description")),
	field("534", "  ", constant("p", "原件："), sub("t", "original.title"), sub("l", "original.holding.name")),
	field("540", "  ", sub("a", "copyright")),
	field("540", "  ", labelled("權限說明", "terms_of_use")),
	field("546", "  ", sub("a", "inscriptions.languages"), sub("b", "inscriptions.script")),
	repeated("561", "1 ", sub("a", "holding.provenance")),
	repeated("561", "1 ", labelled("舊藏者", "holding.former_owners")),
	repeated("562", "  ", labelled("題記", "colophons:author+date")),
	repeated("562", "  ", labelled("印記", "seals.seal.title")),
	field("562", "  ", labelled("版本說明", "edition_note")),
	field("563", "  ", labelled("裝潢", "mounting")),
	field("563", "  ", labelled("裝訂", "binding")),
	repeated("653", "  ", sub("a", subjects)),
	repeated("655", " 4", sub("a", "work_type types")),
	field("700", "1 ", sub("a", "name"), sub("e", "role")).forEach("inscriptions.authors"),
	field("700", "1 ", sub("a", "making.maker"), constant("e", "傳拓")),
	field("700", "1 ", sub("a", "name"), constant("e", "傳拓")).forEach("making.other_makers"),
	field("700", "1 ", sub("a", "making.compiler"), constant("e", "叢拓編製")),
	field("700", "1 ", sub("a", "name"), constant("e", "叢拓編製")).forEach("making.other_compilers"),
	field("720", "  ", sub("a", "name"), sub("e", "role")).forEach("original.creators"),
	field("852", "  ", sub("a", "holding.institution"), sub("b", "collection"), sub("j", "accession_no"), sub("p", "accession_no")),
	field("856", "41", sub("u", "url")),
	field("884", "  ", constant("a", "Tapian"), sub("k", "id")),
	// This field is for one of another MARC. Its first $a is that field's tag, and $b has its indicators.
	field("886", "2 ", constant("2", "chmarc"), constant("a", "129"), constant("b", "  "), sub("a", "field_129")),
}

// marc21Leader is that of a new record, in Unicode, of a single two-dimensional graphic.
// The record is of the abbreviated level, and has none of ISBD's punctuation.
const marc21Leader = "00000nkm a22000003c 4500"

// MARC21 returns the record in MARC 21 for the view of a rubbing. The institution is that of the settings, and may be empty.
func MARC21(rubbing metadata.Record, institution string) marc.Record {
	agency := cataloguingAgency(rubbing, institution)
	fields := append(fillAll(marc21Fields, rubbing), newField("040", "  ", "a", agency, "b", "chi", "c", agency))
	if codes := languageCodes(rubbing); len(codes) > 1 {
		fields = append(fields, languageField("041", "0 ", codes))
	}
	fields = append(fields, periodOfOriginal(rubbing)...)
	chooseMainEntry(fields, view.Text(rubbing, element.Inscriptions, element.Authors, element.Name))
	fields = withExtent(fields)
	sortByTag(fields)

	return marc.Record{
		Leader: marc21Leader,
		Controls: []marc.Control{
			{Tag: "001", Value: view.Text(rubbing, element.ID)},
			{Tag: "005", Value: formatTime(rubbing, element.UpdatedAt, "20060102150405.0")},
			{Tag: "007", Value: physicalCodes(rubbing)},
			{Tag: "008", Value: fixedData(rubbing)},
		},
		Fields: fields,
	}
}

// chooseMainEntry moves the first author, if there is one, to field 100. The title then needs an added entry.
func chooseMainEntry(fields []marc.Field, author string) {
	if author == "" {
		return
	}
	fields[indexOfTag(fields, "700")].Tag = "100"
	fields[indexOfTag(fields, "245")].Indicator1 = "1"
}

// withExtent gives a record the mandatory 300$a. Where the number of sheets is not known, that names the material alone.
func withExtent(fields []marc.Field) []marc.Field {
	if indexOfTag(fields, "300") < 0 {
		fields = append(fields, newField("300", "  "))
	}
	description := &fields[indexOfTag(fields, "300")]
	if description.Value("a") == "" {
		description.Subfields = slices.Insert(description.Subfields, 0, marc.Subfield{Code: "a", Value: "拓片"})
	}
	return fields
}

func indexOfTag(fields []marc.Field, tag string) int {
	return slices.IndexFunc(fields, func(f marc.Field) bool { return f.Tag == tag })
}

// periodOfOriginal returns field 045, the time of the content, if both ends of the original's date are known.
func periodOfOriginal(rubbing metadata.Record) []marc.Field {
	withEra := func(year int) string {
		if year < 0 {
			return fmt.Sprintf("c%04d", -year)
		}
		return fmt.Sprintf("d%04d", year)
	}
	switch from, to := yearsOf(rubbing, element.Original); {
	case from == 0 || to == 0 || from < -9999:
		return nil
	case from == to:
		return []marc.Field{newField("045", "0 ", "b", withEra(from))}
	default:
		return []marc.Field{newField("045", "2 ", "b", withEra(from), "b", withEra(to))}
	}
}

// These are the codes of field 007 by those of CMARC's field 129.
var (
	// A rubbing is a print, and its reproduction a photomechanical one.
	materialByMethod = map[string]string{"a": "j", "b": "f"}
	// Black ink is black and white, red or blue is one colour, and red with black is several.
	colourByInk = map[string]string{"a": "b", "b": "a", "c": "a", "d": "c"}
)

// physicalCodes returns field 007 for a nonprojected graphic. It makes no attempt to code the mount.
func physicalCodes(rubbing metadata.Record) string {
	const methodAt, inkAt = 1, 6
	codes := view.Text(rubbing, view.Field129)
	material := cmp.Or(materialByMethod[codes[methodAt:methodAt+1]], "z")
	colour := cmp.Or(colourByInk[codes[inkAt:inkAt+1]], "u")

	support := "u"
	switch paper := strings.ToLower(view.Text(rubbing, element.Paper)); {
	case strings.ContainsAny(paper, "紙纸宣") || strings.Contains(paper, "paper"):
		support = "o"
	case strings.ContainsAny(paper, "絹绢綾绫帛布") || strings.Contains(paper, "silk"):
		support = "g"
	}
	return "k" + material + " " + colour + support + "|"
}

// fixedData returns field 008 for visual materials. Its dates are those of the rubbing, and not of the original.
func fixedData(rubbing metadata.Record) string {
	const (
		unknownPlace = "xx "
		// Positions 18 to 34 say that this is a graphic, to which running time and technique do not apply.
		graphic = "nnn            kn"
		// The record is not modified, and is not from a national agency.
		source = " d"
	)
	language := cmp.Or(cmp.Or(languageCodes(rubbing)...), undetermined)
	return formatTime(rubbing, element.CreatedAt, "060102") + marc21Dates(rubbing) + unknownPlace + graphic + language + source
}

// marc21Dates returns the type of date, and the two years: unknown, single, or the ends of a questionable date.
func marc21Dates(rubbing metadata.Record) string {
	switch from, to := yearsOf(rubbing, element.Making); {
	case from <= 0 && to <= 0:
		return "nuuuuuuuu"
	case from == to:
		return "s" + fourDigits(from, "uuuu") + "    "
	default:
		return "q" + fourDigits(from, "uuuu") + fourDigits(to, "uuuu")
	}
}
