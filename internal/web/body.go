package web

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/url"
	"unicode/utf8"

	"tapian/metadata"
)

// MaxFields is the limit on a request's JSON or form fields, in bytes.
const MaxFields = 4 << 20

// maxDepth is the limit on the nesting of JSON and of dotted names. The deepest record needs a quarter of it.
const maxDepth = 32

// ReadJSON reads a request's JSON object.
func ReadJSON(body io.Reader) (metadata.Record, error) {
	data, err := readLimited(body)
	if err != nil {
		return nil, err
	}
	value, err := decodeJSON("", data)
	if err != nil {
		return nil, err
	}

	object, ok := value.(map[string]any)
	if !ok {
		return nil, metadata.Errorf(metadata.Invalid, "", "The body must be a JSON object.")
	}
	return object, nil
}

// ReadStruct reads a request's JSON object into a struct.
func ReadStruct(body io.Reader, target any) error {
	fields, err := ReadJSON(body)
	if err != nil {
		return err
	}
	return MergeIntoStruct(fields, target)
}

// MergeIntoStruct sets those fields of a struct that a JSON object names, and leaves the others as they are.
func MergeIntoStruct(fields metadata.Record, target any) error {
	encoded, err := json.Marshal(fields)
	if err != nil {
		return err
	}

	decoder := json.NewDecoder(bytes.NewReader(encoded))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(target)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return metadata.Errorf(metadata.Invalid, mismatch.Field, "This field does not take a JSON %s.", mismatch.Value)
	}
	if err != nil {
		return metadata.Errorf(metadata.Invalid, "", "This is not valid JSON: %s.", err.Error())
	}
	return nil
}

// ReadForm reads a URL-encoded form.
func ReadForm(body io.Reader) (url.Values, error) {
	data, err := readLimited(body)
	if err != nil {
		return nil, err
	}
	form, err := url.ParseQuery(string(data))
	if err != nil {
		return nil, metadata.Errorf(metadata.Invalid, "", "The form could not be read: %s.", err.Error())
	}
	return form, nil
}

// readLimited reads a whole body, and refuses one that is larger than MaxFields.
func readLimited(body io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(body, MaxFields+1))
	if err != nil {
		return nil, requestCutOff()
	}
	if len(data) > MaxFields {
		return nil, fieldsTooLarge()
	}
	return data, nil
}

// decodeJSON decodes exactly one JSON value. Its refusals name the given field.
func decodeJSON(field string, data []byte) (any, error) {
	// Windows editors put a byte-order mark in front.
	data = bytes.TrimPrefix(data, []byte("\ufeff"))

	// The decoder would turn text in another encoding into U+FFFD without a word.
	if !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 {
		return nil, metadata.Errorf(metadata.Invalid, field, "The text is not in UTF-8.")
	}
	if nestingDepth(data) > maxDepth {
		return nil, nestedTooDeeply(field)
	}

	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	var value any
	if err := decoder.Decode(&value); err != nil {
		return nil, invalidJSON(field, err.Error())
	}

	rest := bytes.TrimSpace(data[decoder.InputOffset():])
	if len(rest) > 0 {
		return nil, invalidJSON(field, "more follows the first value")
	}
	return value, nil
}

// nestingDepth returns how deeply the arrays and objects of some JSON are nested.
func nestingDepth(data []byte) int {
	var depth, deepest int
	var inString, escaped bool
	for _, c := range data {
		switch {
		case escaped:
			escaped = false
		case c == '"':
			inString = !inString
		case inString:
			escaped = c == '\\'
		case c == '[' || c == '{':
			depth++
			deepest = max(deepest, depth)
		case c == ']' || c == '}':
			depth--
		}
	}
	return deepest
}

func requestCutOff() error {
	return metadata.Errorf(metadata.Invalid, "", "The request was cut off. Send it again.")
}

func fieldsTooLarge() error {
	return metadata.Errorf(metadata.TooLarge, "", "The fields take more than the limit of %d MB.", MaxFields>>20)
}

func nestedTooDeeply(field string) error {
	return metadata.Errorf(metadata.Invalid, field,
		"The fields are nested deeper than the limit of %d levels.", maxDepth)
}

func invalidJSON(field, cause string) error {
	return metadata.Errorf(metadata.Invalid, field, "This is not valid JSON: %s.", cause)
}
