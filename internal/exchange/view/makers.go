package view

import (
	"maps"
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/metadata"
)

// WithMakersApart returns a view in which each maker and each compiler of the rubbing has an entry, for the standards
// that give each a role. Of several names that were typed as one, all but the first join the other makers or compilers.
func WithMakersApart(rubbing metadata.Record) metadata.Record {
	making := copyOf(rubbing, element.Making)
	if making == nil {
		return rubbing
	}

	// Where there is only a compiler, the role and the note can be nobody else's.
	if making[element.Maker] == nil && making[element.Compiler] != nil {
		move(making, element.Role, element.CompilerRole)
		move(making, element.MakerNote, element.CompilerNote)
	}
	setApart(making, element.Maker, element.Role, element.MakerNote, element.OtherMakers)
	setApart(making, element.Compiler, element.CompilerRole, element.CompilerNote, element.OtherCompilers)

	apart := maps.Clone(rubbing)
	apart[element.Making] = []any{making}
	return apart
}

func setApart(making metadata.Record, nameKey, roleKey, noteKey, othersKey string) {
	names := splitNames(Text(making, nameKey))
	if len(names) < 2 {
		return
	}
	making[nameKey] = []any{names[0]}

	var others []any
	for _, name := range names[1:] {
		others = append(others, metadata.Record{element.Name: []any{name}, element.Role: making[roleKey], element.Note: making[noteKey]})
	}
	making[othersKey] = slices.Concat(others, making.Values(othersKey))
}

// splitNames divides a list of names. A Western comma may stand within a name, and any mark within brackets.
func splitNames(typed string) []string {
	depth := 0
	names := strings.FieldsFunc(strings.Map(func(r rune) rune {
		switch {
		case strings.ContainsRune("(（[〔【", r):
			depth++
		case strings.ContainsRune(")）]〕】", r):
			depth--
		case depth <= 0 && strings.ContainsRune("、，；;", r):
			return '\n'
		}
		return r
	}, typed), func(r rune) bool { return r == '\n' })

	for i, name := range names {
		names[i] = strings.TrimSpace(name)
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// copyOf returns a copy of the one group or linked record under a key, or nil.
func copyOf(view metadata.Record, key string) metadata.Record {
	groups := view.Groups(key)
	if len(groups) == 0 {
		return nil
	}
	return maps.Clone(groups[0])
}

// move puts a value under another key, unless that has one.
func move(group metadata.Record, from, to string) {
	if group[to] == nil && group[from] != nil {
		group[to] = group[from]
		delete(group, from)
	}
}
