package web

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"tapian/metadata"
)

// MaxFields is the limit on a request's JSON or form fields, in bytes.
const MaxFields = 4 << 20

// maxDepth is the limit on the nesting of JSON and of dotted names. The deepest record has a quarter of it.
const maxDepth = 32

func tooDeep(field string) error {
	return metadata.Errorf(metadata.Invalid, field, "The fields are nested deeper than the limit of %d levels.", maxDepth)
}

// depth is how far the arrays and objects of some JSON are nested.
func depth(data []byte) (deepest int) {
	for i, level, quoted := 0, 0, false; i < len(data); i++ {
		switch c := data[i]; {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			i++
		case !quoted && (c == '[' || c == '{'):
			level++
			deepest = max(deepest, level)
		case !quoted && (c == ']' || c == '}'):
			level--
		}
	}
	return deepest
}

func tooManyFields() error {
	return metadata.Errorf(metadata.TooLarge, "", "The fields take more than the limit of %d MB.", MaxFields>>20)
}

func readLimited(body io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(body, MaxFields+1))
	if err != nil {
		return nil, metadata.Errorf(metadata.Invalid, "", "The request was cut off. Send it again.")
	}
	if len(data) > MaxFields {
		return nil, tooManyFields()
	}
	return data, nil
}

// ReadJSON reads a request's JSON object.
func ReadJSON(body io.Reader) (metadata.Record, error) {
	data, err := readLimited(body)
	if err != nil {
		return nil, err
	}
	value, err := decodeJSON("", data)
	object, ok := value.(map[string]any)
	if err == nil && !ok {
		err = metadata.Errorf(metadata.Invalid, "", "The body must be a JSON object.")
	}
	return object, err
}

func decodeJSON(field string, data []byte) (value any, err error) {
	// Windows editors put a byte-order mark in front. Go would turn other encodings into U+FFFD unnoticed.
	if data = bytes.TrimPrefix(data, []byte("\ufeff")); !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 {
		return nil, metadata.Errorf(metadata.Invalid, field, "The text is not in UTF-8.")
	}
	if depth(data) > maxDepth {
		return nil, tooDeep(field)
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if err = decoder.Decode(&value); err == nil && len(bytes.TrimSpace(data[decoder.InputOffset():])) > 0 {
		err = errors.New("more follows the first value")
	}
	if err != nil {
		return nil, metadata.Errorf(metadata.Invalid, field, "This is not valid JSON: %s.", err.Error())
	}
	return value, nil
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

// Fields turns a form into a record's fields. A group comes as JSON, or as
// fields such as creators.0.name; a repeatable element also by repeating its name.
func Fields(kind *metadata.Kind, form url.Values) (metadata.Record, error) {
	root := map[string]any{}
	for _, name := range slices.Sorted(maps.Keys(form)) {
		if strings.Count(name, ".") >= maxDepth {
			return nil, tooDeep("")
		}
		element := kind.Element(name)
		if element == nil {
			return nil, metadata.Errorf(metadata.Invalid, name, "There is no field of this name.")
		}
		path := strings.Split(name, ".")
		var sent []any
		for _, text := range form[name] {
			var value any = text
			if trimmed := strings.TrimSpace(text); element.Type == metadata.Group && trimmed != "" && strings.ContainsRune("[{", rune(trimmed[0])) {
				var err error
				if value, err = decodeJSON(name, []byte(trimmed)); err != nil {
					return nil, err
				}
			}
			if list, ok := value.([]any); ok {
				sent = append(sent, list...)
			} else {
				sent = append(sent, value)
			}
		}
		var value any = sent
		if _, numbered := strconv.Atoi(path[len(path)-1]); !element.Repeatable || numbered == nil {
			if len(sent) != 1 {
				return nil, metadata.Errorf(metadata.Invalid, name, "This field was sent more than once.")
			}
			value = sent[0]
		}
		if !place(root, path, value) {
			return nil, metadata.Errorf(metadata.Invalid, name, "This field was sent more than once.")
		}
	}
	record, _ := numberedToLists(root).(map[string]any)
	return record, nil
}

func place(parent map[string]any, path []string, value any) bool {
	if _, taken := parent[path[0]]; len(path) == 1 {
		parent[path[0]] = value
		return !taken
	} else if !taken {
		parent[path[0]] = map[string]any{}
	}
	child, ok := parent[path[0]].(map[string]any)
	return ok && place(child, path[1:], value)
}

// numberedToLists turns each map whose keys are all numbers into a list, in their order.
func numberedToLists(value any) any {
	fields, ok := value.(map[string]any)
	if !ok {
		return value
	}
	numbered := map[int]any{}
	for key, child := range fields {
		fields[key] = numberedToLists(child)
		if n, err := strconv.Atoi(key); err == nil {
			numbered[n] = fields[key]
		}
	}
	if len(fields) == 0 || len(numbered) < len(fields) {
		return fields
	}
	var list []any
	for _, n := range slices.Sorted(maps.Keys(numbered)) {
		list = append(list, numbered[n])
	}
	return list
}
