package store

import (
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/table"
	"tapian/metadata/internal/vocabulary"
)

// VocabularyEditor returns an editor that works in the session's transaction.
func (s *Session) VocabularyEditor() *vocabulary.Editor {
	return &vocabulary.Editor{Conn: s.Conn, Vocabulary: s.Vocabulary, User: s.Viewer.Name}
}

// UpdateSettings applies a JSON Merge Patch to the settings, and returns the result.
func (s *Session) UpdateSettings(patch schema.Record) (schema.Record, error) {
	settings, err := s.Prepare(schema.Settings, Typed, s.Vocabulary.Settings(), patch)
	if err != nil {
		return nil, err
	}
	if err := s.Vocabulary.ReadRights(settings); err != nil {
		return nil, err
	}
	if err := s.VocabularyEditor().SaveSettings(settings); err != nil {
		return nil, err
	}
	return settings, nil
}

// ImportSettings applies the settings of an export. It keeps the address of the licence as an earlier release stored it.
func (s *Session) ImportSettings(exported schema.Record) error {
	settings, err := s.Prepare(schema.Settings, Typed, s.Vocabulary.Settings(), exported)
	if err != nil {
		return err
	}
	return s.VocabularyEditor().SaveSettings(settings)
}

// IsCodeUsed reports whether any account or record has a code, even in the trash.
// It reads every record that might. That is slow, and seldom asked.
func (s *Session) IsCodeUsed(list, key string) (bool, error) {
	if list == "collection" {
		granted, err := s.Has("user_collections", clause.When("collection = ?", key))
		if err != nil || granted {
			return granted, err
		}
	}
	for _, kind := range schema.Kinds() {
		used, err := s.kindUsesCode(kind, list, key)
		if err != nil || used {
			return used, err
		}
	}
	return false, nil
}

func (s *Session) kindUsesCode(kind *schema.Kind, list, key string) (bool, error) {
	might := clause.Always()
	if len(table.Described(kind)) > 0 {
		might = clause.When(`t.collection = ? OR t.description LIKE ? ESCAPE '\'`, key, clause.Containing(schema.Encode(key)))
	}
	used := false
	err := table.EachChunk(s.Conn, kind, might, func(records []schema.Record) error {
		for _, record := range records {
			schema.Walk(kind.Elements, record, func(node schema.Node) {
				if node.Codes == list && node.Text() == key {
					used = true
				}
			})
		}
		return nil
	})
	return used, err
}
