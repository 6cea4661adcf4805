package sheet

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"tapian/metadata"
)

// Decode reads text in a named encoding. It is false if any bytes are not of that encoding.
func Decode(file []byte, name string) (string, bool) {
	if name == "utf-8" {
		return strings.TrimPrefix(string(file), "\ufeff"), utf8.Valid(file) && bytes.IndexByte(file, 0) < 0
	}
	encoding, err := htmlindex.Get(name)
	if err != nil {
		return "", false
	}
	text, err := encoding.NewDecoder().Bytes(file)
	return strings.TrimPrefix(string(text), "\ufeff"), err == nil && !bytes.ContainsAny(text, "\ufffd\x00")
}

// Encodings lists those that a file may be in. A byte-order mark settles it, and else the named one.
func Encodings(file []byte, named string) ([]string, error) {
	for mark, name := range map[string]string{"\xef\xbb\xbf": "utf-8", "\xff\xfe": "utf-16le", "\xfe\xff": "utf-16be", "\x84\x31\x95\x33": "gb18030"} {
		if bytes.HasPrefix(file, []byte(mark)) {
			return []string{name}, nil
		}
	}
	switch {
	case named != "":
		encoding, err := htmlindex.Get(strings.Replace(strings.ToLower(named), "cp950", "big5", 1))
		if err != nil {
			return nil, metadata.Errorf(metadata.Invalid, "encoding", "%q is not in the code list. Use one of: %s.", named, "utf-8, utf-16le, utf-16be, big5, gb18030, …")
		}
		name, err := htmlindex.Name(encoding)
		return []string{strings.Replace(name, "gbk", "gb18030", 1)}, err
	case bytes.IndexByte(file, 0) >= 0:
		return []string{"utf-16le", "utf-16be"}, nil
	case utf8.Valid(file):
		return []string{"utf-8"}, nil
	}
	return []string{"big5", "gb18030"}, nil
}

// readText takes the encoding in which the header and the codes make most sense.
func (r Reader) readText(file []byte) (Table, error) {
	names, err := Encodings(file, r.Encoding)
	if err != nil {
		return Table{}, err
	}
	var best Table
	most, tied, fault := 0, false, error(nil)
	for _, name := range names {
		text, ok := Decode(file, name)
		if !ok {
			continue
		}
		table, sense, err := r.parse(text)
		if fault = cmp.Or(fault, err); err != nil {
			continue
		}
		evidence := !isASCII(strings.Join(table.Header.Cells, ""))
		for _, row := range table.Rows[:min(len(table.Rows), 1000)] {
			for _, cell := range row.Cells {
				if len(names) > 1 && !isASCII(cell) && r.Known(cell) {
					sense, evidence = sense+1, true
				}
			}
		}
		// Western text often passes for Big5 or GB18030, so merely decoding proves nothing.
		if table.Encoding = name; sense > most {
			best, most, tied = table, sense, !evidence && names[0] == "big5" && len(names) > 1
		} else if sense == most {
			tied = true
		}
	}
	bad := bytes.IndexFunc(file, func(r rune) bool { return r == utf8.RuneError || r == 0 })
	switch {
	case most == 0 && bad > 0 && bytes.ContainsRune(file[:bad], '\n') && !isASCII(string(file[:bad])):
		return best, metadata.Errorf(metadata.Invalid, "", "The file is in UTF-8, but line %d has a byte that is not text.", 1+bytes.Count(file[:bad], []byte("\n")))
	case most == 0 && fault != nil:
		return best, fault
	case most == 0:
		return best, metadata.Errorf(metadata.Invalid, "encoding", "The file is not text in %s. Save it as UTF-8 or xlsx, or name its encoding (--encoding).", strings.Join(names, ", "))
	case tied:
		return best, metadata.Errorf(metadata.Invalid, "encoding", "The encoding cannot be told from the file. Name it (--encoding big5 or gb18030), or save the file as UTF-8 or xlsx.")
	}
	return best, nil
}

func isASCII(text string) bool { return len(text) == utf8.RuneCountInString(text) }

// parse takes the delimiter that gives the best header.
func (r Reader) parse(text string) (Table, int, error) {
	text = strings.ReplaceAll(strings.ReplaceAll(strings.ReplaceAll(text, "\r\r\n", "\n"), "\r\n", "\n"), "\r", "\n")
	delimiter, most := ',', 0
	for _, candidate := range ",\t;|" {
		top, _ := readRows(text, candidate, true, maxAbove)
		if _, known := r.split(top); known > most {
			delimiter, most = candidate, known
		}
	}
	rows, err := readRows(text, delimiter, false, len(text))
	if errors.Is(err, csv.ErrBareQuote) { // as in 12" x 5"
		rows, err = readRows(text, delimiter, true, len(text))
	}
	if broken, ok := errors.AsType[*csv.ParseError](err); ok && most > 0 {
		return Table{}, 0, metadata.Errorf(metadata.Invalid, "", "A quotation mark on line %d is not closed, or text follows it.", broken.StartLine)
	}
	table, known := r.split(rows)
	if known == 0 {
		return table, 0, noHeader()
	}
	return table, known, nil
}

func readRows(text string, delimiter rune, lazy bool, limit int) (rows []Row, err error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = delimiter, -1, lazy
	// Lines within a cell are no rows of their own.
	for within := 0; len(rows) < limit; {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return rows, err
		}
		line, _ := reader.FieldPos(0)
		breaks := strings.Count(strings.Join(cells, ""), "\n")
		for i, cell := range cells {
			// ="00123" is how some programs keep Excel from dropping zeros.
			if inner, ok := strings.CutPrefix(cell, `="`); ok && len(inner) > 1 && strings.Index(inner, `"`) == len(inner)-1 {
				cells[i] = inner[:len(inner)-1]
			}
		}
		rows, within = appendRow(rows, line-within, cells), within+breaks
	}
	return rows, nil
}
