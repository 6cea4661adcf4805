package reader

import (
	"slices"
	"strings"

	"tapian/internal/pages/render"
	"tapian/metadata"
)

const (
	// maxMarks is how many places in one text are marked at most, so that marks cannot swell a page.
	maxMarks = 200
	// The limits on the texts that an address names with mark=. A search has no more words than this.
	maxLiterals     = 16
	maxLiteralBytes = 200
)

// marker says what to mark on a rubbing's page. A nil marker marks nothing.
type marker struct {
	// matches has what the catalogue finds for the address's q, by the path of the text.
	matches map[string]metadata.TextMatch
	// literals are marked in the readings wherever they stand, just as they are written.
	literals []string
	// target names the occurrence that the address leads to, until it has been marked.
	target string
}

// newMarker reads the address. It keeps the literals in it, for the page's links.
func newMarker(r *render.Request, rubbing metadata.Record) (*marker, error) {
	m := &marker{matches: map[string]metadata.TextMatch{}, target: r.Query("at")}
	for _, literal := range r.Gin.QueryArray("mark") {
		isUsable := literal != "" && len(literal) <= maxLiteralBytes && !slices.Contains(m.literals, literal)
		if isUsable && len(m.literals) < maxLiterals {
			m.literals = append(m.literals, literal)
			r.Here.Query.Add("mark", literal)
		}
	}

	found, err := r.Catalogue.Matches(r.Ctx, r.Viewer, r.Here.Query.Get("q"), rubbing)
	if err != nil && !render.IsRefusal(err) {
		return nil, err
	}
	for _, match := range found[rubbing.ID()] {
		m.matches[match.Field] = match
	}
	return m, nil
}

// in gives the marks of the value at a path, which the page shows as this text.
func (m *marker) in(path, text string) []render.Mark {
	if m == nil {
		return nil
	}
	match, found := m.matches[path]
	if !found {
		return nil
	}

	var marks []render.Mark
	for i, at := range match.Ranges {
		isTarget := m.target != "" && m.target == render.PlaceName(path, at[0])
		if isTarget {
			m.target = ""
		}
		if i < maxMarks || isTarget {
			marks = append(marks, render.Mark{Start: at[0], End: at[1], IsTarget: isTarget})
		}
	}
	// A code may be found by one of its names and shown by another.
	if match.Text != text {
		isTarget := slices.ContainsFunc(marks, func(mark render.Mark) bool { return mark.IsTarget })
		return []render.Mark{{End: len(text), IsTarget: isTarget}}
	}
	return marks
}

// inReading is like in, and marks the literals where the search has found nothing.
func (m *marker) inReading(path, text string) []render.Mark {
	marks := m.in(path, text)
	if marks != nil {
		return marks
	}
	for at := 0; at < len(text) && len(marks) < maxMarks; {
		i := slices.IndexFunc(m.literals, func(literal string) bool { return strings.HasPrefix(text[at:], literal) })
		if i < 0 {
			at++
			continue
		}
		marks = append(marks, render.Mark{Start: at, End: at + len(m.literals[i])})
		at += len(m.literals[i])
	}
	return marks
}
