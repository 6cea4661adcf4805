package citation

import (
	"slices"
	"strings"
)

// Punctuation belongs to the part it encloses or separates, and these
// functions drop it with the part.

func wrap(before, s, after string) string {
	if s == "" {
		return ""
	}
	return before + s + after
}

func join(sep string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(s string) bool { return s == "" }), sep)
}

func plain(s string) []Span {
	if s == "" {
		return nil
	}
	return []Span{{Text: s}}
}

func italic(s string) []Span {
	if s == "" {
		return nil
	}
	return []Span{{Text: s, Italic: true}}
}

// joinSpans is join for styled text. Neighbours in one style are merged.
func joinSpans(sep string, parts ...[]Span) []Span {
	var out []Span
	for _, part := range parts {
		if len(out) > 0 && len(part) > 0 {
			part = append(plain(sep), part...)
		}
		for _, s := range part {
			if last := len(out) - 1; last >= 0 && out[last].Italic == s.Italic {
				out[last].Text += s.Text
			} else {
				out = append(out, s)
			}
		}
	}
	return out
}

func flatten(spans []Span) string {
	var b strings.Builder
	for _, s := range spans {
		b.WriteString(s.Text)
	}
	return b.String()
}
