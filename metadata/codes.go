package metadata

import (
	_ "embed" // the code lists
	"slices"
	"strings"
	"sync"
)

// Code is one entry of a code list.
type Code struct {
	Key   string `json:"key"`
	Label Label  `json:"label"`
}

type codeTables map[string][]Code

//go:embed codes.txt
var codeData string

var builtInCodes = sync.OnceValue(func() codeTables {
	tables := codeTables{}
	var list string
	for line := range strings.Lines(codeData) {
		switch line = strings.TrimSpace(line); {
		case line == "" || line[0] == '#':
		case line[0] == '[':
			list = strings.Trim(line, "[]")
		default:
			key, names, _ := strings.Cut(line, "|")
			tables[list] = append(tables[list], Code{Key: key, Label: label(names)})
		}
	}
	return tables
})

// Codes returns a code list in its order.
func (c *Catalogue) Codes(list string) []Code { return slices.Clone(c.codes[list]) }

// readCode takes a code by its key, by a label in any language, or by both, as in B-黑白照.
func (s *session) readCode(path string, e *Element, typed string) (string, error) {
	wanted := comparisonKey(typed)
	var keys []string
	for _, code := range s.codes[e.Codes] {
		key := comparisonKey(code.Key)
		rest, hasKey := strings.CutPrefix(wanted, key)
		for _, name := range []string{code.Label.Hant, code.Label.Hans, code.Label.En} {
			name = comparisonKey(name)
			if wanted == key || wanted == name || hasKey && strings.TrimLeft(rest, " -") == name {
				return code.Key, nil
			}
		}
		keys = append(keys, code.Key)
	}
	return "", Errorf(Invalid, path, "%q is not in the code list. Use one of: %s.", typed, strings.Join(keys, ", "))
}
