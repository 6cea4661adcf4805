package carry

import (
	"context"
	"maps"
	"slices"

	"tapian/internal/element"
	"tapian/metadata"
)

// transcriptionsOf has the entries of a rubbing's transcriptions, by their ids.
func transcriptionsOf(rubbing metadata.Record) map[string]metadata.Record {
	all := map[string]metadata.Record{}
	for _, inscription := range rubbing.Groups(element.Inscriptions) {
		for _, transcription := range inscription.Groups(element.Transcriptions) {
			all[transcription.ID()] = transcription
		}
	}
	return all
}

// CopyTranscriptions gives a rubbing, as restricted ones, those transcriptions of another that have boxes.
func (c Carrier) CopyTranscriptions(ctx context.Context, rubbing metadata.Record, sourceID string) error {
	from, err := c.readSource(ctx, sourceID, metadata.Picture{})
	if err != nil {
		return err
	}
	var ids []string
	for _, l := range from.leaves {
		for _, set := range l.sets {
			ids = append(ids, set.Transcription)
		}
	}
	_, err = c.copySome(ctx, rubbing, from.rubbing, ids)
	return err
}

// copyOne returns the rubbing's own entry with the text of one of the source's.
func (c Carrier) copyOne(ctx context.Context, rubbing, source metadata.Record, id string) (metadata.Record, error) {
	updated, err := c.copySome(ctx, rubbing, source, []string{id})
	if err != nil {
		return nil, err
	}
	return withText(updated, transcriptionsOf(source)[id].Text(element.Text)), nil
}

// withText gives a rubbing's first transcription that has a text, or nil.
func withText(rubbing metadata.Record, text string) metadata.Record {
	for _, inscription := range rubbing.Groups(element.Inscriptions) {
		for _, transcription := range inscription.Groups(element.Transcriptions) {
			if transcription.Text(element.Text) == text {
				return transcription
			}
		}
	}
	return nil
}

// copySome passes over a text that the rubbing has already, and returns the rubbing as it then is.
func (c Carrier) copySome(ctx context.Context, rubbing, source metadata.Record, ids []string) (metadata.Record, error) {
	inscriptions := rubbing.Groups(element.Inscriptions)
	isChanged := false
	for _, theirs := range source.Groups(element.Inscriptions) {
		var copies []any
		for _, transcription := range theirs.Groups(element.Transcriptions) {
			text := transcription.Text(element.Text)
			if slices.Contains(ids, transcription.ID()) && withText(rubbing, text) == nil {
				copies = append(copies, metadata.Record{element.ID: "", element.Text: text, element.Access: "restricted"})
			}
		}
		if len(copies) > 0 {
			inscriptions = withTranscriptions(inscriptions, theirs.Text(element.Position), copies)
			isChanged = true
		}
	}
	if !isChanged {
		return rubbing, nil
	}

	var entries []any
	for _, inscription := range inscriptions {
		entries = append(entries, inscription)
	}
	patch := metadata.Record{element.Inscriptions: entries}
	return c.Catalogue.Update(ctx, c.Viewer, metadata.Rubbings, rubbing.ID(), rubbing.Int(element.Version), patch)
}

// withTranscriptions gives some to the inscription at a position of the stone that has none yet, or else to a new one.
func withTranscriptions(inscriptions []metadata.Record, position string, transcriptions []any) []metadata.Record {
	for i, inscription := range inscriptions {
		if inscription.Text(element.Position) == position && inscription[element.Transcriptions] == nil {
			inscriptions[i] = maps.Clone(inscription)
			inscriptions[i][element.Transcriptions] = transcriptions
			return inscriptions
		}
	}
	return append(inscriptions, metadata.Record{element.ID: "", element.Position: position, element.Transcriptions: transcriptions})
}
