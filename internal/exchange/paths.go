package exchange

import (
	"cmp"
	"slices"
	"strings"

	"tapian/metadata"
)

// This file reads the paths with which the crosswalk points into a view.

// pick returns the values at paths. A step may have a condition, as in
// other_titles[type=首題] or other_titles[type!=首題|額題]. The path "." is the scope itself.
func pick(scope any, paths string) (found []any) {
	for path := range strings.FieldsSeq(paths) {
		values := []any{scope}
		for step := range strings.SplitSeq(strings.TrimPrefix(path, "."), ".") {
			if step == "" {
				continue
			}
			key, condition, _ := strings.Cut(strings.TrimSuffix(step, "]"), "[")
			var next []any
			for _, value := range values {
				group, _ := value.(metadata.Record)
				for _, entry := range group.Values(key) {
					if condition == "" || holds(entry, condition) {
						next = append(next, entry)
					}
				}
			}
			values = next
		}
		found = append(found, values...)
	}
	return found
}

func holds(entry any, condition string) bool {
	key, choices, _ := strings.Cut(condition, "=")
	key, negated := strings.CutSuffix(key, "!")
	return slices.Contains(strings.Split(choices, "|"), cmp.Or(texts(entry, key)...)) != negated
}

// texts returns the distinct texts at paths. After a colon, a path lists the parts of a group that make one text.
func texts(scope any, paths string) (found []string) {
	for path := range strings.FieldsSeq(paths) {
		path, parts, joined := strings.Cut(path, ":")
		for _, value := range pick(scope, path) {
			text, _ := value.(string)
			if joined {
				text = strings.Join(texts(value, strings.ReplaceAll(parts, "+", " ")), " ")
			}
			if text != "" && !slices.Contains(found, text) {
				found = append(found, text)
			}
		}
	}
	return found
}
