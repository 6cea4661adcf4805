package review

import (
	"strings"

	"tapian/internal/carved"
	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

// transcription is an entry that has characters.
type transcription struct {
	metadata.Record
	// Name is its position on the stone and its first characters.
	Name string
	// region is its inscription's, or nil.
	region metadata.Record
}

func transcriptionsOf(r *render.Request, rubbing metadata.Record) []transcription {
	const charactersInName = 10
	var all []transcription
	for _, inscription := range rubbing.Groups(element.Inscriptions) {
		for _, entry := range inscription.Groups(element.Transcriptions) {
			characters := carved.Texts(carved.Split(entry.Text(element.Text)))
			if len(characters) == 0 {
				continue
			}
			name := strings.Join(characters[:min(len(characters), charactersInName)], "")
			if len(characters) > charactersInName {
				name += "…"
			}
			if position := inscription.Text(element.Position); position != "" {
				name = r.CodeLabel("inscription-position", position) + " · " + name
			}
			all = append(all, transcription{Record: entry, Name: name, region: inscription.Group(element.Region)})
		}
	}
	return all
}

// chooseTranscription takes the one with an id, else the first whose region is on a picture, else the first of all.
func chooseTranscription(all []transcription, id, pictureID string) *transcription {
	if len(all) == 0 {
		return nil
	}
	for i := range all {
		if all[i].ID() == id {
			return &all[i]
		}
	}
	image, _, _ := strings.Cut(pictureID, "-")
	for i := range all {
		if image != "" && all[i].region.Text(element.Image) == image {
			return &all[i]
		}
	}
	return &all[0]
}

// character is one of a transcription, for the script.
type character struct {
	Text string `json:"text"`
	// Before is the punctuation, spaces and notes between it and the character before.
	Before string `json:"before,omitempty"`
	Line   int    `json:"line"`
}

func charactersOf(text string) []character {
	var characters []character
	end := 0
	for _, c := range carved.Split(text) {
		characters = append(characters, character{Text: c.Text, Before: text[end:c.Start], Line: c.Line})
		end = c.End
	}
	return characters
}
