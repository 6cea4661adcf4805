package importer

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"

	"tapian/internal/exchange/boxrows"
	"tapian/internal/exchange/charset"
	"tapian/metadata"
)

// Tapian's own format is an object with its version, the vocabulary, a list of records for each kind, and any boxes.
const (
	versionKey    = "tapian"
	vocabularyKey = "vocabulary"
	// readableVersion is the one version that can be imported, as it is written in the file.
	readableVersion = "1"
)

// jsonParts has the members of a file's object that have not been decoded yet.
type jsonParts map[string]json.RawMessage

// hasVersionKey tells an export from other JSON. It leaves out zero bytes, so that it also sees the key in UTF-16.
func hasVersionKey(file []byte) bool {
	key := []byte(`"` + versionKey + `"`)
	return bytes.Contains(file, key) || bytes.Contains(bytes.ReplaceAll(file, []byte{0}, nil), key)
}

// readJSON reads Tapian's own format. Its error joins the faults of all the parts.
func (r *run) readJSON(file []byte) error {
	text, err := r.decodeJSONText(file)
	if err != nil {
		return err
	}
	parts, err := splitJSON(text)
	if err != nil {
		return err
	}

	var faults []error
	if err := parts.take(vocabularyKey, &r.vocabulary); err != nil {
		faults = append(faults, err)
	}
	for _, kind := range metadata.Kinds() {
		var records []metadata.Record
		if err := parts.take(kind.Plural, &records); err != nil {
			faults = append(faults, err)
		}
		r.addWholeRecords(kind, records)
	}
	var boxes []json.RawMessage
	if err := parts.take(boxrows.Key, &boxes); err != nil {
		faults = append(faults, err)
	}
	r.rows = boxrows.Append(r.rows, boxes)

	for _, key := range slices.Sorted(maps.Keys(parts)) {
		faults = append(faults, metadata.Errorf(metadata.Invalid, key, "There is no field of this name."))
	}
	return errors.Join(faults...)
}

// decodeJSONText returns the text of a file. It does not guess between encodings, since an export is in UTF-8.
func (r *run) decodeJSONText(file []byte) (string, error) {
	encodings, err := charset.Candidates(file, r.options.Encoding)
	if err != nil {
		return "", err
	}
	if len(encodings) > 1 {
		return "", cmp.Or(charset.DamagedUTF8(file), charset.NotText(charset.UTF8))
	}

	text, ok := charset.Decode(file, encodings[0])
	if !ok {
		return "", cmp.Or(charset.DamagedUTF8(file), charset.NotText(charset.UTF8))
	}
	return text, nil
}

// splitJSON checks the version of an export, and returns its other parts.
func splitJSON(text string) (jsonParts, error) {
	var parts jsonParts
	err := json.Unmarshal([]byte(text), &parts)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		before := text[:min(int(syntax.Offset), len(text))]
		line := 1 + strings.Count(before, "\n")
		return nil, metadata.Errorf(metadata.Invalid, "", "The JSON is broken on line %d: %s.", line, err.Error())
	}

	// Any other error means that the JSON is not an object.
	if err != nil || string(parts[versionKey]) != readableVersion {
		return nil, metadata.Errorf(metadata.Unsupported, versionKey,
			"This is not an export of Tapian, or it is from a newer version.")
	}
	delete(parts, versionKey)
	return parts, nil
}

// take decodes a part and removes it. If there is no such part, it leaves the target as it is.
func (p jsonParts) take(key string, target any) error {
	part, ok := p[key]
	if !ok {
		return nil
	}
	delete(p, key)

	decoder := json.NewDecoder(bytes.NewReader(part))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(target); err != nil {
		return metadata.Errorf(metadata.Invalid, key, "This part has the wrong shape: %s.", err.Error())
	}
	return nil
}

// addWholeRecords adds a row for each record. The rows are numbered through the whole file.
func (r *run) addWholeRecords(kind *metadata.Kind, records []metadata.Record) {
	for _, record := range records {
		// A null is read as an empty record, because a row without a record would be taken for a row of cells.
		if record == nil {
			record = metadata.Record{}
		}
		r.rows = append(r.rows, metadata.Row{Kind: kind, Number: len(r.rows) + 1, Whole: record})
	}
}
