// Package marc reads and writes MARC records, as ISO 2709, MARCXML and MarcXchange. It writes them in UTF-8.
// It also reads the text form of MarcEdit.
package marc

import "slices"

// Record is a MARC record.
type Record struct {
	Leader   string    `xml:"leader"`
	Controls []Control `xml:"controlfield"`
	Fields   []Field   `xml:"datafield"`
}

// Control is a control field, which has a tag below 010 and no subfields.
type Control struct {
	Tag   string `xml:"tag,attr"`
	Value string `xml:",chardata"`
}

// Field is a data field.
type Field struct {
	Tag        string     `xml:"tag,attr"`
	Indicator1 string     `xml:"ind1,attr"`
	Indicator2 string     `xml:"ind2,attr"`
	Subfields  []Subfield `xml:"subfield"`
}

// Subfield is a part of a data field.
type Subfield struct {
	Code  string `xml:"code,attr"`
	Value string `xml:",chardata"`
}

// Value returns the value of the first subfield with a code in the fields with a tag, or "".
func (r Record) Value(tag, code string) string {
	for _, field := range r.Fields {
		if field.Tag == tag && field.Value(code) != "" {
			return field.Value(code)
		}
	}
	return ""
}

// Value returns the value of the first subfield with a code, or "".
func (f Field) Value(code string) string {
	for _, subfield := range f.Subfields {
		if subfield.Code == code {
			return subfield.Value
		}
	}
	return ""
}

// Has reports whether the record has a data field with a tag.
func (r Record) Has(tag string) bool {
	return slices.ContainsFunc(r.Fields, func(field Field) bool { return field.Tag == tag })
}

// Control returns the value of a control field, or "".
func (r Record) Control(tag string) string {
	for _, control := range r.Controls {
		if control.Tag == tag {
			return control.Value
		}
	}
	return ""
}

// SubfieldName names a subfield as cataloguers do, such as 200$a.
func SubfieldName(tag, code string) string {
	return tag + "$" + code
}
