package exchange

import (
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"tapian/internal/exchange/sheet"
	"tapian/metadata"
)

// kindOfHeader takes a table with file names for images, and one with accession numbers alone for rubbings.
func kindOfHeader(cells []string) *metadata.Kind {
	for _, key := range []struct {
		kind *metadata.Kind
		path string
	}{{metadata.Images, "file_name"}, {metadata.Rubbings, "accession_no"}} {
		if slices.ContainsFunc(cells, func(cell string) bool {
			return aliases[squeeze(cell)] == key.path || isNamed(key.kind.Element(key.path), squeeze(cell))
		}) {
			return key.kind
		}
	}
	return nil
}

func countHeadings(cells []string) (known int) {
	if kind := kindOfHeader(cells); kind != nil {
		for _, cell := range cells {
			known += min(len(columnsFor(kind, cell)), 1)
		}
	}
	return known
}

func (r *reading) readSheet(file []byte) error {
	labels := map[string]bool{}
	for _, list := range metadata.CodeLists() {
		for _, code := range r.catalogue.Codes(r.ctx, list.Key) {
			labels[code.Label.Hant], labels[code.Label.Hans] = true, true
		}
	}
	known := func(cell string) bool { return len(cell) > 3 && labels[cell] } // one character could be chance
	table, err := sheet.Reader{Encoding: r.Encoding, Sheet: r.Sheet, Headings: countHeadings, Known: known}.Read(file)
	if err != nil {
		return err
	}
	if table.Sheet != "" {
		r.Notes = append(r.Notes, r.Language.T("Read the sheet “%s”.", table.Sheet))
	} else if table.Encoding != "utf-8" {
		r.Notes = append(r.Notes, r.Language.T("Read as %s.", strings.ToUpper(table.Encoding)))
	}
	for _, row := range table.Above {
		r.Notes = append(r.Notes, r.Language.T("Row %d is above the header, and was passed over: %.60s", row.Number, strings.Join(row.Cells, " ")))
	}
	kind := kindOfHeader(table.Header.Cells)
	paths := r.readHeader(kind, table)
	for _, row := range table.Rows {
		cells := map[string]string{}
		for i, cell := range row.Cells {
			if cell != "" && paths[i] != "" {
				cells[paths[i]] = cell
				r.checkCell(row.Number, paths[i], cell)
			}
		}
		// A header that is repeated on each printed page is no record.
		if !slices.Equal(row.Cells, table.Header.Cells) {
			r.batch.Rows = append(r.batch.Rows, metadata.Row{Kind: kind, Number: row.Number, Cells: cells})
		}
	}
	return nil
}

// readHeader gives the path of each column, or "" for one that is not read.
func (r *reading) readHeader(kind *metadata.Kind, table sheet.Table) []string {
	var firstUse []int
	for _, row := range append([]sheet.Row{table.Header}, table.Rows...) {
		firstUse = append(firstUse, make([]int, max(len(row.Cells)-len(firstUse), 0))...)
		for i, cell := range row.Cells {
			if cell != "" && firstUse[i] == 0 {
				firstUse[i] = row.Number
			}
		}
	}
	paths := make([]string, len(firstUse))
	for i, row := range firstUse {
		heading, _ := excelize.ColumnNumberToName(i + 1)
		if row == table.Header.Number {
			heading = table.Header.Cells[i]
		}
		switch found := columnsFor(kind, heading); {
		case row == 0:
		case slices.ContainsFunc(r.Ignore, func(name string) bool { return squeeze(name) == squeeze(heading) }):
			r.Notes = append(r.Notes, r.Language.T("The column “%s” was left out.", heading))
		case row != table.Header.Number:
			r.fail(row, heading, metadata.Errorf(metadata.Invalid, "", "This column has no heading. Give it one, or leave it out (--ignore-column). A comma in a cell needs quotation marks around the cell."))
		case len(found) == 0:
			r.fail(row, heading, metadata.Errorf(metadata.Invalid, "", "No field has this name. Rename the column as in the template, or leave it out (--ignore-column)."))
		case len(found) > 1:
			for j, path := range found {
				found[j] = headingOf(kind, path, string(r.Language))
			}
			r.fail(row, heading, metadata.Errorf(metadata.Invalid, "", "Several fields have this name. Use one of: %s.", strings.Join(found, "; ")))
		case r.headings[found[0]] != "":
			r.fail(row, heading, metadata.Errorf(metadata.Invalid, "", "The column “%s” is the same field. To repeat a field, number its columns, as in 主題詞 2.", r.headings[found[0]]))
		default:
			paths[i], r.headings[found[0]] = found[0], heading
		}
	}
	return paths
}

var (
	formulaError = regexp.MustCompile(`^#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|##+)$`)
	madeDate     = regexp.MustCompile(`^(\d{1,2}-)?(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)(-\d\d)?$|^\d{1,2}月\d{1,2}日$`)
)

// checkCell refuses what a spreadsheet has visibly spoilt.
func (r *reading) checkCell(row int, path, cell string) {
	if formulaError.MatchString(cell) || path == "accession_no" && !r.ExactNumbers && (sheet.Rounded.MatchString(cell) || madeDate.MatchString(cell)) {
		r.fail(row, r.headings[path], metadata.Errorf(metadata.Invalid, "", "The spreadsheet has turned this cell into %q. Format the column as text, and type it again.", cell))
	}
}
