package crosswalk

import (
	"tapian/internal/element"
	"tapian/internal/exchange/marc"
	"tapian/internal/exchange/view"
	"tapian/metadata"
)

var cmarcFields = []dataField{
	field("129", "  ",
		sub("a", "field_129"),
	),
	field("200", "1 ",
		sub("a", "title"),
		sub("b", "work_type"),
		sub("f", "inscriptions.authors:name+role"),
	),
	field("205", "  ",
		sub("a", "edition"),
	),
	field("210", "  ",
		sub("d", "making.date"),
	),
	field("215", "  ",
		sub("a", "quantity"),
		sub("d", "size"),
	),
	field("805", "  ",
		sub("a", "holding.institution"),
		sub("b", "collection"),
		sub("c", "accession_no"),
	),
	field("856", "4 ",
		sub("u", "url"),
	),
}

// cmarcLeader has zeros for the record's length and base address, which are filled in when it is encoded.
const cmarcLeader = "00000num0 22000003  450 "

// CMARC returns the record in Chinese MARC for the view of a rubbing. The institution is that of the settings, and may be empty.
func CMARC(rubbing metadata.Record, institution string) marc.Record {
	created := formatTime(rubbing, element.CreatedAt, "20060102")
	fields := append(fillAll(cmarcFields, rubbing),
		newField("100", "  ", "a", created+cmarcDates(rubbing)+inChineseAndUnicode),
		newField("801", " 0", "a", agencyCountry(rubbing, institution), "b", cataloguingAgency(rubbing, institution), "c", created),
	)
	if codes := languageCodes(rubbing); codes != nil {
		fields = append(fields, languageField("101", "0 ", codes))
	}
	sortByTag(fields)

	return marc.Record{
		Leader:   cmarcLeader,
		Controls: []marc.Control{{Tag: "001", Value: view.Text(rubbing, element.ID)}},
		Fields:   fields,
	}
}

// inChineseAndUnicode ends field 100. The package marcrow knows Tapian's records by it.
const inChineseAndUnicode = "u  u0chiy50      ea"

// cmarcDates returns the type of the rubbing's date, and the two years: unknown, single, or the ends of an uncertain date.
func cmarcDates(rubbing metadata.Record) string {
	const blank = "    "
	switch from, to := yearsOf(rubbing, element.Making); {
	case from <= 0 && to <= 0:
		return "u" + blank + blank
	case from == to:
		return "d" + fourDigits(from, blank) + blank
	default:
		return "f" + fourDigits(from, blank) + fourDigits(to, blank)
	}
}

// countryCodes has the ISO 3166 code of each built-in country, by its label.
var countryCodes = map[string]string{
	"中華民國": "tw", "中華人民共和國": "cn", "日本": "jp", "美國": "us", "英國": "gb", "法國": "fr", "德國": "de", "瑞士": "ch",
}

// agencyCountry is the country in which the rubbing is held, unless another institution holds it. It may be empty.
func agencyCountry(rubbing metadata.Record, institution string) string {
	holder := view.Text(rubbing, element.Holding, element.Institution)
	if holder != "" && holder != cataloguingAgency(rubbing, institution) {
		return ""
	}
	return countryCodes[view.Text(rubbing, element.Holding, element.Country)]
}
