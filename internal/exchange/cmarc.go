package exchange

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"tapian/internal/exchange/marc"
	"tapian/internal/exchange/sheet"
	"tapian/metadata"
)

// marcFields maps a view to CMARC. A name is a tag, its two indicators and a subfield's code.
var marcFields = []node{
	leaf("129  a", "field_129"), leaf("2001 a", "title"), leaf("2001 b", "work_type"), leaf("2001 f", "inscriptions.authors:name+role").once(),
	leaf("205  a", "edition"), leaf("210  d", "making.date"), leaf("215  a", "quantity"), leaf("215  d", size).once(),
	leaf("805  a", "holding.institution"), leaf("805  b", "collection"), leaf("805  c", "accession_no"), leaf("8564 u", "url"),
}

func marcRecord(view metadata.Record) marc.Record {
	// Field 100 has the date of entry, an unknown date of publication, Chinese as the language of cataloguing, and Unicode.
	entered := strings.ReplaceAll(texts(view, "created_at")[0][:10], "-", "")
	record := marc.Record{
		Leader: "00000num0 22000003  450 ", Controls: []marc.Control{{Tag: "001", Value: texts(view, "id")[0]}},
		Fields: []marc.Field{{Tag: "100", First: " ", Second: " ", Subfields: []marc.Subfield{{Code: "a", Value: entered + "u        u  u0chiy50      ea"}}}},
	}
	for _, n := range marcFields {
		value := strings.Join(texts(view, n.from), "; ")
		if value == "" {
			continue
		}
		if record.Fields[len(record.Fields)-1].Tag != n.name[:3] {
			record.Fields = append(record.Fields, marc.Field{Tag: n.name[:3], First: n.name[3:4], Second: n.name[4:5]})
		}
		field := &record.Fields[len(record.Fields)-1]
		field.Subfields = append(field.Subfields, marc.Subfield{Code: n.name[5:], Value: value})
	}
	return record
}

func (x *export) writeISO2709() error {
	return x.eachView(func(view metadata.Record) error {
		encoded, fits := marcRecord(view).ISO2709()
		if !fits {
			return metadata.Errorf(metadata.TooLarge, "format", "The record of %s is too long for ISO 2709. Export MARCXML instead.", texts(view, "accession_no")[0])
		}
		_, err := x.out.Write(encoded)
		return err
	})
}

func (x *export) writeMARCXML() error {
	fmt.Fprintf(x.out, "%s<collection xmlns=%q>\n", xml.Header, marc.Namespace)
	err := x.eachView(func(view metadata.Record) error {
		_, err := x.out.Write(marcRecord(view).XML())
		return err
	})
	fmt.Fprintln(x.out, "</collection>")
	return err
}

var (
	iso2709Leader    = regexp.MustCompile(`^\d{5}[a-z][a-z ].{3}22\d{5}`)
	declaredEncoding = regexp.MustCompile(`^<\?xml[^>]*encoding=["']([\w-]+)`)
)

func isISO2709(file []byte) bool { return iso2709Leader.Match(file[:min(len(file), 24)]) }

func (r *reading) marcRecords(file []byte) ([]marc.Record, error) {
	named := cmp.Or(r.Encoding, "utf-8")
	if declared := declaredEncoding.FindSubmatch(file[:min(len(file), 200)]); declared != nil && r.Encoding == "" {
		named = string(declared[1])
	}
	names, err := sheet.Encodings(file, named)
	if err != nil {
		return nil, err
	}
	text, ok := sheet.Decode(file, names[0])
	switch {
	case !ok:
		return nil, metadata.Errorf(metadata.Invalid, "encoding", "The file is not text in %s. Save it as UTF-8 or xlsx, or name its encoding (--encoding).", names[0])
	case isISO2709(file):
		records, whole := marc.ReadISO2709(file, func(field []byte) (string, bool) { return sheet.Decode(field, names[0]) })
		if !whole {
			return nil, metadata.Errorf(metadata.Invalid, "", "MARC record %d is broken or cut short.", len(records)+1)
		}
		return records, nil
	}
	records, err := marc.ReadXML(text)
	if err != nil || len(records) == 0 {
		return nil, metadata.Errorf(metadata.Invalid, "", "The file is not whole MARCXML (%s).", cmp.Or(err, error(&xml.SyntaxError{Msg: "no record", Line: 1})).Error())
	}
	return records, nil
}

func (r *reading) readMARC(file []byte) error {
	records, err := r.marcRecords(file)
	read := map[string]string{"accession_no": "805$c", "title": "200$a", "collection": "805$b", "edition": "205$a", "making.date": "210$d", "quantity": "215$a"}
	maps.Copy(r.headings, read)
	unread := map[string]bool{}
	for i, record := range records {
		cells := map[string]string{}
		for path, place := range read {
			if value := strings.TrimSpace(record.Value(place[:3], place[4:])); value != "" {
				cells[path] = value
			}
		}
		if r.Collection != "" {
			delete(cells, "collection") // another library keeps something else there
		}
		for _, control := range record.Controls {
			if control.Tag == "001" && cells["accession_no"] == "" {
				cells["accession_no"] = control.Value
			}
		}
		if coded := record.Value("129", "a"); len(coded) == 7 {
			for key, code := range decode129(coded) {
				cells["cmarc."+key], r.headings["cmarc."+key] = code, "129$a"
			}
		} else if coded != "" {
			r.fail(i+1, "129$a", metadata.Errorf(metadata.Invalid, "", "Field 129 has seven letters or blanks, not %q.", coded))
		}
		for _, field := range record.Fields {
			for _, sub := range field.Subfields {
				unread[field.Tag+"$"+sub.Code] = true
			}
		}
		r.batch.Rows = append(r.batch.Rows, metadata.Row{Kind: metadata.Rubbings, Number: i + 1, Cells: cells})
	}
	for _, place := range r.headings {
		delete(unread, place)
	}
	if len(unread) > 0 {
		r.Notes = append(r.Notes, r.Language.T("These fields were not read: %s.", strings.Join(slices.Sorted(maps.Keys(unread)), ", ")))
	}
	return err
}
