package validate

import (
	"maps"

	"tapian/internal/element"
	"tapian/metadata/internal/schema"
)

// readMounting understands a word such as 整幅 or 剪裱本 that was typed as a rubbing's mounting, as most catalogues do.
// It says whether the sheet was cut. A word that names no mounting as well leaves the mounting as it was.
func (v *validation) readMounting(sent, stored schema.Record) schema.Record {
	typed := v.phraseIn(sent[element.Mounting])
	if v.kind != schema.Rubbings || typed == "" || typed == stored.Text(element.Mounting) {
		return sent
	}
	formats := v.kind.Element(element.MountingFormat).Codes
	format := v.Vocabulary.KeyOf(formats, typed)
	if format == "" {
		return sent
	}
	// A format that is given on its own wins.
	given := v.phraseIn(sent[element.MountingFormat])
	if given != "" && given != stored.Text(element.MountingFormat) && v.Vocabulary.KeyOf(formats, given) != format {
		return sent
	}

	read := maps.Clone(sent)
	read[element.MountingFormat] = format
	if v.Vocabulary.KeyOf(v.kind.Element(element.Mounting).Codes, typed) == "" {
		read[element.Mounting] = stored.Text(element.Mounting)
	}
	return read
}
