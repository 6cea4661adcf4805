// Package sheet reads and writes tables as spreadsheets save and open them.
package sheet

import (
	"bytes"
	"strings"
	"unicode"

	"tapian/metadata"
)

// Row is a row of trimmed cells, with its number as a spreadsheet shows it.
type Row struct {
	Number int
	Cells  []string
}

// Table is what was read.
type Table struct {
	// Above are the rows before the header, such as a title. No row is empty.
	Above  []Row
	Header Row
	Rows   []Row
	// Encoding is that of a text file, and Sheet the name of a workbook's sheet.
	Encoding, Sheet string
}

// Reader says how to read a file.
type Reader struct {
	// Encoding and Sheet, if set, settle what could be ambiguous.
	Encoding, Sheet string
	// Headings counts the cells of a row that are known headings. It is 0 for a row that cannot be the header.
	Headings func(cells []string) int
	// Known reports whether a cell is a word that only the right encoding would give.
	Known func(cell string) bool
}

// Read reads an xlsx workbook or delimited text.
func (r Reader) Read(file []byte) (Table, error) {
	switch {
	case bytes.HasPrefix(file, []byte("PK\x03\x04")):
		return r.readWorkbook(file)
	case bytes.HasPrefix(file, []byte("\xd0\xcf\x11\xe0")):
		return Table{}, metadata.Errorf(metadata.Unsupported, "", "This is an old or password-protected Excel file. Save it as .xlsx without a password.")
	}
	return r.readText(file)
}

func noHeader() error {
	return metadata.Errorf(metadata.Invalid, "", "No header was found. A row near the top must name the columns, with 登錄號 (Accession number) or 圖檔檔名 (File name) among them.")
}

// maxAbove is how many rows may come before the header.
const maxAbove = 30

// split finds the header: the first row with the most known headings. Their number is 0 if there is none.
func (r Reader) split(rows []Row) (table Table, most int) {
	for i, row := range rows[:min(len(rows), maxAbove)] {
		if known := r.Headings(row.Cells); known > most {
			table, most = Table{Above: rows[:i], Header: row, Rows: rows[i+1:]}, known
		}
	}
	return table, most
}

// appendRow trims a row's cells, and adds it unless it is empty.
func appendRow(rows []Row, number int, cells []string) []Row {
	filled := 0
	for i, cell := range cells {
		// An ideographic space in front may be a paragraph's indent, which the catalogue decides.
		if cells[i] = strings.TrimFunc(cell, func(r rune) bool { return r != '　' && isBlank(r) }); strings.TrimFunc(cell, isBlank) == "" {
			cells[i] = ""
		} else {
			filled = i + 1
		}
	}
	if filled == 0 {
		return rows
	}
	return append(rows, Row{number, cells[:filled]})
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' || r == '\x1a' }
