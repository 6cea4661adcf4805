package crosswalk

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"tapian/internal/element"
	"tapian/internal/exchange/marc"
	"tapian/internal/exchange/view"
	"tapian/metadata"
)

// This file has what CMARC and MARC 21 share.

// dataField says how a MARC data field is made from a view. It is left out unless the view has a text for it.
type dataField struct {
	tag string
	// indicators has the two indicators, either of which may be a blank.
	indicators string
	// scope leads to the groups in which the subfields are read. The field is written once for each.
	scope     view.Paths
	subfields []subfield
	// repeats has the field written once for each line of each text of its one subfield.
	repeats bool
}

// subfield holds its label, and then all the texts at some paths, joined into one. Without paths it holds the label alone.
type subfield struct {
	code, label string
	from        view.Paths
}

func field(tag, indicators string, subfields ...subfield) dataField {
	return dataField{tag: tag, indicators: indicators, scope: view.Parse("."), subfields: subfields}
}

// repeated is a field that is written once for each line of each text.
func repeated(tag, indicators string, only subfield) dataField {
	f := field(tag, indicators, only)
	f.repeats = true
	return f
}

func (f dataField) forEach(scope string) dataField {
	f.scope = view.Parse(scope)
	return f
}

func sub(code, from string) subfield {
	return subfield{code: code, from: view.Parse(from)}
}

// labelled is the subfield a of a note that begins by saying what it is about.
func labelled(label, from string) subfield {
	return subfield{code: "a", label: label + "：", from: view.Parse(from)}
}

func constant(code, text string) subfield {
	return subfield{code: code, label: text}
}

// fillAll returns the fields that a view has texts for. It leaves out one that only repeats another.
func fillAll(mappings []dataField, rubbing metadata.Record) []marc.Field {
	var fields []marc.Field
	for _, mapping := range mappings {
		for _, group := range mapping.scope.Groups(rubbing) {
			for _, filled := range mapping.fill(group) {
				isSame := func(f marc.Field) bool { return f.Tag == filled.Tag && slices.Equal(f.Subfields, filled.Subfields) }
				if !slices.ContainsFunc(fields, isSame) {
					fields = append(fields, filled)
				}
			}
		}
	}
	return fields
}

func (f dataField) fill(group metadata.Record) []marc.Field {
	if f.repeats {
		var fields []marc.Field
		only := f.subfields[0]
		for _, line := range shortLines(only.from.Texts(group)) {
			fields = append(fields, newField(f.tag, f.indicators, only.code, only.label+line))
		}
		return fields
	}

	var codesAndValues []string
	hasText := false
	for _, s := range f.subfields {
		text := strings.Join(s.from.Texts(group), textSeparator)
		if text != "" || s.from == nil {
			codesAndValues = append(codesAndValues, s.code, s.label+text)
		}
		hasText = hasText || text != ""
	}
	if !hasText {
		return nil
	}
	return []marc.Field{newField(f.tag, f.indicators, codesAndValues...)}
}

// newField makes a field of codes and values in turn. It leaves out empty values, and puts a blank for a control character.
func newField(tag, indicators string, codesAndValues ...string) marc.Field {
	blankControl := func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}
	f := marc.Field{Tag: tag, Indicator1: indicators[:1], Indicator2: indicators[1:]}
	for pair := range slices.Chunk(codesAndValues, 2) {
		if pair[1] != "" {
			f.Subfields = append(f.Subfields, marc.Subfield{Code: pair[0], Value: strings.Map(blankControl, pair[1])})
		}
	}
	return f
}

// longestLine is how many characters of four bytes fit into a field of ISO 2709, beside a label.
const longestLine = 2400

// shortLines returns the lines of some texts, cut so that each fits into a field.
func shortLines(texts []string) []string {
	var lines []string
	for line := range strings.Lines(strings.Join(texts, "\n")) {
		for part := range slices.Chunk([]rune(strings.TrimSpace(line)), longestLine) {
			lines = append(lines, string(part))
		}
	}
	return lines
}

func sortByTag(fields []marc.Field) {
	slices.SortStableFunc(fields, func(a, b marc.Field) int { return cmp.Compare(a.Tag, b.Tag) })
}

// cataloguingAgency names who made a record: the institution of the settings, or else the one that holds the rubbing.
func cataloguingAgency(rubbing metadata.Record, institution string) string {
	return cmp.Or(institution, view.Text(rubbing, element.Holding, element.Institution), "Tapian")
}

// formatTime writes one of a record's own times in another layout.
func formatTime(rubbing metadata.Record, key, layout string) string {
	// The catalogue writes these times itself, so they can be read.
	at, _ := time.Parse(time.RFC3339, view.Text(rubbing, key))
	return at.UTC().Format(layout)
}

// yearsOf returns the years of the date of a rubbing's making or original. An end that is not known is 0, and BC is negative.
func yearsOf(rubbing metadata.Record, key string) (from, to int) {
	from, _ = strconv.Atoi(view.Text(rubbing, key, element.YearFrom))
	to, _ = strconv.Atoi(view.Text(rubbing, key, element.YearTo))
	return from, to
}

// undetermined is the code of a language that is not known.
const undetermined = "und"

// marcLanguages has the code of each built-in language in MARC's list, by its label. That list has only
// collective codes for Khitan, Jurchen, Old Turkic and Tangut.
var marcLanguages = map[string]string{
	"漢文": "chi", "滿文": "mnc", "蒙文": "mon", "梵文": "san", "敘利亞文": "syr", "藏文": "tib",
	"日文": "jpn", "英文": "eng", "法文": "fre", "德文": "ger",
	"契丹文": "mis", "女真文": "tut", "突厥文": "tut", "西夏文": "sit",
}

// languageCodes returns the languages of the inscriptions, or else of the colophons. It is empty if no text is described.
func languageCodes(rubbing metadata.Record) []string {
	labels := view.Texts(rubbing, element.Inscriptions, element.Languages)
	if labels == nil {
		labels = view.Texts(rubbing, element.Colophons, element.Language)
	}
	var codes []string
	for _, label := range labels {
		if code := marcLanguages[label]; code != "" && !slices.Contains(codes, code) {
			codes = append(codes, code)
		}
	}
	hasText := rubbing[element.Inscriptions] != nil || rubbing[element.Colophons] != nil
	if codes == nil && hasText {
		return []string{undetermined}
	}
	return codes
}

// languageField has a subfield $a for each of some codes.
func languageField(tag, indicators string, codes []string) marc.Field {
	var codesAndValues []string
	for _, code := range codes {
		codesAndValues = append(codesAndValues, "a", code)
	}
	return newField(tag, indicators, codesAndValues...)
}

// fourDigits writes a year of our era, or else what a format has for one that is not known.
func fourDigits(year int, unknown string) string {
	if year <= 0 || year > 9999 {
		return unknown
	}
	return fmt.Sprintf("%04d", year)
}
