package sheet

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"tapian/metadata"
)

func (r Reader) readWorkbook(file []byte) (Table, error) {
	unreadable := func(err error) (Table, error) {
		if metadata.Refusals(err) != nil {
			return Table{}, err
		}
		return Table{}, metadata.Errorf(metadata.Invalid, "", "The workbook cannot be read (%.200s). Save it again as .xlsx.", err.Error())
	}
	if err := checkLimits(file); err != nil {
		return unreadable(err)
	}
	book, err := excelize.OpenReader(bytes.NewReader(file), excelize.Options{UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked, ShortDatePattern: "yyyy-mm-dd"})
	if err != nil {
		return unreadable(err)
	}
	defer book.Close()
	var table Table
	var found []string
	room := maxUnpacked
	for _, name := range book.GetSheetList() {
		if r.Sheet != "" && !strings.EqualFold(name, r.Sheet) {
			continue
		}
		rows, err := sheetRows(book, name, &room)
		if err != nil {
			return unreadable(err)
		}
		if own, known := r.split(rows); known > 0 {
			table, found = own, append(found, name)
			table.Sheet = name
		}
	}
	if len(found) > 1 || len(found) == 0 && r.Sheet != "" {
		return table, metadata.Errorf(metadata.Invalid, "sheet", "Name the one sheet to import (--sheet). The workbook has: %s.", strings.Join(book.GetSheetList(), ", "))
	} else if len(found) == 0 {
		return table, noHeader()
	}
	return table, nil
}

// Rounded matches a long number as Excel abridges it.
var Rounded = regexp.MustCompile(`^\d([.,]\d+)?E\+\d\d$`)

// shownCells reads cells as they are shown, which keeps padded zeros and makes dates of day numbers. It takes their bytes from room.
func shownCells(book *excelize.File, name string, room *int) (shown [][]string, err error) {
	rows, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		cells, err := rows.Columns()
		if err != nil {
			return nil, err
		}
		for _, cell := range cells {
			*room -= len(cell)
		}
		if *room < 0 {
			return nil, tooMuchUnpacked()
		}
		shown = append(shown, cells)
	}
	for len(shown) > 0 && len(shown[len(shown)-1]) == 0 {
		shown = shown[:len(shown)-1]
	}
	return shown, rows.Error()
}

func sheetRows(book *excelize.File, name string, room *int) (rows []Row, err error) {
	shown, err := shownCells(book, name, room)
	if err != nil {
		return nil, err
	}
	merged, err := book.GetMergeCells(name, true)
	for _, area := range merged {
		// A cell that spans rows speaks for each of them.
		column, top, _ := excelize.CellNameToCoordinates(area.GetStartAxis())
		_, bottom, _ := excelize.CellNameToCoordinates(area.GetEndAxis())
		for row := top; top > 0 && row < min(bottom, len(shown)) && column <= len(shown[top-1]); row++ {
			shown[row] = append(shown[row], make([]string, max(column-len(shown[row]), 0))...)
			shown[row][column-1] = shown[top-1][column-1]
		}
	}
	for i, cells := range shown {
		for j, cell := range cells {
			if Rounded.MatchString(cell) && err == nil {
				address, _ := excelize.CoordinatesToCellName(j+1, i+1)
				cells[j], err = book.GetCellValue(name, address, excelize.Options{RawCellValue: true})
			}
		}
		rows = appendRow(rows, i+1, cells)
	}
	return rows, err
}
