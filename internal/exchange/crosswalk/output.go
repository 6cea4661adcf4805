package crosswalk

import (
	"bytes"
	"slices"

	"tapian/internal/element"
	"tapian/internal/exchange/pinyin"
	"tapian/internal/exchange/view"
	"tapian/metadata"
)

// Spelling is a text of a record, and its pinyin.
type Spelling struct {
	Text, Pinyin string
}

// output is the XML of one record, as far as it has been written.
type output struct {
	bytes.Buffer
	rubbing metadata.Record
	// speller is made when it is first needed, since most standards have no pinyin.
	speller   *pinyin.Speller
	spellings []Spelling
}

var (
	// A rubbing's own corrections come first, and so win over those of its original.
	corrections = view.Parse("pinyin_corrections original.pinyin_corrections")

	people = view.Parse("inscriptions.authors.name original.creators.name decoration.artist colophons.author holding.former_owners " +
		"making.maker making.other_makers.name making.compiler making.other_compilers.name holding.acquired_from")
)

// spell returns the pinyin of a text, or "" if it has no Chinese.
func (out *output) spell(text string) string {
	if !pinyin.HasHan(text) {
		return ""
	}
	if out.speller == nil {
		out.speller = spellerOf(out.rubbing)
	}

	spelling := Spelling{Text: text, Pinyin: out.speller.Spell(text)}
	if !slices.Contains(out.spellings, spelling) {
		out.spellings = append(out.spellings, spelling)
	}
	return spelling.Pinyin
}

func spellerOf(rubbing metadata.Record) *pinyin.Speller {
	speller := &pinyin.Speller{Names: people.Texts(rubbing)}
	for _, entry := range corrections.Groups(rubbing) {
		correction := pinyin.Correction{Words: view.Text(entry, element.Words), Spelling: view.Text(entry, element.Spelling)}
		speller.Corrections = append(speller.Corrections, correction)
	}
	return speller
}
