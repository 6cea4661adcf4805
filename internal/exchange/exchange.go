// Package exchange takes the catalogue in from files, and gives it out in its own format and in those
// of other standards. It only names what its callers use. The work is done in the packages below it:
//
//   - importer reads a file into an import, and reports on it.
//   - exporter selects records, and writes them out.
//   - boxrows has the boxes of a JSON export imported beside its records.
//   - column names the columns of a sheet, and knows the headings of other catalogues.
//   - mapping settles where the columns of one sheet go, and remembers what was chosen.
//   - view gives a rubbing the shape that the standards want.
//   - crosswalk maps a view to each standard.
//   - marcrow reads a library's MARC record into the cells of a rubbing.
//   - field129 encodes and decodes the coded description in a CMARC record.
//   - sheet, marc, charset and shallow read and write files, and know nothing of the schema.
package exchange

import (
	"context"

	"tapian/internal/exchange/crosswalk"
	"tapian/internal/exchange/exporter"
	"tapian/internal/exchange/importer"
	"tapian/internal/exchange/mapping"
	"tapian/internal/i18n"
	"tapian/metadata"
)

// MaxFileSize is the limit on a file to import, in bytes.
const MaxFileSize = importer.MaxFileSize

// DefaultShown is how many changed records, and how many new ones, have their values in a report.
const DefaultShown = importer.DefaultShown

// VariantsKind is the kind of a sheet that is a dictionary's table of variant characters.
const VariantsKind = importer.VariantsKind

// What a report may say of a column.
const (
	// Keep is the choice for a column that goes into the remarks. It is also the answer that keeps a text which fits no code.
	Keep = string(mapping.Keep)
	// Chosen is the source of a choice that was made for this sheet, and Remembered of one that was made for an earlier one.
	Chosen     = mapping.Chosen
	Remembered = mapping.Remembered
)

type (
	// Import says how to take in a file.
	Import = importer.Import
	// Report says what an import did, or would do.
	Report = importer.Report
	// VariantsReport says what the import of a table of variants did, or would do.
	VariantsReport = importer.VariantsReport
	// Change is a row of an import that makes or changes a record.
	Change = importer.Change
	// Opening is something that an import puts before the public.
	Opening = importer.Opening
	// Fault is one thing that is wrong with a row of an import.
	Fault = importer.Fault
	// Faults is one thing that is wrong with several rows.
	Faults = importer.Faults
	// Column says what becomes of one column of a sheet.
	Column = importer.Column
	// Choice is an element or a code that a user can pick.
	Choice = importer.Choice
	// Unmatched is a text that fits no code.
	Unmatched = importer.Unmatched
	// Answer says what becomes of such a text.
	Answer = importer.Answer
	// Doubts are values that an import kept, but did not understand.
	Doubts = importer.Doubts

	// Export says what to write.
	Export = exporter.Export
	// Format is a way to write the catalogue.
	Format = exporter.Format
	// HarvestFormat is a format that OAI-PMH offers.
	HarvestFormat = exporter.HarvestFormat
	// Spelling is a text of a record, and its pinyin.
	Spelling = crosswalk.Spelling
)

// SheetElements lists the elements that a column of a sheet of rubbings or images can go to.
func SheetElements(ctx context.Context, catalogue *metadata.Catalogue, kind *metadata.Kind, language i18n.Language) []Choice {
	codeLabel := func(list, key string) metadata.Label { return catalogue.CodeLabel(ctx, list, key) }
	return importer.Elements(codeLabel, kind, language)
}

// ParseMap reads pairs of the form HEADING=ELEMENT.
func ParseMap(pairs []string) (map[string]string, error) {
	return importer.ParseMap(pairs)
}

// ParseAnswers reads answers of the form LIST:TEXT=CODE.
func ParseAnswers(typed []string) ([]Answer, error) {
	return importer.ParseAnswers(typed)
}

// Spellings lists the pinyin that a viewer's export of a rubbing has.
func Spellings(ctx context.Context, catalogue *metadata.Catalogue, viewer metadata.Viewer, rubbing metadata.Record) ([]Spelling, error) {
	return exporter.Spellings(ctx, catalogue, viewer, rubbing)
}

// Formats lists the formats of an export.
func Formats() []Format {
	return exporter.Formats()
}

// FindFormat finds a format by its key.
func FindFormat(key string) (Format, error) {
	return exporter.FindFormat(key)
}

// HarvestFormats lists the formats that OAI-PMH offers.
func HarvestFormats() []HarvestFormat {
	return exporter.HarvestFormats()
}
