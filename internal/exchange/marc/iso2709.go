package marc

import (
	"bytes"
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// A record in ISO 2709 is a leader, a directory with an entry for each field, and then the fields.
// These bytes separate its parts.
const (
	endOfRecord       = "\x1d"
	endOfField        = "\x1e"
	subfieldDelimiter = "\x1f"
)

// The leader begins with the length of the record. Its base address says where the fields begin.
const (
	leaderLength    = 24
	recordLengthEnd = 5
	baseAddressAt   = 12
	baseAddressEnd  = 17
)

// An entry of the directory has a field's tag, its length, and its offset from the base address.
const (
	entryLength    = 12
	tagEnd         = 3
	fieldLengthEnd = 7
)

// The format has four digits for the length of a field, and five for that of a record.
const (
	maxFieldLength  = 9_999
	maxRecordLength = 99_999
)

var leaderPattern = regexp.MustCompile(`^(\x{feff})?\s*\d{5}[a-zA-Z ].{6}\d{5}.{7}[\w ]{12,}\x1e`)

// IsISO2709 reports whether a file begins as a record in ISO 2709 does.
func IsISO2709(file []byte) bool {
	return leaderPattern.Match(file)
}

// ISO2709 encodes the record. It reports false if a field or the whole is too long for the format.
func (r Record) ISO2709() ([]byte, bool) {
	var directory, data strings.Builder
	for _, field := range r.flatFields() {
		content := field.Value + endOfField
		if len(content) > maxFieldLength {
			return nil, false
		}
		fmt.Fprintf(&directory, "%s%04d%05d", field.Tag, len(content), data.Len())
		data.WriteString(content)
	}
	directory.WriteString(endOfField)
	data.WriteString(endOfRecord)

	baseAddress := leaderLength + directory.Len()
	length := baseAddress + data.Len()
	if length > maxRecordLength {
		return nil, false
	}

	leader := fmt.Sprintf("%05d%s%05d%s",
		length, r.Leader[recordLengthEnd:baseAddressAt], baseAddress, r.Leader[baseAddressEnd:])
	return []byte(leader + directory.String() + data.String()), true
}

// flatFields returns all fields as a tag and one text, which is the form that a control field has already.
func (r Record) flatFields() []Control {
	flat := slices.Clone(r.Controls)
	for _, field := range r.Fields {
		content := field.Indicator1 + field.Indicator2
		for _, subfield := range field.Subfields {
			content += subfieldDelimiter + subfield.Code + subfield.Value
		}
		flat = append(flat, Control{Tag: field.Tag, Value: content})
	}
	return flat
}

// Decoder turns the bytes of a field into text. It reports false if they are not text.
type Decoder func(field []byte) (string, bool)

// ReadISO2709 returns the records of a file. If one is broken, it returns those before it and false.
func ReadISO2709(file []byte, decode Decoder) ([]Record, bool) {
	file = bytes.TrimPrefix(file, []byte("\ufeff"))

	var records []Record
	for raw := range bytes.SplitAfterSeq(file, []byte(endOfRecord)) {
		// Some systems put a line break after each record, or the end-of-file mark of DOS after the last.
		raw = bytes.TrimLeft(raw, "\r\n \x00\x1a")
		if len(raw) == 0 {
			continue
		}

		record, ok := parseRecord(raw, decode)
		if !ok {
			return records, false
		}
		records = append(records, record)
	}
	return records, true
}

// parseRecord cuts a record at the ends of its fields, and takes only their tags and order from the directory.
// Its lengths are often wrong, because an editor has converted the file's encoding or a program has counted characters.
func parseRecord(raw []byte, decode Decoder) (Record, bool) {
	body, whole := bytes.CutSuffix(raw, []byte(endOfRecord))
	if !whole || len(body) <= leaderLength {
		return Record{}, false
	}
	parts := bytes.Split(bytes.TrimSuffix(body[leaderLength:], []byte(endOfField)), []byte(endOfField))
	directory, contents := parts[0], parts[1:]
	if len(directory) != entryLength*len(contents) {
		return Record{}, false
	}

	entries := slices.Collect(slices.Chunk(directory, entryLength))
	slices.SortStableFunc(entries, func(a, b []byte) int { return bytes.Compare(a[fieldLengthEnd:], b[fieldLengthEnd:]) })

	record := Record{Leader: string(body[:leaderLength])}
	for i, entry := range entries {
		content, ok := decode(contents[i])
		if !ok {
			return Record{}, false
		}
		record.addField(string(entry[:tagEnd]), content)
	}
	return record, true
}

// addField adds a field that was read. A field of a library's own, such as FMT, may have no subfields.
func (r *Record) addField(tag, content string) {
	indicators, subfields, divided := strings.Cut(unescape(content), subfieldDelimiter)
	if !divided {
		r.Controls = append(r.Controls, Control{Tag: tag, Value: indicators})
		return
	}

	indicators += "  "
	field := Field{Tag: tag, Indicator1: indicators[:1], Indicator2: indicators[1:2]}
	for subfield := range strings.SplitSeq(subfields, subfieldDelimiter) {
		if _, size := utf8.DecodeRuneInString(subfield); size > 0 {
			field.Subfields = append(field.Subfields, Subfield{Code: subfield[:size], Value: subfield[size:]})
		}
	}
	r.Fields = append(r.Fields, field)
}

var characterReference = regexp.MustCompile(`&#x[0-9A-Fa-f]{4,5};`)

// unescape reads the references by which MARC 21 writes a character that its encoding lacks.
func unescape(text string) string {
	return characterReference.ReplaceAllStringFunc(text, html.UnescapeString)
}
