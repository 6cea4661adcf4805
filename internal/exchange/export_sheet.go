package exchange

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"tapian/internal/exchange/sheet"
	"tapian/metadata"
)

// templates are the columns that most collections fill. The first ones are in every export.
var templates = map[*metadata.Kind]string{
	metadata.Rubbings: `accession_no title collection access types.0 other_titles.0.title dimensions.0.value mounting edition making.date subjects.0
		original.title original.dynasties.0.from original.chinese_date original.western_date original.material original.find_spot.province original.find_spot.county
		inscriptions.0.script inscriptions.0.transcriptions.0.text inscriptions.0.transcriptions.0.access remarks`,
	metadata.Images: "accession_no file_name access type source range method device capture_date creators.0.name physical_originals.0.code display_order caption remarks",
}

func (x *export) writeCSV() error      { return x.writeSheet(sheet.WriteCSV) }
func (x *export) writeWorkbook() error { return x.writeSheet(sheet.WriteWorkbook) }

// writeSheet spools the rows, since the columns are known only after the last.
func (x *export) writeSheet(write func(io.Writer, iter.Seq[[]string]) error) error {
	spool, err := os.CreateTemp("", "tapian-export-*")
	if err != nil {
		return err
	}
	defer os.Remove(spool.Name())
	defer spool.Close()
	paths := strings.Fields(templates[x.kind])
	if !x.Template {
		if paths, err = x.spoolRows(spool, paths[:3]); err != nil {
			return err
		}
	}
	rows := json.NewDecoder(io.NewSectionReader(spool, 0, 1<<62))
	var unread error
	err = write(x.out, func(yield func([]string) bool) {
		cells := make([]string, len(paths))
		for i, path := range paths {
			cells[i] = headingOf(x.kind, path, x.Language)
		}
		for yield(cells) && rows.More() {
			var row map[string]string
			if unread = rows.Decode(&row); unread != nil {
				return
			}
			for i, path := range paths {
				cells[i] = row[path]
			}
		}
	})
	return errors.Join(err, unread)
}

func (x *export) spoolRows(spool io.Writer, always []string) ([]string, error) {
	buffered, used := bufio.NewWriter(spool), map[string]string{}
	for _, path := range always {
		used[path] = ""
	}
	encoder := json.NewEncoder(buffered)
	err := x.each(func(records []metadata.Record) error {
		originals, err := x.catalogue.GetAll(x.ctx, x.viewer, textsOf(records, "original"))
		for _, record := range records {
			if err != nil {
				break
			}
			row := map[string]string{"accession_no": record.Text("accession_no")}
			x.flatten(row, "", x.kind.Elements, record)
			x.flatten(row, "original.", metadata.Originals.Elements, originals[record.Text("original")])
			if row["original.collection"] == row["collection"] {
				delete(row, "original.collection")
			}
			maps.Copy(used, row)
			err = encoder.Encode(row)
		}
		return err
	})
	return inSchemaOrder(x.kind, slices.Collect(maps.Keys(used))), errors.Join(err, buffered.Flush())
}

// flatten leaves out links, since an id would mean another record in another catalogue.
func (x *export) flatten(row map[string]string, prefix string, elements []*metadata.Element, record metadata.Record) {
	for _, e := range elements {
		if record[e.Key] == nil || e.ReadOnly || e.Type == metadata.Link || slices.ContainsFunc(e.Children, func(c *metadata.Element) bool { return c.Type == metadata.Link && c.Required }) {
			continue
		}
		for i, value := range record.Values(e.Key) {
			path := prefix + e.Key
			if e.Repeatable {
				path += "." + strconv.Itoa(i)
			}
			switch value := value.(type) {
			case metadata.Record:
				x.flatten(row, path+".", e.Children, value)
			case float64:
				row[path] = strconv.FormatFloat(value, 'f', -1, 64)
			case string:
				if row[path] = value; e.Type == metadata.Coded {
					row[path] = x.catalogue.CodeName(x.ctx, e.Codes, value, x.Language)
				}
			default:
				row[path] = fmt.Sprint(value)
			}
		}
	}
}
