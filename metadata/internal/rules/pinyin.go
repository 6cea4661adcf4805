package rules

import (
	"maps"
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// findUnusedCorrections tells a record's staff of each pinyin correction whose words it does not have,
// as happens when a title is changed. A rubbing's corrections may be for the words of its original too.
func findUnusedCorrections(s *store.Session, kind *schema.Kind, records []schema.Record) error {
	var corrected []schema.Record
	var originalIDs []string
	for _, record := range records {
		if record[element.PinyinCorrections] != nil && policy.Owns(s.Viewer, kind, record) {
			corrected = append(corrected, record)
			originalIDs = append(originalIDs, record.Texts(element.Original)...)
		}
	}
	if len(corrected) == 0 {
		return nil
	}
	originals, err := s.ShowAll(originalIDs)
	if err != nil {
		return err
	}

	for _, record := range corrected {
		// An original's name is often a copy of its rubbing's first title, and is not spelt for the rubbing.
		original := maps.Clone(originals[record.Text(element.Original)])
		delete(original, element.Title)
		delete(original, element.OtherTitles)
		texts := slices.Concat(shortTexts(s, kind, record), shortTexts(s, schema.Originals, original))

		for _, correction := range record.Groups(element.PinyinCorrections) {
			words := correction.Text(element.Words)
			if !slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, words) }) {
				record[element.UnusedCorrections] = append(record.Values(element.UnusedCorrections), words)
			}
		}
	}
	return nil
}

// shortTexts lists a record's titles, names and other texts of one line. Long texts are never spelt in pinyin.
func shortTexts(s *store.Session, kind *schema.Kind, record schema.Record) []string {
	var texts []string
	schema.Walk(kind.Elements, record, func(node schema.Node) {
		switch {
		case node.ReadOnly || strings.HasPrefix(node.Path, element.PinyinCorrections):
		case node.Type == schema.Text:
			texts = append(texts, node.Text())
		case node.Type == schema.Coded:
			texts = append(texts, s.Vocabulary.Code(node.Codes, node.Text()).Label.Hant)
		}
	})
	return texts
}
