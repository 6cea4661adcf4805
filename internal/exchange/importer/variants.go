package importer

import (
	"context"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"tapian/internal/exchange/sheet"
	"tapian/internal/i18n"
	"tapian/metadata"
)

// VariantsKind is the kind of a sheet that is a dictionary's table of variant characters.
const VariantsKind = "variants"

// VariantsReport says what the import of such a table did, or would do, in the import's language.
type VariantsReport struct {
	Summary string
	// Unused has a line for each row that could not be used, or not all of it.
	Unused []string
	// Common lists the pairs that were left out because each would join two common characters. It may be empty.
	Common string
}

var (
	standardHeading = regexp.MustCompile(`(?i)^(正字|正[體体]字?|標準字|标准字|規範字|规范字|字頭|字头|standard( form)?)$`)
	variantHeading  = regexp.MustCompile(`(?i)^([異异][體体]字?形?|俗字|[別别]字|variants?( forms?)?)[ _]?\d*$`)
	noteInBrackets  = regexp.MustCompile(`\([^()]*\)`)
	codePoint       = regexp.MustCompile(`(?i)U\+[0-9A-F]{4,6}|&#x[0-9A-F]{4,6};`)
)

// RunVariants imports a table with the columns 正字 and 異體字. It takes what it can use, and reports the rest.
func (in Import) RunVariants(
	ctx context.Context, catalogue *metadata.Catalogue, viewer metadata.Viewer, source io.Reader,
) (VariantsReport, error) {
	if err := viewer.MayEditCodes(""); err != nil {
		return VariantsReport{}, err
	}
	table, err := in.readVariantsTable(source)
	if err != nil {
		return VariantsReport{}, err
	}

	var report VariantsReport
	var pairs []metadata.VariantPair
	standard, variants := variantColumns(table.Header.Cells)
	for _, row := range table.Rows {
		found, problem := pairsOfRow(row, standard, variants, len(table.Header.Cells), in.Language)
		pairs = append(pairs, found...)
		if problem != "" {
			report.Unused = append(report.Unused, problem)
		}
	}
	outcome, err := catalogue.AddVariantPairs(ctx, viewer, in.Name, pairs, in.DryRun)
	if err != nil {
		return VariantsReport{}, err
	}

	report.Summary = in.Language.T("Pairs: %d new, %d already in the table, %d left out. Rows not wholly used: %d.",
		outcome.Added, outcome.Known, len(outcome.Common), len(report.Unused))
	if in.DryRun {
		report.Summary += " " + in.Language.T("This was a trial, and the table is as it was.")
	}
	var common []string
	for _, pair := range outcome.Common {
		common = append(common, pair.String())
	}
	if common != nil {
		report.Common = in.Language.T("Left out, since each would join two common characters: %s", strings.Join(common, " "))
	}
	return report, nil
}

func (in Import) readVariantsTable(source io.Reader) (sheet.Table, error) {
	file, err := readFile(source)
	if err != nil {
		return sheet.Table{}, err
	}
	hasRows, hasHeader := false, false
	reader := sheet.Reader{
		Encoding:    in.Encoding,
		Sheet:       in.Sheet,
		IsKnownWord: func(string) bool { return false },
		CountHeadings: func(cells []string) int {
			hasRows = true
			if standard, variants := variantColumns(cells); standard < 0 || variants == nil {
				return 0
			}
			hasHeader = true
			return 2
		},
	}
	table, err := reader.Read(file)
	if hasRows && !hasHeader {
		return table, metadata.Errorf(metadata.Invalid, "file", "A row near the top must name the columns 正字 and 異體字.")
	}
	return table, err
}

// variantColumns finds the column of standard forms, or -1, and those of variants.
func variantColumns(headings []string) (standard int, variants []int) {
	standard = -1
	for i, heading := range headings {
		heading = strings.TrimSpace(withoutNotes(heading))
		if standardHeading.MatchString(heading) && standard < 0 {
			standard = i
		} else if variantHeading.MatchString(heading) {
			variants = append(variants, i)
		}
	}
	return standard, variants
}

func withoutNotes(cell string) string {
	return noteInBrackets.ReplaceAllString(norm.NFKC.String(cell), " ")
}

// pairsOfRow also says what of the row cannot be used, if anything. Width is that of the header.
func pairsOfRow(
	row sheet.Row, standard int, variants []int, width int, language i18n.Language,
) (pairs []metadata.VariantPair, problem string) {
	var head string
	var cells []string
	for i, cell := range row.Cells {
		// Commas between the forms of the last column make more cells than there are headings.
		runsOver := i >= width && slices.Contains(variants, width-1)
		if i == standard {
			head = cell
		} else if slices.Contains(variants, i) || runsOver {
			cells = append(cells, cell)
		}
	}
	if standardHeading.MatchString(head) {
		return nil, "" // The header is repeated.
	}

	heads, unread := readForms(head)
	if len(heads) != 1 || unread != "" {
		return nil, language.T("Row %d: the standard form must be one Chinese character, not %.20q.", row.Number, head)
	}
	forms, unread := readForms(strings.Join(cells, " "))
	for _, form := range forms {
		pairs = append(pairs, metadata.VariantPair{Standard: heads[0], Variant: form})
	}
	switch {
	case unread != "":
		return pairs, language.T("Row %d: %.40q was passed over. A variant must be a single Chinese character.", row.Number, unread)
	case forms == nil:
		return nil, language.T("Row %d has no variant.", row.Number)
	}
	return pairs, ""
}

// readForms returns the characters of a cell, without notes in round brackets, and the words that are something else.
func readForms(cell string) (forms []rune, unread string) {
	text := codePoint.ReplaceAllStringFunc(withoutNotes(cell), func(code string) string {
		number, _ := strconv.ParseInt(strings.Trim(code, "Uu+&#Xx;"), 16, 32)
		return string(rune(number))
	})
	var others []string
	for word := range strings.FieldsFuncSeq(text, separatesForms) {
		characters := slices.DeleteFunc([]rune(word), func(r rune) bool { return unicode.In(r, unicode.Variation_Selector, unicode.Cf) })
		// The parts of ⿰金會 or of [金*會] are no variants.
		if slices.ContainsFunc(characters, func(r rune) bool { return !isChinese(r) }) {
			others = append(others, word)
			continue
		}
		forms = append(forms, characters...)
	}
	return forms, strings.Join(others, " ")
}

func separatesForms(r rune) bool {
	return unicode.IsSpace(r) || strings.ContainsRune(",、;/|。·・", r)
}

// isChinese includes the codes for private use, and the planes where new characters are added.
func isChinese(r rune) bool {
	return unicode.In(r, unicode.Han, unicode.Co) || r >= 0x20000 && r < 0x40000
}
