// Package marc reads and writes MARC records in UTF-8, as ISO 2709 and as MARCXML.
package marc

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"tapian/internal/exchange/shallow"
)

// Namespace is that of MARCXML.
const Namespace = "http://www.loc.gov/MARC21/slim"

// Record is a MARC record.
type Record struct {
	Leader   string    `xml:"leader"`
	Controls []Control `xml:"controlfield"`
	Fields   []Field   `xml:"datafield"`
}

// Control is a field with a tag below 010.
type Control struct {
	Tag   string `xml:"tag,attr"`
	Value string `xml:",chardata"`
}

// Field is a data field.
type Field struct {
	Tag       string     `xml:"tag,attr"`
	First     string     `xml:"ind1,attr"`
	Second    string     `xml:"ind2,attr"`
	Subfields []Subfield `xml:"subfield"`
}

// Subfield is a part of a data field.
type Subfield struct {
	Code  string `xml:"code,attr"`
	Value string `xml:",chardata"`
}

// Value returns the first such subfield, or "".
func (r Record) Value(tag, code string) string {
	for _, field := range r.Fields {
		for _, sub := range field.Subfields {
			if field.Tag == tag && sub.Code == code {
				return sub.Value
			}
		}
	}
	return ""
}

// XML writes a record element.
func (r Record) XML() []byte {
	r.Leader = r.Leader[:20] + "4500" // the schema allows no other ending
	var out bytes.Buffer
	_ = xml.NewEncoder(&out).EncodeElement(r, xml.StartElement{Name: xml.Name{Space: Namespace, Local: "record"}})
	return append(out.Bytes(), '\n')
}

const (
	endOfRecord = "\x1d"
	endOfField  = "\x1e"
	delimiter   = "\x1f"
)

// ISO2709 writes a record. It is false if a field or the whole is too long for the format.
func (r Record) ISO2709() ([]byte, bool) {
	var directory, data strings.Builder
	fits := true
	add := func(tag, content string) {
		fmt.Fprintf(&directory, "%s%04d%05d", tag, len(content)+1, data.Len())
		data.WriteString(content + endOfField)
		fits = fits && len(content) < 9999
	}
	for _, control := range r.Controls {
		add(control.Tag, control.Value)
	}
	for _, field := range r.Fields {
		content := field.First + field.Second
		for _, sub := range field.Subfields {
			content += delimiter + sub.Code + sub.Value
		}
		add(field.Tag, content)
	}
	base := 24 + directory.Len() + 1
	length := base + data.Len() + 1
	return fmt.Appendf(nil, "%05d%s%05d%s%s%s%s%s", length, r.Leader[5:12], base, r.Leader[17:], &directory, endOfField, &data, endOfRecord), fits && length <= 99999
}

// ReadISO2709 returns the records before the first that is broken, and whether none is. Decode turns a field's bytes into text.
func ReadISO2709(file []byte, decode func([]byte) (string, bool)) (records []Record, ok bool) {
	number := func(digits []byte) int { n, _ := strconv.ParseUint(string(digits), 10, 20); return int(n) }
	for raw := range bytes.SplitAfterSeq(file, []byte(endOfRecord)) {
		if raw = bytes.TrimLeft(raw, "\r\n \x1a"); len(raw) == 0 {
			continue
		}
		if len(raw) < 25 || number(raw[:5]) != len(raw) {
			return records, false
		}
		record, base := Record{Leader: string(raw[:24])}, number(raw[12:17])
		if base < 25 || base > len(raw) || (base-25)%12 != 0 {
			return records, false
		}
		for at := 24; at < base-1; at += 12 {
			tag, length, start := string(raw[at:at+3]), number(raw[at+3:at+7]), base+number(raw[at+7:at+12])
			if length == 0 || start+length > len(raw) {
				return records, false
			}
			content, ok := decode(raw[start : start+length-1])
			if !ok {
				return records, false
			}
			record.add(tag, content)
		}
		records = append(records, record)
	}
	return records, true
}

func (r *Record) add(tag, content string) {
	if tag < "010" {
		r.Controls = append(r.Controls, Control{tag, content})
		return
	}
	field := Field{Tag: tag}
	for _, part := range strings.Split(content, delimiter)[1:] {
		if part != "" {
			field.Subfields = append(field.Subfields, Subfield{part[:1], part[1:]})
		}
	}
	r.Fields = append(r.Fields, field)
}

// ReadXML returns the MARCXML records of a document, whatever elements are around them.
func ReadXML(text string) (records []Record, err error) {
	decoder := xml.NewTokenDecoder(shallow.NewReader(strings.NewReader(text)))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return records, nil
		} else if err != nil {
			return records, err
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "record" && (start.Name.Space == Namespace || start.Name.Space == "") {
			records = append(records, Record{})
			if err := decoder.DecodeElement(&records[len(records)-1], &start); err != nil {
				return records, err
			}
		}
	}
}
