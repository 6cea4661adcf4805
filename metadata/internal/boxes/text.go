package boxes

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/wording"
)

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

// storedWording has a space between each two characters, and between each two keys.
type storedWording struct {
	Characters string `json:"characters"`
	Keys       string `json:"keys" db:"character_keys"`
}

func encodeWording(w wording.Wording) storedWording {
	keys := make([]string, len(w.Keys))
	for i, key := range w.Keys {
		keys[i] = strconv.Itoa(key)
	}
	return storedWording{Characters: strings.Join(w.Characters, " "), Keys: strings.Join(keys, " ")}
}

func splitCharacters(joined string) []string {
	return strings.FieldsFunc(joined, func(r rune) bool { return r == ' ' })
}

func (stored storedWording) decode() (wording.Wording, error) {
	characters := splitCharacters(stored.Characters)
	keys, err := decodeNumbers(stored.Keys)
	if err == nil && len(keys) != len(characters) {
		err = fmt.Errorf("there are %d keys for %d characters", len(keys), len(characters))
	}
	return wording.Wording{Characters: characters, Keys: keys}, err
}

// textRow is a row of boxed_texts.
type textRow struct {
	Rubbing, Transcription string
	storedWording
	NextKey int `db:"next_key"`
	Earlier string
}

func (row textRow) decode() (wording.Text, error) {
	var earlier []storedWording
	if row.Earlier != "" {
		if err := json.Unmarshal([]byte(row.Earlier), &earlier); err != nil {
			return wording.Text{}, err
		}
	}
	var wordings []wording.Wording
	for _, stored := range append([]storedWording{row.storedWording}, earlier...) {
		decoded, err := stored.decode()
		if err != nil {
			return wording.Text{}, err
		}
		wordings = append(wordings, decoded)
	}
	return wording.Text{Wording: wordings[0], NextKey: row.NextKey, Earlier: wordings[1:]}, nil
}

func loadTexts(s *store.Session, where clause.Condition) (map[entry]wording.Text, error) {
	var rows []textRow
	query := "SELECT rubbing, transcription, characters, character_keys, next_key, earlier FROM boxed_texts WHERE " + where.SQL
	if err := s.Select(&rows, query, where.Args...); err != nil {
		return nil, err
	}

	texts := make(map[entry]wording.Text, len(rows))
	for _, row := range rows {
		text, err := row.decode()
		if err != nil {
			return nil, fmt.Errorf("the boxed text of %s: %w", row.Rubbing, err)
		}
		texts[entry{row.Rubbing, row.Transcription}] = text
	}
	return texts, nil
}

func saveText(s *store.Session, of entry, text wording.Text) error {
	var wordings []storedWording
	for _, each := range text.Earlier {
		wordings = append(wordings, encodeWording(each))
	}
	earlier := ""
	if wordings != nil {
		earlier = schema.Encode(wordings)
	}
	stored := encodeWording(text.Wording)
	return s.Exec(`INSERT INTO boxed_texts (rubbing, transcription, characters, character_keys, next_key, earlier) VALUES (?, ?, ?, ?, ?, ?)
		ON CONFLICT (rubbing, transcription) DO UPDATE SET
			characters = excluded.Characters, character_keys = excluded.character_keys, next_key = excluded.next_key, earlier = excluded.Earlier`,
		of.Rubbing, of.Transcription, stored.Characters, stored.Keys, text.NextKey, earlier)
}
