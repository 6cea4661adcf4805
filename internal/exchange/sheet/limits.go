package sheet

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"

	"github.com/xuri/excelize/v2"

	"tapian/internal/exchange/shallow"
	"tapian/metadata"
)

// A small workbook can stand for a great deal, all of which excelize would hold in memory.
const (
	// maxUnpacked bounds its parts when unzipped, and the text of its cells, which may repeat a shared string.
	maxUnpacked = 512 << 20
	// maxCells counts in each row the empty cells before the last one too.
	maxCells = 10_000_000
)

func tooMuchUnpacked() error {
	return metadata.Errorf(metadata.TooLarge, "file", "The workbook unpacks to more than %d MB. Split it, or save it as CSV.", maxUnpacked>>20)
}

// checkLimits streams through a workbook before it is opened.
func checkLimits(file []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return err
	}
	// archive/zip holds a part to the size that it declares.
	room := uint64(maxUnpacked)
	for _, part := range archive.File {
		if part.UncompressedSize64 > room {
			return tooMuchUnpacked()
		}
		room -= part.UncompressedSize64
	}
	cellsLeft := maxCells
	for _, part := range archive.File {
		if cellsLeft, err = countCells(part, cellsLeft); err != nil {
			return err
		}
	}
	return nil
}

// countCells takes a part's cells from those that are left. It passes over a part that is not XML, as a picture is not.
func countCells(part *zip.File, left int) (int, error) {
	content, err := part.Open()
	if err != nil {
		return left, err
	}
	defer content.Close()
	for tokens, width := shallow.NewReader(content), 0; left >= 0; {
		token, err := tokens.Token()
		if errors.Is(err, shallow.ErrTooDeep) {
			return left, err
		} else if token == nil {
			return left, nil
		}
		switch start, _ := token.(xml.StartElement); start.Name.Local {
		case "row":
			left, width = left-1, 0
		case "c":
			column := max(columnOf(start), width+1)
			left, width = left-(column-width), column
		}
	}
	return left, metadata.Errorf(metadata.TooLarge, "file", "The workbook has more than %d million cells. Delete its unused rows and columns, or save it as CSV.", maxCells/1_000_000)
}

// columnOf is 0 for a cell that does not say where it is.
func columnOf(cell xml.StartElement) int {
	for _, attribute := range cell.Attr {
		if attribute.Name.Local == "r" {
			column, _, _ := excelize.CellNameToCoordinates(attribute.Value)
			return column
		}
	}
	return 0
}
