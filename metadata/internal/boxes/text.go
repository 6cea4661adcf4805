package boxes

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"tapian/internal/carved"
	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// wording is a transcription's characters, each with a key that it keeps through corrections.
type wording struct {
	characters []string
	keys       []int
}

// boxedText is the wording that a transcription's boxes belong to.
type boxedText struct {
	wording
	nextKey int
	// earlier has the last few wordings with characters that are gone, the latest first. These keep their boxes, out of sight.
	earlier []wording
}

const mostEarlierWordings = 3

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

func charactersOf(text string) []string {
	characters := carved.Texts(carved.Split(text))
	for i, character := range characters {
		// A description in brackets may hold spaces, which the stored form cannot.
		characters[i] = strings.ReplaceAll(character, " ", "")
	}
	return characters
}

// match says where the characters of a text were in a wording.
type match struct {
	wording
	former []int
	// placed counts the characters that had a position there, and same those of them that are unchanged.
	placed, same int
}

func (w wording) match(characters []string) match {
	m := match{wording: w, former: carved.FormerPositions(w.characters, characters)}
	for i, former := range m.former {
		if former == carved.NoPosition {
			continue
		}
		m.placed++
		if w.characters[former] == characters[i] {
			m.same++
		}
	}
	return m
}

// following returns the boxed text for what the transcription says now. New characters get new keys.
func (old boxedText) following(text string) boxedText {
	now := boxedText{wording: wording{characters: charactersOf(text)}, nextKey: old.nextKey}
	if slices.Equal(now.characters, old.characters) {
		return old
	}
	now.keys = old.keysOf(now.characters)
	for i, key := range now.keys {
		if key == noKey {
			now.keys[i] = now.nextKey
			now.nextKey++
		}
	}

	positions := now.positions()
	isGone := func(key int) bool {
		_, isInText := positions[key]
		return !isInText
	}
	for _, each := range append([]wording{old.wording}, old.earlier...) {
		if len(now.earlier) < mostEarlierWordings && slices.ContainsFunc(each.keys, isGone) {
			now.earlier = append(now.earlier, each)
		}
	}
	return now
}

const noKey = -1

// keysOf gives characters the keys of the wording that is most like them. The other wordings
// give keys only to characters that they have unchanged. What none of them has gets noKey.
func (old boxedText) keysOf(characters []string) []int {
	matches := []match{old.match(characters)}
	if matches[0].placed < len(characters) {
		for _, each := range old.earlier {
			matches = append(matches, each.match(characters))
		}
		slices.SortStableFunc(matches, func(a, b match) int { return b.same - a.same })
	}

	keys := slices.Repeat([]int{noKey}, len(characters))
	isTaken := make([]bool, old.nextKey)
	for rank, m := range matches {
		for i, former := range m.former {
			if former == carved.NoPosition || keys[i] != noKey || isTaken[m.keys[former]] {
				continue
			}
			if rank == 0 || m.characters[former] == characters[i] {
				keys[i] = m.keys[former]
				isTaken[keys[i]] = true
			}
		}
	}
	return keys
}

// positions has the position of each key.
func (w wording) positions() map[int]int {
	positions := make(map[int]int, len(w.keys))
	for position, key := range w.keys {
		positions[key] = position
	}
	return positions
}

// storedWording has a space between each two characters, and between each two keys.
type storedWording struct {
	Characters string `json:"characters"`
	Keys       string `json:"keys" db:"character_keys"`
}

func (w wording) encode() storedWording {
	keys := make([]string, len(w.keys))
	for i, key := range w.keys {
		keys[i] = strconv.Itoa(key)
	}
	return storedWording{Characters: strings.Join(w.characters, " "), Keys: strings.Join(keys, " ")}
}

func splitCharacters(joined string) []string {
	return strings.FieldsFunc(joined, func(r rune) bool { return r == ' ' })
}

func (stored storedWording) decode() (wording, error) {
	characters := splitCharacters(stored.Characters)
	keys, err := decodeNumbers(stored.Keys)
	if err == nil && len(keys) != len(characters) {
		err = fmt.Errorf("there are %d keys for %d characters", len(keys), len(characters))
	}
	return wording{characters: characters, keys: keys}, err
}

// textRow is a row of boxed_texts.
type textRow struct {
	Rubbing, Transcription string
	storedWording
	NextKey int `db:"next_key"`
	Earlier string
}

func (row textRow) decode() (boxedText, error) {
	var earlier []storedWording
	if row.Earlier != "" {
		if err := json.Unmarshal([]byte(row.Earlier), &earlier); err != nil {
			return boxedText{}, err
		}
	}
	var wordings []wording
	for _, stored := range append([]storedWording{row.storedWording}, earlier...) {
		decoded, err := stored.decode()
		if err != nil {
			return boxedText{}, err
		}
		wordings = append(wordings, decoded)
	}
	return boxedText{wording: wordings[0], nextKey: row.NextKey, earlier: wordings[1:]}, nil
}

func loadTexts(s *store.Session, where clause.Condition) (map[entry]boxedText, error) {
	var rows []textRow
	query := "SELECT rubbing, transcription, characters, character_keys, next_key, earlier FROM boxed_texts WHERE " + where.SQL
	if err := s.Select(&rows, query, where.Args...); err != nil {
		return nil, err
	}

	texts := make(map[entry]boxedText, len(rows))
	for _, row := range rows {
		text, err := row.decode()
		if err != nil {
			return nil, fmt.Errorf("the boxed text of %s: %w", row.Rubbing, err)
		}
		texts[entry{row.Rubbing, row.Transcription}] = text
	}
	return texts, nil
}

func saveText(s *store.Session, of entry, text boxedText) error {
	var wordings []storedWording
	for _, each := range text.earlier {
		wordings = append(wordings, each.encode())
	}
	earlier := ""
	if wordings != nil {
		earlier = schema.Encode(wordings)
	}
	stored := text.encode()
	return s.Exec(`INSERT INTO boxed_texts (rubbing, transcription, characters, character_keys, next_key, earlier) VALUES (?, ?, ?, ?, ?, ?)
		ON CONFLICT (rubbing, transcription) DO UPDATE SET
			characters = excluded.characters, character_keys = excluded.character_keys, next_key = excluded.next_key, earlier = excluded.earlier`,
		of.Rubbing, of.Transcription, stored.Characters, stored.Keys, text.nextKey, earlier)
}
