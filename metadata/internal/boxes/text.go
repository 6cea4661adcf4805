package boxes

import (
	"fmt"
	"strconv"
	"strings"

	"tapian/internal/carved"
	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// boxedText is a transcription's characters, each with a key that it keeps through corrections.
type boxedText struct {
	characters []string
	keys       []int
	nextKey    int
}

// entry names a transcription.
type entry struct{ Rubbing, Transcription string }

// transcriptionsOf has the texts of a stored rubbing that the viewer may see, by the ids of their entries.
func transcriptionsOf(viewer policy.Viewer, rubbing schema.Record) map[string]string {
	owned := policy.Owns(viewer, schema.Rubbings, rubbing)
	texts := map[string]string{}
	schema.Walk([]*schema.Element{schema.Rubbings.Element(element.Inscriptions)}, rubbing, func(node schema.Node) {
		if node.Key != element.Transcriptions || !owned && policy.OwnersOnly(node) {
			return
		}
		if transcription, isGroup := schema.AsRecord(node.Value); isGroup {
			texts[transcription.ID()] = transcription.Text(element.Text)
		}
	})
	return texts
}

// following returns the boxed text for what the transcription says now. New characters get new keys.
func (old boxedText) following(text string) boxedText {
	now := boxedText{characters: carved.Texts(carved.Split(text)), nextKey: old.nextKey}
	for i, character := range now.characters {
		// A description in brackets may hold spaces, which the stored form cannot.
		if strings.Contains(character, " ") {
			now.characters[i] = strings.ReplaceAll(character, " ", "")
		}
	}

	for _, former := range carved.FormerPositions(old.characters, now.characters) {
		if former == carved.NoPosition {
			now.keys = append(now.keys, now.nextKey)
			now.nextKey++
		} else {
			now.keys = append(now.keys, old.keys[former])
		}
	}
	return now
}

// positions has the position of each key.
func (t boxedText) positions() map[int]int {
	positions := make(map[int]int, len(t.keys))
	for position, key := range t.keys {
		positions[key] = position
	}
	return positions
}

func loadTexts(s *store.Session, where clause.Condition) (map[entry]boxedText, error) {
	var rows []struct {
		Rubbing, Transcription, Characters string
		Keys                               string `db:"character_keys"`
		NextKey                            int    `db:"next_key"`
	}
	err := s.Select(&rows, "SELECT rubbing, transcription, characters, character_keys, next_key FROM boxed_texts WHERE "+where.SQL, where.Args...)
	if err != nil {
		return nil, err
	}

	texts := make(map[entry]boxedText, len(rows))
	for _, row := range rows {
		text := boxedText{nextKey: row.NextKey}
		if row.Characters != "" {
			text.characters = strings.Split(row.Characters, " ")
		}
		text.keys, err = decodeNumbers(row.Keys)
		if err != nil {
			return nil, err
		}
		if len(text.keys) != len(text.characters) {
			return nil, fmt.Errorf("the boxed text of %s has %d keys for %d characters", row.Rubbing, len(text.keys), len(text.characters))
		}
		texts[entry{row.Rubbing, row.Transcription}] = text
	}
	return texts, nil
}

func saveText(s *store.Session, of entry, text boxedText) error {
	keys := make([]string, len(text.keys))
	for i, key := range text.keys {
		keys[i] = strconv.Itoa(key)
	}
	return s.Exec(`INSERT INTO boxed_texts (rubbing, transcription, characters, character_keys, next_key) VALUES (?, ?, ?, ?, ?)
		ON CONFLICT (rubbing, transcription)
		DO UPDATE SET characters = excluded.characters, character_keys = excluded.character_keys, next_key = excluded.next_key`,
		of.Rubbing, of.Transcription, strings.Join(text.characters, " "), strings.Join(keys, " "), text.nextKey)
}
