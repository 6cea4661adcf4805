package view

import (
	"cmp"
	"fmt"
	"strings"

	"tapian/internal/element"
	"tapian/internal/measure"
	"tapian/metadata"
)

// These are the keys of the values that a view has besides its elements.
const (
	// URL is the address of a record's page, or of an image's IIIF service. Related records have it too.
	URL = "url"
	// FormalTitle is the title as WW/T 0093 forms it.
	FormalTitle = "formal_title"
	// Size has each of the rubbing's dimensions as one text.
	Size = "size"
	// LanguageTags has the languages of the inscriptions as ISO 639 codes, where they have one.
	LanguageTags = "language_tags"
	// WorkedOutYears has the Western years of an original that states only a Chinese date or a dynasty.
	WorkedOutYears = "worked_out_years"
	// Field129 is subfield $a of CMARC field 129.
	Field129 = "field_129"

	// UnknownMaker and UnknownDate are set if the rubbing has no maker or no date, because CDWA Lite requires both.
	// They have its word for that, but a date that the edition states, such as 宋拓, is not unknown.
	UnknownMaker = "unknown_maker"
	UnknownDate  = "unknown_date"

	// WorkType, NationalClass, DCMIType and RecordType are the same for every rubbing.
	WorkType      = "work_type"
	NationalClass = "national_class"
	DCMIType      = "dcmi_type"
	RecordType    = "record_type"
)

// ComputedKeys lists those keys, for holding a path to what a view has.
var ComputedKeys = []string{
	URL, FormalTitle, Size, LanguageTags, Field129, WorkedOutYears, UnknownMaker, UnknownDate,
	WorkType, NationalClass, DCMIType, RecordType,
}

// languageTags has the ISO 639 code of each built-in language, by its label.
var languageTags = map[string]string{
	"漢文":   "lzh",
	"滿文":   "mnc",
	"蒙文":   "mon",
	"契丹文":  "zkt",
	"女真文":  "juc",
	"突厥文":  "otk",
	"西夏文":  "txg",
	"梵文":   "san",
	"敘利亞文": "syc",
	"藏文":   "bod",
	"日文":   "jpn",
	"英文":   "eng",
	"法文":   "fra",
	"德文":   "deu",
}

// addComputed adds the values that follow from the view itself.
func addComputed(view metadata.Record) {
	if years := workedOutYears(view); years != "" {
		add(view, WorkedOutYears, years)
	}
	view[WorkType] = "拓片"
	view[NationalClass] = "碑帖拓本"
	view[DCMIType] = "PhysicalObject"
	view[RecordType] = "item"
	view[FormalTitle] = formalTitle(view)

	for _, dimensions := range view.Groups(element.Dimensions) {
		add(view, Size, describeSize(dimensions))
	}
	for _, language := range Texts(view, element.Inscriptions, element.Languages) {
		add(view, LanguageTags, cmp.Or(languageTags[language], language))
	}

	if cmp.Or(Text(view, element.Making, element.Maker), Text(view, element.Making, element.OtherMakers, element.Name)) == "" {
		view[UnknownMaker] = "unknown"
	}
	if Text(view, element.Making, element.Date) == "" {
		view[UnknownDate] = cmp.Or(dateInEdition(view), "unknown")
	}
}

// describeSize gives one entry of the dimensions in centimetres if it was understood, and otherwise as it was typed.
func describeSize(dimensions metadata.Record) string {
	measured := Text(dimensions, element.Type)

	height, width := Text(dimensions, element.HeightCM), Text(dimensions, element.WidthCM)
	if height != "" && width != "" {
		return strings.TrimSpace(fmt.Sprintf("%s %s × %s cm", measured, height, width))
	}

	typed := measure.WithUnit(Text(dimensions, element.Value), Text(dimensions, element.Unit))
	return strings.TrimSpace(measured + " " + typed)
}
