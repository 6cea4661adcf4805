package marc

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strings"

	"tapian/internal/exchange/shallow"
)

// Vocabulary is a way to write records in XML.
type Vocabulary struct {
	Namespace, Schema string
	// format names the MARC of the records, where the namespace does not.
	format string
}

var (
	// MARCXML is for MARC 21 alone.
	MARCXML = Vocabulary{
		Namespace: "http://www.loc.gov/MARC21/slim",
		Schema:    "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd",
	}
	// CMARCXchange is MarcXchange (ISO 25577), which is for any MARC, with records in CMARC.
	CMARCXchange = Vocabulary{
		Namespace: "info:lc/xmlns/marcxchange-v1",
		Schema:    "http://www.loc.gov/standards/iso25577/marcxchange-1-1.xsd",
		format:    "CMARC",
	}
)

// XML returns the record as an element on one line. It names its schema, since a harvest gives it out without a document.
func (r Record) XML(vocabulary Vocabulary) []byte {
	start := xml.StartElement{Name: xml.Name{Space: vocabulary.Namespace, Local: "record"}}
	addAttribute := func(name, value string) {
		start.Attr = append(start.Attr, xml.Attr{Name: xml.Name{Local: name}, Value: value})
	}
	addAttribute("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance")
	addAttribute("xsi:schemaLocation", vocabulary.Namespace+" "+vocabulary.Schema)
	if vocabulary.format != "" {
		addAttribute("format", vocabulary.format)
	}
	addAttribute("type", "Bibliographic")

	// Encoding cannot fail, because a record holds only texts and is written to memory.
	var out bytes.Buffer
	_ = xml.NewEncoder(&out).EncodeElement(r, start)
	return append(out.Bytes(), '\n')
}

// ReadXML returns the records of a document in MARCXML or MarcXchange, whatever elements are around them.
// It knows a record by its fields, since library systems use many namespaces.
func ReadXML(text string) ([]Record, error) {
	decoder := xml.NewTokenDecoder(shallow.NewReader(strings.NewReader(strings.TrimSpace(text))))

	var records []Record
	var record Record
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return records, nil
		}
		if err != nil {
			return nil, err
		}

		switch token := token.(type) {
		case xml.StartElement:
			err = record.decodePart(decoder, token)
		case xml.EndElement:
			// The parts are decoded whole, so this is the end of what holds them.
			if record.Controls != nil || record.Fields != nil {
				records = append(records, record)
			}
			record = Record{}
		case xml.CharData:
			// SRU may pack a record as a string.
			if packedRecord.Match(token) {
				var packed []Record
				packed, err = ReadXML(string(token))
				records = append(records, packed...)
			}
		}
		if err != nil {
			return nil, err
		}
	}
}

var packedRecord = regexp.MustCompile(`^\s*(<\?xml[^>]*>\s*)?<(\w+:)?(record|collection)[\s>]`)

// decodePart adds an element to the record if it is a leader or a field. It passes over any other element within a record.
func (r *Record) decodePart(decoder *xml.Decoder, start xml.StartElement) error {
	switch start.Name.Local {
	case "leader":
		return decoder.DecodeElement(&r.Leader, &start)
	case "controlfield":
		r.Controls = append(r.Controls, Control{})
		return decoder.DecodeElement(&r.Controls[len(r.Controls)-1], &start)
	case "datafield":
		r.Fields = append(r.Fields, Field{})
		return decoder.DecodeElement(&r.Fields[len(r.Fields)-1], &start)
	}

	if r.Leader == "" && r.Controls == nil && r.Fields == nil {
		return nil
	}
	// The element is kept under its name, so that a report can say that it was not read.
	r.Controls = append(r.Controls, Control{Tag: "<" + start.Name.Local + ">"})
	return decoder.Skip()
}
