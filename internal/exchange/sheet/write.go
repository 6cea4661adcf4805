package sheet

import (
	"encoding/csv"
	"io"
	"iter"
	"regexp"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"tapian/metadata"
)

// reinterpreted matches what Excel would take for a formula, a date, or a number that it cannot keep.
var reinterpreted = regexp.MustCompile(`^[=+\-@＝＋－＠#'"]|^[\d\s.,:/%$()eE+\-０-９年月日]+$|^(?i:true|false|[a-z]{3,9}[-/ ]\d+|\d+[-/ ][a-z]{3,9})$`)

var plainNumber = regexp.MustCompile(`^[1-9]\d{0,9}$`)

// WriteCSV writes UTF-8 with the mark that Excel needs. A tab in front keeps a cell as text, and Read trims it.
func WriteCSV(w io.Writer, rows iter.Seq[[]string]) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	out := csv.NewWriter(w)
	out.UseCRLF = true
	for cells := range rows {
		for i, cell := range cells {
			if reinterpreted.MatchString(cell) && !plainNumber.MatchString(cell) {
				cells[i] = "\t" + cell
			}
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// WriteWorkbook writes an xlsx file whose columns are all text. The first row is the header.
func WriteWorkbook(w io.Writer, rows iter.Seq[[]string]) error {
	book := excelize.NewFile()
	defer book.Close()
	const textFormat = 49
	style, err := book.NewStyle(&excelize.Style{NumFmt: textFormat})
	if err != nil {
		return err
	}
	out, err := book.NewStreamWriter(book.GetSheetName(0))
	number := 0
	for cells := range rows {
		if number++; number == 1 && err == nil {
			err = prepare(out, len(cells), style)
		}
		values := make([]any, len(cells))
		for i, cell := range cells {
			if len(cell) > excelize.TotalCellChars && len(utf16.Encode([]rune(cell))) > excelize.TotalCellChars {
				return metadata.Errorf(metadata.TooLarge, "format", "A text of %s is longer than an Excel cell can hold. Export CSV or JSON instead.", cells[0])
			} else if cell != "" {
				values[i] = excelize.Cell{StyleID: style, Value: cell}
			}
		}
		if err == nil {
			address, _ := excelize.CoordinatesToCellName(1, number)
			err = out.SetRow(address, values)
		}
	}
	if err == nil {
		err = out.Flush()
	}
	if err != nil {
		return err
	}
	return book.Write(w)
}

func prepare(out *excelize.StreamWriter, columns, style int) error {
	if err := out.SetColStyle(1, columns, style); err != nil {
		return err
	}
	if err := out.SetColWidth(1, columns, 22); err != nil {
		return err
	}
	return out.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"})
}
