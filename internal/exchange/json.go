package exchange

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"tapian/internal/exchange/sheet"
	"tapian/metadata"
)

// jsonVersion is the version of Tapian's own format.
const jsonVersion = 1

func (x *export) writeJSON() error {
	fmt.Fprintf(x.out, `{"tapian":%d`, jsonVersion)
	kinds := metadata.Kinds()
	if x.ID != "" || x.Kind != "" || !x.EveryKind && (x.Query.Text != "" || len(x.Query.Filters) > 0) {
		kinds = []*metadata.Kind{x.kind}
	} else {
		vocabulary, err := x.catalogue.Vocabulary(x.ctx, x.viewer)
		if err != nil {
			return err
		}
		fmt.Fprintf(x.out, ",\n\"vocabulary\":%s", compact(vocabulary))
	}
	for _, x.kind = range kinds {
		fmt.Fprintf(x.out, ",\n%q:[", x.kind.Plural)
		separator := "\n"
		err := x.each(func(records []metadata.Record) (err error) {
			for _, record := range records {
				_, err = fmt.Fprintf(x.out, "%s%s", separator, compact(record))
				separator = ",\n"
			}
			return err
		})
		if fmt.Fprint(x.out, "]"); err != nil {
			return err
		}
	}
	_, err := fmt.Fprintln(x.out, "}")
	return err
}

// compact cannot fail on records, which hold only texts, numbers, lists and groups.
func compact(value any) []byte {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value)
	return bytes.TrimSpace(encoded.Bytes())
}

func (r *reading) readJSON(file []byte) error {
	names, err := sheet.Encodings(file, r.Encoding)
	if err != nil {
		return err
	}
	text, ok := sheet.Decode(file, names[0])
	if !ok || len(names) > 1 {
		return metadata.Errorf(metadata.Invalid, "encoding", "The file is not text in %s. Save it as UTF-8 or xlsx, or name its encoding (--encoding).", "utf-8")
	}
	var parts map[string]json.RawMessage
	err = json.Unmarshal([]byte(text), &parts)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + strings.Count(text[:min(int(syntax.Offset), len(text))], "\n")
		return metadata.Errorf(metadata.Invalid, "", "The JSON is broken on line %d: %s.", line, err.Error())
	}
	if version := string(parts["tapian"]); version != fmt.Sprint(jsonVersion) {
		return metadata.Errorf(metadata.Unsupported, "tapian", "This is not an export of Tapian, or it is from a newer version.")
	}
	decode := func(key string, into any) error {
		decoder := json.NewDecoder(bytes.NewReader(parts[key]))
		decoder.DisallowUnknownFields()
		delete(parts, key)
		if err := decoder.Decode(into); err != nil && !errors.Is(err, io.EOF) {
			return metadata.Errorf(metadata.Invalid, key, "This part has the wrong shape: %s.", err.Error())
		}
		return nil
	}
	err = errors.Join(decode("tapian", new(int)), decode("vocabulary", &r.batch.Vocabulary))
	for _, kind := range metadata.Kinds() {
		var records []metadata.Record
		err = errors.Join(err, decode(kind.Plural, &records))
		for _, record := range records {
			whole := metadata.Record{} // null is an empty record too
			maps.Copy(whole, record)
			r.batch.Rows = append(r.batch.Rows, metadata.Row{Kind: kind, Number: len(r.batch.Rows) + 1, Whole: whole})
		}
	}
	for _, key := range slices.Sorted(maps.Keys(parts)) {
		err = errors.Join(err, metadata.Errorf(metadata.Invalid, key, "There is no field of this name."))
	}
	return err
}
